package controllers

import (
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const (
	firstBackoff   = 5 * time.Second
	longestBackoff = 5 * time.Minute
	refusalPause   = 30 * time.Second // after the cluster has refused a gang or a claim
)

func finished(phase v1alpha1.Phase) bool {
	return phase == v1alpha1.PhaseSucceeded || phase == v1alpha1.PhaseFailed
}

func (p *pass) attemptActive() bool {
	ended := p.status.EndedAttempt
	return p.status.Attempt > 0 && (ended == nil || ended.Number < p.status.Attempt)
}

// activeGang names the attempt or the planning pod that is under way, if there is one.
func (p *pass) activeGang() string {
	switch {
	case p.planning():
		return planningName(p.run, p.status.Planning.Number)
	case p.attemptActive():
		return gangName(p.run, p.status.Attempt)
	}
	return ""
}

func (p *pass) setPhase(phase v1alpha1.Phase, reason, message string) {
	p.status.Phase, p.status.Reason, p.status.Message = phase, reason, message
}

// endAttempt sets the phase and ends the active attempt or planning pod, if there is one.
func (p *pass) endAttempt(phase v1alpha1.Phase, reason, message string) {
	p.status.CoreHours = max(p.status.CoreHours, p.exactCoreHours)
	p.status.EarlierCoreHours = p.status.CoreHours
	if p.planning() {
		p.status.Planning.Active = false
	}
	if p.attemptActive() {
		p.status.EndedAttempt = &v1alpha1.EndedAttempt{Number: p.status.Attempt, Reason: reason, Message: message}
	}
	p.setPhase(phase, reason, message)
}

func (p *pass) finish(phase v1alpha1.Phase, reason, message string) {
	p.endAttempt(phase, reason, message)
	p.status.CompletionTime, p.status.NextAttemptTime = new(metav1.NewTime(p.now)), nil
	if phase == v1alpha1.PhaseSucceeded {
		p.status.CompletedStagesDigest = digest(p.run.Spec.Continuation)
	}
}

// remedies say what to do about the failures that another attempt would only repeat.
var remedies = map[string]string{
	v1alpha1.ReasonInvalidInput:   "Mend the spec or its inputs; any edit of the spec tries again",
	v1alpha1.ReasonUnstable:       "Leave out spec.domain.pml.beta and spec.solver.timeStep, or tighten spec.optimizer.bounds",
	v1alpha1.ReasonOutOfMemory:    "Raise the memory in spec.execution.resources, add spec.execution.pods, or lower spec.solver.wavefieldMemoryMiB",
	v1alpha1.ReasonStorageFailure: "If the volume is full, raise spec.storage.size; if it cannot be written, see spec.execution.fsGroup",
}

// conclude ends the active attempt, and decides whether and when there is another.
func (p *pass) conclude(v verdict) {
	log := fmt.Sprintf("The log is %s on the claim %s.", logName(p.run, p.status.Attempt), claimName(p.run))
	if own := p.status.Bucket; own != nil {
		log = fmt.Sprintf("The log is %s/%s.", own.URL, protocol.LogFile(p.status.Attempt))
	}
	switch {
	case p.planning() && v.needs != nil:
		p.finishPlanning(*v.needs)
		return
	case p.planning():
		log = "This was in the planning pod."
	case v.succeeded:
		p.finish(v1alpha1.PhaseSucceeded, v.reason, v.message)
		return
	case p.fitsLayers() && v.reason == v1alpha1.ReasonLimitReached:
		p.planStages()
		return
	}
	inARow := p.status.Retries - p.status.RetriesOvercome
	spent := inARow >= ptr.Deref(p.run.Spec.Execution.BackoffLimit, 0)
	if remedy := p.remedy(v); remedy != "" && (spent || !p.mayPass(v)) {
		p.finish(v1alpha1.PhaseFailed, v.reason, fmt.Sprintf("%s. %s. %s", v.message, remedy, log))
		return
	}

	var pause time.Duration
	switch v.reason {
	case v1alpha1.ReasonSpecChanged, v1alpha1.ReasonResized, v1alpha1.ReasonLimitReached:
	case v1alpha1.ReasonDisrupted:
		p.status.Disruptions++
	case v1alpha1.ReasonStartTimeout, v1alpha1.ReasonRejected, v1alpha1.ReasonStoreUnavailable:
		// Unequal pauses keep two gangs from taking half the nodes each again.
		pause = wait.Jitter(min(refusalPause, p.startTimeout()), 1)
	default:
		if spent {
			p.finish(v1alpha1.PhaseFailed, v1alpha1.ReasonBackoffLimitExceeded, fmt.Sprintf(
				"%s: %s. No retry is left; raise spec.execution.backoffLimit to go on. %s", v.reason, v.message, log))
			return
		}
		pause = backoff(inARow)
		p.status.Retries++
	}
	p.endAttempt(v1alpha1.PhasePending, v.reason, v.message)
	p.restsAtLimit()
	if pause > 0 {
		p.status.NextAttemptTime = new(metav1.NewTime(p.now.Add(pause)))
	}
}

// remedy is empty for a failure that calls for another attempt. If a pod names no fault of storage, the run's folder is taken to have it.
func (p *pass) remedy(v verdict) string {
	inBucket := v.fault == protocol.BucketUnusable || v.fault == "" && p.status.Bucket != nil
	if v.reason == v1alpha1.ReasonStorageFailure && inBucket {
		return "Mend the bucket or spec.objectStore; any edit of the spec tries again"
	}
	return remedies[v.reason]
}

// mayPass picks out the failures that may be the node's or the moment's: a kill for memory that no limit of the run's own
// explains, and a volume that did not answer. A pod that names no fault may have met either.
func (p *pass) mayPass(v verdict) bool {
	switch v.reason {
	case v1alpha1.ReasonOutOfMemory:
		_, limited := p.run.Spec.Execution.Resources.Limits[corev1.ResourceMemory]
		return !limited && v.fault != protocol.PlanTooLarge
	case v1alpha1.ReasonStorageFailure:
		return v.fault == protocol.VolumeSilent || v.fault == ""
	}
	return false
}

func backoff(retries int32) time.Duration { return min(firstBackoff<<min(retries, 10), longestBackoff) }

func (p *pass) startTimeout() time.Duration {
	return time.Duration(p.run.Spec.Execution.StartTimeoutSeconds) * time.Second
}
