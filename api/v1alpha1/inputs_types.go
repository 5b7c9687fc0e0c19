package v1alpha1

// Inputs is the folder to which the spec's file names are relative: on a claim, in a bucket, or downloaded.
//
// +kubebuilder:validation:XValidation:rule="[has(self.claimName), has(self.url), has(self.bucket)].exists_one(given, given)",message="give exactly one of claimName and url, or else bucket"
// +kubebuilder:validation:XValidation:rule="has(self.url) == has(self.sha256)",message="url and sha256 go together"
// +kubebuilder:validation:XValidation:rule="has(self.url) || !has(self.secretName) && !has(self.proxy)",message="secretName is only for url, as is proxy"
type Inputs struct {
	// An existing claim. The first pod mounts it read-only.
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	// +optional
	ClaimName string `json:"claimName,omitempty"`

	// A folder in a bucket, as s3://BUCKET/PREFIX, gs://BUCKET/PREFIX or azblob://CONTAINER/PREFIX. The first pod reads only the files that the spec names, through spec.objectStore.
	// +optional
	Bucket BucketURL `json:"bucket,omitempty"`

	// The HTTPS address of a zip, tar or gzipped tar file, or of a single file, which keeps its name.
	// It is downloaded once, to the run's volume.
	// +kubebuilder:validation:MaxLength=4096
	// +kubebuilder:validation:XValidation:rule="self.matches('^https://[^/@?# ]+/[^ ]+$') && isURL(self)",message="must be https://HOST/PATH without spaces; credentials go in secretName"
	// +optional
	URL string `json:"url,omitempty"`

	// The SHA-256 of the file at url, in hexadecimal, as sha256sum prints it.
	// +kubebuilder:validation:Pattern=`^[0-9a-fA-F]{64}$`
	// +optional
	SHA256 string `json:"sha256,omitempty"`

	// A Secret for the download, with a bearer token under the key token, or with username and password.
	// Its ca.crt, if any, is trusted as well as the public authorities.
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	// +optional
	SecretName string `json:"secretName,omitempty"`

	// An HTTP proxy for the download, as http://HOST:PORT. The Secret may hold its proxyUsername and proxyPassword.
	// +kubebuilder:validation:MaxLength=300
	// +kubebuilder:validation:Pattern=`^https?://[^/@?# ]+:[0-9]{1,5}/?$`
	// +optional
	Proxy string `json:"proxy,omitempty"`

	// A folder within the claim, the bucket or the download. Default: its root.
	// +kubebuilder:validation:MaxLength=1024
	// +kubebuilder:validation:XValidation:rule="!self.startsWith('/') && !('/' + self + '/').contains('/../')",message="must be a relative path without .."
	// +optional
	SubPath string `json:"subPath,omitempty"`
}
