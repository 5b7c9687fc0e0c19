package image

import (
	"math"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func TestNew_takesEachKindOfRecord(t *testing.T) {
	for name, c := range map[string]struct {
		edit    func(*madeup.Site)
		records fieldsurvey.Records
	}{
		"Love waves": {func(s *madeup.Site) {
			s.Blow, s.Components = [3]float64{0, 1}, []problem.Component{problem.Y}
		}, fieldsurvey.Records{Blow: fieldsurvey.AlongY}},
		"radial":  {func(s *madeup.Site) { s.Components = []problem.Component{problem.X} }, fieldsurvey.Records{}},
		"a fibre": {func(s *madeup.Site) { s.Gauge = 2 }, fieldsurvey.Records{GaugeLength: 2}},
		"three components, on a slope of 27°": {func(s *madeup.Site) {
			s.Surface = func(x, _ float64) float64 { return x / 2 }
			s.Blow, s.Components = [3]float64{0.6, 0.8}, []problem.Component{problem.X, problem.Y, problem.Z}
		}, fieldsurvey.Records{BlowAzimuth: new(36.87)}},
	} {
		t.Run(name, func(t *testing.T) {
			site := madeup.Site{Seed: 2, Q: 18, Spacing: 2, Noise: 0.1, Layers: []madeup.Layer{
				{Vs: 180, Exponent: 0.08, DryRatio: 1.8, Density: 1800}, {Top: 3.5, Vs: 290, Exponent: 0.05, DryRatio: 1.9, Density: 1950},
			}}
			site.Line(14, 2)
			c.edit(&site)
			image := judged(t, recorded(t, site, c.records), layers.Options{})
			score, verdict := site.Score(image.Model, image.Low, image.High), image.Answer.Verdict
			t.Logf("%+v", score)
			if !(score.Error <= 0.04 && math.Abs(score.Average) <= 0.02 && score.Covered >= 0.85) || verdict.Grade != Good {
				t.Errorf("the score is %+v, and the verdict %v", score, verdict)
			}
			if s := image.estimate.Scales; s.Sloping() != (site.Surface != nil) {
				t.Errorf("the topography is %v", s.Relief)
			}
		})
	}
}
