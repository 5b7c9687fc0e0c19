package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/utils/ptr"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// nextGang is the next attempt or, if there is no plan to size it by, a planning pod.
func (p *pass) nextGang(hasClaim bool) *gang {
	g := &gang{Options: p.Options, run: p.run, hasClaim: hasClaim}
	execution := p.defaults().fill(&p.run.Spec.Execution)
	if needs := p.plan(); needs != nil {
		if execution.Pods = p.gangSize(); needs.LayersOnly {
			execution = layersExecution(execution)
		}
		g.execution, g.number, g.needs = execution, p.status.Attempt+1, *needs
		return g
	}
	g.planning, g.number = true, ptr.Deref(p.status.Planning, v1alpha1.Planning{}).Number+1
	g.execution, g.needs.LeaderMemoryBytes = planningExecution(execution), planningMemory
	return g
}

// startGang creates a gang once nothing stands in its way.
// If the status that records it is lost, the next pass finds the same names and carries on.
func (p *pass) startGang(ctx context.Context, g *gang) error {
	if due := p.status.NextAttemptTime; due != nil && p.now.Before(due.Time) {
		p.lookAgainAt(due.Time)
		return nil
	}
	if p.earlierPodsRemain(g.name()) {
		if p.status.Phase != v1alpha1.PhasePending {
			p.setPhase(v1alpha1.PhasePending, v1alpha1.ReasonStarting, "waiting for earlier pods to end")
		}
		return nil
	}
	if ready, err := p.findSource(ctx, g); !ready {
		return err
	}

	// A stale run would put back a pod that its gang has just lost.
	if err := p.checkCurrent(ctx); err != nil {
		return err
	}

	g.group = p.groupFor(g)
	err := p.create(ctx, g)
	if err != nil && !refused(err) && !broken(err) && !errors.Is(err, errOtherSpec) {
		return err
	}
	p.status.NextAttemptTime = nil
	if g.planning {
		p.status.Planning = &v1alpha1.Planning{Number: g.number, Active: true}
	} else {
		p.status.Attempt, p.status.Image = g.number, g.image()
		p.status.StartTime = cmp.Or(p.status.StartTime, new(metav1.NewTime(p.now)))
	}
	switch {
	case err == nil:
		reason, message := p.starting()
		p.setPhase(v1alpha1.PhasePending, reason, message)
	case errors.Is(err, errOtherSpec):
		p.conclude(specChanged)
	case faultOfSpec(err):
		p.finish(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput, fmt.Sprintf("spec.execution: %v", err))
	default:
		p.conclude(verdict{reason: v1alpha1.ReasonRejected, message: err.Error()})
	}
	return nil
}

// refused tells the cluster's no, which the user must hear of, from a failure to ask.
func refused(err error) bool {
	return apierrors.IsInvalid(err) || apierrors.IsForbidden(err) || apierrors.IsBadRequest(err)
}

// broken is an answer that the server could not decide, as when a webhook is down.
func broken(err error) bool {
	status, answered := errors.AsType[*apierrors.StatusError](err)
	return answered && status.ErrStatus.Code >= http.StatusInternalServerError
}

// faultOfSpec tells an invalid field from an admission policy's 422, which names none and may be mended.
// A LimitRange's defaults can make the resources invalid too.
func faultOfSpec(err error) bool {
	status, answered := errors.AsType[*apierrors.StatusError](err)
	return answered && apierrors.IsInvalid(err) && status.ErrStatus.Details != nil && slices.ContainsFunc(status.ErrStatus.Details.Causes, func(c metav1.StatusCause) bool {
		return c.Field != "" && !strings.Contains(c.Field, "].resources")
	})
}

// earlierPodsRemain holds a gang back while another might write. A pod on a lost node never ends, so it counts
// only until it is overdue; from then on the solver's fence keeps it from the folder.
func (p *pass) earlierPodsRemain(next string) bool {
	remain := false
	for i := range p.pods {
		switch pod := &p.pods[i]; {
		case pod.DeletionTimestamp == nil:
			remain = remain || pod.Labels[v1alpha1.LabelGang] != next
		case inKueue(pod): // it stays until it is replaced
			remain = remain || pod.Status.Phase != corev1.PodFailed && (pod.Status.Phase != corev1.PodSucceeded || inOpenGroup(pod))
		case p.now.Before(overdue(pod)):
			remain = true
			p.lookAgainAt(overdue(pod))
		}
	}
	return remain
}

var errOtherSpec = errors.New("the gang exists already, from before an edit")

// create makes all pods at once, as gang schedulers need. The leader owns the policy and the secret, so the operator
// need never read or delete either. No pod can start without the secret, so none starts before the policy exists.
func (p *pass) create(ctx context.Context, g *gang) error {
	leader := g.pod(0)
	err := p.client.Create(ctx, leader)
	if apierrors.IsAlreadyExists(err) {
		err = p.uncached.Get(ctx, client.ObjectKeyFromObject(leader), leader)
	}
	if err != nil {
		return err
	}
	if leader.Annotations[specAnnotation] != specDigest(p.run) {
		return errOtherSpec
	}
	g.group, g.queued = cmp.Or(leader.Labels[groupLabel], g.group), inKueue(leader)
	var rest []client.Object
	if p.NetworkPolicy {
		rest = append(rest, g.networkPolicy(leader))
	}
	secret, err := g.secret(leader)
	if err != nil {
		return err
	}
	rest = append(rest, secret)
	for index := 1; index < int(g.execution.Pods); index++ {
		rest = append(rest, g.pod(index))
	}
	for _, object := range rest {
		if err := p.client.Create(ctx, object); client.IgnoreAlreadyExists(err) != nil {
			return err
		}
	}
	return nil
}

// deleteSparePods removes every pod that is not part of the active gang.
func (p *pass) deleteSparePods(ctx context.Context) error {
	active := p.activeGang()
	spare := slices.DeleteFunc(slices.Clone(p.pods), func(pod corev1.Pod) bool {
		return pod.DeletionTimestamp != nil || active != "" && pod.Labels[v1alpha1.LabelGang] == active
	})
	if len(spare) == 0 {
		return nil
	}
	// A stale run would not know the newest gang.
	if err := p.checkCurrent(ctx); err != nil {
		return err
	}
	for i := range spare {
		if err := p.client.Delete(ctx, &spare[i]); client.IgnoreNotFound(err) != nil {
			return err
		}
	}
	return nil
}
