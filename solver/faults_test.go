package solver_test

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/terrafwi/terrafwi/internal/testkit/faulty"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// faultyStore is a store in memory, each of whose operations is a step of a fault.
type faultyStore struct {
	faulty.FS
	files   fstest.MapFS
	written *sync.Map // the names
}

func newFaultyStore(files fstest.MapFS, fault *faulty.Fault) faultyStore {
	return faultyStore{faulty.FS{Files: files, Fault: fault}, files, &sync.Map{}}
}

func (s faultyStore) Write(name string, content func(io.Writer) error) error {
	var data bytes.Buffer
	if err := errors.Join(content(&data), s.Fault.Step("write", name)); err != nil {
		return err
	}
	s.files[name] = &fstest.MapFile{Data: data.Bytes()}
	s.written.Store(name, true)
	return nil
}

func (s faultyStore) Remove(name string) error {
	if err := s.Fault.Step("remove", name); err != nil {
		return err
	}
	delete(s.files, name)
	return nil
}

// checkpointsIn lists them in the order of writing.
func checkpointsIn(files fstest.MapFS) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(name string) bool { return !strings.HasPrefix(name, "checkpoints/") })
}

func TestInvert_survivesTheFailureOfEachFileOperation(t *testing.T) {
	ground := func(vs float64) problem.Model {
		return problem.Model{Layers: []problem.Level{{Material: problem.FromSpeeds(vs, 1.7*vs, 1900)}}}
	}
	stage := problem.Stage{Pulse: problem.Pulse{Name: "p", Gaussian: &problem.Gaussian{Center: 0.03, Width: 0.015}}, Duration: 0.06, Iterations: 2}
	p := problem.Problem{
		Domain:  problem.Domain{X: problem.Range{0, 5}, Y: problem.Range{0, 5}, Depth: 5, ElementSize: 5, Order: 2, PML: problem.PML{Thickness: 10, Alpha: 5, Exponent: 2}},
		Initial: ground(200), Synthetic: &problem.Synthetic{Model: ground(185), Refinement: 1},
		Shots:     []problem.Shot{{Name: "a", Point: &problem.Point{At: [2]float64{0.9, 1.4}, Force: 1e3}}},
		Receivers: problem.Receivers{Points: [][2]float64{{4.6, 3.3}}},
		Stages:    []problem.Stage{stage, stage},
		Optimizer: problem.Optimizer{Parameters: []problem.Parameter{problem.Mu}, HistorySize: 2, Bounds: [4]problem.Range{problem.Mu: {50, 100}}},
	}
	pool, err := solver.Join(solver.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()

	// The undisturbed run gives the files to end with, and those to resume from.
	want, starts := fstest.MapFS{}, map[string]fstest.MapFS{"a new run": {}}
	err = pool.Invert(t.Context(), p, newFaultyStore(want, &faulty.Fault{}), solver.Observer{Progress: func(at solver.Progress) error {
		switch {
		case at.Activity == "finished" && at.Stage == 1:
			starts["a finished run"] = maps.Clone(want)
		case at.Activity == "finished":
			starts["between the stages"] = maps.Clone(want)
		case at.Iteration == 3:
			starts["within the second stage"] = maps.Clone(want)
		}
		return nil
	}})
	if err != nil || len(starts) != 4 {
		t.Fatalf("the undisturbed run gave %v, and passed %d of the places to resume from", err, len(starts))
	}
	wanted := checkpointsIn(want)

	for name, start := range starts {
		stored, faults := checkpointsIn(start), -1
		for fault := range faulty.Each() {
			faults++
			files := maps.Clone(start)
			store := newFaultyStore(files, fault)
			err := pool.Invert(t.Context(), p, store, solver.Observer{})
			if fault.Struck() != errors.Is(err, syscall.EIO) {
				t.Errorf("%s, %v: got the error %v", name, fault, err)
			}
			if left := checkpointsIn(files); len(stored) > 0 && (len(left) == 0 || slices.Max(left) < slices.Max(stored)) {
				t.Errorf("%s, %v: the checkpoints went from %v back to %v", name, fault, stored, left)
			}
			for file := range start {
				if _, again := store.written.Load(file); again {
					t.Errorf("%s, %v: %s was overwritten", name, fault, file)
				}
			}
			if err := pool.Invert(t.Context(), p, newFaultyStore(files, &faulty.Fault{}), solver.Observer{}); err != nil {
				t.Errorf("%s, %v: the rerun gave %v", name, fault, err)
			}
			for _, file := range wanted {
				if files[file] == nil || !bytes.Equal(files[file].Data, want[file].Data) {
					t.Errorf("%s, %v: the rerun's %s is missing or differs", name, fault, file)
				}
			}
		}
		if t.Logf("%s: %d operations", name, faults); faults == 0 {
			t.Error("the store was not used")
		}
	}
}
