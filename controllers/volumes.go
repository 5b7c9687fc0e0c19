package controllers

import (
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// What a pod sees, and where.
const (
	gangFolder        = "/etc/terrafwi/gang"
	peersFolder       = "/etc/terrafwi/peers"
	credentialsFolder = "/etc/terrafwi/credentials"
	resultsFolder     = "/results"
	inputsFolder      = "/inputs"
	sourceFolder      = "/source"

	manifestFile = "run.json"
	peersFile    = "addresses"
	capFile      = "cap-time"
)

// podFiles are a pod's volumes with their mounts.
type podFiles struct {
	volumes []corev1.Volume
	mounts  []corev1.VolumeMount
}

// files gives claims to the leader alone, so they need only be ReadWriteOnce.
func (g *gang) files(index int) podFiles {
	inMemory := corev1.VolumeSource{EmptyDir: &corev1.EmptyDirVolumeSource{Medium: corev1.StorageMediumMemory}}
	onDisk := corev1.VolumeSource{EmptyDir: &corev1.EmptyDirVolumeSource{}}
	var f podFiles
	if index == 0 && g.store() != nil { // objects pass through it
		f.add("tmp", "/tmp", onDisk)
	} else {
		f.add("tmp", "/tmp", inMemory)
	}
	f.add("shm", "/dev/shm", inMemory) // the default 64 MiB is too little for many ranks
	f.add("gang", gangFolder, corev1.VolumeSource{Secret: &corev1.SecretVolumeSource{SecretName: g.name()}})
	if index > 0 {
		return f
	}
	f.add("peers", peersFolder, corev1.VolumeSource{DownwardAPI: &corev1.DownwardAPIVolumeSource{Items: []corev1.DownwardAPIVolumeFile{
		{Path: peersFile, FieldRef: &corev1.ObjectFieldSelector{FieldPath: fmt.Sprintf("metadata.annotations['%s']", peersAnnotation)}},
		{Path: capFile, FieldRef: &corev1.ObjectFieldSelector{FieldPath: fmt.Sprintf("metadata.annotations['%s']", capAnnotation)}},
	}}})
	if g.hasClaim {
		f.addClaim(claimName(g.run), corev1.VolumeMount{Name: "results", MountPath: resultsFolder})
	} else {
		f.add("results", resultsFolder, onDisk) // for the log and a download
	}
	switch inputs := g.run.Spec.Inputs; {
	case inputs == nil:
		f.add("inputs", inputsFolder, inMemory)
	case inputs.ClaimName != "":
		f.addClaim(inputs.ClaimName, corev1.VolumeMount{Name: "inputs", MountPath: inputsFolder, SubPath: inputs.SubPath, ReadOnly: true})
	case inputs.SecretName != "":
		f.add("credentials", credentialsFolder, corev1.VolumeSource{Secret: &corev1.SecretVolumeSource{SecretName: inputs.SecretName}})
	}
	if g.sourceClaim != "" {
		f.addClaim(g.sourceClaim, corev1.VolumeMount{Name: "source", MountPath: sourceFolder, ReadOnly: true})
	}
	return f
}

func downloads(run *v1alpha1.InversionRun) bool {
	return run.Spec.Inputs != nil && run.Spec.Inputs.URL != ""
}

func (f *podFiles) add(name, folder string, source corev1.VolumeSource) {
	f.volumes = append(f.volumes, corev1.Volume{Name: name, VolumeSource: source})
	f.mounts = append(f.mounts, corev1.VolumeMount{Name: name, MountPath: folder})
}

// addClaim reuses a claim's volume, because a pod that lists one claim twice may never start.
func (f *podFiles) addClaim(claim string, mount corev1.VolumeMount) {
	known := slices.IndexFunc(f.volumes, func(v corev1.Volume) bool {
		return v.PersistentVolumeClaim != nil && v.PersistentVolumeClaim.ClaimName == claim
	})
	if known >= 0 {
		mount.Name = f.volumes[known].Name
	} else {
		f.volumes = append(f.volumes, corev1.Volume{Name: mount.Name, VolumeSource: corev1.VolumeSource{
			PersistentVolumeClaim: &corev1.PersistentVolumeClaimVolumeSource{ClaimName: claim, ReadOnly: mount.ReadOnly},
		}})
	}
	f.mounts = append(f.mounts, mount)
}
