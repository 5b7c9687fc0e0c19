package controllers

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/utils/ptr"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/campaign"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// entryAnnotation is on a campaign's runs: a digest of the spec that their entry gave, or removedEntry.
// Only a change of that is passed on, so a run that someone suspends by hand stays so.
const entryAnnotation, removedEntry = "terrafwi.io/entry-digest", "removed"

type campaignReconciler struct{ client client.Client }

// campaignPass is one look at one campaign.
type campaignPass struct {
	campaignReconciler
	campaign *v1alpha1.InversionCampaign
	runs     map[string]*v1alpha1.InversionRun // those with its label
	refusals map[string]v1alpha1.CampaignEntry // from the last pass, if the spec is the same
	free     int32                             // how many more runs may start
	written  client.Object                     // the last run that this pass changed
	wait     time.Duration                     // until the next look; zero waits for an event
}

// Reconcile starts the runs whose turn has come, and sums up.
func (r campaignReconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	c := &v1alpha1.InversionCampaign{}
	if err := r.client.Get(ctx, request.NamespacedName, c); err != nil || c.DeletionTimestamp != nil {
		return reconcile.Result{}, client.IgnoreNotFound(err)
	}
	var runs v1alpha1.InversionRunList
	if err := r.client.List(ctx, &runs, client.InNamespace(c.Namespace), client.MatchingFields{v1alpha1.LabelCampaign: c.Name}, client.UnsafeDisableDeepCopy); err != nil {
		return reconcile.Result{}, err
	}
	p := &campaignPass{
		campaignReconciler: r, campaign: c, free: ptr.Deref(c.Spec.MaxParallel, 0),
		runs: map[string]*v1alpha1.InversionRun{}, refusals: map[string]v1alpha1.CampaignEntry{},
	}
	for i := range runs.Items {
		if p.runs[runs.Items[i].Name] = &runs.Items[i]; !protocol.AtRest(&runs.Items[i]) {
			p.free--
		}
	}
	for _, e := range c.Status.Runs {
		if e.Refused != "" && c.Status.ObservedGeneration == c.Generation {
			p.refusals[e.Name] = e
		}
	}
	err := p.complete(ctx)
	p.awaitCache(ctx)
	if apierrors.IsConflict(err) || apierrors.IsAlreadyExists(err) || apierrors.IsNotFound(err) {
		return reconcile.Result{RequeueAfter: cacheLag}, nil
	} else if err != nil {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: p.wait}, nil
}

func (p *campaignPass) complete(ctx context.Context) error {
	status := &p.campaign.Status
	before := status.DeepCopy()
	if entries, fault := campaign.Entries(p.campaign); fault != nil {
		status.Phase, status.Reason, status.Summary, status.Message = v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput, "invalid", fault.Error()
	} else if err := p.advanceAll(ctx, entries); err != nil {
		return err
	}
	status.ObservedGeneration = p.campaign.Generation
	if setConditions(&status.Conditions, status.Phase, status.Reason, status.Message, p.campaign.Generation); equality.Semantic.DeepEqual(before, status) {
		return nil
	}
	return p.client.Status().Update(ctx, p.campaign)
}

func (p *campaignPass) advanceAll(ctx context.Context, entries []campaign.Entry) error {
	status, members, sources, hours := &p.campaign.Status, map[string]bool{}, map[string]string{}, 0.0
	status.Runs, status.Removed = nil, nil
	for _, e := range entries {
		members[e.Name] = true
	}
	for _, e := range entries {
		state, source, err := p.advance(ctx, e, members)
		if err != nil {
			return err
		}
		status.Runs, sources[e.Name] = append(status.Runs, state), cmp.Or(sources[e.Name], source)
	}
	for _, name := range slices.Sorted(maps.Keys(p.runs)) {
		if protocol.AtRest(p.runs[name]) {
			hours += p.runs[name].Status.CoreHours
		}
		if !members[name] {
			if err := p.setAside(ctx, p.runs[name]); err != nil {
				return err
			}
			status.Removed = append(status.Removed, name)
		}
	}
	status.CoreHours = math.Round(hours*1e4) / 1e4
	campaign.SumUp(status, sources)
	return nil
}

// advance creates or edits an entry's run if its turn has come, and says how the entry stands.
func (p *campaignPass) advance(ctx context.Context, e campaign.Entry, members map[string]bool) (state v1alpha1.CampaignEntry, source string, err error) {
	typed, spec, fault := e.Run()
	if fault != nil {
		return campaign.Invalid(e.Name, fault.Error()), "", nil
	}
	source = typed.Spec.InitialModel.FromRun
	run, wanted := p.runs[e.Name], digest(spec)
	state = v1alpha1.CampaignEntry{Name: e.Name, Phase: v1alpha1.PhasePending}
	needsTurn := run == nil || protocol.AtRest(run)
	switch from := p.runs[source]; {
	case run != nil && run.Annotations[entryAnnotation] == wanted && run.Status.ObservedGeneration == run.Generation:
		return campaign.State(e.Name, run.Status.Progress), source, nil
	case run != nil && run.Annotations[entryAnnotation] == wanted:
		state.Reason = v1alpha1.ReasonStarting
		return state, source, nil
	case run == nil && p.isTaken(ctx, e.Name):
		p.wait = cmp.Or(p.wait, longestBackoff) // no event tells when that run goes
		return campaign.Invalid(e.Name, e.Origin+": a run of this name exists, and is not this campaign's"), source, nil
	case p.refusals[e.Name].Refused == wanted:
		return p.refusals[e.Name], source, nil
	case needsTurn && members[source] && (run == nil || run.Status.Checkpoint == "") && (from == nil || !protocol.AtRest(from) || from.Status.Phase != v1alpha1.PhaseSucceeded):
		state.Reason = v1alpha1.ReasonWaitingForRun // it would hold a turn that its source may need
		return state, source, nil
	case needsTurn && p.free <= 0:
		state.Reason = v1alpha1.ReasonWaitingForTurn
		return state, source, nil
	}
	switch err := p.write(ctx, e.Name, spec, run); {
	case err == nil:
		state.Reason = v1alpha1.ReasonStarting
	case apierrors.IsInvalid(err), apierrors.IsBadRequest(err):
		state = campaign.Invalid(e.Name, fmt.Sprintf("%s: %v", e.Origin, err))
		state.Refused = wanted
		return state, source, nil
	case refused(err), broken(err): // a quota or a webhook, which would refuse the next entries too
		state.Reason, state.Message, p.wait = v1alpha1.ReasonRejected, campaign.Shortened(err.Error()), refusalPause
	default:
		return state, "", err
	}
	if needsTurn {
		p.free--
	}
	return state, source, nil
}

func (p *campaignPass) isTaken(ctx context.Context, name string) bool {
	var run v1alpha1.InversionRun
	return p.client.Get(ctx, client.ObjectKey{Namespace: p.campaign.Namespace, Name: name}, &run) == nil && run.Labels[v1alpha1.LabelCampaign] != p.campaign.Name
}

// write sends the spec as the user would have, so that the API server fills it in and checks it alike.
func (p *campaignPass) write(ctx context.Context, name string, spec map[string]any, existing *v1alpha1.InversionRun) error {
	metadata := metav1.ObjectMeta{
		Namespace: p.campaign.Namespace, Name: name, Labels: map[string]string{v1alpha1.LabelCampaign: p.campaign.Name},
		OwnerReferences: ownedBy(v1alpha1.CampaignKind, p.campaign),
	}
	if existing != nil {
		metadata = *existing.ObjectMeta.DeepCopy()
	}
	metav1.SetMetaDataAnnotation(&metadata, entryAnnotation, digest(spec))
	fields, err := runtime.DefaultUnstructuredConverter.ToUnstructured(&metadata)
	if err != nil {
		return err
	}
	run := &unstructured.Unstructured{Object: map[string]any{"metadata": fields, "spec": spec}}
	run.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(v1alpha1.Kind))
	if existing == nil {
		err = p.client.Create(ctx, run)
	} else {
		err = p.client.Update(ctx, run)
	}
	if err == nil {
		p.written = run
	}
	return err
}

// setAside stops the cost of a run whose entry is gone, and keeps its results.
func (p *campaignPass) setAside(ctx context.Context, cached *v1alpha1.InversionRun) error {
	if cached.Annotations[entryAnnotation] == removedEntry || protocol.AtRest(cached) {
		return nil
	}
	run := cached.DeepCopy()
	metav1.SetMetaDataAnnotation(&run.ObjectMeta, entryAnnotation, removedEntry)
	run.Spec.Suspend = true
	return p.client.Patch(ctx, run, client.MergeFrom(cached))
}

// awaitCache keeps the next pass from starting more runs than the limit, for want of those that this one has started.
func (p *campaignPass) awaitCache(ctx context.Context) {
	if p.written == nil {
		return
	}
	_ = wait.PollUntilContextTimeout(ctx, 10*time.Millisecond, 10*time.Second, true, func(ctx context.Context) (bool, error) { // it may be deleted at once
		var run v1alpha1.InversionRun
		found := p.client.Get(ctx, client.ObjectKeyFromObject(p.written), &run) == nil
		return found && run.Annotations[entryAnnotation] == p.written.GetAnnotations()[entryAnnotation], nil
	})
}
