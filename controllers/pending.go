package controllers

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// explainWait says why a gang has not started, and frees its nodes if that has gone on too long.
func (p *pass) explainWait(pods []*corev1.Pod, report *protocol.Report) {
	starting, startingMessage := p.starting()
	reason, message := obstacle(pods)
	switch {
	case message != "":
	case report != nil:
		message = report.Message
	case running(pods[0]):
		message = silentLeader
	default:
		message = startingMessage
	}
	p.setPhase(v1alpha1.PhasePending, cmp.Or(reason, starting), message)

	// A gang with no node at all costs nothing, and would only lose its place in a queue.
	if since, holdsNodes := firstScheduled(pods); holdsNodes {
		if deadline := since.Add(p.startTimeout()); p.now.Before(deadline) {
			p.lookAgainAt(deadline)
		} else {
			p.conclude(verdict{reason: v1alpha1.ReasonStartTimeout, message: fmt.Sprintf("not started after %v: %s", p.startTimeout(), message)})
		}
	}
}

// starting describes the active gang while nothing holds it up.
func (p *pass) starting() (reason, message string) {
	if p.planning() {
		return v1alpha1.ReasonPlanning, "starting a pod that reads the files and sizes the run"
	}
	return v1alpha1.ReasonStarting, fmt.Sprintf("starting attempt %d", p.status.Attempt)
}

// obstacle finds what the scheduler or a kubelet has against the first pod that is held up.
// Only the scheduler's objections have a reason of their own.
func obstacle(pods []*corev1.Pod) (reason, message string) {
	for _, pod := range pods {
		if scheduled := condition(pod, corev1.PodScheduled); scheduled.Reason == corev1.PodReasonSchedulingGated && inKueue(pod) {
			return v1alpha1.ReasonQueued, fmt.Sprintf("waiting for Kueue to admit the Workload %s to the queue %s", pod.Labels[groupLabel], pod.Labels[queueLabel])
		} else if scheduled.Reason == corev1.PodReasonSchedulingGated {
			return v1alpha1.ReasonQueued, fmt.Sprintf("pod %s: %s", pod.Name, scheduled.Message)
		} else if scheduled.Status == corev1.ConditionFalse {
			return v1alpha1.ReasonUnschedulable, fmt.Sprintf("pod %s: %s", pod.Name, scheduled.Message)
		}
	}
	for _, pod := range pods {
		if waiting := containerState(pod).Waiting; waiting != nil {
			return "", strings.TrimSuffix(fmt.Sprintf("pod %s: %s: %s", pod.Name, waiting.Reason, waiting.Message), ": ")
		}
	}
	return "", ""
}

func firstScheduled(pods []*corev1.Pod) (first time.Time, found bool) {
	for _, pod := range pods {
		scheduled := condition(pod, corev1.PodScheduled)
		if scheduled.Status == corev1.ConditionTrue && (!found || scheduled.LastTransitionTime.Time.Before(first)) {
			first, found = scheduled.LastTransitionTime.Time, true
		}
	}
	return first, found
}
