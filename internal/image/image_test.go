package image

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// judged goes from records to an image with its verdict.
func judged(t *testing.T, survey *fieldsurvey.Survey, options layers.Options) *Image {
	t.Helper()
	e := fitted.Layers(t, survey, options)
	image := New(e, nil, Options{RockVs: madeup.RockVs, Known: options.Known})
	var c Correlations
	fits, err := e.Fits(survey, options.Withheld, image.Ground, fit.Workers{Context: t.Context(), Threads: 2}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range fits {
		if f.Withheld {
			c.Withheld = append(c.Withheld, f.Correlation)
		} else {
			c.Fitted = append(c.Fitted, f.Correlation)
		}
	}
	image.Judge(c)
	return image
}

func within(got, want, share float64) bool { return math.Abs(got/want-1) <= share }

// topAt is the node at the surface that is nearest to a place.
func (i *Image) topAt(x, y float64) int {
	return floats.NearestIdx(i.Model.Y, y)*len(i.Model.X) + floats.NearestIdx(i.Model.X, x)
}

// width is that of the interval of ln Vs.
func (i *Image) width(x, y, depth float64) float64 {
	node := floats.NearestIdx(i.Model.Depth, depth)*len(i.Model.X)*len(i.Model.Y) + i.topAt(x, y)
	return math.Log(i.High[node] / i.Low[node])
}

func recorded(t *testing.T, site madeup.Site, records fieldsurvey.Records) *fieldsurvey.Survey {
	t.Helper()
	shots, err := site.Record(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	return fitted.Survey(t, shots, records)
}

// The records are the 3D solver's, so they share nothing with the engine that fits them.
func TestNew_findsLayersUnderACrust(t *testing.T) {
	site := madeup.Site{Seed: 1, Q: 16, WaterTable: 3, Spacing: 2, Noise: 0.1, Layers: []madeup.Layer{
		{Vs: 240, Exponent: 0.05, DryRatio: 1.8, Density: 1900},
		{Top: 2, Vs: 200, Exponent: 0.1, DryRatio: 2, Density: 1750},
		{Top: 4.5, Vs: 380, Exponent: 0.1, DryRatio: 1.9, Density: 2000},
	}}
	site.Line(16, 4)
	image := judged(t, recorded(t, site, fieldsurvey.Records{}), layers.Options{Withheld: []string{"shot2"}})
	e, a := image.estimate, image.Answer
	score := site.Score(image.Model, image.Low, image.High)
	if !(score.Error <= 0.035 && score.Lateral <= 0.01 && math.Abs(score.Average) <= 0.02 && score.Covered >= 0.9 && score.HalfWidth <= 0.1) {
		t.Errorf("the score is %+v", score)
	}
	if a.Verdict.Grade != Good || a.Detailed || e.WantsDetail || !a.Extrapolated || a.WaterTable == nil || a.RockDepth == nil {
		t.Fatalf("got %+v", a)
	}
	if !within(a.Q.Value, site.Q, 0.2) || !within(a.WaterTable.Value, 3, 0.3) || !a.RockDepth.Range().Holds(4.5) {
		t.Errorf("Q is %v, the water table %v and the rock %v", a.Q, a.WaterTable, a.RockDepth)
	}
	if near := image.width(15, 0, 1); !(image.width(15, 0, 30) > 4*near && image.width(15, -2, 1) > 2*near) {
		t.Error("the interval does not widen at depth and beside the line")
	}
	foot := image.profile(image.topAt(15, 0)).Average(a.InvestigationDepth, a.InvestigationDepth+0.01)
	if inTable := a.Layers[len(a.Layers)-1].Vs[1]; !within(inTable, foot, 0.005) {
		t.Errorf("the table of layers ends with %g m/s, and the image with %g", inTable, foot)
	}

	t.Run("with a body, and without a station's footprint", func(t *testing.T) {
		axis := func(from, to float64) []float64 { return floats.Span(make([]float64, int(2*(to-from))+1), from, to) }
		g := Start(e, axis(-6, 36), axis(-2, 2), axis(0, 12))
		for node := range g.Mu {
			x, depth := g.X[node%len(g.X)], g.Depth[node/len(g.X)/len(g.Y)]
			g.Mu[node] *= 1.1 // a mesh's error
			if math.Hypot((x-12)/2.6, (depth-3)/1.1) <= 1 || math.Hypot(x-24, depth) <= 0.6 {
				g.Mu[node] *= 0.6 * 0.6
			}
		}
		detailed := New(e, g, Options{RockVs: madeup.RockVs})
		found := detailed.Answer.Anomalies
		if len(found) != 1 || !detailed.Answer.Detailed {
			t.Fatalf("got %+v", detailed.Answer)
		}
		body := found[0]
		if !(floats.Distance(body.Center[:], []float64{12, 0, 3}, 2) <= 0.3) || !within(body.Contrast, -0.4, 0.025) || !within(body.Size[0], 5.2, 0.2) {
			t.Errorf("got %+v", body)
		}
		if got, want := detailed.Model.Mu[0], image.Model.Mu[0]; !within(got, want, 1e-12) {
			t.Errorf("away from the body μ went from %g to %g", want, got)
		}
	})
}

func TestNew_showsDippingRockAndABodyInASection(t *testing.T) {
	rockAt := func(x float64) float64 { return 4 + x/10 }
	site := madeup.Site{
		Seed: 3, Q: 18, Spacing: 2, Noise: 0.1, Bodies: []madeup.Body{{Center: [3]float64{19, 0, 2.5}, Radii: [3]float64{2, 1e3, 1.3}, Factor: 0.65}},
		Layers: []madeup.Layer{
			{Vs: 190, Exponent: 0.08, DryRatio: 1.9, Density: 1800},
			{Top: 4, Vs: 400, Exponent: 0.05, DryRatio: 1.8, Density: 2050, Shift: func(x float64) float64 { return rockAt(x) - 4 }},
		},
	}
	site.Line(16, 4)
	image := judged(t, recorded(t, site, fieldsurvey.Records{}), layers.Options{Withheld: []string{"shot2"}})
	score, a := site.Score(image.Model, image.Low, image.High), image.Answer
	if t.Logf("%+v", score); !(score.Error <= 0.05 && score.Covered >= 0.82) || a.Verdict.Grade != Good || !a.Sectioned() || image.estimate.WantsDetail {
		t.Fatalf("got %+v", a)
	}
	if s := a.Section; !s.Withheld || !(s.Left < s.LeftByLayers/2) || len(a.Along) != 16 {
		t.Fatalf("got %+v, and %d places along the line", s, len(a.Along))
	}
	for _, c := range a.Along {
		if c.RockDepth == nil || !within(c.RockDepth.Value, rockAt(c.X), 0.1) {
			t.Errorf("at %g m the rock lies at %v, want %g m", c.X, c.RockDepth, rockAt(c.X))
		}
	}
	if first, last := a.Along[0].Vs30.Value, a.Along[15].Vs30.Value; !(last < 0.95*first) {
		t.Errorf("Vs30 runs from %.0f to %.0f m/s", first, last)
	}
	image.estimate.Parts[0].Best.Section.Highest /= 2
	if image.Judge(Correlations{Fitted: []float64{1}}); image.Answer.Verdict.Grade != Fair || !strings.Contains(image.Answer.Verdict.Reason, "not compared") {
		t.Errorf("half of the band gives %+v", image.Answer.Verdict)
	}
	if len(a.Anomalies) != 1 {
		t.Fatalf("got %+v", a.Anomalies)
	}
	if b := a.Anomalies[0]; !(floats.Distance(b.Center[:], site.Bodies[0].Center[:], 2) <= 0.7) || !within(b.Contrast, -0.35, 0.35) || b.Size[1] != 0 {
		t.Errorf("got %+v", b)
	}
}

func TestNew_resolvesNoGroundFarFromEveryGeophone(t *testing.T) {
	shots := fitted.Records(t, fitted.Line(14, 1, [3]float64{4, 170, 20}, [3]float64{0, 280, 20}))
	for _, trace := range slices.Clone(shots[0]) { // a second arm, at a right angle about the shot
		trace.Receiver = []float64{trace.Source[0], trace.Receiver[0] - trace.Source[0], 0}
		trace.Channel += 14
		shots[0] = append(shots[0], trace)
	}
	survey := fitted.Survey(t, shots, fieldsurvey.Records{})
	image := judged(t, survey, layers.Options{})
	traces := survey.Shots[0].Traces
	one, other := traces[8].At, traces[len(traces)-6].At
	between := fieldsurvey.Point{(one[0] + other[0]) / 2, (one[1] + other[1]) / 2}
	if image.Sensitivity[image.topAt(one[0], one[1])] < Resolved || image.Sensitivity[image.topAt(between[0], between[1])] != 0 {
		t.Error("the ground between the arms is as resolved as that under them")
	}
	if far, near := image.width(between[0], between[1], 1), image.width(one[0], one[1], 1); !(far > 3*near) {
		t.Errorf("the interval has a width of %.3f between the arms, and of %.3f under one", far, near)
	}
}

func TestSiteClass(t *testing.T) {
	for vs30, want := range map[float64]string{179: "E", 181: "D", 360: "D", 361: "C", 760: "C", 761: "B", 1501: "A"} {
		if got := nehrpClass(vs30); got != want {
			t.Errorf("%g m/s: got %s, want %s", vs30, got, want)
		}
	}
}
