package controllers

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

const containerName = "solver"

// pod builds the leader, at index 0, or a worker. Both pass Pod Security's restricted level under any user.
func (g *gang) pod(index int) *corev1.Pod {
	execution := g.run.Spec.Execution.DeepCopy()
	command, memory := workerCommand(), g.needs.WorkerMemory
	if index == 0 {
		command, memory = g.leaderCommand(), g.needs.LeaderMemory
	}
	files := g.files(index)
	fsGroup := execution.FSGroup
	if fsGroup == nil && g.FSGroup != 0 {
		fsGroup = new(g.FSGroup)
	}
	return &corev1.Pod{
		ObjectMeta: g.podMetadata(index),
		Spec: corev1.PodSpec{
			Hostname:                      fmt.Sprint("pod-", index), // Open MPI mishandles dots and long names
			RestartPolicy:                 corev1.RestartPolicyNever,
			TerminationGracePeriodSeconds: new(int64(30)),
			AutomountServiceAccountToken:  new(false),
			EnableServiceLinks:            new(false),
			ImagePullSecrets:              execution.ImagePullSecrets,
			NodeSelector:                  execution.NodeSelector,
			Tolerations:                   leaveLostNodes(execution.Tolerations),
			Affinity:                      execution.Affinity,
			PriorityClassName:             execution.PriorityClassName,
			SchedulerName:                 execution.SchedulerName,
			Volumes:                       files.volumes,
			SecurityContext: &corev1.PodSecurityContext{
				RunAsNonRoot:        new(true),
				RunAsUser:           execution.RunAsUser,
				FSGroup:             fsGroup,
				FSGroupChangePolicy: new(corev1.FSGroupChangeOnRootMismatch),
				SeccompProfile:      &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
			},
			Containers: []corev1.Container{{
				Name:            containerName,
				Image:           cmp.Or(execution.Image, g.Image),
				ImagePullPolicy: g.ImagePullPolicy,
				Command:         command,
				// Open MPI would look both up for a user who has no account.
				Env:          []corev1.EnvVar{{Name: "HOME", Value: "/tmp"}, {Name: "SHELL", Value: "/bin/sh"}},
				Resources:    resources(execution, memory),
				VolumeMounts: files.mounts,
				SecurityContext: &corev1.SecurityContext{
					AllowPrivilegeEscalation: new(false),
					ReadOnlyRootFilesystem:   new(true),
					Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
				},
			}},
		},
	}
}

// podMetadata layers defaults, the user's choices, and what the operator depends on.
// The run's own labels stay behind: a GitOps tool would take the pods for its own and prune them.
func (g *gang) podMetadata(index int) metav1.ObjectMeta {
	execution := g.run.Spec.Execution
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
	labels[indexLabel] = strconv.Itoa(index)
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
