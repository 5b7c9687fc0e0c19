package controllers

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"
	storagev1 "k8s.io/api/storage/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func (f *fixture) claim() *corev1.PersistentVolumeClaim {
	f.Helper()
	claim := &corev1.PersistentVolumeClaim{}
	must(f.T, f.get("quickstart-results", claim))
	return claim
}

func TestResultsOutliveTheRunUnlessAsked(t *testing.T) {
	t.Parallel()
	f := apply(t)
	f.succeed(1)
	if owners := f.claim().OwnerReferences; len(owners) != 0 {
		t.Errorf("by default the claim belongs to %v", owners)
	}
	for _, policy := range []v1alpha1.DeletionPolicy{v1alpha1.DeletionPolicyDelete, v1alpha1.DeletionPolicyRetain} {
		f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Storage.DeletionPolicy = policy })
		f.eventually("the owner to follow "+string(policy), func() bool {
			return metav1.IsControlledBy(f.claim(), f.run) == (policy == v1alpha1.DeletionPolicyDelete)
		})
	}
}

func TestAClaimThatTheOperatorDidNotCreateIsNeverOwned(t *testing.T) {
	t.Parallel()
	f := apply(t, func(run *v1alpha1.InversionRun) {
		theirs := newClaim(run, resource.MustParse("1Gi"))
		theirs.Labels = nil
		must(t, api.Create(t.Context(), theirs))
		run.Spec.Storage.DeletionPolicy = v1alpha1.DeletionPolicyDelete
	})
	f.succeed(1)
	if owners := f.claim().OwnerReferences; len(owners) != 0 {
		t.Errorf("the claim belongs to %v", owners)
	}
}

func TestARunAppliedAgainFencesOutItsPredecessor(t *testing.T) {
	t.Parallel()
	f := apply(t)
	f.awaitGang(1)
	old, claim := gang{run: f.run, number: 999}, f.claim()
	must(t, api.Delete(t.Context(), f.run))
	f.eventually("the next second", func() bool { return metav1.Now().Unix() > old.run.CreationTimestamp.Unix() })

	f = apply(t, func(run *v1alpha1.InversionRun) { run.Namespace = old.run.Namespace })
	if leader := f.awaitGang(1)[0]; !metav1.IsControlledBy(&leader, f.run) || f.claim().UID != claim.UID {
		t.Error("the new run should have its own pods and the old claim")
	}
	if next := (gang{run: f.run, number: 1}); next.fence() <= old.fence() {
		t.Errorf("the fence fell from %d to %d", old.fence(), next.fence())
	}
}

func TestANamedClaimIsUsedOnceForResultsAndInputs(t *testing.T) {
	t.Parallel()
	f := apply(t, func(run *v1alpha1.InversionRun) {
		run.Spec.Storage.ClaimName, run.Spec.Inputs = "site", &v1alpha1.Inputs{ClaimName: "site", SubPath: "records"}
	})
	pods := f.awaitGang(1)
	if claims := claimsOf(&pods[0]); len(claims) != 1 || claims[0] != "site" || claimsOf(&pods[1]) != nil {
		t.Errorf("the leader mounts %v and the worker %v", claims, claimsOf(&pods[1]))
	}
	mounts := pods[0].Spec.Containers[0].VolumeMounts
	if got, want := mounts[len(mounts)-1], (corev1.VolumeMount{Name: "results", MountPath: "/inputs", SubPath: "records", ReadOnly: true}); !cmp.Equal(got, want) {
		t.Errorf("the inputs are %+v", got)
	}
	if err := f.get("quickstart-results", &corev1.PersistentVolumeClaim{}); !apierrors.IsNotFound(err) {
		t.Errorf("looking for a needless claim gave %v", err)
	}
}

// make e2e-long shows that a scheduler follows this.
func TestLeadersThatShareAClaimPreferOneNode(t *testing.T) {
	t.Parallel()
	reading := func(claim string) []corev1.Pod {
		return apply(t, func(run *v1alpha1.InversionRun) { run.Spec.Inputs = &v1alpha1.Inputs{ClaimName: claim} }).awaitGang(1)
	}
	first, second, other := reading("north"), reading("north"), reading("south")
	terms := second[0].Spec.Affinity.PodAffinity.PreferredDuringSchedulingIgnoredDuringExecution
	if len(terms) != 1 || terms[0].PodAffinityTerm.TopologyKey != corev1.LabelHostname {
		t.Fatalf("the leader prefers %v", terms)
	}
	near, err := metav1.LabelSelectorAsSelector(terms[0].PodAffinityTerm.LabelSelector)
	must(t, err)
	if !near.Matches(labels.Set(first[0].Labels)) || near.Matches(labels.Set(first[1].Labels)) || near.Matches(labels.Set(other[0].Labels)) {
		t.Errorf("the leader goes near %v", near)
	}
}

func TestRaisingTheSizeExpandsTheClaimOrWarns(t *testing.T) {
	t.Parallel()
	class := &storagev1.StorageClass{ObjectMeta: metav1.ObjectMeta{GenerateName: "elastic-"}, Provisioner: "test", AllowVolumeExpansion: new(true)}
	must(t, api.Create(t.Context(), class))
	f := apply(t, func(run *v1alpha1.InversionRun) { run.Spec.Storage.StorageClassName = &class.Name })
	f.awaitGang(1)
	resize := func(size string) {
		f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Storage.Size = new(resource.MustParse(size)) })
		f.await(v1alpha1.PhasePending, v1alpha1.ReasonStarting)
	}
	resize("15Gi") // a claim cannot grow before it is bound
	f.awaitEvents("ClaimNotExpanded")

	claim := f.claim()
	claim.Status.Phase = corev1.ClaimBound
	must(t, api.Status().Update(t.Context(), claim))
	resize("16Gi")
	if size := f.claim().Spec.Resources.Requests.Storage().String(); size != "16Gi" {
		t.Errorf("the claim asks for %s", size)
	}
}

func TestALostClaimRestartsTheRunFromNothing(t *testing.T) {
	t.Parallel()
	f := apply(t)
	f.start(&f.awaitGang(1)[0]).Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(5)})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	claim := f.claim()
	must(t, api.Patch(t.Context(), claim, client.RawPatch("application/merge-patch+json", []byte(`{"metadata":{"finalizers":null}}`))))
	must(t, api.Delete(t.Context(), claim))
	if f.awaitGang(2); f.run.Status.Iteration != 0 || f.run.Status.Checkpoint != "" {
		t.Errorf("the status still claims %+v", f.run.Status.Progress)
	}
}

func TestTheDefaultSizeLeavesRoomBeyondThePlan(t *testing.T) {
	for disk, want := range map[int64]string{0: "1Gi", gibibyte: "2Gi", 40 * gibibyte: "50Gi"} {
		if got := claimSize(&v1alpha1.InversionRun{}, &v1alpha1.Needs{DiskBytes: disk}).String(); got != want {
			t.Errorf("%d bytes give %s, not %s", disk, got, want)
		}
	}
}
