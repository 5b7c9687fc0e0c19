package protocol

import (
	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// AtRest is true of a run that will do nothing more until it is edited.
func AtRest(run *v1alpha1.InversionRun) bool {
	return run.Status.ObservedGeneration == run.Generation && !meta.IsStatusConditionTrue(run.Status.Conditions, v1alpha1.ConditionReconciling)
}
