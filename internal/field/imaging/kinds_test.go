package imaging

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func TestFit_takesEachKindOfRecord(t *testing.T) {
	for name, c := range map[string]struct {
		edit    func(*madeup.Site)
		records fieldsurvey.Records
	}{
		"Love waves": {func(s *madeup.Site) { s.Blow, s.Components = [3]float64{0, 1}, []problem.Component{problem.Y} }, fieldsurvey.Records{Blow: fieldsurvey.AlongY}},
		"radial":     {func(s *madeup.Site) { s.Components = []problem.Component{problem.X} }, fieldsurvey.Records{}},
		"a fibre":    {func(s *madeup.Site) { s.Gauge = 2 }, fieldsurvey.Records{GaugeLength: 2}},
		"three components, on a slope of 27°": {func(s *madeup.Site) {
			s.Surface, s.Blow, s.Components = func(x, _ float64) float64 { return x / 2 }, [3]float64{0.6, 0.8}, []problem.Component{problem.X, problem.Y, problem.Z}
		}, fieldsurvey.Records{BlowAzimuth: new(36.87)}},
	} {
		t.Run(name, func(t *testing.T) {
			site, dir := madeup.Site{Seed: 2, Q: 18, Spacing: 2, Noise: 0.1, Layers: []madeup.Layer{
				{Vs: 180, Exponent: 0.08, DryRatio: 1.8, Density: 1800}, {Top: 3.5, Vs: 290, Exponent: 0.05, DryRatio: 1.9, Density: 1950},
			}}, t.TempDir()
			site.Line(14, 2)
			c.edit(&site)
			shots, err := site.Record(t.Context(), 0)
			if err := errors.Join(err, madeup.Write(dir, shots)); err != nil {
				t.Fatal(err)
			}
			c.records.Files = []string{"*.sgy"}
			survey, err := fieldsurvey.Load(os.DirFS(dir), fieldsurvey.Options{Records: []fieldsurvey.Records{c.records}, Topography: &fieldsurvey.Topography{}})
			if err != nil {
				t.Fatal(err)
			}
			e := mustFit(t, survey, Options{}, 2)
			image := e.Image(nil, 300)
			score := site.Score(image.Model, image.Low, image.High)
			if t.Logf("%+v, misfit %.3f", score, e.Misfit); !(score.Error <= 0.07 && math.Abs(score.Average) <= 0.03 && score.Covered >= 0.8) || e.Doubts != nil {
				t.Errorf("that misses the aims, or is doubted: %q", e.Doubts)
			}
			if e.Scales.Sloping() != (site.Surface != nil) {
				t.Errorf("the topography is %v", e.Scales.Relief)
			}
		})
	}
}

func TestMeasureScales_followsOnlySlopesThatMatter(t *testing.T) {
	survey := wetSurvey(t)
	for slope, want := range map[float64]string{0.02: "taken as flat", 0.3: "followed", 1: "slopes by 45° at x = "} {
		survey.Elevation = func(x, _ float64) float64 { return 300 + slope*x }
		scales, _ := MeasureScales(survey, Range{})
		got := scales.Relief.String()
		if err := scales.check(survey.Interval); err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("a slope of %g: got %q, want %q", slope, got, want)
		}
	}
}
