package imaging

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// rolledSurvey repeats the wet site's spread along x. From the middle on its clock runs slow, and so does its ground.
func rolledSurvey(t *testing.T, spreads int, slower float64) *fieldsurvey.Survey {
	t.Helper()
	shots, err := wetShots()
	if err != nil {
		t.Fatal(err)
	}
	var all [][]seismic.Trace
	for k := range spreads * len(shots) {
		traces, spread := slices.Clone(shots[k%len(shots)]), k/len(shots)
		for n := range traces {
			trace, shift := &traces[n], 32*float64(spread)
			trace.Source, trace.Receiver, trace.Record = []float64{trace.Source[0] + shift, 0, 0}, []float64{trace.Receiver[0] + shift, 0, 0}, k+1
			if spread >= spreads/2 {
				trace.Interval, trace.Delay = slower*trace.Interval, slower*trace.Delay
			}
		}
		all = append(all, traces)
	}
	return throughFiles(t, all)
}

func TestFit_takesALongLineInParts(t *testing.T) {
	const slower = 1.1
	survey := rolledSurvey(t, 6, slower)
	var e *Estimate
	stored, err := json.Marshal(mustFit(t, survey, Options{}, 2))
	if err := errors.Join(err, json.Unmarshal(stored, &e), e.Check()); err != nil || len(e.Parts) < 2 || e.Doubts != nil {
		t.Fatalf("%d parts, the doubts %v and the error %v", len(e.Parts), e.Doubts, err)
	}
	image := e.Image(nil, 360)
	g, a := image.Model, image.Answer
	want := mustFit(t, wetSurvey(t), Options{}, 2).Image(nil, 360)
	for x, factor := range map[float64]float64{16: 1, 64: 1, 128: slower, 176: slower} {
		if got := factor * meanVs(image, Range{x - 2, x + 2}, 6) / meanVs(want, Range{}, 6); math.Abs(got-1) > 0.025 {
			t.Errorf("at x = %g the top 6 m have %.3f times the Vs that one spread gives", x, got)
		}
	}
	for k := 1; k < len(g.X); k++ { // no cut shows
		here, before := Range{g.X[k], g.X[k] + 0.1}, Range{g.X[k-1], g.X[k-1] + 0.1}
		if step := meanVs(image, here, 10) / meanVs(image, before, 10); math.Abs(step-1) > 0.02 {
			t.Errorf("at x = %g the mean Vs changes by a factor of %.3f", g.X[k], step)
		}
	}
	for _, part := range a.Parts {
		if part.Vs30.Low < a.Vs30.Low || part.Vs30.High > a.Vs30.High || part.InvestigationDepth < a.InvestigationDepth || len(part.Layers) < 2 {
			t.Errorf("the line has %+v down to %g m, but a part %+v", *a.Vs30, a.InvestigationDepth, part)
		}
	}
	for _, fit := range e.Fits(survey, nil, Pace{Threads: 2}) {
		if !(fit.Correlation > 0.9) {
			t.Errorf("%s correlates at %.3f", fit.Shot, fit.Correlation)
		}
	}

	// A doubt hides its own part and the line's figures, and leaves the other parts.
	e.Parts[0].Doubts, e.Doubts = []string{"noise"}, []string{"noise"}
	if a := e.Image(nil, 360).Answer; a.Vs30 != nil || a.Parts[0].Vs30 != nil || a.Parts[1].Vs30 == nil {
		t.Errorf("in doubt it gives %+v", a)
	}
}
