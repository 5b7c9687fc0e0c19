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

// Storage is the volume or the bucket with the run's folder, which is named after the run.
// Only the first pod mounts a volume, so ReadWriteOnce is enough.
//
// +kubebuilder:validation:XValidation:rule="!has(self.bucket) || !has(self.claimName) && !has(self.size) && !has(self.storageClassName) && self.?deletionPolicy.orValue('Retain') == 'Retain'",message="a run in a bucket has no claim, so bucket cannot go with claimName, size, storageClassName or deletionPolicy: Delete"
// +kubebuilder:validation:XValidation:rule="!has(self.claimName) || !has(self.size) && !has(self.storageClassName) && self.?deletionPolicy.orValue('Retain') == 'Retain'",message="size, storageClassName and deletionPolicy: Delete are only for a claim that the operator creates, so they cannot go with claimName"
type Storage struct {
	// A bucket in place of a volume, as s3://BUCKET/PREFIX, gs://BUCKET/PREFIX or azblob://CONTAINER/PREFIX, reached through spec.objectStore.
	// Default: the operator's setting, unless another field here asks for a claim.
	// +optional
	Bucket BucketURL `json:"bucket,omitempty"`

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

// BucketURL is s3://BUCKET, gs://BUCKET or azblob://CONTAINER, with or without /PREFIX.
//
// +kubebuilder:validation:MaxLength=700
// +kubebuilder:validation:Pattern=`^s3://[A-Za-z0-9][-A-Za-z0-9._]{1,254}(/[^?#$\x00-\x1f]*)?$|^(gs|azblob)://[a-z0-9][-a-z0-9._]{1,254}(/[^?#$\x00-\x1f]*)?$`
type BucketURL string

// ObjectStore is the store that holds a run's buckets, and the first pod's way into it.
type ObjectStore struct {
	// The store's address. Default: Amazon's, Google's or Azure's, as the bucket's URL says.
	// +kubebuilder:validation:MaxLength=300
	// +kubebuilder:validation:Pattern=`^https?://[^/@?#$ ]+/?$`
	// +optional
	Endpoint string `json:"endpoint,omitempty"`

	// The region of an s3:// bucket. Default: that of the Secret or the workload identity, or else us-east-1.
	// +kubebuilder:validation:Pattern=`^[-A-Za-z0-9_]{1,64}$`
	// +optional
	Region string `json:"region,omitempty"`

	// The storage account of an azblob:// container. Default: the Secret's AZURE_STORAGE_ACCOUNT.
	// +kubebuilder:validation:Pattern=`^[a-z0-9]{3,24}$`
	// +optional
	Account string `json:"account,omitempty"`

	// A Secret whose keys become the first pod's variables, such as AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, GOOGLE_CREDENTIALS, or AZURE_STORAGE_KEY.
	// Its ca.crt, if any, is trusted as well as the public authorities.
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	// +optional
	SecretName string `json:"secretName,omitempty"`

	// A service account for the first pod, whose workload identity gives the credentials.
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	// +optional
	ServiceAccountName string `json:"serviceAccountName,omitempty"`
}
