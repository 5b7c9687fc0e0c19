package controllers

import (
	"context"
	"path"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/utils/ptr"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// The operator never reaches a store and holds no credentials. It only tells the leader the way.

const (
	authoritiesFolder  = "/etc/terrafwi/authorities"
	azureIdentityLabel = "azure.workload.identity/use" // AKS gives a token only to a pod that has it
	googleMetadataHost = "169.254.169.254"
)

func inBucket(location v1alpha1.BucketURL, names ...string) string {
	return strings.TrimSuffix(strings.TrimRight(string(location), "/")+"/"+path.Join(names...), "/")
}

func (o Options) objectStore(run *v1alpha1.InversionRun) v1alpha1.ObjectStore {
	return ptr.Deref(run.Spec.ObjectStore, o.defaults().ObjectStore)
}

// chooseBucket sets or clears status.bucket. The operator's default is only for a run that has no folder yet,
// so no change of it takes a run away from its checkpoints.
func (p *pass) chooseBucket(ctx context.Context) error {
	storage, url := p.run.Spec.Storage, ""
	wantsClaim := storage.ClaimName != "" || storage.Size != nil || storage.StorageClassName != nil || storage.DeletionPolicy == v1alpha1.DeletionPolicyDelete
	switch {
	case storage.Bucket != "":
		url = inBucket(storage.Bucket, p.run.Name)
	case p.status.Bucket != nil && (!wantsClaim || p.status.Checkpoint != "" || p.attemptActive()):
		url = p.status.Bucket.URL
	case !wantsClaim && p.status.ClaimName == "" && p.defaults().Bucket != "":
		// An earlier run of this name may have left its claim.
		err := p.uncached.Get(ctx, client.ObjectKey{Namespace: p.run.Namespace, Name: claimName(p.run)}, &corev1.PersistentVolumeClaim{})
		if !apierrors.IsNotFound(err) {
			return err
		}
		url = inBucket(p.defaults().Bucket, p.run.Namespace, p.run.Name)
	}
	if p.status.Bucket = nil; url != "" {
		p.status.Bucket, p.status.ClaimName = &v1alpha1.BucketFolder{URL: url, Store: p.objectStore(p.run)}, ""
	}
	return nil
}

// store is the one that the leader must reach, or nil. A run with no bucket of its own may use its source's.
func (g *gang) store() *v1alpha1.ObjectStore {
	switch inputs := g.run.Spec.Inputs; {
	case g.run.Status.Bucket != nil, inputs != nil && inputs.Bucket != "", g.sourceBucket != nil && g.run.Spec.ObjectStore != nil:
		return new(g.objectStore(g.run))
	case g.sourceBucket != nil:
		return &g.sourceBucket.Store
	}
	return nil
}

// reaches reports whether the leader reads or writes a bucket whose URL has a scheme.
func (g *gang) reaches(scheme string) bool {
	var none v1alpha1.BucketFolder
	urls := []string{ptr.Deref(g.run.Status.Bucket, none).URL, ptr.Deref(g.sourceBucket, none).URL, string(ptr.Deref(g.run.Spec.Inputs, v1alpha1.Inputs{}).Bucket)}
	return slices.ContainsFunc(urls, func(url string) bool { return strings.HasPrefix(url, scheme+"://") })
}

// giveStore lets the leader into the store.
func (g *gang) giveStore(leader *corev1.Pod, store *v1alpha1.ObjectStore) {
	pod, container := &leader.Spec, &leader.Spec.Containers[0]
	set := func(name, value string) {
		if value != "" {
			container.Env = append(container.Env, corev1.EnvVar{Name: name, Value: value})
		}
	}
	if g.reaches("s3") {
		set("AWS_ENDPOINT_URL_S3", store.Endpoint) // a workload identity's requests must still go to STS
		set("AWS_REGION", store.Region)
	}
	if g.reaches("gs") {
		set("STORAGE_EMULATOR_HOST", store.Endpoint)
		if store.ServiceAccountName != "" { // the solver asks no metadata server unless it is named
			set("GCE_METADATA_HOST", googleMetadataHost)
		}
	}
	if g.reaches("azblob") {
		set("AZURE_STORAGE_SERVICE_ENDPOINT", store.Endpoint)
		set("AZURE_STORAGE_ACCOUNT", store.Account)
		if store.ServiceAccountName != "" {
			leader.Labels[azureIdentityLabel] = "true"
		}
	}
	if pod.ServiceAccountName = store.ServiceAccountName; store.SecretName == "" {
		return
	}
	container.EnvFrom = []corev1.EnvFromSource{{SecretRef: &corev1.SecretEnvSource{LocalObjectReference: corev1.LocalObjectReference{Name: store.SecretName}}}}
	set("SSL_CERT_DIR", "/etc/ssl/certs:"+authoritiesFolder)
	container.VolumeMounts = append(container.VolumeMounts, corev1.VolumeMount{Name: "authorities", MountPath: authoritiesFolder})
	pod.Volumes = append(pod.Volumes, corev1.Volume{Name: "authorities", VolumeSource: corev1.VolumeSource{Secret: &corev1.SecretVolumeSource{
		SecretName: store.SecretName, Items: []corev1.KeyToPath{{Key: "ca.crt", Path: "ca.crt"}}, Optional: new(true),
	}}})
}
