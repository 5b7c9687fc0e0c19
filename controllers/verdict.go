package controllers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// verdict is how an attempt ended.
type verdict struct {
	succeeded       bool
	reason, message string
	fault           protocol.Fault
	needs           *v1alpha1.Needs // from a planning pod that has succeeded
	notBefore       time.Time       // until then, other pods may still show a better cause
}

// settleTime is how long a crash waits for the other pods' word. When one pod goes all ranks fail,
// and the news of the survivors can come first.
const settleTime = 20 * time.Second

// causes run from the one that best explains the others to the one that explains least.
var causes = []string{
	v1alpha1.ReasonDisrupted, v1alpha1.ReasonRejected, v1alpha1.ReasonLimitReached, v1alpha1.ReasonStoreUnavailable,
	v1alpha1.ReasonOutOfMemory, v1alpha1.ReasonInvalidInput, v1alpha1.ReasonUnstable, v1alpha1.ReasonStorageFailure,
	v1alpha1.ReasonHung, v1alpha1.ReasonCrashed,
}

// judge decides whether an attempt has ended, from all its pods. Those that are gone are nil.
func judge(pods []*corev1.Pod) (v verdict, ended bool) {
	if report := finalReport(pods[0]); report.Phase == v1alpha1.PhaseSucceeded {
		return verdict{succeeded: true, reason: cmp.Or(report.Reason, string(report.Phase)), message: report.Message, needs: report.Needs}, true
	}
	var failures []verdict
	for index, pod := range pods {
		reason, message := failure(pod)
		if reason == "" {
			continue
		}
		if len(pods) > 1 && (index > 0 || finalReport(pod).Message != message) {
			message = fmt.Sprintf("pod %d: %s", index, message)
		}
		failures = append(failures, verdict{reason: reason, message: message, fault: faultOf(pod, reason)})
	}
	if len(failures) == 0 {
		return verdict{}, false
	}
	v = slices.MinFunc(failures, func(a, b verdict) int { return slices.Index(causes, a.reason) - slices.Index(causes, b.reason) })
	if v.reason == v1alpha1.ReasonCrashed && slices.ContainsFunc(pods, running) {
		for _, pod := range pods {
			if end := containerState(pod).Terminated; end != nil && end.FinishedAt.Add(settleTime).After(v.notBefore) {
				v.notBefore = end.FinishedAt.Add(settleTime)
			}
		}
	}
	return v, true
}

// faultOf is empty unless the pod's reason for failing comes with a fault.
func faultOf(pod *corev1.Pod, reason string) protocol.Fault {
	if report := finalReport(pod); report.Reason == reason {
		return report.Fault
	}
	if reason == v1alpha1.ReasonOutOfMemory { // the kubelet's word, since the launcher was killed too
		return protocol.Killed
	}
	return ""
}

// failure gives one of causes for a pod that has failed or is being taken away, and nothing for any other.
func failure(pod *corev1.Pod) (reason, message string) {
	if pod == nil {
		return v1alpha1.ReasonDisrupted, "deleted"
	}
	end, report := containerState(pod).Terminated, finalReport(pod)
	switch target := condition(pod, corev1.DisruptionTarget); {
	case target.Status == corev1.ConditionTrue:
		return v1alpha1.ReasonDisrupted, target.Reason + ": " + target.Message
	case condition(pod, stoppedByKueue).Status == corev1.ConditionTrue:
		return v1alpha1.ReasonDisrupted, "Kueue: " + condition(pod, stoppedByKueue).Message
	case pod.DeletionTimestamp != nil:
		return v1alpha1.ReasonDisrupted, "deleted"
	case pod.Status.Reason == "Evicted": // for its own excess, since it is no DisruptionTarget
		return v1alpha1.ReasonCrashed, pod.Status.Message
	case pod.Status.Phase == corev1.PodFailed && pod.Status.Reason != "": // the kubelet would not admit it
		return v1alpha1.ReasonRejected, pod.Status.Reason + ": " + pod.Status.Message
	case end == nil && pod.Status.Phase == corev1.PodFailed:
		return v1alpha1.ReasonCrashed, "failed before its container ran"
	case end == nil:
		return "", ""
	case end.Reason == "OOMKilled":
		return v1alpha1.ReasonOutOfMemory, protocol.KilledForMemory
	case end.Reason == "ContainerStatusUnknown" || end.Reason == "Unknown":
		return v1alpha1.ReasonDisrupted, "its node restarted"
	case report.Phase == v1alpha1.PhaseSucceeded: // a worker, whose leader will say more
		return "", ""
	case slices.Contains(causes, report.Reason):
		return report.Reason, report.Message
	default:
		return v1alpha1.ReasonCrashed, strings.TrimSpace(fmt.Sprintf("exit code %d (%s) %s", end.ExitCode, end.Reason, end.Message))
	}
}
