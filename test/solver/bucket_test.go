//go:build !mpi

package solver_test

import (
	"io"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

const smallStart = "  initialModel:\n    layers:\n      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}\n"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func connect(t *testing.T, location string) *bucket.Client {
	t.Helper()
	client, err := bucket.Connect(t.Context(), location, bucket.Access{})
	must(t, err)
	return client
}

// stored is every file of a run's folder in a bucket.
func stored(t *testing.T, location string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, connect(t, location).Each(protocol.LogsFolder, func(string) bool { return true }, func(name string, content io.Reader) error {
		read, err := io.ReadAll(content)
		files[name] = string(read)
		return err
	}))
	return files
}

// lasting is the files of a folder on a disk, less those by which attempts take turns.
func lasting(t *testing.T, dir string) map[string]string {
	files := contents(t, dir)
	for _, name := range []string{protocol.HeartbeatFile, ".lock", ".attempt.lock"} {
		delete(files, name)
	}
	return files
}

func TestBucket(t *testing.T) {
	for _, scheme := range teststore.Schemes {
		store, err := teststore.StartKind(scheme, "127.0.0.1")
		must(t, err)
		for name, test := range map[string]func(*testing.T, *teststore.Store){
			"fifty kills change no bit": killsInABucket, "an outage pauses the run": outageOfABucket,
			"a stale leader changes nothing": staleLeaderInABucket, "inputs and earlier results": inputsInABucket,
		} {
			t.Run(scheme+"/"+name, func(t *testing.T) { test(t, store) })
		}
		store.Remove()
	}
}

func killsInABucket(t *testing.T, store *teststore.Store) {
	store.Use(t)
	spec := edited(t, small, "iterations: 4", "iterations: 12", "iterations: 3}", "iterations: 90, regularizationRatio: 0.05}")
	whole, out, local := finished(t, spec), store.Root()+"/killed", t.TempDir()
	random, reached, stages, left := rand.New(rand.NewPCG(50, 51)), "", map[string]bool{}, status(t, whole).Iteration
	for kill := range 50 {
		cmd := solver(t, "run", spec, "--out", out, "--status-dir", local)
		lines := start(t, cmd, "")
		if left > 30 { // a fast machine must not finish
			for wait := random.IntN(5); wait > 0 && lines.Scan(); {
				wait -= strings.Count(lines.Text(), "misfit")
			}
		}
		time.Sleep(time.Duration(random.Float64() * float64(80*time.Millisecond)))
		if err := cmd.Process.Kill(); err != nil || cmd.Wait() == nil {
			t.Fatalf("the run ended before kill %d", kill+1)
		}
		if said, _ := filepath.Glob(filepath.Join(local, protocol.StatusFile)); said != nil && status(t, local).Checkpoint != "" {
			reached, left = max(reached, status(t, local).Checkpoint), status(t, whole).Iteration-status(t, local).Iteration
		}
		folder, err := bucket.OpenResult(t.Context(), out)
		must(t, err)
		names, err := fs.Glob(folder, "checkpoints/*.ckpt")
		must(t, err)
		latest := slices.Max(append(names, ""))
		if latest < reached {
			t.Fatalf("after kill %d the latest checkpoint is %q, but the run had reached %s", kill+1, latest, reached)
		}
		reached, stages[strings.Split(latest, "-")[0]] = latest, true
	}
	if t.Logf("%d iterations were left after the kills", left); !stages["checkpoints/stage01"] || !stages["checkpoints/stage02"] {
		t.Errorf("the kills fell only in %v", stages)
	}
	expect(t, solver(t, "run", spec, "--out", out), exitcode.OK, "resuming from")
	want := lasting(t, whole)
	checkSameFiles(t, stored(t, out), want)

	plain, err := connect(t, out).Files()
	must(t, err)
	for name, content := range want {
		if copied, _ := fs.ReadFile(plain, name); (string(copied) == content) != protocol.IsResult(name) {
			t.Errorf("the plain object %s has %d bytes of %d", name, len(copied), len(content))
		}
	}
	if objects, err := fs.ReadDir(plain, ".terrafwi/objects"); len(objects) != len(want) {
		t.Errorf("%d objects are left for %d files: %v", len(objects), len(want), err)
	}
}

func outageOfABucket(t *testing.T, store *teststore.Store) {
	relay, out, local := store.Use(t), store.Root()+"/paused", t.TempDir()
	spec := edited(t, small, "iterations: 4", "iterations: 30, settleTolerance: 0")
	down := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(http.StatusBadGateway) }
	relay.Break(down)
	expect(t, solver(t, "run", spec, "--out", out), exitcode.StoreDown, "the store is unavailable", "502")

	relay.Break(nil)
	cmd := solver(t, "run", spec, "--out", out, "--status-dir", local)
	lines := start(t, cmd, "iteration 2/")
	relay.Break(down)
	for lines.Scan() && !strings.Contains(lines.Text(), "waiting, since the store is unavailable") {
	}
	for deadline := time.Now().Add(time.Minute); status(t, local).Reason != v1alpha1.ReasonStoreUnavailable; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the status is %+v", status(t, local))
		}
	}
	relay.Break(nil)
	for lines.Scan() {
	}
	must(t, cmd.Wait())
	checkSameFiles(t, stored(t, out), lasting(t, finished(t, spec)))

	t.Setenv("AWS_SECRET_ACCESS_KEY", "not-"+teststore.SecretKey)
	t.Setenv("AZURE_STORAGE_KEY", "Not0"+teststore.AzureKey)
	if store.Scheme == "gs" { // its stand-in checks no credentials
		relay.Break(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(http.StatusForbidden) })
	}
	if said := expect(t, solver(t, "run", spec, "--out", out), exitcode.Storage, "403", "check the credentials"); strings.Contains(said, teststore.SecretKey) || strings.Contains(said, teststore.AzureKey) {
		t.Error(said)
	}
}

// The first attempt's next manifest is held back on its way, until the second has finished and has cleaned up.
func staleLeaderInABucket(t *testing.T, store *teststore.Store) {
	relay, out := store.Use(t), store.Root()+"/contested"
	spec := edited(t, small, "iterations: 4", "iterations: 30, settleTolerance: 0")
	stale := solver(t, "run", spec, "--out", out, "--attempt", "1")
	lines := start(t, stale, "iteration 2/")
	held, released := make(chan struct{}), make(chan struct{})
	release := sync.OnceFunc(func() { close(released) })
	defer release()
	relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if (r.Method == http.MethodPut || r.Method == http.MethodPost) && strings.Contains(r.RequestURI, "manifests") {
			relay.Break(nil)
			close(held)
			<-released
		}
		store.ServeHTTP(w, r)
	})
	select {
	case <-held:
	case <-time.After(time.Minute):
		t.Fatal("the first attempt wrote no further manifest")
	}
	expect(t, solver(t, "run", spec, "--out", out, "--attempt", "2"), exitcode.OK, "resuming from")
	want := stored(t, out)
	release()
	for lines.Scan() {
	}
	if err := stale.Wait(); stale.ProcessState.ExitCode() != exitcode.Interrupted {
		t.Errorf("the stale leader ended with %v", err)
	}
	checkSameFiles(t, stored(t, out), want)
	checkSameFiles(t, want, contents(t, finished(t, spec)), results...)
}

func inputsInABucket(t *testing.T, store *teststore.Store) {
	store.Use(t)
	first, inBucket := finished(t, small), store.Root()+"/"
	fromFile, fromRun := edited(t, small, smallStart, "  initialModel: {file: ./model.npz}\n"), edited(t, small, smallStart, "  initialModel: {fromRun: first}\n")
	want := t.TempDir()
	expect(t, solver(t, "run", fromRun, "--out", want, "--from-run", first), exitcode.OK)

	expect(t, solver(t, "run", fromRun, "--out", inBucket+"site/second"), exitcode.InvalidInput, "spec.initialModel.fromRun", inBucket+"site/first/model.npz")
	expect(t, solver(t, "run", small, "--out", inBucket+"site/first"), exitcode.OK)
	expect(t, solver(t, "run", fromRun, "--out", inBucket+"site/second", "--time-limit", "0s"), exitcode.LimitReached)
	expect(t, solver(t, "run", fromRun, "--out", inBucket+"site/second", "--from-run", "gone"), exitcode.OK, "resuming from")
	expect(t, solver(t, "run", fromFile, "--out", inBucket+"site/third", "--inputs", inBucket+"site/first"), exitcode.OK)
	for _, name := range []string{"second", "third"} {
		checkSameFiles(t, stored(t, inBucket+"site/"+name), contents(t, want), results...)
	}
	expect(t, solver(t, "plan", fromFile, "--inputs", inBucket+"site"), exitcode.InvalidInput, "spec.initialModel.file", "model.npz")
	expect(t, solver(t, "plan", fromFile, "--inputs", inBucket+"sight"), exitcode.InvalidInput, "spec.initialModel.file", inBucket+"sight, is missing or empty")
	expect(t, solver(t, "plan", small, "--inputs", inBucket+"sight"), exitcode.OK)
	expect(t, solver(t, "plan", fromFile, "--inputs", store.Scheme+"://no-such-bucket"), exitcode.Storage, "no-such-bucket")
	expect(t, solver(t, "run", fromFile, "--out", inBucket+"site/first", "--inputs", first), exitcode.InvalidInput, "different problem")
	checkSameFiles(t, stored(t, inBucket+"site/first"), lasting(t, first))

	expect(t, solver(t, "run", writeCampaign(t, t.TempDir(), "  surveys: [first]", smallStart, "  initialModel: {file: model.npz}\n"),
		"--inputs", inBucket+"site", "--out", inBucket+"campaign"), exitcode.OK, "1/1 succeeded", inBucket+"campaign/comparison.html")
	checkSameFiles(t, stored(t, inBucket+"campaign/c-first"), contents(t, want), results...)
}
