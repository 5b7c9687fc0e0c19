package controllers

import (
	corev1 "k8s.io/api/core/v1"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// condition is the zero value if the pod lacks it.
func condition(pod *corev1.Pod, kind corev1.PodConditionType) corev1.PodCondition {
	for _, c := range pod.Status.Conditions {
		if c.Type == kind {
			return c
		}
	}
	return corev1.PodCondition{}
}

// containerState ignores any sidecar that a webhook has added. A missing pod has the zero state.
func containerState(pod *corev1.Pod) corev1.ContainerState {
	if pod != nil {
		for _, container := range pod.Status.ContainerStatuses {
			if container.Name == containerName {
				return container.State
			}
		}
	}
	return corev1.ContainerState{}
}

func running(pod *corev1.Pod) bool { return containerState(pod).Running != nil }

// finalReport is the zero value unless the pod's launcher has ended in order.
func finalReport(pod *corev1.Pod) protocol.Report {
	if ended := containerState(pod).Terminated; ended != nil {
		return protocol.ReadTerminationMessage(ended.Message)
	}
	return protocol.Report{}
}
