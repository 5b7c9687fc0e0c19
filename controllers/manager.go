// Package controllers turns each InversionRun into a gang of MPI pods with a claim or a bucket, and each InversionCampaign into runs.
//
// An attempt is one gang. Its pods are created together and replaced together, and the solver resumes from
// its last checkpoint. All that the operator remembers is in the run's status, so it can stop at any time.
package controllers

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/rest"
	"k8s.io/utils/clock"
	"k8s.io/utils/ptr"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/metrics"
	"sigs.k8s.io/controller-runtime/pkg/predicate"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// Options are the operator's settings.
type Options struct {
	// Image is the solver's image, for runs that name none.
	Image string
	// ImagePullPolicy applies to every solver pod. Empty leaves it to Kubernetes.
	ImagePullPolicy corev1.PullPolicy
	// FSGroup owns the volumes of runs that name no group. Zero leaves it to the cluster, as OpenShift requires.
	FSGroup int64
	// NetworkPolicy isolates each gang from all but the operator's pods in Namespace.
	NetworkPolicy bool
	// Namespace is where the operator runs.
	Namespace string
	// WatchNamespace, unless empty, is the only namespace whose runs are served.
	WatchNamespace string
	// ProgressInterval is the time between two looks at a running solver. It must be positive.
	ProgressInterval time.Duration
	// Defaults may be nil.
	Defaults *Defaults
}

func (o Options) defaults() Defaults { return ptr.Deref(o.Defaults, Defaults{}) }

// NewManager returns a manager that reconciles runs and campaigns. It sets the scheme and the cache of base.
func NewManager(ctx context.Context, config *rest.Config, base manager.Options, options Options) (manager.Manager, error) {
	return newManager(ctx, config, base, options, clock.RealClock{})
}

func newManager(ctx context.Context, config *rest.Config, base manager.Options, options Options, now clock.PassiveClock) (manager.Manager, error) {
	base.Scheme = runtime.NewScheme()
	err := errors.Join(v1alpha1.AddToScheme(base.Scheme), corev1.AddToScheme(base.Scheme), networkingv1.AddToScheme(base.Scheme))
	if err != nil {
		return nil, err
	}
	base.Cache = cacheOptions(options.WatchNamespace)
	mgr, err := manager.New(config, base)
	if err != nil {
		return nil, err
	}
	if err := mgr.GetFieldIndexer().IndexField(ctx, &v1alpha1.InversionRun{}, sourceIndex, sourceName); err != nil {
		return nil, err
	}
	if err := mgr.GetFieldIndexer().IndexField(ctx, &corev1.Pod{}, v1alpha1.LabelRun, runName); err != nil {
		return nil, err
	}
	campaigns := &atomic.Bool{}
	if err := serveCampaigns(ctx, mgr, campaigns); err != nil {
		return nil, err
	}
	if err := metrics.Registry.Register(runCollector{mgr.GetCache(), mgr.Elected(), campaigns}); err != nil {
		return nil, err
	}
	r := &reconciler{
		Options:  options,
		client:   mgr.GetClient(),
		uncached: mgr.GetAPIReader(),
		recorder: mgr.GetEventRecorder(operatorName),
		leaders:  newLeaderClient(),
		clock:    now,
	}
	return mgr, builder.ControllerManagedBy(mgr).
		For(&v1alpha1.InversionRun{}, builder.WithPredicates(predicate.Funcs{UpdateFunc: needsAnotherLook})).
		Watches(&v1alpha1.InversionRun{}, handler.EnqueueRequestsFromMapFunc(r.dependents)).
		Watches(&corev1.Pod{}, handler.EnqueueRequestsFromMapFunc(labelledRun)).
		Watches(&corev1.PersistentVolumeClaim{}, handler.EnqueueRequestsFromMapFunc(labelledRun)).
		WithOptions(controller.Options{MaxConcurrentReconciles: 8}).
		Complete(r)
}

// cacheOptions keep memory in proportion to the number of runs, not to the size of the cluster.
func cacheOptions(namespace string) cache.Options {
	ours := labels.SelectorFromSet(labels.Set{managedByLabel: operatorName})
	options := cache.Options{
		DefaultTransform: cache.TransformStripManagedFields(),
		ByObject: map[client.Object]cache.ByObject{
			&corev1.PersistentVolumeClaim{}: {Label: ours},
			&corev1.Pod{}: {Label: ours, Transform: func(object any) (any, error) {
				if pod, ok := object.(*corev1.Pod); ok {
					pod.ManagedFields, pod.Spec = nil, corev1.PodSpec{}
				}
				return object, nil
			}},
		},
	}
	if namespace != "" {
		options.DefaultNamespaces = map[string]cache.Config{namespace: {}}
	}
	return options
}

// needsAnotherLook ignores the operator's own progress reports, or each would prompt the next at once.
func needsAnotherLook(e event.UpdateEvent) bool {
	run := e.ObjectNew.(*v1alpha1.InversionRun)
	return run.Generation != run.Status.ObservedGeneration || run.Status.Phase != v1alpha1.PhaseRunning
}

func runName(child client.Object) []string { return []string{child.GetLabels()[v1alpha1.LabelRun]} }

func labelledRun(_ context.Context, child client.Object) []reconcile.Request {
	return []reconcile.Request{{NamespacedName: client.ObjectKey{Namespace: child.GetNamespace(), Name: runName(child)[0]}}}
}
