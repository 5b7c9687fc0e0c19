package cli

import (
	"encoding/json"
	"errors"
	"html"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/solver"
)

func textOf(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return html.UnescapeString(string(text))
}

func decoded[T any](t *testing.T, path string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(textOf(t, path)), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func wantAll(t *testing.T, what, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%s lacks %q:\n%.1500s", what, want, text)
		}
	}
}

// The steps share one fit of the layers, in one folder.
func TestRun_fromRecords(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := fitted.Line(12, 3, [3]float64{5, 200, 18}, [3]float64{0, 420, 25}).Keep("Line_1"); err != nil {
		t.Fatal(err)
	}
	const out = "runs/line-1/"
	run := func(args ...string) (string, error) {
		return execute(runCommand(atomicfile.OS{}, report.Build), args...)
	}
	runWith := func(t *testing.T, more string, flags ...string) (string, error) {
		if err := os.WriteFile("more.yaml", []byte(textOf(t, out+"spec.yaml")+more), 0o644); err != nil {
			t.Fatal(err)
		}
		return run(append(flags, "more.yaml")...)
	}
	terminal, err := run("Line_1", "--band", "15,50", "--drop-shots", "2.sgy")
	if err != nil {
		t.Fatal(err)
	}
	answer, layers := decoded[image.Answer](t, out+"answer.json"), textOf(t, out+"derived.json")

	t.Run("keeps to the band and the shots", func(t *testing.T) {
		if fit := decoded[results.Fit](t, out+"fit.json"); answer.Band != [2]float64{15, 50} || len(fit.Shots) != 2 || fit.Shots[1].Name != "shot3" {
			t.Errorf("got %v Hz and %d shots", answer.Band, len(fit.Shots))
		}
	})
	t.Run("has one verdict", func(t *testing.T) {
		status, v := decoded[v1alpha1.Progress](t, out+"status.json"), answer.Verdict
		if v.Grade != image.Good || *status.Verdict != (v1alpha1.Verdict{Grade: "Good", Reason: v.Reason}) || status.Reason != v1alpha1.ReasonLayersSuffice {
			t.Errorf("got %+v and %+v", v, status)
		}
		wantAll(t, "the terminal", terminal, "Good: "+v.Reason, "Would show      a void of")
		wantAll(t, "the page", textOf(t, out+"report.html"), "<strong>Good</strong>: "+v.Reason, "would have been found from a diameter of")
	})
	t.Run("has Q at each node", func(t *testing.T) {
		q := modelfile.Field{Name: results.Q}
		if _, err := modelfile.Read(os.DirFS(out), "model.npz", &q); err != nil || !(slices.Min(q.Values) >= 3) {
			t.Errorf("got %v", err)
		}
	})
	t.Run("runs its own spec, from anywhere", func(t *testing.T) {
		folder, _ := filepath.Abs(out)
		t.Chdir(t.TempDir())
		again, err := run(filepath.Join(folder, "spec.yaml"), "--out", folder)
		if err != nil || textOf(t, filepath.Join(folder, "derived.json")) != layers {
			t.Fatalf("got %v", err)
		}
		wantAll(t, "the terminal", again, answer.Verdict.Reason)
	})
	t.Run("opens an answer that has no verdict", func(t *testing.T) {
		old := strings.Replace(textOf(t, out+"answer.json"), `"verdict"`, `"doubts": ["why"], "other"`, 1)
		err := os.WriteFile(out+"answer.json", []byte(old), 0o644)
		if _, reportErr := execute(reportCommand(), out); errors.Join(err, reportErr) != nil {
			t.Fatal(err, reportErr)
		}
		if page := textOf(t, out+"report.html"); strings.Contains(page, `id="verdict"`) || !strings.Contains(page, "Do not design") {
			t.Error("the page has a verdict, or lacks the doubt")
		}
	})
	t.Run("resolves a borehole only on the line", func(t *testing.T) {
		const log = "log: [{depth: 0, vs: 200}, {depth: 5, vs: 420}]"
		_, err := runWith(t, "  report: {boreholes: [{name: near, at: [10, 0], "+log+"}, {name: end, at: [-5, 0], "+log+"}, {name: far, at: [10, 533], "+log+"}]}\n")
		if err != nil {
			t.Fatal(err)
		}
		resolved := map[string]bool{}
		for row := range strings.Lines(textOf(t, out+"profiles/bands.csv")) {
			name, _, _ := strings.Cut(strings.TrimPrefix(row, `"`), ",")
			resolved[name] = resolved[name] || strings.Contains(row, "true")
		}
		if len(resolved) != 5 || !resolved["near"] || resolved["end"] || resolved["far"] {
			t.Errorf("got %v", resolved)
		}
	})
	const stage = "  pulses: [{name: p, preset: p20}]\n  continuation: [{pulse: p, duration: 0.3, iterations: 1}]\n"
	t.Run("starts no 3D stage after its time limit", func(t *testing.T) {
		terminal, err := runWith(t, stage, "--time-limit", "0s")
		if _, absent := os.Stat(out + "checkpoints"); !errors.Is(err, solver.ErrPaused) || !errors.Is(absent, fs.ErrNotExist) {
			t.Fatalf("got %v, and for the checkpoints %v", err, absent)
		}
		wantAll(t, "the terminal", terminal, answer.Verdict.Reason, v1alpha1.ReasonLimitReached)
	})
	t.Run("plans pods from the folder's layers", func(t *testing.T) {
		plan := func(spec, folder string) (needs v1alpha1.Needs) {
			text, err := execute(planCommand(), spec, "--pods", "--no-fit", "--out", folder)
			if err := errors.Join(err, json.Unmarshal([]byte(text), &needs)); err != nil || needs.LeaderMemoryBytes <= 0 {
				t.Fatalf("got %v and %s", err, text)
			}
			return needs
		}
		const staged = out + "spec.yaml" // since the step before
		if before, after := plan(staged, "empty"), plan(staged, out); !before.LayersOnly || after.LayersOnly {
			t.Errorf("got %+v without the layers, and %+v with them", before, after)
		}
		if _, err := os.Stat("empty"); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("the plan has made a folder: %v", err)
		}
	})
}

func TestRecorder_endsByTheGrade(t *testing.T) {
	for _, c := range []struct {
		grade string
		stops []string
		want  string
	}{
		{"Fair", nil, v1alpha1.ReasonLayersSuffice},
		{"Poor", nil, v1alpha1.ReasonPoorFit},
		{"None", nil, v1alpha1.ReasonRecordsUnexplained},
		{"Good", []string{v1alpha1.ReasonSettled}, v1alpha1.ReasonSettled},
		{"Poor", []string{v1alpha1.ReasonSettled}, v1alpha1.ReasonPoorFit},
	} {
		r := recorder{verdict: &v1alpha1.Verdict{Grade: c.grade}, status: v1alpha1.Progress{StopReasons: c.stops}}
		if got, _ := r.ending(); got != c.want {
			t.Errorf("%s after %v: got %s", c.grade, c.stops, got)
		}
	}
}

func TestRun_refusesABadBand(t *testing.T) {
	for band, want := range map[string]string{"8": "two frequencies", "8,x": "two frequencies", "45,8": "lower limit first", "20,21": "must span"} {
		if _, err := execute(runCommand(atomicfile.OS{}, report.Build), "1.sgy", "--band", band); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", band, err)
		}
	}
}

func TestNameAfter(t *testing.T) {
	for path, want := range map[string]string{
		"data/survey_wghs/6.dat": "survey-wghs", "North Field (2).zip": "north-field-2", "line1/*.dat": "line1", "6.dat": "survey",
		strings.Repeat("a", 62) + "_b/6.dat": strings.Repeat("a", 62),
	} {
		if got := nameAfter(path); got != want {
			t.Errorf("%s: got %s", path, got)
		}
	}
}
