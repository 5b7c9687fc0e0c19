package image

import (
	"math"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// stratum is a thickness, Vs and Q.
type stratum = [3]float64

func TestAnswer_holdsTheTruthOnAwkwardGround(t *testing.T) {
	soil := []stratum{{3, 155, 20}, {6, 210, 20}, {0, 300, 20}}
	loud, humming := fitted.Line(24, 2, soil...), fitted.Line(24, 2, soil...)
	loud.Air, humming.Hum = madeup.AirWave{Speed: 336, Strength: 3}, madeup.Hum{Frequency: 50, Strength: 3}
	for name, c := range map[string]struct {
		site madeup.Flat
		seen bool // all that sets Vs30 is within the waves' reach
	}{
		"thin soil on rock": {fitted.Line(24, 2, stratum{1.7, 150, 20}, stratum{3, 750, 30}, stratum{0, 1600, 50}), true},
		"a metre of soil":   {fitted.Line(24, 2, stratum{1.1, 190, 20}, stratum{0, 1300, 50}), true},
		"an air wave":       {loud, true},
		"hum":               {humming, true},
		"a frozen crust":    {fitted.Line(24, 2, append([]stratum{{0.7, 1300, 30}}, soil...)...), true},
		"a lossy top":       {fitted.Line(24, 2, stratum{3, 155, 4}, stratum{6, 210, 25}, stratum{0, 300, 70}), true},
		"rock out of reach": {fitted.Line(12, 2, stratum{3, 190, 20}, stratum{14, 240, 20}, stratum{0, 1300, 50}), false},
	} {
		t.Run(name, func(t *testing.T) {
			image := judged(t, fitted.On(t, c.site), layers.Options{})
			a, vs30, rock := image.Answer, c.site.Vs30(), c.site.RockDepth()
			if a.Verdict.Grade != Good || image.estimate.WantsDetail || a.Sideways {
				t.Fatalf("flat ground gives %+v", a)
			}
			if !a.Vs30.Range().Holds(vs30) || c.seen && !within(a.Vs30.Value, vs30, 0.05) {
				t.Errorf("Vs30 is %.0f, want %.0f", *a.Vs30, vs30)
			}
			switch {
			case rock > 0 && c.seen:
				if a.RockDepth == nil || !within(a.RockDepth.Value, rock, 0.1) {
					t.Errorf("rock is at %v, want %g m", a.RockDepth, rock)
				}
			case a.RockDepth != nil || rock > 0 && !(a.RockBelow <= rock):
				t.Errorf("rock is at %v or below %g m, want %g", a.RockDepth, a.RockBelow, rock)
			}
			if air := c.site.Air.Speed; a.AirSpeed != air && !within(a.AirSpeed, air, 0.01) {
				t.Errorf("the air wave runs at %g m/s, want %g", a.AirSpeed, air)
			}
		})
	}
}

func TestAnswer_findsQByDepthAndTheSaturatedVp(t *testing.T) {
	site := fitted.Line(24, 3, stratum{2, 150, 6}, stratum{5, 220, 40}, stratum{0, 330, 40})
	site.Layers[1].Vp, site.Layers[2].Vp = 800, 800 // the water has gas in it
	image := judged(t, fitted.On(t, site), layers.Options{})
	table, vp := image.Answer.Layers, image.estimate.Parts[0].Best.SaturatedVp
	if len(table) < 2 || !within(table[0].Q, 6, 0.15) || !(table[1].Q > 20) || !within(vp, 800, 0.2) {
		t.Errorf("the layers are %+v, and the saturated Vp %g m/s", table, vp)
	}
}

// rolled repeats a spread along x. From the middle on its clock runs slow, and so does its ground.
func rolled(shots [][]seismic.Trace, spreads int, slower float64) (all [][]seismic.Trace) {
	for k := range spreads * len(shots) {
		traces, spread := slices.Clone(shots[k%len(shots)]), k/len(shots)
		for n := range traces {
			trace, shift := &traces[n], 32*float64(spread)
			trace.Source, trace.Receiver = []float64{trace.Source[0] + shift, 0, 0}, []float64{trace.Receiver[0] + shift, 0, 0}
			trace.Record = k + 1
			if spread >= spreads/2 {
				trace.Interval, trace.Delay = slower*trace.Interval, slower*trace.Delay
			}
		}
		all = append(all, traces)
	}
	return all
}

func TestAnswer_ofALongLine(t *testing.T) {
	const slower = 1.1
	site := fitted.Line(16, 4, stratum{3, 200, 16}, stratum{0, 320, 16})
	image := judged(t, fitted.Survey(t, rolled(fitted.Records(t, site), 6, slower), fieldsurvey.Records{}), layers.Options{})
	e, a := image.estimate, image.Answer
	if len(a.Parts) < 2 || a.Verdict.Grade != Good {
		t.Fatalf("got %+v", a)
	}
	meanVs := func(x, depth float64) float64 { return image.profile(image.topAt(x, 0)).Average(0, depth) }
	for x, factor := range map[float64]float64{16: 1, 64: 1, 128: slower, 176: slower} {
		if got, want := meanVs(x, 6), 6/(3.0/200+3.0/320)/factor; !within(got, want, 0.025) {
			t.Errorf("at x = %g the top 6 m have %.0f m/s, want %.0f", x, got, want)
		}
	}
	for k, x := range image.Model.X[1:] { // no cut shows
		if step := meanVs(x, 10) / meanVs(image.Model.X[k], 10); !(math.Abs(step-1) <= 0.02) {
			t.Errorf("at x = %g the mean Vs changes by a factor of %.3f", x, step)
		}
	}
	for _, part := range a.Parts {
		held := a.Vs30.Range().Holds(part.Vs30.Low) && a.Vs30.Range().Holds(part.Vs30.High)
		if !held || !(part.InvestigationDepth >= a.InvestigationDepth) || len(part.Layers) < 2 {
			t.Errorf("the line has %+v down to %g m, but a part %+v", *a.Vs30, a.InvestigationDepth, part)
		}
	}

	// A part that constrains nothing is left out, and lowers the line's grade.
	e.Parts[0].Residual.Whole = 0.9
	image = New(e, nil, Options{RockVs: madeup.RockVs})
	image.Judge(Correlations{Fitted: []float64{0.99}})
	if a := image.Answer; a.Verdict.Grade != Poor || a.Vs30 == nil || a.Parts[0].Vs30 != nil || a.Parts[1].Vs30 == nil {
		t.Errorf("then it gives %+v", a)
	}
}

// Bare rock explains all but the first few of these 48 traces.
func TestAnswer_findsWetAndLossySoilUnderALongSpread(t *testing.T) {
	site := madeup.Wide(362)
	if a := judged(t, fitted.On(t, site), layers.Options{}).Answer; a.Verdict.Grade != Good || !within(a.Vs30.Value, site.Vs30(), 0.1) {
		t.Errorf("got %v and %+v, want a Vs30 of %.0f m/s", a.Vs30, a.Verdict, site.Vs30())
	}
}
