package derived

import (
	"errors"
	"io/fs"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/inversion"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

var exported = cmpopts.IgnoreUnexported(ground.Layer{}, scales.Relief{})

func written(t *testing.T, d *Derived) string {
	t.Helper()
	folder := runfolder.At(atomicfile.OS{}, t.TempDir())
	if err := Write(folder, d); err != nil {
		t.Fatal(err)
	}
	text, err := fs.ReadFile(folder, protocol.DerivedFile)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func read(t *testing.T, text string, edits ...string) (*Derived, error) {
	t.Helper()
	for k := 0; k < len(edits); k += 2 {
		if !strings.Contains(text, edits[k]) {
			t.Fatalf("there is no %s in %s", edits[k], text)
		}
		text = strings.Replace(text, edits[k], edits[k+1], 1)
	}
	return Read(fstest.MapFS{protocol.DerivedFile: {Data: []byte(text)}})
}

// format1 is a file of format 1, with its ensemble and its picks cut short.
func format1(t *testing.T, edits ...string) *Derived {
	t.Helper()
	text, err := os.ReadFile("testdata/format1.json")
	if err != nil {
		t.Fatal(err)
	}
	d, err := read(t, string(text), edits...)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// fill gives every exported field a value of its own, so that one which is not stored shows.
func fill(v reflect.Value, count *int) {
	*count++
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), count)
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		}
		for k := range v.Len() {
			fill(v.Index(k), count)
		}
	case reflect.Struct:
		neverStored := map[string]bool{"Model.Scales": true, "Model.Profiles": true, "Part.Refused": true, "Estimate.Outdated": true}
		for field, value := range v.Fields() {
			if field.IsExported() && !neverStored[v.Type().Name()+"."+field.Name] {
				fill(value, count)
			}
		}
	case reflect.Map:
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		fill(key, count)
		fill(value, count)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(key, value)
	case reflect.Float64:
		v.SetFloat(float64(*count) / 7)
	case reflect.Int:
		v.SetInt(int64(*count))
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.SetString(strings.Repeat("é", *count%9+1))
	}
}

func TestWrite_keepsEveryField(t *testing.T) {
	want := &Derived{Origin: "origin", Withheld: []string{"shot3"}, Inversion: format1(t).Inversion}
	want.Inversion.Domain.ShotMargin, want.Inversion.Parameter = 4, problem.Mu
	fill(reflect.ValueOf(&want.Layers).Elem(), new(0))
	got, err := parseCurrent([]byte(written(t, want)))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got, exported, cmpopts.IgnoreFields(ground.Model{}, "Scales")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if part := got.Layers.Parts[1]; part.Best.Scales != part.Scales || part.Ensemble[1].Scales != part.Scales {
		t.Error("a part's models do not have its scales")
	}
}

func TestRead_format1(t *testing.T) {
	d := format1(t)
	want := &inversion.Settings{
		Domain: problem.Domain{
			X: problem.Range{-6, 24}, Y: problem.Range{-2.4, 2.4}, Depth: 13.2, ElementSize: 1.2, Order: 2,
			PML: problem.PML{Thickness: 4.8, Alpha: 5, Exponent: 2},
		},
		Attenuation: problem.Attenuation{Q: 12.3, Band: problem.Range{12, 40}},
		Stages: []problem.Stage{{
			Pulse: problem.Pulse{Name: "stage1", Ricker: &problem.Ricker{Frequency: 20, Center: 0.055}}, Duration: 0.3,
			Iterations: 20, Tolerance: 0.16, StopByWithheld: true, Ratio: problem.Range{0.3, 0.3},
			Comparison: problem.Comparison{Misfit: problem.Correlation, Band: problem.Range{12, 40}, Offsets: problem.Range{3.6, 24}, EstimateWavelet: true},
		}},
		Regularization: problem.Regularization{Penalty: problem.TotalVariation, Epsilon: 1, Relative: true},
		Parameter:      problem.Vs, Smoothing: [3]float64{2.38, 144, 0.68},
	}
	if diff := cmp.Diff(want, d.Inversion); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	e, part := d.Layers, d.Layers.Parts[0]
	if !e.Outdated || !e.Finished() || !e.WantsDetail || part.Unexplained() || part.Residual.Systematic != 0.005199704330130558 {
		t.Errorf("got %+v with %+v", e, part)
	}
	if m := part.Best; m.SaturatedVp != 1500 || m.Layers[2].Q != 12.34107048829905 || part.Ensemble[0].Layers[5].Q != 13.18527545571531 {
		t.Errorf("got %+v", m)
	}
}

func TestRead_format1KeepsItsDoubts(t *testing.T) {
	for added, want := range map[string]struct{ refused, wantsDetail bool }{
		`"doubts":["check the geometry"],`:                  {true, false},
		`"doubts":["check the geometry"],"scattered":true,`: {false, true},
	} {
		e := format1(t, `"ensemble"`, added+`"ensemble"`).Layers
		if part := e.Parts[0]; part.Unexplained() != want.refused || (part.Refused == "check the geometry") != want.refused || e.WantsDetail != want.wantsDetail {
			t.Errorf("%s: got %+v with %q", added, e, part.Refused)
		}
	}
	if format1(t, `"systematic":0.0051`, `"systematic":0.0049`).Layers.WantsDetail {
		t.Error("a run that had ended with its layers now wants detail")
	}
}

func TestRead_refusesWhatIsDamaged(t *testing.T) {
	d := format1(t)
	d.Layers.Scales.Receivers = []fieldsurvey.Point{{0, 0}, {18, 0}}
	text := written(t, d)
	if _, err := read(t, text); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{
		{`"format":2`, `"format":3`, "format 3, from a later release"},
		{`"format":2,`, ``, "no format"},
		{`}}`, `}`, "is damaged"},
		{`"scales"`, `"other"`, "lacks the scales"},
		{`"spacing":2`, `"spacing":0`, "must be positive"},
		{`"receivers"`, `"other"`, "lack the stations"},
		{`"picks"`, `"other"`, "lack the dispersion curve"},
		{`"picks"`, `"relief":{},"picks"`, "lacks its surface"},
		{`"parts"`, `"other"`, "lacks the layers"},
		{`"stepsDone":`, `"stepsDone":9`, "part 1: stepsDone"},
		{`"stepsDone":`, `"stepsDone":1,"other":`, "lacks the candidates"},
		{`"ensemble"`, `"other"`, "lacks the ensemble"},
		{`"best"`, `"other"`, "has no layers"},
		{`"q":12.34`, `"q":-12.34`, "layer 1 of a model"},
		{`"q":12.34`, `"factors":[[1,1],[1,1]],"q":12.34`, "2 factors for 1 knots"},
		{`"saturatedVp"`, `"relief":3,"saturatedVp"`, "lack their surface"},
		{`"saturatedVp"`, `"section":{},"saturatedVp"`, "0 factors for 1 knots"},
		{`"stepsDone":`, `"unfinishedSection":{},"stepsDone":`, "lacks its grid"},
		{`"inversion"`, `"other"`, "lacks the inversion's stages"},
		{`"parameter":"Vs"`, `"parameter":"Vp"`, "must be Vs or Mu"},
	} {
		if _, err := read(t, text, c[0], c[1]); !errors.Is(err, solver.ErrForeignCheckpoint) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s for %s: got %v, want %q", c[1], c[0], err, c[2])
		}
	}
}

// Stored checkpoints count the steps, so another list of them needs another format.
func TestFormat_hasTwelveSteps(t *testing.T) {
	if got := layers.StepCount(); got != 12 {
		t.Errorf("there are %d", got)
	}
}
