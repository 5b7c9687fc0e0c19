package controllers

import (
	"context"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/kube/defaults"
)

type claimState int

const (
	claimUnusable   claimState = iota // the status says why
	claimAwaitsPlan                   // its size is not known yet
	claimExists
	claimNeedless // the run's folder is in a bucket
)

// ensureClaim creates or expands the run's own claim. A claim that the user names is left to the user,
// and the scheduler says so if it is missing.
func (p *pass) ensureClaim(ctx context.Context) (claimState, error) {
	if err := p.chooseBucket(ctx); err != nil || p.status.Bucket != nil {
		return claimNeedless, err
	}
	p.status.ClaimName = claimName(p.run)
	if p.run.Spec.Storage.ClaimName != "" {
		return claimExists, nil
	}
	key, claim := client.ObjectKey{Namespace: p.run.Namespace, Name: claimName(p.run)}, &corev1.PersistentVolumeClaim{}
	err := p.client.Get(ctx, key, claim)
	if apierrors.IsNotFound(err) {
		err = p.uncached.Get(ctx, key, claim)
	}
	switch {
	case apierrors.IsNotFound(err):
		return p.createClaim(ctx)
	case err == nil && (p.edited() || p.activeGang() == ""):
		if size := claimSize(p.run, p.plan()); size != nil {
			err = p.expand(ctx, claim, *size)
		}
	}
	return claimExists, err
}

func (p *pass) createClaim(ctx context.Context) (claimState, error) {
	if p.status.Checkpoint != "" || p.attemptActive() { // any checkpoints went with an earlier claim
		p.status.Progress = v1alpha1.Progress{}
		p.endAttempt(v1alpha1.PhasePending, v1alpha1.ReasonDisrupted, "the claim was deleted, so the run starts again")
		return claimUnusable, nil // the status must say so before a new claim hides the loss
	}
	size := claimSize(p.run, p.plan())
	if size == nil {
		return claimAwaitsPlan, nil
	}
	if p.run.Spec.Storage.Size == nil && size.CmpInt64(defaults.SmallestClaim) < 0 {
		size = roundUp(defaults.SmallestClaim, gibibyte)
	}
	claim := newClaim(p.run, *size)
	if class := p.defaults().StorageClassName; class != "" && claim.Spec.StorageClassName == nil {
		claim.Spec.StorageClassName = &class
	}
	switch err := p.client.Create(ctx, claim); {
	case faultOfSpec(err):
		p.finish(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput, fmt.Sprintf("spec.storage: %v", err))
	case refused(err), broken(err):
		p.endAttempt(v1alpha1.PhasePending, v1alpha1.ReasonRejected, err.Error())
		p.lookAgainAt(p.now.Add(refusalPause))
	default:
		return claimExists, err
	}
	return claimUnusable, nil
}

// expand carries on with the old size if the claim's class allows no other.
func (p *pass) expand(ctx context.Context, claim *corev1.PersistentVolumeClaim, size resource.Quantity) error {
	if claim.Spec.Resources.Requests.Storage().Cmp(size) >= 0 {
		return nil
	}
	patch := client.MergeFrom(claim.DeepCopy())
	claim.Spec.Resources.Requests[corev1.ResourceStorage] = size
	err := p.client.Patch(ctx, claim, patch)
	if refused(err) {
		p.record(p.run, corev1.EventTypeWarning, "ClaimNotExpanded", err.Error())
		return nil
	}
	return err
}

// applyDeletionPolicy makes the run own its claim, or not. The cache holds only claims that the operator created.
func (p *pass) applyDeletionPolicy(ctx context.Context) error {
	if p.run.Spec.Storage.ClaimName != "" {
		return nil
	}
	claim := &corev1.PersistentVolumeClaim{}
	if err := p.client.Get(ctx, client.ObjectKey{Namespace: p.run.Namespace, Name: claimName(p.run)}, claim); err != nil {
		return client.IgnoreNotFound(err)
	}
	isRun := func(owner metav1.OwnerReference) bool { return owner.UID == p.run.UID }
	owners := claimOwners(p.run)
	if slices.ContainsFunc(claim.OwnerReferences, isRun) == (len(owners) > 0) {
		return nil
	}
	patch := client.MergeFrom(claim.DeepCopy())
	claim.OwnerReferences = append(slices.DeleteFunc(claim.OwnerReferences, isRun), owners...)
	return client.IgnoreNotFound(p.client.Patch(ctx, claim, patch))
}

func claimOwners(run *v1alpha1.InversionRun) []metav1.OwnerReference {
	if run.Spec.Storage.DeletionPolicy != v1alpha1.DeletionPolicyDelete {
		return nil
	}
	return ownedBy(v1alpha1.Kind, run)
}

// claimSize is the user's, or else the plan's. It is nil if there is neither.
func claimSize(run *v1alpha1.InversionRun, needs *v1alpha1.Needs) *resource.Quantity {
	if size := run.Spec.Storage.Size; size != nil || needs == nil {
		return size
	}
	return roundUp(needs.DiskBytes+needs.DiskBytes/4, gibibyte) // a quarter more for logs and the file system
}

func newClaim(run *v1alpha1.InversionRun, size resource.Quantity) *corev1.PersistentVolumeClaim {
	return &corev1.PersistentVolumeClaim{
		ObjectMeta: metav1.ObjectMeta{Namespace: run.Namespace, Name: claimName(run), Labels: runLabels(run), OwnerReferences: claimOwners(run)},
		Spec: corev1.PersistentVolumeClaimSpec{
			AccessModes:      []corev1.PersistentVolumeAccessMode{corev1.ReadWriteOnce},
			StorageClassName: run.Spec.Storage.StorageClassName,
			Resources:        corev1.VolumeResourceRequirements{Requests: corev1.ResourceList{corev1.ResourceStorage: size}},
		},
	}
}
