package controllers

import (
	"cmp"
	"slices"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/kube/defaults"
	"github.com/terrafwi/terrafwi/internal/kube/restricted"
)

// Defaults stand in for the fields of the same names that a run leaves out.
type Defaults struct {
	v1alpha1.PodDefaults `json:",inline"`

	QueueName        string               `json:"queueName"`
	RequireOneZone   bool                 `json:"requireOneZone"`
	StorageClassName string               `json:"storageClassName"`
	Bucket           v1alpha1.BucketURL   `json:"bucket"` // a run's folder is NAMESPACE/NAME in it
	ObjectStore      v1alpha1.ObjectStore `json:"objectStore"`

	// Architectures, unless empty, are those that the operator's image is built for.
	Architectures []string `json:"architectures"`
}

// fill returns a copy of a run's choices, with the defaults.
func (d Defaults) fill(given *v1alpha1.Execution) *v1alpha1.Execution {
	execution := defaults.Fill(given, d.PodDefaults)
	execution.QueueName, execution.RequireOneZone = cmp.Or(execution.QueueName, d.QueueName), cmp.Or(execution.RequireOneZone, &d.RequireOneZone)
	return execution
}

// affinity adds to the user's. Workers follow the leader, which may be tied to its volume's zone: ranks of two
// architectures cannot exchange halos, and traffic between zones is slow and charged for.
func (g *gang) affinity(given *corev1.Affinity, index int) *corev1.Affinity {
	affinity := cmp.Or(given.DeepCopy(), &corev1.Affinity{})
	oneArchitecture := g.execution.NodeSelector[corev1.LabelArchStable] != "" &&
		g.execution.NodeSelector[corev1.LabelArchStable] == restricted.ForLeader(g.execution).NodeSelector[corev1.LabelArchStable]
	if architectures := g.defaults().Architectures; len(architectures) > 0 && g.execution.Image == "" {
		oneArchitecture = oneArchitecture || len(architectures) == 1
		affinity.NodeAffinity = cmp.Or(affinity.NodeAffinity, &corev1.NodeAffinity{})
		nodes := cmp.Or(affinity.NodeAffinity.RequiredDuringSchedulingIgnoredDuringExecution, &corev1.NodeSelector{NodeSelectorTerms: []corev1.NodeSelectorTerm{{}}})
		for k := range nodes.NodeSelectorTerms { // a node must match any one of them
			term := &nodes.NodeSelectorTerms[k]
			term.MatchExpressions = append(term.MatchExpressions, corev1.NodeSelectorRequirement{Key: corev1.LabelArchStable, Operator: corev1.NodeSelectorOpIn, Values: architectures})
		}
		affinity.NodeAffinity.RequiredDuringSchedulingIgnoredDuringExecution = nodes
	}
	if index == 0 {
		return affinity
	}
	leader := map[string]string{v1alpha1.LabelGang: g.name(), v1alpha1.LabelIndex: "0"}
	if !oneArchitecture { // Karpenter and GKE Autopilot may not know this topology
		keepNear(affinity, leader, corev1.LabelArchStable, true)
	}
	keepNear(affinity, leader, corev1.LabelTopologyZone, *g.execution.RequireOneZone) // a node that names no zone would meet no requirement
	return affinity
}

// keepNear asks for a node that shares its value of the topology label with the node of a pod that has these labels.
func keepNear(affinity *corev1.Affinity, labels map[string]string, topology string, required bool) {
	term := corev1.PodAffinityTerm{TopologyKey: topology, LabelSelector: &metav1.LabelSelector{MatchLabels: labels}}
	near := cmp.Or(affinity.PodAffinity, &corev1.PodAffinity{})
	if required {
		near.RequiredDuringSchedulingIgnoredDuringExecution = append(near.RequiredDuringSchedulingIgnoredDuringExecution, term)
	} else {
		near.PreferredDuringSchedulingIgnoredDuringExecution = append(near.PreferredDuringSchedulingIgnoredDuringExecution, corev1.WeightedPodAffinityTerm{Weight: 100, PodAffinityTerm: term})
	}
	affinity.PodAffinity = near
}

// joinOtherReaders has a leader prefer the node of others that mount one of its claims. A ReadWriteOnce volume serves
// one node, so elsewhere it would wait for them to end. It is no rule, since many volumes serve any number of nodes.
func (g *gang) joinOtherReaders(pod *corev1.Pod) {
	for _, volume := range pod.Spec.Volumes {
		claim := volume.PersistentVolumeClaim
		if claim == nil || claim.ClaimName == claimName(g.run) && g.run.Spec.Storage.ClaimName == "" { // made for this run alone
			continue
		}
		label := claimLabel + digest(claim.ClaimName)
		pod.Labels[label] = "true"
		keepNear(pod.Spec.Affinity, map[string]string{label: "true"}, corev1.LabelHostname, false)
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
