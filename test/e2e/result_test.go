//go:build e2e

package e2e

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"io/fs"
	"math"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// result is where a run ended.
type result struct {
	iteration int32
	misfit    float64
	moduli    []float64 // λ, then μ
}

func (r *run) result() result {
	r.Helper()
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	return readResult(r.T, r.file("."), r.status.Progress)
}

// solveLocally runs a spec on this machine, and returns its final status.
func solveLocally(t *testing.T, spec, folder string, flags ...string) (status v1alpha1.Progress) {
	t.Helper()
	mustExecute(t, append([]string{"solver", "run", spec, "--out", folder}, flags...)...)
	must(t, json.Unmarshal(readFile(t, filepath.Join(folder, "status.json")), &status))
	return status
}

func readResult(t *testing.T, folder string, status v1alpha1.Progress) result {
	t.Helper()
	archive, err := zip.OpenReader(filepath.Join(folder, "model.npz"))
	must(t, err)
	defer archive.Close()
	var moduli []float64
	for _, name := range []string{"lambda.npy", "mu.npy"} {
		array, err := fs.ReadFile(archive, name)
		must(t, err)
		start := 10 + int(binary.LittleEndian.Uint16(array[8:])) // after the header, whose length this is
		if !bytes.Contains(array[:start], []byte("<f8")) {
			t.Fatalf("%s is not of float64: %s", name, array[:start])
		}
		values := make([]float64, (len(array)-start)/8)
		_, err = binary.Decode(array[start:], binary.LittleEndian, values)
		must(t, err)
		moduli = append(moduli, values...)
	}
	return result{status.Iteration, *status.Misfit, moduli}
}

var reference struct {
	sync.Mutex
	result
}

// The longest name allowed, with the dots that host names cannot have.
var longName = "un.interrupted-" + strings.Repeat("x", 48)

// uninterrupted is the result of the small run when nothing happens to it.
func uninterrupted(t *testing.T) result {
	t.Helper()
	reference.Lock()
	defer reference.Unlock()
	if reference.moduli == nil {
		r := applySmall(t, longName)
		reference.result = r.result()
		if warnings := strings.Join(r.status.Warnings, "; "); strings.Contains(warnings, "ranks") {
			t.Errorf("the worker must share the mesh, or losing it proves little: %s", warnings)
		}
		if s := r.status; s.Attempt != 1 || *s.Misfit >= *s.InitialMisfit/10 {
			t.Errorf("the reference took %d attempts from a misfit of %g to %g", s.Attempt, *s.InitialMisfit, *s.Misfit)
		}
	}
	return reference.result
}

const (
	exactly    = 0
	toRounding = 1e-8 // another layout sums in another order; the iterations amplify that from 1e-16
)

func (r *run) wantUninterruptedResult(tolerance float64) {
	r.Helper()
	r.wantResult(uninterrupted(r.T), tolerance)
}

// wantResult compares every modulus and the misfit, relatively.
func (r *run) wantResult(want result, tolerance float64) {
	r.Helper()
	got := r.result()
	if got.iteration != want.iteration || len(got.moduli) != len(want.moduli) {
		r.Fatalf("%d iterations and %d moduli, not %d and %d", got.iteration, len(got.moduli), want.iteration, len(want.moduli))
	}
	worst := math.Abs(got.misfit/want.misfit - 1)
	for i := range want.moduli {
		worst = max(worst, math.Abs(got.moduli[i]/want.moduli[i]-1))
	}
	r.Logf("after %d attempts the result differs by %g", r.status.Attempt, worst)
	if !(worst <= tolerance) {
		r.Errorf("that is more than %g", tolerance)
	}
}

func (r *run) wantCounts(attempts, disruptions, retries int32) {
	r.Helper()
	if s := r.status; s.Attempt != attempts || s.Disruptions != disruptions || s.Retries != retries {
		r.Errorf("%d attempts, %d disruptions and %d retries, not %d, %d and %d", s.Attempt, s.Disruptions, s.Retries, attempts, disruptions, retries)
	}
}
