package release_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/browser"
)

func TestAKilledRunResumesAndFinishes(t *testing.T) {
	forEach(t, "v*/*-killed.zip", func(t *testing.T, file string) {
		dir, finished := unzipFolder(t, file), unzipFolder(t, strings.Replace(file, "-killed", "-finished", 1))
		killed, rows, want := status(t, dir), history(t, dir), status(t, finished)
		halfDone := shearModulus(t, dir)
		if killed.Phase != v1alpha1.PhaseRunning || killed.Iteration == 0 || killed.Iteration >= want.Iteration {
			t.Fatalf("the test data are not of a half-done run: %+v", killed)
		}

		// The newest checkpoint is ahead of status.json if the kill fell between the two.
		checkpoints, err := os.ReadDir(filepath.Join(dir, "checkpoints"))
		must(t, err)
		newest := checkpoints[len(checkpoints)-1].Name()

		output := solver(t, "run", filepath.Join(dir, "spec.yaml"), "--out", dir, "--inputs", "testdata/specs")
		if !strings.Contains(output, "resuming from checkpoints/"+newest) {
			t.Errorf("it did not resume from %s:\n%s", newest, output)
		}
		wantNoFit(t, output)
		for done := range killed.Iteration {
			if strings.Contains(output, fmt.Sprintf("iteration %d/", done)) {
				t.Errorf("it did iteration %d again:\n%s", done, output)
			}
		}
		if got := status(t, dir); got.Phase != v1alpha1.PhaseSucceeded || got.Iteration != want.Iteration {
			t.Fatalf("it is %s at iteration %d; the release succeeded at %d", got.Phase, got.Iteration, want.Iteration)
		}
		after := history(t, dir)
		for k, row := range rows {
			for column, value := range row {
				if after[k][column] != value {
					t.Errorf("history.csv, row %d: %s was %q, and is %q", k+1, column, value, after[k][column])
				}
			}
		}

		// The bits may differ from the release's: kernels and the default absorbing layers change, and tiny boxes feel that.
		released := shearModulus(t, finished)
		if killed.Ground != nil { // an image's grid may differ between releases, so today's draws the release's layers and its 3D result
			layersAlone := unzipFolder(t, file)
			must(t, os.RemoveAll(filepath.Join(layersAlone, "checkpoints")))
			halfDone, released = imagedToday(t, layersAlone, exitcode.LimitReached), imagedToday(t, finished, exitcode.OK)
		}
		left := floats.Distance(shearModulus(t, dir), released, 2) / floats.Distance(halfDone, released, 2)
		if t.Logf("μ is off the release's result by %.2g of the way that the killed run had to go", left); !(left <= 0.25) {
			t.Error("that is over a quarter")
		}
	})
}

// imagedToday is the shear modulus of what a folder holds, with no new fit and no iteration.
func imagedToday(t *testing.T, dir string, code int) []float64 {
	t.Helper()
	cmd := command(t, "solver", "run", filepath.Join(dir, "spec.yaml"), "--out", dir, "--inputs", "testdata/specs", "--time-limit", "0s")
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		t.Fatalf("want the exit code %d, got %v:\n%s", code, err, output)
	}
	wantNoFit(t, string(output))
	return shearModulus(t, dir)
}

func TestAFinishedRunIsReported(t *testing.T) {
	forEach(t, "v*/*-finished.zip", func(t *testing.T, file string) {
		dir := unzipFolder(t, file)
		solver(t, "report", dir)
		for _, name := range rebuilt {
			if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
				t.Error(err)
			}
		}
		if want := fmt.Sprintf("%.3f", *status(t, dir).Correlation); !bytes.Contains(read(t, dir, "report.html"), []byte(">"+want)) {
			t.Errorf("the report does not give the correlation, %s", want)
		}
	})
}

func TestARunFromRecordsRebuildsIntoTodaysPage(t *testing.T) {
	forEach(t, "v0.1.0-d80ff6c/*-finished.zip", func(t *testing.T, file string) {
		dir := unzipFolder(t, file)
		solver(t, "report", dir, "--checker", "The checker")
		page := browser.Open(t, filepath.Join(dir, "report.html"))
		page.CheckLayouts("The checker", "ASCE 7-22", "kept no probabilities", "kept no dispersion images", "Method, assumptions and limits")
		page.ExpectText("#vs30 strong", fmt.Sprintf("%.0f m/s", status(t, dir).Ground.Vs30.Value))
		page.Expect(`Number(document.querySelector("#design tbody td:last-child").textContent) > 0`, "true") // the damping
		for name, want := range map[string]bool{
			"profiles/layers.csv": true, "maps/stations.geojson": true, "figures/plan.svg": true, "profiles/geopsy-ensemble.txt": false, "figures/dispersion.png": false,
		} {
			if _, err := os.Stat(filepath.Join(dir, name)); (err == nil) != want {
				t.Errorf("%s should be there: %t; got %v", name, want, err)
			}
		}
		// The cover has not made it another run.
		imagedToday(t, dir, exitcode.OK)
	})
}

func TestAFinishedRunIsAnotherRunsInitialModel(t *testing.T) {
	forEach(t, "v*/synthetic-finished.zip", func(t *testing.T, file string) {
		source, dir := unzipFolder(t, file), t.TempDir()
		var run v1alpha1.InversionRun
		must(t, yaml.UnmarshalStrict(read(t, source, "spec.yaml"), &run))
		run.Name, run.Spec.InitialModel = "next", v1alpha1.Model{FromRun: run.Name}
		run.Spec.Continuation = run.Spec.Continuation[1:]
		run.Spec.Continuation[0].Iterations = new(int32(1))
		text, err := yaml.Marshal(run)
		must(t, err)
		spec := filepath.Join(t.TempDir(), "next.yaml")
		must(t, os.WriteFile(spec, text, 0o644))
		solver(t, "run", spec, "--out", dir, "--from-run", source)

		// It starts as far from the target as the other ended, but for model.npz's single precision.
		want := status(t, source).ModelError
		for column, want := range map[string]float64{"lambda_error": want.Lambda, "mu_error": want.Mu} {
			got, err := strconv.ParseFloat(history(t, dir)[0][column], 64)
			if err != nil || !(math.Abs(got-want) <= 1e-7) {
				t.Errorf("%s starts at %g, want %g: %v", column, got, want, err)
			}
		}
	})
}

func status(t *testing.T, dir string) (s v1alpha1.Progress) {
	t.Helper()
	must(t, json.Unmarshal(read(t, dir, "status.json"), &s))
	return s
}

// history has a map from column to value for each row.
func history(t *testing.T, dir string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(read(t, dir, "history.csv"))).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for k, column := range records[0] {
			row[column] = record[k]
		}
		rows = append(rows, row)
	}
	return rows
}

func shearModulus(t *testing.T, dir string) []float64 {
	t.Helper()
	model, err := modelfile.Read(os.DirFS(dir), "model.npz")
	must(t, err)
	return model.Mu
}
