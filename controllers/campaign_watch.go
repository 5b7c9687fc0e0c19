package controllers

import (
	"context"
	"sync/atomic"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/predicate"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// serveCampaigns begins once their CRD is there, which may be after the operator has started, or never. It then sets served.
func serveCampaigns(ctx context.Context, mgr manager.Manager, served *atomic.Bool) error {
	if err := mgr.GetFieldIndexer().IndexField(ctx, &v1alpha1.InversionRun{}, v1alpha1.LabelCampaign, campaignOf); err != nil {
		return err
	}
	return mgr.Add(manager.RunnableFunc(func(ctx context.Context) error {
		for told := false; ; told = true {
			_, err := mgr.GetRESTMapper().RESTMapping(v1alpha1.GroupVersion.WithKind(v1alpha1.CampaignKind).GroupKind())
			if err == nil {
				served.Store(true)
				return watchCampaigns(mgr)
			} else if !told {
				mgr.GetLogger().Info("Campaigns are not served until their CRD is installed", "cause", err.Error())
			}
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(15 * time.Second):
			}
		}
	}))
}

func campaignOf(run client.Object) []string { return []string{run.GetLabels()[v1alpha1.LabelCampaign]} }

func watchCampaigns(mgr manager.Manager) error {
	toCampaign := func(_ context.Context, run client.Object) []reconcile.Request {
		if name := campaignOf(run)[0]; name != "" {
			return []reconcile.Request{{NamespacedName: client.ObjectKey{Namespace: run.GetNamespace(), Name: name}}}
		}
		return nil
	}
	beyondProgress := predicate.Funcs{UpdateFunc: func(e event.UpdateEvent) bool {
		before, now := e.ObjectOld.(*v1alpha1.InversionRun), e.ObjectNew.(*v1alpha1.InversionRun)
		return protocol.AtRest(before) || protocol.AtRest(now) || before.Status.Phase != now.Status.Phase || before.Status.Reason != now.Status.Reason
	}}
	return builder.ControllerManagedBy(mgr).
		For(&v1alpha1.InversionCampaign{}).
		Watches(&v1alpha1.InversionRun{}, handler.EnqueueRequestsFromMapFunc(toCampaign), builder.WithPredicates(beyondProgress)).
		Complete(campaignReconciler{mgr.GetClient()})
}
