package controllers

import (
	"context"
	"errors"
	"net/http"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/client-go/tools/events"
	"k8s.io/utils/clock"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

type reconciler struct {
	Options
	client   client.Client
	uncached client.Reader
	recorder events.EventRecorder
	leaders  *http.Client
	clock    clock.PassiveClock
}

// pass is one look at one run. Its steps edit the status in memory, which is then written once.
type pass struct {
	*reconciler
	run    *v1alpha1.InversionRun
	status *v1alpha1.InversionRunStatus // the run's
	pods   []corev1.Pod                 // of any attempt, and of an earlier run of the same name
	now    time.Time
	wait   time.Duration // until the next look; zero waits for an event

	advanced       bool    // the solver has a new checkpoint
	exactCoreHours float64 // of the active gang and those before it
}

// Reconcile moves a run one step on.
func (r *reconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	run := &v1alpha1.InversionRun{}
	err := r.client.Get(ctx, request.NamespacedName, run)
	if client.IgnoreNotFound(err) != nil {
		return reconcile.Result{}, err
	}
	run.Namespace, run.Name = request.Namespace, request.Name
	var pods corev1.PodList
	if err := r.client.List(ctx, &pods, client.InNamespace(run.Namespace), client.MatchingFields{v1alpha1.LabelRun: run.Name}); err != nil {
		return reconcile.Result{}, err
	}
	p := &pass{reconciler: r, run: run, status: &run.Status, pods: pods.Items, now: r.clock.Now()}
	if err == nil && run.DeletionTimestamp == nil {
		err = p.complete(ctx)
	} else {
		err = p.settleGroups(ctx, func(*corev1.Pod) bool { return false })
	}
	switch {
	case errors.Is(err, errStale), apierrors.IsConflict(err), apierrors.IsAlreadyExists(err):
		return reconcile.Result{RequeueAfter: cacheLag}, nil
	case err != nil:
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: p.wait}, nil
}

func (p *pass) complete(ctx context.Context) error {
	before := p.status.DeepCopy()
	if err := p.advance(ctx); err != nil {
		return err
	}
	p.status.ObservedGeneration = p.run.Generation
	p.estimateTimeLeft()
	setConditions(&p.status.Conditions, p.status.Phase, p.status.Reason, p.status.Message, p.run.Generation)
	if !equality.Semantic.DeepEqual(before, p.status) {
		// The update fails if the cached run was stale, and so does whatever was concluded from it.
		if err := p.client.Status().Update(ctx, p.run); err != nil {
			return client.IgnoreNotFound(err)
		}
		p.announce(p.run, before)
	}
	// Pods go only now that the status holds what they had to say.
	if err := p.deleteSparePods(ctx); err != nil {
		return err
	}
	return p.settleGroups(ctx, p.wantsGroup)
}

func (p *pass) advance(ctx context.Context) error {
	if err := p.applyDeletionPolicy(ctx); err != nil {
		return err
	}
	podsOutdated := p.noteSpec()
	// A finished run is still fetched with these, and through its store.
	chart := p.defaults().PodDefaults
	p.status.PodDefaults = *chart.DeepCopy()
	if own := p.status.Bucket; own != nil && p.run.Spec.ObjectStore != nil {
		own.Store = *p.run.Spec.ObjectStore
	}
	if finished(p.status.Phase) {
		return nil
	}
	report := p.collectProgress(ctx)
	p.countCoreHours()
	if p.run.Spec.Suspend {
		p.endAttempt(v1alpha1.PhaseSuspended, v1alpha1.ReasonSuspended, "set spec.suspend to false to resume")
		return nil
	}
	if podsOutdated {
		p.conclude(specChanged)
		return nil
	}
	if p.activeGang() == "" && p.restsAtLimit() {
		return nil
	}
	if p.activeGang() == "" && p.plan() == nil {
		if err := p.planWithoutFiles(); err != nil {
			p.finish(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput, err.Error())
			return nil
		}
	}
	state, err := p.ensureClaim(ctx)
	switch {
	case err != nil || state == claimUnusable:
		return err
	case p.activeGang() != "":
		return p.followAttempt(ctx, report)
	}
	return p.startGang(ctx, p.nextGang(state == claimExists))
}

// lookAgainAt asks for another pass at the given time, unless one is due sooner.
func (p *pass) lookAgainAt(due time.Time) {
	if wait := max(due.Sub(p.now), time.Millisecond); p.wait == 0 || wait < p.wait {
		p.wait = wait
	}
}

// cacheLag is about how long the cache takes to catch up with the API server.
const cacheLag = 250 * time.Millisecond

var errStale = errors.New("the cached run is out of date")

// checkCurrent asks the API server before a step that no failed status update would undo.
func (p *pass) checkCurrent(ctx context.Context) error {
	current := &v1alpha1.InversionRun{}
	if err := p.uncached.Get(ctx, client.ObjectKeyFromObject(p.run), current); client.IgnoreNotFound(err) != nil {
		return err
	}
	if current.ResourceVersion != p.run.ResourceVersion {
		return errStale
	}
	return nil
}
