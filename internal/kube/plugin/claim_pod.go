package plugin

import (
	"cmp"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/internal/kube/restricted"
)

const (
	containerName = "copy"
	claimFolder   = "/claim"

	podLifetime = 6 * 60 * 60 // seconds; ends a pod that its plugin was killed too hard to delete
)

// pod idles on the claim. A ReadWriteOnce claim that is in use can be mounted only on the same node.
func (k *claimClient) pod(e claimCommand, node string) *corev1.Pod {
	small := corev1.ResourceList{corev1.ResourceCPU: resource.MustParse("10m"), corev1.ResourceMemory: resource.MustParse("32Mi")}
	most := corev1.ResourceList{corev1.ResourceCPU: resource.MustParse("1"), corev1.ResourceMemory: resource.MustParse("256Mi")}
	spec := restricted.PodSpec(corev1.Container{
		Name: containerName, Image: k.image, Command: []string{"launcher", "idle"},
		Resources:    corev1.ResourceRequirements{Requests: small, Limits: most},
		VolumeMounts: []corev1.VolumeMount{{Name: "claim", MountPath: claimFolder}},
	}, &e.execution, k.fsGroup)
	spec.ActiveDeadlineSeconds = new(int64(podLifetime))
	placed := restricted.ForLeader(&e.execution)
	spec.Tolerations, spec.NodeSelector = placed.Tolerations, placed.NodeSelector
	spec.Volumes = []corev1.Volume{{Name: "claim", VolumeSource: corev1.VolumeSource{
		PersistentVolumeClaim: &corev1.PersistentVolumeClaimVolumeSource{ClaimName: e.claim, ReadOnly: e.stdin == nil},
	}}}
	if k.pullSecret != "" {
		spec.ImagePullSecrets = append(spec.ImagePullSecrets, corev1.LocalObjectReference{Name: k.pullSecret})
	}
	if node != "" {
		spec.NodeSelector = nil // the pod that has the claim may be placed otherwise
		spec.Affinity = &corev1.Affinity{NodeAffinity: &corev1.NodeAffinity{RequiredDuringSchedulingIgnoredDuringExecution: &corev1.NodeSelector{
			NodeSelectorTerms: []corev1.NodeSelectorTerm{{MatchFields: []corev1.NodeSelectorRequirement{
				{Key: metav1.ObjectNameField, Operator: corev1.NodeSelectorOpIn, Values: []string{node}},
			}}},
		}}}
	}
	labels, annotations := restricted.KeepAway()
	labels["app.kubernetes.io/managed-by"] = "kubectl-inversion"
	return &corev1.Pod{Spec: spec, ObjectMeta: metav1.ObjectMeta{Namespace: k.namespace, GenerateName: "terrafwi-copy-", Labels: labels, Annotations: annotations}}
}

// nodeWith is a node on which a claim is in use, if there is one.
func nodeWith(claim string, pods []corev1.Pod) (node string) {
	mounts := func(v corev1.Volume) bool {
		return v.PersistentVolumeClaim != nil && v.PersistentVolumeClaim.ClaimName == claim
	}
	for i := range pods {
		pod := &pods[i]
		live := pod.DeletionTimestamp == nil && (pod.Status.Phase == corev1.PodPending || pod.Status.Phase == corev1.PodRunning)
		if live && slices.ContainsFunc(pod.Spec.Volumes, mounts) {
			node = cmp.Or(node, pod.Spec.NodeName)
		}
	}
	return node
}
