package release_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func TestAFinishedRunFromRecordsKeepsItsAnswer(t *testing.T) {
	for _, name := range []string{"flat", "body"} {
		forEach(t, "v*/"+name+"-finished.zip", func(t *testing.T, file string) {
			dir := unzipFolder(t, file)
			want := status(t, dir)
			output := solver(t, "run", filepath.Join(dir, "spec.yaml"), "--out", dir, "--inputs", "testdata/specs")
			wantNoFit(t, output)
			got := status(t, dir)
			if got.Phase != v1alpha1.PhaseSucceeded || got.Reason != want.Reason || got.WaveSolves != want.WaveSolves {
				t.Errorf("it is %s (%s) after %d wave solves, and was %s after %d", got.Phase, got.Reason, got.WaveSolves, want.Reason, want.WaveSolves)
			}
			wantSameGround(t, got.Ground, want.Ground)
			wantIn(t, output, fmt.Sprintf("%.0f m/s", got.Ground.Vs30.Value))
			wantReport(t, dir)
		})
	}
}

func TestAKilledRunFromRecordsHasItsProvisionalAnswer(t *testing.T) {
	forEach(t, "v*/body-killed.zip", func(t *testing.T, file string) { wantReport(t, unzipFolder(t, file)) })
}

// A checkpoint is refused if its mesh, its stage or its initial model has changed at all.
func TestADerivedMeshAndStageAreTheSameProblemToday(t *testing.T) {
	forEach(t, "v*/derived-begun.zip", func(t *testing.T, file string) {
		dir := unzipFolder(t, file)
		wantNoFit(t, killAt(t, "resuming from checkpoints/", "run", filepath.Join(dir, "spec.yaml"), "--out", dir, "--inputs", "testdata/specs"))
	})
}

func TestStoredLayersAreNotTakenForThoseOfOtherRecords(t *testing.T) {
	forEach(t, "v*/flat-finished.zip", func(t *testing.T, file string) {
		dir, inputs := unzipFolder(t, file), t.TempDir()
		must(t, os.CopyFS(filepath.Join(inputs, "flat"), os.DirFS("testdata/specs/body")))
		before := read(t, dir, "answer.json")
		output, err := command(t, "solver", "run", filepath.Join(dir, "spec.yaml"), "--out", dir, "--inputs", inputs).CombinedOutput()
		if wantIn(t, string(output), "other records"); err == nil || !cmp.Equal(read(t, dir, "answer.json"), before) {
			t.Errorf("it must fail and leave the answer: %v", err)
		}
	})
}

// wantReport rebuilds a folder's report, which must give the answer in its status.
func wantReport(t *testing.T, dir string) {
	t.Helper()
	ground := status(t, dir).Ground
	solver(t, "report", dir)
	page := string(read(t, dir, "report.html"))
	wantIn(t, page, fmt.Sprintf(">%.0f <small>m/s", ground.Vs30.Value), fmt.Sprintf("%.0f to %.0f", ground.Vs30.Low, ground.Vs30.High))
	if rock := ground.RockDepth; rock != nil {
		wantIn(t, page, fmt.Sprintf("%.1f to %.1f", rock.Low, rock.High))
	}
}

// wantSameGround allows a status's last digit. The intervals are left out, since a later release may judge the same layers otherwise.
func wantSameGround(t *testing.T, got, want *v1alpha1.Ground) {
	t.Helper()
	if got == nil {
		t.Fatal("the status has no ground")
	}
	if !(math.Abs(got.Vs30.Value-want.Vs30.Value) <= 1) {
		t.Errorf("Vs30 is %+v, and was %+v", got.Vs30, want.Vs30)
	}
	if want.RockDepth != nil && (got.RockDepth == nil || !(math.Abs(got.RockDepth.Value-want.RockDepth.Value) <= 0.11)) {
		t.Errorf("the rock is at %+v, and was at %+v", got.RockDepth, want.RockDepth)
	}
}

// fitting is what the solver says as it starts to fit layers.
const fitting = "finding the layers"

func wantNoFit(t *testing.T, output string) {
	t.Helper()
	if strings.Contains(output, fitting) {
		t.Errorf("the layers were fitted again:\n%s", output)
	}
}

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("there is no %q in:\n%.2000s", part, text)
		}
	}
}
