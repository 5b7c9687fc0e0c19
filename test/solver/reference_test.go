//go:build !mpi

package solver_test

import (
	"flag"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

const buildTags = ""

var everyPath = flag.Bool("every-path", false, "run Lamb's problem and the quick start on the pure Go kernels too, which takes many minutes")

// kernels lists the paths that this processor has, as the solver does when it is asked for another.
func kernels(t *testing.T) []string {
	_, list, _ := strings.Cut(expect(t, solver(t, "plan", small, "--kernels", "none"), 10), "[")
	list, _, _ = strings.Cut(list, "]")
	return strings.Fields(list)
}

// largeCaseKernels leaves out pure Go, unless it is asked for or there is nothing else.
func largeCaseKernels(t *testing.T) []string {
	all := kernels(t)
	if *everyPath {
		return all
	}
	return all[:max(len(all)-1, 1)]
}

func checkReference(t *testing.T, name, pulse, spec, path string, tolerance float64) {
	t.Helper()
	out := t.TempDir()
	expect(t, solver(t, "simulate", spec, "--out", out, "--kernels", path), 0)
	d := distance(t, filepath.Join(out, "traces", "load."+pulse+".csv"), "testdata/"+name+".csv")
	if t.Logf("%s on %s: relative difference %.2g", name, path, d); !(d <= tolerance) {
		t.Errorf("that is above %g", tolerance)
	}
}

func TestSimulate_matchesTheIndependentProgram(t *testing.T) {
	for _, name := range []string{"order2", "order4"} {
		spec := "testdata/" + name + ".yaml"
		for _, path := range kernels(t) {
			checkReference(t, name, "p30", spec, path, 1e-12)
			checkReference(t, name, "p30", edited(t, spec, "Double", "Single"), path, 5e-6)
		}
	}
}

func TestSimulate_matchesLambsProblem(t *testing.T) {
	for _, path := range largeCaseKernels(t) {
		checkReference(t, "lamb", "p20", "testdata/lamb.yaml", path, 0.0015)
	}
}

func TestSimulate_matchesALargerBoxUnderACrust(t *testing.T) {
	for _, name := range []string{"crust-dry", "crust-wet"} {
		checkReference(t, name, "blow", "testdata/"+name+".yaml", kernels(t)[0], 0.02)
	}
}

// Uniform ground needs none of what stabilises the PML, and must not pay for it.
func TestSimulate_matchesLambsProblemWithADerivedPML(t *testing.T) {
	checkReference(t, "lamb", "p20", edited(t, "testdata/lamb.yaml", ", beta: 400", ""), kernels(t)[0], 0.0015)
}

func TestRun_quickStart(t *testing.T) {
	for _, path := range largeCaseKernels(t) {
		out := t.TempDir()
		expect(t, solver(t, "run", "../../config/samples/quickstart.yaml", "--out", out, "--kernels", path), 0, "iteration 60/60", "report.html")
		s := status(t, out)
		t.Logf("%s: misfit %.2g of its start, errors %+v, %d wave solves", path, *s.Misfit / *s.InitialMisfit, *s.ModelError, s.WaveSolves)
		if s.Phase != v1alpha1.PhaseSucceeded || !(*s.Misfit <= 1e-3**s.InitialMisfit && s.ModelError.Mu <= 0.10 && s.ModelError.Lambda <= 0.20) {
			t.Errorf("got %+v", s)
		}
		if rows := strings.Count(read(t, out, "history.csv"), "\n"); rows != 62 || len(s.History) > 40 {
			t.Errorf("history.csv has %d lines, and the status %d points", rows, len(s.History))
		}
	}
}

func TestPlan(t *testing.T) {
	expect(t, solver(t, "plan", "testdata/lamb.yaml"), 0, "599,675", "3,578,136", "616,850", "0.001 s, 450 steps", "16.0 points per wavelength", "MiB")
}

func TestPlan_namesTheKernelsThatRunInDouble(t *testing.T) {
	for _, path := range kernels(t) {
		want := map[string][]string{"avx512": {"avx2-double", "has no kernels for Double"}, "avx2": {"avx2-double"}, "neon": {"neon-double"}, "go": {" go"}}[path]
		expect(t, solver(t, "plan", "testdata/order2.yaml", "--kernels", path), 0, want...)
	}
}

func TestCheckGradient(t *testing.T) {
	// The error goes with the fourth power of the time step. At this node it is 1.2e-4 with the derived one, of 2.1 ms.
	finer := edited(t, small, "  optimizer:\n", "  solver: {timeStep: 0.001}\n  optimizer:\n")
	expect(t, solver(t, "check-gradient", finer, "--stage", "2", "--at", "5,0,2.5", "--tolerance", "2e-5"), 0, "misfit", "penalty", "interface", "passed")
	expect(t, solver(t, "check-gradient", edited(t, small, "  optimizer:\n", "  optimizer:\n    parameters: [Mu]\n"), "--at", "0,0,0", "--tolerance", "1e-14"), 11, "failed")
}

func TestCheckGradient_onRealGround(t *testing.T) {
	for _, path := range kernels(t) {
		for _, name := range realGround {
			expect(t, solver(t, "check-gradient", forGradient(t, name), "--at", "4,0,2", "--kernels", path), 0, "passed")
		}
	}
}

func TestRun_realGround(t *testing.T) {
	for _, name := range realGround {
		out := t.TempDir()
		expect(t, solver(t, "run", "../../config/samples/"+name+".yaml", "--out", out), 0, "report.html")
		first, s := strings.Split(strings.Split(read(t, out, "history.csv"), "\n")[1], ","), status(t, out)
		start, err := strconv.ParseFloat(first[7], 64)
		if t.Logf("%s: misfit %.2g of its start, error in μ from %.3g to %.3g", name, *s.Misfit / *s.InitialMisfit, start, s.ModelError.Mu); err != nil ||
			!(*s.Misfit < 0.2**s.InitialMisfit && s.ModelError.Mu < 0.9*start) {
			t.Error("that is no better")
		}
	}
}
