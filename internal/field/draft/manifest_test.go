package draft

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// The records are of five shots on uniform ground of 200 m/s.
func TestManifest(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "line")
	if err := fitted.Line(12, 5, [3]float64{0, 200, 20}).Keep(dir); err != nil {
		t.Fatal(err)
	}
	drafted := func(t *testing.T, c Choices) (*v1alpha1.InversionRun, spec.Converted) {
		t.Helper()
		c.Name, c.Files = "1e3", []string{"*.sgy"} // YAML would take either for something else
		set, err := records.Read(os.DirFS(dir), c.Options(), c.Other)
		if err != nil {
			t.Fatal(err)
		}
		text, _, err := Manifest(set.Survey, c)
		if err != nil {
			t.Fatal(err)
		}
		run, err := spec.Parse(text)
		if err != nil || run.Name != c.Name {
			t.Fatalf("got %v:\n%s", err, text)
		}
		converted, err := spec.Convert(run, spec.Files{Inputs: os.DirFS(dir)})
		if err != nil {
			t.Fatalf("got %v:\n%s", err, text)
		}
		return run, converted
	}

	t.Run("assumes nothing of the ground", func(t *testing.T) {
		_, converted := drafted(t, Choices{})
		o := converted.Site.Options
		if !cmp.Equal(o.Known, site.Known{}) || o.Band != nil || o.Inversion.Domain != nil || o.Inversion.Stages != nil || len(o.Withhold) != 1 {
			t.Errorf("got %+v", o)
		}
	})
	t.Run("keeps each choice", func(t *testing.T) {
		run, converted := drafted(t, Choices{
			Geophone: 4.5, DropShots: []string{"2.sgy", "shot3"}, Band: stats.Range{12, 45.5}, Poisson: new(0.25), Density: new(1750.0), Q: new(12.0),
		})
		o := converted.Site.Options
		if diff := cmp.Diff(site.Known{Q: &problem.Range{12, 12}, Density: 1750, Poisson: new(0.25)}, o.Known); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
		if *o.Band != (problem.Range{12, 45.5}) || o.Inversion.Geophone.Frequency != 4.5 {
			t.Errorf("got %v Hz and %+v", *o.Band, o.Inversion.Geophone)
		}
		// The three shots that are left can spare none.
		if got := run.Spec.Observations; len(got.DropShots) != 2 || got.Withhold != nil {
			t.Errorf("got %+v", got)
		}
	})
	t.Run("starts from uniform ground on a mesh that holds its waves", func(t *testing.T) {
		run, converted := drafted(t, Choices{Vs: 200, Poisson: new(0.25)})
		warnings, err := solver.Check(converted.Problem)
		tooCoarse := slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, "wavelength") })
		if err != nil || tooCoarse || converted.Site != nil {
			t.Fatalf("got %v and %q", err, warnings)
		}
		if m := run.Spec.InitialModel.Layers[0]; *m.Vs != 200 || *m.Vp != math.Ceil(200*math.Sqrt(3)) {
			t.Errorf("got a Vs of %g and a Vp of %g", *m.Vs, *m.Vp)
		}
		top := 0.0
		for k, stage := range converted.Problem.Stages {
			if !(stage.Comparison.Band[1] > top) {
				t.Errorf("stage %d does not widen the band: %v Hz", k+1, stage.Comparison.Band)
			}
			top = stage.Comparison.Band[1]
		}
	})
}

func TestExact(t *testing.T) {
	tenth := 0.1
	for _, c := range []struct {
		value any
		want  string
	}{
		{3 * tenth, "0.3"},
		{math.Copysign(0, -1), "0"},
		{new(1e21), "1000000000000000000000"},
		{[2]float64{1748211.125, -5e-7}, "[1748211.125, -0.0000005]"},
	} {
		if got := exact(c.value); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
