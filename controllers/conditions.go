package controllers

import (
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// setConditions derives the conditions from the phase. To kstatus a run is then Current only when its result exists.
func setConditions(conditions *[]metav1.Condition, phase v1alpha1.Phase, reason, message string, generation int64) {
	set := func(kind string, value metav1.ConditionStatus) {
		meta.SetStatusCondition(conditions, metav1.Condition{
			Type: kind, Status: value, Reason: reason, Message: message, ObservedGeneration: generation,
		})
	}
	setWhile := func(kind string, holds bool) {
		if holds {
			set(kind, metav1.ConditionTrue)
		} else {
			meta.RemoveStatusCondition(conditions, kind)
		}
	}
	if phase == v1alpha1.PhaseSucceeded {
		set(v1alpha1.ConditionReady, metav1.ConditionTrue)
	} else {
		set(v1alpha1.ConditionReady, metav1.ConditionFalse)
	}
	setWhile(v1alpha1.ConditionReconciling, phase == v1alpha1.PhasePending || phase == v1alpha1.PhaseRunning)
	setWhile(v1alpha1.ConditionStalled, phase == v1alpha1.PhaseFailed)
}
