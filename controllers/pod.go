package controllers

import (
	"fmt"
	"maps"
	"strconv"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/kube/restricted"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const containerName = "solver"

// pod builds the leader, at index 0, or a worker.
func (g *gang) pod(index int) *corev1.Pod {
	execution := g.execution.DeepCopy()
	command, memory := workerCommand(), g.workerMemory()
	if index == 0 {
		command, memory, execution = g.leaderCommand(), g.needs.LeaderMemoryBytes, restricted.ForLeader(execution)
	}
	files := g.files(index)
	spec := restricted.PodSpec(corev1.Container{
		Name:            containerName,
		Image:           g.image(),
		ImagePullPolicy: g.ImagePullPolicy,
		Command:         command,
		// Open MPI would look both up for a user who has no account.
		Env:          []corev1.EnvVar{{Name: "HOME", Value: "/tmp"}, {Name: "SHELL", Value: "/bin/sh"}},
		Resources:    resources(execution, memory),
		VolumeMounts: files.mounts,
	}, execution, g.FSGroup)
	if index == 0 && !g.planning {
		ready := &corev1.HTTPGetAction{Path: protocol.ReadyPath, Port: intstr.FromInt32(protocol.ReportPort)}
		spec.Containers[0].ReadinessProbe = &corev1.Probe{ProbeHandler: corev1.ProbeHandler{HTTPGet: ready}, TimeoutSeconds: 5}
	}
	spec.Hostname = fmt.Sprint("pod-", index) // Open MPI mishandles long names
	spec.Volumes = files.volumes
	spec.NodeSelector, spec.Affinity = execution.NodeSelector, g.affinity(execution.Affinity, index)
	spec.Tolerations = leaveLostNodes(execution.Tolerations)
	spec.PriorityClassName, spec.SchedulerName = execution.PriorityClassName, execution.SchedulerName
	pod := &corev1.Pod{ObjectMeta: g.podMetadata(index), Spec: spec}
	if store := g.store(); index == 0 && store != nil {
		g.giveStore(pod, store)
	}
	g.joinOtherReaders(pod)
	return pod
}

// podMetadata layers defaults, the user's choices, and what the operator depends on.
// The run's own labels stay behind: a GitOps tool would take the pods for its own and prune them.
func (g *gang) podMetadata(index int) metav1.ObjectMeta {
	execution := g.execution
	labels, annotations := restricted.KeepAway() // a mesh blocks traffic between pod addresses
	maps.Copy(labels, execution.PodLabels)
	maps.Copy(annotations, execution.PodAnnotations)

	if labels[groupLabel] == "" || execution.QueueName != "" { // or else the user has made a group by hand
		g.joinGroup(index, labels, annotations)
	}
	maps.Copy(labels, g.labels())
	labels[v1alpha1.LabelIndex] = strconv.Itoa(index)
	annotations[specAnnotation] = specDigest(g.run)
	delete(annotations, peersAnnotation)
	delete(annotations, sparesAnnotation)
	delete(annotations, capAnnotation)
	return metav1.ObjectMeta{
		Namespace: g.run.Namespace, Name: podName(g.name(), index),
		Labels: labels, Annotations: annotations, OwnerReferences: ownedBy(v1alpha1.Kind, g.run),
	}
}
