package controllers

import (
	"cmp"
	"encoding/json"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/kube/gangkeys"
)

// gang is all that the objects of one attempt are built from. A planning pod is a gang of one.
type gang struct {
	Options
	run       *v1alpha1.InversionRun
	execution *v1alpha1.Execution
	planning  bool
	number    int32 // of the attempt, or of the planning pod
	needs     v1alpha1.Needs
	hasClaim  bool   // false with a bucket, and for a planning pod whose plan is to size the claim
	group     string // in Kueue
	queued    bool   // Kueue has taken the leader, perhaps into the namespace's default queue

	// One of these holds the result that the leader must copy, if any.
	sourceClaim  string
	sourceBucket *v1alpha1.BucketFolder
}

func (g *gang) name() string {
	if g.planning {
		return planningName(g.run, g.number)
	}
	return gangName(g.run, g.number)
}

func (g *gang) image() string { return cmp.Or(g.execution.Image, g.Image) }

func (g *gang) labels() map[string]string {
	labels := runLabels(g.run)
	labels[v1alpha1.LabelGang] = g.name()
	return labels
}

// ownedBy leaves out blockOwnerDeletion. Some clusters ask for more rights to set it, and refuse it while the CRD is new.
func ownedBy(kind string, owner metav1.Object) []metav1.OwnerReference {
	return []metav1.OwnerReference{{
		APIVersion: v1alpha1.GroupVersion.String(), Kind: kind, Name: owner.GetName(), UID: owner.GetUID(), Controller: new(true),
	}}
}

// belongingTo is the metadata of an object that goes when the leader does.
func (g *gang) belongingTo(leader *corev1.Pod) metav1.ObjectMeta {
	return metav1.ObjectMeta{
		Namespace: g.run.Namespace, Name: g.name(), Labels: g.labels(),
		OwnerReferences: []metav1.OwnerReference{{APIVersion: "v1", Kind: "Pod", Name: leader.Name, UID: leader.UID}},
	}
}

// secret holds the gang's keys and the manifest for the solver, so that no text of the user's is on a command line.
func (g *gang) secret(leader *corev1.Pod) (*corev1.Secret, error) {
	files, err := gangkeys.New()
	if err != nil {
		return nil, err
	}
	manifest := v1alpha1.InversionRun{
		TypeMeta:   metav1.TypeMeta{APIVersion: v1alpha1.GroupVersion.String(), Kind: v1alpha1.Kind},
		ObjectMeta: metav1.ObjectMeta{Name: g.run.Name},
		Spec:       g.run.Spec,
	}
	if g.planning {
		manifest.Spec.Execution.Pods = fewestPods(g.run)
	}
	files[manifestFile], err = json.Marshal(manifest)
	return &corev1.Secret{ObjectMeta: g.belongingTo(leader), Immutable: new(true), Data: files}, err
}
