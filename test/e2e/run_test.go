//go:build e2e

package e2e

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// run is a test's view of one InversionRun.
type run struct {
	*testing.T
	name   string
	status v1alpha1.InversionRunStatus // as last read
}

// observe follows a run that has been applied, and deletes it after the test.
func observe(t *testing.T, name string) *run {
	t.Cleanup(func() {
		if t.Failed() {
			for _, args := range []string{"get irun -o jsonpath={.status} " + name, "get pods -o wide", "events --for irun/" + name, "logs -l terrafwi.io/run=" + name} {
				output, _ := execute(append([]string{"kubectl", "-n", namespace}, strings.Fields(args)...)...)
				t.Logf("kubectl %s\n%s", args, output)
			}
		}
		must(t, client.IgnoreNotFound(api.Delete(context.Background(), &v1alpha1.InversionRun{ObjectMeta: metav1.ObjectMeta{Name: name}})))
	})
	return &run{T: t, name: name}
}

func applySmall(t *testing.T, name string, edits ...func(*v1alpha1.InversionRunSpec)) *run {
	t.Helper()
	return apply(t, "test/e2e/testdata/small.yaml", name, edits...)
}

// apply starts a run with its pods on different nodes, where it can.
func apply(t *testing.T, file, name string, edits ...func(*v1alpha1.InversionRunSpec)) *run {
	t.Helper()
	object := &v1alpha1.InversionRun{}
	must(t, yaml.UnmarshalStrict(readFile(t, file), object))
	object.Name = name
	object.Spec.Execution.Affinity = &corev1.Affinity{PodAntiAffinity: &corev1.PodAntiAffinity{
		PreferredDuringSchedulingIgnoredDuringExecution: []corev1.WeightedPodAffinityTerm{{Weight: 100, PodAffinityTerm: corev1.PodAffinityTerm{
			TopologyKey: corev1.LabelHostname, LabelSelector: &metav1.LabelSelector{MatchLabels: map[string]string{"terrafwi.io/run": name}},
		}}},
	}}
	for _, edit := range edits {
		edit(&object.Spec)
	}
	must(t, api.Create(t.Context(), object))
	return observe(t, name)
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(6 * time.Minute); !holds(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting for %s", what)
		}
	}
}

// await reads the status until it is as wanted. It fails if the run ends otherwise, or ever loses an iteration.
func (r *run) await(what string, wanted func() bool) {
	r.Helper()
	eventually(r.T, what, func() bool {
		r.Helper()
		var object v1alpha1.InversionRun
		if err := api.Get(r.Context(), client.ObjectKey{Name: r.name}, &object); err != nil {
			must(r.T, client.IgnoreNotFound(err)) // a campaign may have yet to make it
			return false
		}
		if object.Status.Iteration < r.status.Iteration {
			r.Errorf("the iteration fell from %d to %d", r.status.Iteration, object.Status.Iteration)
		}
		if r.status = object.Status; r.status.ObservedGeneration != object.Generation {
			return false
		}
		done := wanted()
		if !done && r.status.CompletionTime != nil {
			r.Fatalf("waiting for %s, but the run has ended: %s: %s", what, r.status.Reason, r.status.Message)
		}
		return done
	})
}

func (r *run) awaitPhase(phase v1alpha1.Phase) {
	r.Helper()
	r.await(string(phase), func() bool { return r.status.Phase == phase })
}

// awaitMidway returns the pods, by index, once there is a checkpoint to resume from.
func (r *run) awaitMidway() []corev1.Pod {
	r.Helper()
	r.await("the second iteration", func() bool { return r.status.Phase == v1alpha1.PhaseRunning && r.status.Iteration >= 2 })
	return r.pods()
}

func (r *run) pods() []corev1.Pod {
	r.Helper()
	var pods corev1.PodList
	must(r.T, api.List(r.Context(), &pods, client.MatchingLabels{"terrafwi.io/run": r.name}))
	return pods.Items
}

func (r *run) awaitNoPods() {
	r.Helper()
	eventually(r.T, "the pods to go", func() bool { return len(r.pods()) == 0 })
}

func (r *run) patch(spec string) {
	r.Helper()
	kubectl(r.T, "patch", "irun", r.name, "--type=merge", "-p", `{"spec":`+spec+`}`)
}

// signalRanks signals the solver processes in a pod.
func (r *run) signalRanks(pod corev1.Pod, signal string) {
	r.Helper()
	kubectl(r.T, "exec", pod.Name, "--", "sh", "-c", "kill -"+signal+" $(pidof solver)")
}

// file is where the host sees a file of the run's folder, or a copy of one in a bucket.
func (r *run) file(name string) string {
	r.Helper()
	if r.status.Bucket != nil {
		fetched := r.TempDir()
		inversion(r.T, "fetch", r.name, "--all", "--out", fetched)
		return filepath.Join(fetched, name)
	}
	var claim corev1.PersistentVolumeClaim
	must(r.T, api.Get(r.Context(), client.ObjectKey{Name: r.status.ClaimName}, &claim))
	return filepath.Join(volumeFolder(claim.Spec.VolumeName), r.name, name)
}

func volumeFolder(volume string) string {
	return filepath.Join(os.Getenv("STATE"), "node1/lib/volumes", volume)
}

func (r *run) wantInMessage(parts ...string) {
	r.Helper()
	r.Logf("%s: %s", r.status.Reason, r.status.Message)
	for _, part := range parts {
		if !strings.Contains(r.status.Reason+": "+r.status.Message, part) {
			r.Errorf("the status lacks %q", part)
		}
	}
}
