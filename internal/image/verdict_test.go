package image

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

func soilOnRock() madeup.Flat {
	return fitted.Line(16, 3, stratum{3, 170, 18}, stratum{4, 230, 18}, stratum{0, 600, 30})
}

func spoilt(t *testing.T, spoil func(*fieldsurvey.Trace)) *fieldsurvey.Survey {
	t.Helper()
	survey := fitted.On(t, soilOnRock())
	for _, shot := range survey.Shots {
		for k := range shot.Traces {
			spoil(&shot.Traces[k])
		}
	}
	return survey
}

func TestJudge_givesNoiseNoAnswer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	image := judged(t, spoilt(t, func(trace *fieldsurvey.Trace) {
		for k := range trace.Samples {
			trace.Samples[k] = random.NormFloat64()
		}
	}), layers.Options{})
	a := image.Answer
	if a.Verdict.Grade != None || !strings.Contains(a.Verdict.Reason, "explain only") || a.Vs30 != nil || a.Layers != nil || image.estimate.WantsDetail {
		t.Errorf("got %+v", a)
	}
	narrowest := floats.Min(floats.DivTo(make([]float64, len(image.Low)), image.High, image.Low))
	if !(narrowest > 4) || floats.Max(image.Sensitivity) > 0 {
		t.Errorf("some ground counts as resolved, or is known within a factor of %g", narrowest)
	}
}

func TestJudge_givesAWrongSpacingNoGoodGrade(t *testing.T) {
	for _, factor := range []float64{0.5, 1.5} {
		stretch := func(trace *fieldsurvey.Trace) { trace.At[0] += (factor - 1) * max(trace.At[0]-14, 0) }
		if verdict := judged(t, spoilt(t, stretch), layers.Options{}).Answer.Verdict; verdict.Grade == Good {
			t.Errorf("half the spread at %g times its spacing: got %v", factor, verdict)
		}
	}
}

func TestJudge_gradesByTheWorseCorrelation(t *testing.T) {
	image := judged(t, fitted.On(t, soilOnRock()), layers.Options{})
	for _, c := range []struct {
		Correlations
		grade  Grade
		figure string
	}{
		{Correlations{Fitted: []float64{0.8, 0.9}}, Good, "the records at 0.850"},
		{Correlations{Fitted: []float64{0.75}, Withheld: []float64{0.9}}, Fair, "the records at 0.750"},
		{Correlations{Fitted: []float64{0.95}, Withheld: []float64{0.5}}, Poor, "the withheld shots at 0.500"},
		{Correlations{Fitted: []float64{math.NaN()}}, Poor, "NaN"},
	} {
		image.Judge(c.Correlations)
		v := image.Answer.Verdict
		if v.Grade != c.grade || !strings.Contains(v.Reason, c.figure) || strings.Contains(v.Reason, "Do not design") != (c.grade == Poor) {
			t.Errorf("%v: got %v", c.Correlations, v)
		}
	}
}

func TestJudge_weighsWhatWasGiven(t *testing.T) {
	site := soilOnRock()
	survey := fitted.On(t, site)
	free := judged(t, survey, layers.Options{}).Answer
	under := func(layer ground.KnownLayer) *Image {
		return judged(t, survey, layers.Options{Known: ground.Known{Layers: []ground.KnownLayer{{}, layer}}})
	}
	for name, top := range map[string]stats.Range{"the rock's top": {6.5, 7.5}, "a top out of reach": {28, 29}} {
		image := under(ground.KnownLayer{Top: top})
		a := image.Answer
		if a.Verdict.Grade != Good || image.estimate.WantsDetail || !(math.Abs(a.Explained-free.Explained) < 0.002) || !a.Vs30.Range().Holds(site.Vs30()) {
			t.Errorf("%s, which is harmless, changes %+v to %+v", name, free, a)
		}
		if len(a.Given) != 1 || a.RockGiven != top.Holds(7) {
			t.Errorf("%s is labelled as %q, and the rock as given is %v", name, a.Given, a.RockGiven)
		}
	}
	a := under(ground.KnownLayer{Top: stats.Range{4, 4}, Vs: stats.Range{900, 900}}).Answer
	if a.Verdict.Grade != Poor || !strings.Contains(a.Verdict.Reason, "contradict") || !a.Vs30.Range().Holds(site.Vs30()) {
		t.Errorf("false rock gives %v, and a Vs30 of %.0f for %.0f", a.Verdict, *a.Vs30, site.Vs30())
	}
}

func TestJudge_doesNotTakeHumForRock(t *testing.T) {
	a := judged(t, fitted.On(t, madeup.Wide(371)), layers.Options{}).Answer
	if a.Verdict.Grade != None || !strings.Contains(a.Verdict.Reason, "as hum does") {
		t.Errorf("got %v and %+v", a.Vs30, a.Verdict)
	}
}
