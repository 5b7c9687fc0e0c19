//go:build e2e

package e2e

import (
	"bytes"
	"os"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/testkit/filetree"
	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

const inBucket = "s3://" + teststore.Bucket

// startStore leaves this process and the plugin with no endpoint and no keys but those in the Secret.
func startStore() (err error) {
	if store, err = teststore.Start(controlPlane); err != nil {
		return err
	}
	for name, value := range store.Variables("") {
		if value == teststore.KeyID || value == teststore.SecretKey {
			value = ""
		}
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	_, err = execute("kubectl", "-n", namespace, "create", "secret", "generic", "store",
		"--from-literal=AWS_ACCESS_KEY_ID="+teststore.KeyID, "--from-literal=AWS_SECRET_ACCESS_KEY="+teststore.SecretKey)
	return err
}

func withBucket(s *v1alpha1.InversionRunSpec) {
	s.Storage.Bucket, s.ObjectStore = inBucket+"/runs", &v1alpha1.ObjectStore{Endpoint: store.URL, SecretName: "store"}
}

// upload has the plugin copy files to a folder of the bucket.
func upload(t *testing.T, folder string, files ...string) {
	t.Helper()
	wantInOutput(t, mustExecute(t, append([]string{
		"env", "AWS_ENDPOINT_URL=" + store.URL, "AWS_ACCESS_KEY_ID=" + teststore.KeyID, "AWS_SECRET_ACCESS_KEY=" + teststore.SecretKey,
		"kubectl", "inversion", "upload", inBucket + "/" + folder,
	}, files...)...), "inputs: {bucket:")
}

// cutOff takes node2 off the network. The result brings it back.
func cutOff(t *testing.T) (restore func()) {
	mustExecute(t, "hack/cluster/cluster.sh", "link", "node2", "down")
	return func() {
		mustExecute(t, "hack/cluster/cluster.sh", "link", "node2", "up")
		kubectl(t, "wait", "node/node2", "--for=condition=Ready", "--timeout=3m")
	}
}

func TestARunInABucketLosesItsLeadersNodeAndThenTheStore(t *testing.T) {
	slower := func(s *v1alpha1.InversionRunSpec) { s.Continuation[0].Duration *= 4 } // so that both faults fit in
	want := applySmall(t, "on-a-claim", slower, iterations(20)).result()
	kubectl(t, "label", "node", "node2", "leads=yes")
	r := applySmall(t, "in-bucket", withBucket, slower, iterations(20), func(s *v1alpha1.InversionRunSpec) {
		s.Execution.NodeSelector = map[string]string{corev1.LabelHostname: "node1"}
		s.Execution.Leader = &v1alpha1.Placement{NodeSelector: map[string]string{"leads": "yes"}}
	})
	if node := r.awaitMidway()[0].Spec.NodeName; node != "node2" {
		t.Fatalf("the leader is on %s", node)
	}
	defer cutOff(t)()
	kubectl(t, "label", "node", "node2", "leads-")
	kubectl(t, "label", "node", "node1", "leads=yes")
	r.await("a leader on the other node", func() bool {
		return r.status.Attempt == 2 && r.status.Phase == v1alpha1.PhaseRunning && r.status.Message != "all ranks have joined"
	})

	store.Kill()
	down, paused := time.Now(), r.status.Iteration
	r.await("the outage to show", func() bool { return r.status.Reason == v1alpha1.ReasonStoreUnavailable })
	r.wantInMessage("the store is unavailable", inBucket+"/runs/in-bucket")
	time.Sleep(time.Minute - time.Since(down))
	must(t, store.Restart())
	r.wantResult(want, exactly)
	r.wantCounts(2, 1, 0)
	t.Logf("the store went at iteration %d of %d", paused, r.status.Iteration)

	var claims corev1.PersistentVolumeClaimList
	if must(t, api.List(t.Context(), &claims, client.MatchingLabels{v1alpha1.LabelRun: r.name})); len(claims.Items) > 0 {
		t.Errorf("it has the claim %s", claims.Items[0].Name)
	}
	log := inversion(t, "logs", r.name)
	wantInOutput(t, log, "resuming from", "the store is back")
	seen := filetree.Read(t, r.file("."))
	seen["the resource"], seen["its events"] = kubectl(t, "get", "irun", r.name, "-o", "yaml"), kubectl(t, "events", "--for", "irun/"+r.name)
	for name, text := range seen {
		if strings.Contains(text, teststore.SecretKey) || strings.Contains(text, "Signature=") {
			t.Errorf("%s shows a secret", name)
		}
	}
}

// Each starts from the first, whose result is in a bucket, or from one on a claim.
func TestResultsAndInputsPassBetweenBucketsAndClaims(t *testing.T) {
	t.Parallel()
	small := func(name string, edits ...func(*v1alpha1.InversionRunSpec)) *run {
		return applySmall(t, name, append(edits, iterations(1), func(s *v1alpha1.InversionRunSpec) { s.Execution.Pods = 1 })...)
	}
	from := func(name string) func(*v1alpha1.InversionRunSpec) {
		return func(s *v1alpha1.InversionRunSpec) { s.InitialModel = v1alpha1.Model{FromRun: name} }
	}
	first := small("b-first", withBucket)
	first.awaitPhase(v1alpha1.PhaseSucceeded)
	upload(t, "surveys/start", first.file("model.npz"))
	toBucket, toClaim := small("b-to-bucket", withBucket, from(first.name)), small("b-to-claim", from(first.name))
	byFile := small("b-by-file", withBucket, func(s *v1alpha1.InversionRunSpec) {
		s.InitialModel, s.Inputs = v1alpha1.Model{File: "model.npz"}, &v1alpha1.Inputs{Bucket: inBucket + "/surveys", SubPath: "start"}
	})
	back := small("b-from-claim", withBucket, from(toClaim.name))
	want := toBucket.result()
	toClaim.wantResult(want, exactly)
	byFile.wantResult(want, exactly)
	back.awaitPhase(v1alpha1.PhaseSucceeded)
	if !bytes.Equal(readFile(t, back.file("from-run/b-to-claim/model.npz")), readFile(t, toClaim.file("model.npz"))) {
		t.Error("the last run did not start from the one on a claim")
	}

	missing := small("b-missing", withBucket, func(s *v1alpha1.InversionRunSpec) { s.ObjectStore.SecretName = "" })
	missing.awaitPhase(v1alpha1.PhaseFailed)
	missing.wantInMessage("StorageFailure", "no credentials", "spec.objectStore")
}
