package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// The experiments take hours, so a spec that the solver refuses must show here.
func TestExperiments_areValid(t *testing.T) {
	t.Chdir("../..")
	unused, err := filepath.Glob(paper("*"))
	if err != nil || len(unused) == 0 {
		t.Fatal("no specs of the paper: ", err)
	}
	var earlier []string
	for _, e := range experiments() {
		if slices.Contains(earlier, e.name) || (e.after != "" && !slices.Contains(earlier, e.after)) {
			t.Errorf("%s is listed twice, or before %q", e.name, e.after)
		}
		earlier, unused = append(earlier, e.name), slices.DeleteFunc(unused, func(path string) bool { return path == e.spec })
		if err := check(e); err != nil {
			t.Errorf("%s: %v", e.name, err)
		}
	}
	if len(unused) > 0 {
		t.Errorf("no experiment runs %v", unused)
	}
}

func check(e experiment) error {
	text, err := e.manifest()
	if err != nil {
		return err
	}
	run, err := spec.Parse(text)
	if err != nil || e.after != "" { // its initial model does not exist yet
		return err
	}
	converted, err := spec.Convert(run, spec.Files{})
	if err == nil {
		_, err = solver.Check(converted.Problem)
	}
	return err
}

func TestRunner_repeatsOnlyWhatFailedOrChanged(t *testing.T) {
	t.Chdir("../..")
	dir := t.TempDir()
	r := runner{solver: filepath.Join(dir, "solver"), out: dir}
	script := "#!/bin/sh\nprintf x >> \"$0.calls\"\ntest -e \"$0.works\"\n"
	if err := os.WriteFile(r.solver, []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	attempt := func(e experiment, wantCalls int) error {
		t.Helper()
		err := r.runAll(t.Context(), []experiment{e}, 2)
		if calls, _ := os.ReadFile(r.solver + ".calls"); len(calls) != wantCalls {
			t.Errorf("the solver has been called %d times, want %d", len(calls), wantCalls)
		}
		return err
	}
	e := inversion("a", site("lenses"))
	if err := attempt(e, 1); err == nil || !strings.Contains(err.Error(), outputFile) {
		t.Errorf("a failure gave %v", err)
	}
	if err := os.WriteFile(r.solver+".works", nil, 0o644); err != nil {
		t.Fatal(err)
	}
	for _, err := range []error{attempt(e, 2), attempt(e, 2), attempt(inversion("a", site("lenses"), iterations(40, 41)), 3)} {
		if err != nil {
			t.Error(err)
		}
	}
}

func TestReplaceTable(t *testing.T) {
	const text = "Before\n\n<!-- table: a -->\n| old |\n| --- |\n\n| other |\n"
	got, err := replaceTable(text, "a", table{{"x", "y"}, {"1", "2"}})
	if want := "Before\n\n<!-- table: a -->\n| x | y |\n| --- | --- |\n| 1 | 2 |\n\n| other |\n"; err != nil || got != want {
		t.Errorf("got %q and %v", got, err)
	}
	if _, err := replaceTable(text, "b", nil); err == nil {
		t.Error("a table without a place gave no error")
	}
}

func TestOutcome(t *testing.T) {
	column := func(values ...float64) *problem.Grid {
		g := &problem.Grid{X: []float64{0}, Y: []float64{0}, Depth: []float64{0, 1, 2, 3, 4}}
		for _, value := range values {
			g.Mu = append(g.Mu, 1e6*value)
		}
		return g
	}
	o := outcome{target: column(80, 80, 100, 100, 100), model: column(80, 81, 86, 96, 100)}
	for k, errors := range [][2]float64{{0.3, 0.3}, {0.25, 0.04}, {0.1, 0.05}, {0.1, 0.04}} {
		o.history = append(o.history, solver.Iteration{Iteration: k, ModelError: &errors})
	}
	if got := o.sharpness(); !slices.Equal(got, []float64{0.5}) || o.inclusionMu() != 94 || o.best().Iteration != 1 {
		t.Errorf("the sharpness is %v, the inclusion has %v MPa, and iteration %d is best", got, o.inclusionMu(), o.best().Iteration)
	}
	if it, found := o.reaches([2]float64{lambda: 0.2, mu: 0.05}); !found || it.Iteration != 2 {
		t.Errorf("got iteration %d, %t", it.Iteration, found)
	}
	if _, found := o.reaches([2]float64{lambda: 0.2, mu: 0.03}); found {
		t.Error("an error that was never reached was found")
	}
}
