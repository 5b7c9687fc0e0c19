package cli

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/internal/testkit/faulty"
	"github.com/terrafwi/terrafwi/internal/testkit/filetree"
	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
	"github.com/terrafwi/terrafwi/solver"
)

const tiny = "testdata/tiny.yaml"

func runTiny(dir string, disk atomicfile.Disk, buildReport func(solver.Store) error) error {
	_, err := execute(runCommand(disk, buildReport), tiny, "--out", dir, "--threads", "1")
	return err
}

// snapshot is the files in a run's folder, less the hidden ones and those that count the attempts.
func snapshot(t *testing.T, dir string) fstest.MapFS {
	t.Helper()
	files := fstest.MapFS{}
	for name, content := range filetree.Read(t, dir, protocol.AttemptFile) {
		if path.Base(name)[0] != '.' {
			files[name] = &fstest.MapFile{Data: []byte(content)}
		}
	}
	return files
}

func latestCheckpoint(files fstest.MapFS) string {
	names, _ := files.Glob(protocol.CheckpointsFolder + "/*") // memory does not fail
	return slices.Max(append(names, ""))
}

// withoutRepeats passes operations on to a fault, but each of those that every write repeats only once:
// reading the attempt, and making and syncing the folder. Packages runfolder and atomicfile fail them all.
func withoutRepeats(fault *faulty.Fault) faulty.Disk {
	var seen sync.Map
	return faulty.Disk{Step: func(operation, name string) error {
		if filepath.Ext(name) == "" && filepath.Base(name) != protocol.CheckpointsFolder {
			if _, again := seen.LoadOrStore(operation+name, true); again {
				return nil
			}
		}
		return fault.Step(operation, name)
	}}
}

// failEachOperation runs from some files with each operation failing in turn, and then again with none failing.
func failEachOperation(t *testing.T, start, want fstest.MapFS, buildReport func(solver.Store) error) {
	reported, harmless, rerun := 0, -1, []fstest.MapFS{}
	for fault := range faulty.Each() {
		dir := t.TempDir()
		if err := os.CopyFS(dir, start); err != nil {
			t.Fatal(err)
		}
		err := runTiny(dir, withoutRepeats(fault), buildReport)
		got := snapshot(t, dir)
		if latestCheckpoint(got) < latestCheckpoint(start) {
			t.Errorf("%v: the run went back from %s to %q", fault, latestCheckpoint(start), latestCheckpoint(got))
		}
		if err == nil {
			harmless++
		} else {
			reported++
			if code, _ := classify(err); !fault.Struck() || code != exitcode.Storage {
				t.Errorf("%v: got the exit code %d for %v", fault, code, err)
			}
			delete(got, protocol.StatusFile) // it quotes the error, and a run does not read it
			if slices.ContainsFunc(rerun, func(files fstest.MapFS) bool { return reflect.DeepEqual(files, got) }) {
				continue
			}
			if err := runTiny(dir, atomicfile.OS{}, buildReport); err != nil {
				t.Errorf("%v: the rerun gave %v", fault, err)
			}
			rerun, got = append(rerun, got), snapshot(t, dir)
		}
		for name, file := range want {
			if got[name] == nil || !bytes.Equal(got[name].Data, file.Data) {
				t.Errorf("%v: in the end %s is missing or differs", fault, name)
			}
		}
	}
	if t.Logf("%d failures were reported, and %d were harmless", reported, harmless); reported == 0 {
		t.Error("the disk was not used")
	}
}

func TestRun_survivesTheFailureOfEachFileOperation(t *testing.T) {
	// Drawing takes many times longer than this inversion, so only the last case has it.
	noReport := func(solver.Store) error { return nil }
	dir, before := t.TempDir(), map[string]fstest.MapFS{}
	watching := faulty.Disk{Step: func(operation, name string) error {
		if operation == "rename" && filepath.Ext(name) == ".ckpt" && before[filepath.Base(name)] == nil {
			before[filepath.Base(name)] = snapshot(t, dir)
		}
		return nil
	}}
	if err := runTiny(dir, watching, noReport); err != nil {
		t.Fatal(err)
	}
	want := snapshot(t, dir)
	halfDone := before["stage02-iteration0000003.ckpt"]
	if latestCheckpoint(halfDone) == "" {
		t.Fatalf("the run wrote only %v", slices.Sorted(maps.Keys(before)))
	}
	t.Run("new", func(t *testing.T) { failEachOperation(t, fstest.MapFS{}, want, noReport) })
	t.Run("resumed", func(t *testing.T) { failEachOperation(t, halfDone, want, noReport) })
	t.Run("finished, with its report", func(t *testing.T) {
		if err := runTiny(dir, atomicfile.OS{}, report.Build); err != nil {
			t.Fatal(err)
		}
		finished := snapshot(t, dir)
		failEachOperation(t, finished, finished, report.Build)
	})
}

// An input that cannot be read must not pass for a shorter list of records, a bad file, or another problem.
func TestConvert_reportsTheFailureOfEachFileOperation(t *testing.T) {
	var model bytes.Buffer
	axis := fixture.Axis(0, 5, 1)
	if err := modelfile.Write(&model, fixture.Ground(axis, axis, axis, func(_, _, _ float64) float64 { return 200 })); err != nil {
		t.Fatal(err)
	}
	inputs := fstest.MapFS{
		"start.npz": {Data: model.Bytes()}, "pulse.csv": {Data: []byte("0,0\n0.01,1\n0.02,0\n")},
		"receivers.csv": {Data: []byte("channel,x,y\n1,4,3\n")}, "shots.csv": {Data: []byte("file,x,y\n1.csv,1,1\n2.csv,2,1\n3.csv,3,1\n")},
	}
	for k, name := range []string{"a/1.csv", "a/2.csv", "b/3.csv"} {
		inputs["line-"+name] = &fstest.MapFile{Data: fmt.Appendf(nil, "time,r1.z\n0,0\n0.01,%d\n0.02,-0.5\n0.03,0.1\n", k+1)}
	}
	run, err := spec.Parse([]byte(`
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata: {name: files}
spec:
  domain: {xRange: [0, 5], yRange: [0, 5], depth: 5, elementSize: 5}
  initialModel: {file: start.npz}
  pulses: [{name: short, file: pulse.csv}]
  observations: {records: [{files: ["line-*/*.csv"]}], geometry: {receivers: receivers.csv, shots: shots.csv}}
  continuation: [{pulse: short, duration: 0.03, iterations: 1}]`))
	if err != nil {
		t.Fatal(err)
	}
	want, err := spec.Convert(run, spec.Files{Inputs: inputs})
	if err != nil || len(want.Problem.Shots) != 3 {
		t.Fatalf("got %d shots and the error %v", len(want.Problem.Shots), err)
	}
	result := func(c spec.Converted) []any {
		return []any{c.Problem, c.Place, c.Warnings, c.Sketch, c.Records().Digest}
	}
	for fault := range faulty.Each() {
		got, err := spec.Convert(run, spec.Files{Inputs: faulty.FS{Files: inputs, Fault: fault}})
		if err == nil && !reflect.DeepEqual(result(got), result(want)) {
			t.Errorf("%v: there is no error, but the problem differs", fault)
		} else if code, _ := classify(err); err != nil && (code != exitcode.Storage || !errors.Is(err, syscall.EIO)) {
			t.Errorf("%v: got the exit code %d for %v", fault, code, err)
		}
	}
}
