package v1alpha1

import "k8s.io/apimachinery/pkg/api/resource"

// DeletionPolicy says what becomes of a run's volume claim when the run is deleted.
//
// +kubebuilder:validation:Enum=Retain;Delete
type DeletionPolicy string

// The deletion policies.
const (
	DeletionPolicyRetain DeletionPolicy = "Retain"
	DeletionPolicyDelete DeletionPolicy = "Delete"
)

// Storage is the volume with the run's folder, which is named after the run.
// Only the first pod mounts it, so ReadWriteOnce is enough.
//
// +kubebuilder:validation:XValidation:rule="!has(self.claimName) || !has(self.size) && !has(self.storageClassName) && self.?deletionPolicy.orValue('Retain') == 'Retain'",message="size, storageClassName and deletionPolicy: Delete are only for a claim that the operator creates, so they cannot go with claimName"
type Storage struct {
	// An existing claim, which runs may share. The operator never changes it.
	// Default: a new claim named after the run, with -results appended.
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	// +optional
	ClaimName string `json:"claimName,omitempty"`

	// The size of the new claim. Raising it expands the claim if its class allows.
	// Default: what the plan needs and a quarter more, in whole GiB, and at least 10 GiB.
	// +kubebuilder:validation:XValidation:rule="type(self) == int ? self > 0 : quantity(self).isGreaterThan(quantity('0'))",message="must be positive"
	// +optional
	Size *resource.Quantity `json:"size,omitempty"`

	// The class of the new claim. Default: the cluster's default class.
	// +kubebuilder:validation:MaxLength=253
	// +optional
	StorageClassName *string `json:"storageClassName,omitempty"`

	// Retain keeps the new claim when the run is deleted. Delete removes it, results and all.
	// +kubebuilder:default=Retain
	// +optional
	DeletionPolicy DeletionPolicy `json:"deletionPolicy,omitempty"`
}
