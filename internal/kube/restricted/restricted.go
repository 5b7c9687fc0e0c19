// Package restricted builds pods that pass Pod Security's restricted level under any user.
package restricted

import (
	corev1 "k8s.io/api/core/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// PodSpec runs a container once, with no API token and a read-only root, under the user, group and pull secrets
// of execution. If that names no group, fsGroup is used; 0 leaves it to the cluster.
func PodSpec(container corev1.Container, execution *v1alpha1.Execution, fsGroup int64) corev1.PodSpec {
	container.SecurityContext = &corev1.SecurityContext{
		AllowPrivilegeEscalation: new(false),
		ReadOnlyRootFilesystem:   new(true),
		Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
	}
	group := execution.FSGroup
	if group == nil && fsGroup != 0 {
		group = &fsGroup
	}
	return corev1.PodSpec{
		Containers:                   []corev1.Container{container},
		RestartPolicy:                corev1.RestartPolicyNever,
		AutomountServiceAccountToken: new(false),
		EnableServiceLinks:           new(false),
		ImagePullSecrets:             execution.ImagePullSecrets,
		SecurityContext: &corev1.PodSecurityContext{
			RunAsNonRoot:        new(true),
			RunAsUser:           execution.RunAsUser,
			FSGroup:             group,
			FSGroupChangePolicy: new(corev1.FSGroupChangeOnRootMismatch),
			SeccompProfile:      &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
		},
	}
}

// KeepAway returns the labels and annotations that keep service meshes' sidecars and Karpenter off a pod. The cluster autoscaler's
// safe-to-evict is not among them: GKE Autopilot takes it for a request that it grants neither on spot nodes nor with pod affinity.
func KeepAway() (labels, annotations map[string]string) {
	return map[string]string{"sidecar.istio.io/inject": "false"}, map[string]string{
		"karpenter.sh/do-not-disrupt": "true",
		"linkerd.io/inject":           "disabled",
	}
}

// ForLeader returns a copy of execution that places a pod as the first of a gang is placed.
func ForLeader(execution *v1alpha1.Execution) *v1alpha1.Execution {
	execution = execution.DeepCopy()
	if own := execution.Leader; own != nil && own.NodeSelector != nil {
		execution.NodeSelector = own.NodeSelector
	}
	if own := execution.Leader; own != nil && own.Tolerations != nil {
		execution.Tolerations = own.Tolerations
	}
	return execution
}
