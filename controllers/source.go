package controllers

import (
	"context"
	"fmt"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// A run's source is the run whose result it starts from.
const sourceIndex = "spec.initialModel.fromRun"

func sourceName(object client.Object) []string {
	return []string{object.(*v1alpha1.InversionRun).Spec.InitialModel.FromRun}
}

// findSource waits for the source to succeed, and gives the gang its claim or bucket. The leader copies the result
// before the first checkpoint, so from then on the source may change or go.
func (p *pass) findSource(ctx context.Context, g *gang) (ready bool, err error) {
	name := p.run.Spec.InitialModel.FromRun
	if name == "" || p.status.Checkpoint != "" {
		return true, nil
	}
	source := &v1alpha1.InversionRun{}
	state := "has not finished"
	switch err := p.client.Get(ctx, client.ObjectKey{Namespace: p.run.Namespace, Name: name}, source); {
	case apierrors.IsNotFound(err):
		state = "does not exist in this namespace"
	case err != nil:
		return false, err
	case source.Status.ObservedGeneration != source.Generation:
	case source.Status.Phase == v1alpha1.PhaseSucceeded:
		if g.sourceBucket = source.Status.Bucket; g.sourceBucket == nil {
			g.sourceClaim = claimName(source)
		}
		return true, nil
	case source.Status.Phase == v1alpha1.PhaseFailed:
		state = "has failed"
	case source.Status.Phase == v1alpha1.PhaseSuspended:
		state = "is suspended"
	}
	p.setPhase(v1alpha1.PhasePending, v1alpha1.ReasonWaitingForRun, fmt.Sprintf("%s: the run %s %s", sourceIndex, name, state))
	p.lookAgainAt(p.now.Add(longestBackoff)) // in case dependents fails, which nothing retries
	return false, nil
}

// dependents are the runs that wait for source.
func (r *reconciler) dependents(ctx context.Context, source client.Object) []reconcile.Request {
	var runs v1alpha1.InversionRunList
	if err := r.client.List(ctx, &runs, client.InNamespace(source.GetNamespace()), client.MatchingFields{sourceIndex: source.GetName()}); err != nil {
		log.FromContext(ctx).Error(err, "Cannot list the runs that start from a run", "source", source.GetName())
	}
	var requests []reconcile.Request
	for i := range runs.Items {
		requests = append(requests, reconcile.Request{NamespacedName: client.ObjectKeyFromObject(&runs.Items[i])})
	}
	return requests
}
