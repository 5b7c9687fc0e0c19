package controllers

import (
	"fmt"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

var warningReasons = []string{
	v1alpha1.ReasonUnschedulable, v1alpha1.ReasonDisrupted, v1alpha1.ReasonStartTimeout,
	v1alpha1.ReasonRejected, v1alpha1.ReasonCrashed, v1alpha1.ReasonHung, v1alpha1.ReasonStoreUnavailable,
}

// announce records an event for each transition since before.
func (r *reconciler) announce(run *v1alpha1.InversionRun, before *v1alpha1.InversionRunStatus) {
	status := &run.Status
	for stage := len(before.StopReasons); stage < len(status.StopReasons); stage++ {
		r.record(run, corev1.EventTypeNormal, "StageFinished", fmt.Sprintf("stage %d: %s", stage+1, status.StopReasons[stage]))
	}
	if status.Phase == before.Phase && status.Reason == before.Reason {
		return
	}
	kind, reason := corev1.EventTypeNormal, status.Reason
	if status.Phase == v1alpha1.PhaseSucceeded {
		reason = string(status.Phase)
	}
	if status.Phase == v1alpha1.PhaseFailed || slices.Contains(warningReasons, reason) {
		kind = corev1.EventTypeWarning
	}
	r.record(run, kind, reason, status.Message)
}

func (r *reconciler) record(run *v1alpha1.InversionRun, kind, reason, note string) {
	const longestNote = 1024 // bytes; the API server rejects more
	r.recorder.Eventf(run, nil, kind, reason, "Reconcile", "%s", strings.ToValidUTF8(note[:min(len(note), longestNote)], ""))
}
