package controllers

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/kube/restricted"
)

const containerName = "solver"

// pod builds the leader, at index 0, or a worker.
func (g *gang) pod(index int) *corev1.Pod {
	execution := g.execution.DeepCopy()
	command, memory := workerCommand(), g.needs.WorkerMemoryBytes
	if index == 0 {
		command, memory = g.leaderCommand(), g.needs.LeaderMemoryBytes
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
	spec.Hostname = fmt.Sprint("pod-", index) // Open MPI mishandles long names
	spec.Volumes = files.volumes
	spec.NodeSelector, spec.Affinity = execution.NodeSelector, execution.Affinity
	spec.Tolerations = leaveLostNodes(execution.Tolerations)
	spec.PriorityClassName, spec.SchedulerName = execution.PriorityClassName, execution.SchedulerName
	return &corev1.Pod{ObjectMeta: g.podMetadata(index), Spec: spec}
}

// podMetadata layers defaults, the user's choices, and what the operator depends on.
// The run's own labels stay behind: a GitOps tool would take the pods for its own and prune them.
func (g *gang) podMetadata(index int) metav1.ObjectMeta {
	execution := g.execution
	labels := map[string]string{"sidecar.istio.io/inject": "false"} // a mesh blocks traffic between pod addresses
	annotations := map[string]string{
		"cluster-autoscaler.kubernetes.io/safe-to-evict": "false",
		"karpenter.sh/do-not-disrupt":                    "true",
	}
	maps.Copy(labels, execution.PodLabels)
	maps.Copy(annotations, execution.PodAnnotations)

	if execution.QueueName != "" {
		labels["kueue.x-k8s.io/queue-name"] = execution.QueueName
		labels["kueue.x-k8s.io/pod-group-name"] = g.name()
		annotations["kueue.x-k8s.io/pod-group-total-count"] = fmt.Sprint(execution.Pods)
		annotations["kueue.x-k8s.io/retriable-in-group"] = "false" // the next attempt is a new group
	}
	maps.Copy(labels, g.labels())
	labels[v1alpha1.LabelIndex] = strconv.Itoa(index)
	annotations[specAnnotation] = specDigest(g.run)
	delete(annotations, peersAnnotation)
	return metav1.ObjectMeta{
		Namespace: g.run.Namespace, Name: podName(g.name(), index),
		Labels: labels, Annotations: annotations, OwnerReferences: ownedBy(g.run),
	}
}

// leaveLostNodes shortens the five minutes that a pod would stay on a lost node, unless the user has a view on it.
func leaveLostNodes(tolerations []corev1.Toleration) []corev1.Toleration {
	for _, taint := range []string{corev1.TaintNodeUnreachable, corev1.TaintNodeNotReady} {
		if !slices.ContainsFunc(tolerations, func(t corev1.Toleration) bool { return t.Key == taint }) {
			tolerations = append(tolerations, corev1.Toleration{
				Key: taint, Operator: corev1.TolerationOpExists, Effect: corev1.TaintEffectNoExecute, TolerationSeconds: new(int64(30)),
			})
		}
	}
	return tolerations
}
