//go:build !mpi

package solver_test

import (
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
)

func finished(t *testing.T, spec string) string {
	t.Helper()
	out := t.TempDir()
	expect(t, solver(t, "run", spec, "--out", out), exitcode.OK)
	return out
}

func checkpoints(t *testing.T, dir string) []string {
	t.Helper()
	names, err := filepath.Glob(filepath.Join(dir, "checkpoints", "*.ckpt"))
	if err != nil {
		t.Fatal(err)
	}
	return names
}

// The results that do not record the spec.
var results = []string{"model.npz", "history.csv", "fit.json"}

func TestRun_fiftyKillsChangeNoBit(t *testing.T) {
	spec := edited(t, small, "iterations: 4", "iterations: 12", "iterations: 3}", "iterations: 90, regularizationRatio: 0.05}")
	whole := finished(t, spec)
	want, out, left := contents(t, whole), t.TempDir(), status(t, whole).Iteration
	random, reached, stages := rand.New(rand.NewPCG(50, 50)), "", map[string]bool{}
	for kill := range 50 {
		cmd := solver(t, "run", spec, "--out", out)
		lines := start(t, cmd, "")
		if left > 30 { // a fast machine must not finish
			for wait := random.IntN(4); wait > 0 && lines.Scan(); {
				wait -= strings.Count(lines.Text(), "misfit")
			}
			time.Sleep(time.Duration(random.Float64() * float64(40*time.Millisecond)))
		}
		if err := cmd.Process.Kill(); err != nil || cmd.Wait() == nil {
			t.Fatalf("the run ended before kill %d", kill+1)
		}
		// Nothing is lost: whatever was reported is in a checkpoint, and checkpoints never go back.
		latest := filepath.Base(slices.Max(append(checkpoints(t, out), "!")))
		if _, err := os.Stat(filepath.Join(out, "status.json")); err == nil && status(t, out).Checkpoint != "" {
			s := status(t, out)
			reached, left = max(reached, filepath.Base(s.Checkpoint)), status(t, whole).Iteration-s.Iteration
		}
		if latest < reached {
			t.Fatalf("after kill %d the latest checkpoint is %s, but the run had reached %s", kill+1, latest, reached)
		}
		reached, stages[strings.Split(latest, "-")[0]] = latest, true
	}
	if t.Logf("%d iterations were left after the kills", left); !stages["stage01"] || !stages["stage02"] {
		t.Errorf("the kills fell only in %v", stages)
	}
	expect(t, solver(t, "run", spec, "--out", out), exitcode.OK, "resuming from")
	checkSameFiles(t, contents(t, out), want)
}

func TestRun_resumes(t *testing.T) {
	want := contents(t, finished(t, small))
	twoStages := "    - {pulse: high, duration: 0.15, iterations: 3}\n"

	t.Run("after a signal", func(t *testing.T) {
		out := t.TempDir()
		cmd := solver(t, "run", small, "--out", out)
		start(t, cmd, "iteration 1/7")
		_ = cmd.Process.Signal(syscall.SIGTERM)
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitcode.Interrupted || status(t, out).Phase != v1alpha1.PhaseSuspended {
			t.Errorf("%v, with the status %+v", cmd.ProcessState, status(t, out))
		}
		expect(t, solver(t, "run", small, "--out", out), exitcode.OK)
		checkSameFiles(t, contents(t, out), want)
	})
	t.Run("after each limit", func(t *testing.T) {
		out := t.TempDir()
		for _, limit := range [][]string{{"--time-limit", "0s"}, {"--deadline", "2001-02-03T04:05:06Z"}, {"--deadline-file", write(t, out+".time", "2001-02-03T04:05:06.7Z\n")}} {
			expect(t, solver(t, append([]string{"run", small, "--out", out}, limit...)...), exitcode.LimitReached, "its result so far is written")
			files := contents(t, out)
			if s := status(t, out); s.Phase != v1alpha1.PhaseSuspended || s.Reason != v1alpha1.ReasonLimitReached || s.Iteration != 0 ||
				files["model.npz"] == "" || !strings.Contains(files["report.html"], "provisional") {
				t.Errorf("%v leaves the status %+v and %d files", limit, s, len(files))
			}
		}
		expect(t, solver(t, "run", small, "--out", out, "--time-limit", "1h"), exitcode.OK)
		checkSameFiles(t, contents(t, out), want, results...)
	})
	t.Run("with more stages and iterations", func(t *testing.T) {
		out := finished(t, edited(t, small, twoStages, ""))
		for _, spec := range []string{edited(t, small, "iterations: 3", "iterations: 1"), small, small} {
			expect(t, solver(t, "run", spec, "--out", out), exitcode.OK, "resuming from")
		}
		checkSameFiles(t, contents(t, out), want, "model.npz", "fit.json", "history.csv", "status.json")
	})
	t.Run("past a damaged checkpoint, in less memory", func(t *testing.T) {
		out := finished(t, small)
		latest := slices.Max(checkpoints(t, out))
		write(t, latest, read(t, latest)[:5000])
		lean := edited(t, small, "  optimizer:", "  solver: {wavefieldMemoryMiB: 1}\n  optimizer:")
		expect(t, solver(t, "plan", lean), exitcode.OK, "Recomputed")
		expect(t, solver(t, "run", lean, "--out", out), exitcode.OK, "was damaged, so the run went back to iteration 6")
		checkSameFiles(t, contents(t, out), want, results...)
	})
	t.Run("once there is space again", func(t *testing.T) {
		// Each iteration adds a row of about 200 bytes to a checkpoint, so a limit on the size of files stops the run part-way, as a full disk does.
		brief := edited(t, small, "spacing: 2", "spacing: 4") // or its observations would be the largest file
		want := contents(t, finished(t, brief))
		out, limit := t.TempDir(), len(want["checkpoints/stage01-iteration0000004.ckpt"])-200
		expect(t, exec.Command("prlimit", "--fsize="+strconv.Itoa(limit), binary, "run", brief, "--out", out), exitcode.Storage, "cannot write", "checkpoints are intact")
		if s := status(t, out); s.Phase != v1alpha1.PhaseFailed || s.Reason != v1alpha1.ReasonStorageFailure || s.Iteration != 3 {
			t.Errorf("got the status %+v", s)
		}
		expect(t, solver(t, "run", brief, "--out", out), exitcode.OK, "resuming from checkpoints/stage01-iteration0000003")
		checkSameFiles(t, contents(t, out), want)
	})
}

func TestRun_refusesAnotherProblemsFolder(t *testing.T) {
	out := finished(t, small)
	want := contents(t, out)
	for _, edit := range [][]string{{"muMPa: 80", "muMPa: 81"}, {"seed: 3", "seed: 4"}, {"duration: 0.15", "duration: 0.16"}} {
		expect(t, solver(t, "run", edited(t, small, edit...), "--out", out), exitcode.InvalidInput, "different problem", "nothing was changed")
	}
	checkSameFiles(t, contents(t, out), want)
}

func TestRun_oneAttemptAtATime(t *testing.T) {
	out, long := t.TempDir(), edited(t, small, "iterations: 4", "iterations: 9000, settleTolerance: 0")
	first, second := solver(t, "run", long, "--out", out, "--attempt", "5"), solver(t, "run", long, "--out", out, "--attempt", "6")
	start(t, first, "iteration 1/")
	expect(t, solver(t, "run", long, "--out", out), exitcode.Interrupted, "a solver is running")
	start(t, second, "resuming from")
	if _ = first.Wait(); first.ProcessState.ExitCode() != exitcode.Interrupted {
		t.Errorf("the earlier attempt ended with %v", first.ProcessState)
	}
	expect(t, solver(t, "run", long, "--out", out, "--attempt", "5"), exitcode.Interrupted, "attempt 6 has replaced")
	_ = second.Process.Kill()
	_ = second.Wait()
}

func TestRun_saysWhyEachStageStopped(t *testing.T) {
	s := status(t, finished(t, edited(t, small, "iterations: 4", "iterations: 40, tolerance: 0.5")))
	if !slices.Equal(s.StopReasons, []string{v1alpha1.ReasonConverged, v1alpha1.ReasonIterationsSpent}) || s.Iteration > 20 || s.Reason != v1alpha1.ReasonIterationsSpent {
		t.Errorf("got %+v", s)
	}
	s = status(t, finished(t, edited(t, small, "iterations: 4", "iterations: 400")))
	if !slices.Equal(s.StopReasons, []string{v1alpha1.ReasonSettled, v1alpha1.ReasonIterationsSpent}) || s.Iteration > 100 {
		t.Errorf("got %+v", s)
	}
	pinned := edited(t, small, "[40, 150], muMPa: [40, 150]", "[80, 80.001], muMPa: [80, 80.001]", "iterations: 4", "iterations: 400, settleTolerance: 0", "  regularization: {type: TotalVariation}\n", "")
	if s = status(t, finished(t, pinned)); s.Phase != v1alpha1.PhaseSucceeded || len(s.StopReasons) != 2 || s.StopReasons[0] != v1alpha1.ReasonNoFurtherDescent {
		t.Errorf("got %+v", s)
	}
	if warnings := strings.Join(s.Warnings, "; "); !strings.Contains(warnings, "on a limit of optimizer.bounds.muMPa") {
		t.Errorf("a model held by its bounds has the warnings %s", warnings)
	}
}

func TestRun_startsFromAnotherRunOnAnotherMesh(t *testing.T) {
	runs := t.TempDir()
	expect(t, solver(t, "run", small, "--out", filepath.Join(runs, "coarse")), exitcode.OK)
	fine := edited(t, small, "    layers:\n      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}", "    fromRun: coarse",
		"elementSize: 2.5", "elementSize: 5, order: 4", "iterations: 4", "iterations: 1", "iterations: 3", "iterations: 1")
	expect(t, solver(t, "run", fine, "--out", filepath.Join(runs, "fine")), exitcode.OK)
	if cold, warm := status(t, filepath.Join(runs, "coarse")).History[0].Misfit, status(t, filepath.Join(runs, "fine")).History[0].Misfit; !(warm <= cold/2) {
		t.Errorf("the second run starts at a misfit of %g, and the first at %g", warm, cold)
	}
	out := filepath.Join(t.TempDir(), "alone")
	expect(t, solver(t, "run", fine, "--out", out), exitcode.InvalidInput, "initialModel.fromRun", "coarse/model.npz")
	if _, err := fs.Stat(os.DirFS(out), "."); err == nil {
		t.Error("a run that cannot start has left a folder")
	}
}

func TestRun_keepsNoSignatureOfAURL(t *testing.T) {
	out := finished(t, edited(t, small, "  optimizer:", "  inputs: {url: 'https://example.org/a.zip?signature=hush', sha256: "+strings.Repeat("a", 64)+"}\n  optimizer:"))
	check := func(names ...string) {
		for name, content := range contents(t, out) {
			if strings.Contains(content, "hush") && !slices.Contains(names, name) {
				t.Errorf("%s has the signature", name)
			}
		}
	}
	check()
	spec := filepath.Join(out, "spec.yaml")
	write(t, spec, strings.Replace(read(t, spec), "a.zip", "a.zip?signature=hush", 1)) // as the first release left it
	expect(t, solver(t, "report", out), exitcode.OK)
	check("spec.yaml")
}
