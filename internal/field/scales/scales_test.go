package scales_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

func site() madeup.Flat { return fitted.Line(24, 2, [3]float64{4, 160, 20}, [3]float64{0, 260, 20}) }

func TestMeasure_followsOnlySlopesThatMatter(t *testing.T) {
	survey := fitted.On(t, site())
	survey.Flat = false
	for slope, want := range map[float64]string{0.02: "taken as flat", 0.3: "followed", 1: "slopes by 45° at x = "} {
		survey.Elevation = func(x, _ float64) float64 { return 300 + slope*x }
		s, _ := scales.Measure(survey, stats.Range{})
		got := s.Relief.String()
		if err := s.Check(survey.Interval); err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("a slope of %g: got %q, want %q", slope, got, want)
		}
	}
}

func TestMeasure_isAlikeInAnyOrderOfTraces(t *testing.T) {
	shots := fitted.Records(t, site())
	want, _ := scales.Measure(fitted.Survey(t, shots, fieldsurvey.Records{}), stats.Range{})
	order := rand.New(rand.NewPCG(1, 2)).Perm(len(shots[0]))
	for _, traces := range shots {
		for k, other := range order {
			traces[k], traces[other] = traces[other], traces[k]
			traces[k].Channel, traces[other].Channel = traces[other].Channel, traces[k].Channel
		}
	}
	got, _ := scales.Measure(fitted.Survey(t, shots, fieldsurvey.Records{}), stats.Range{})
	if got.Spacing != 2 || got.Band != want.Band || len(got.Axis(0)) != len(want.Axis(0)) {
		t.Errorf("the spacing is %g m and the band %v, want 2 m and %v", got.Spacing, got.Band, want.Band)
	}
}

func TestMeasure_passesOverTheAirWave(t *testing.T) {
	loud := site()
	loud.Air = madeup.AirWave{Speed: 338, Strength: 3}
	s, err := scales.Measure(fitted.On(t, loud), stats.Range{})
	if err != nil || !(stats.Range{333, 343}).Holds(s.AirSpeed) {
		t.Fatalf("the air wave runs at %g m/s, and the error is %v", s.AirSpeed, err)
	}
	for _, pick := range s.Picks {
		if pick.Frequency > 20 && !(pick.Velocity < 270) { // the spread cannot part longer waves
			t.Errorf("%.0f m/s at %.0f Hz is faster than any ground there", pick.Velocity, pick.Frequency)
		}
	}
}
