package imaging

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// wetSite has soft soil between 2 and 4.5 m, and water from 3 m.
func wetSite() madeup.Site {
	s := madeup.Site{Seed: 1, Q: 16, WaterTable: 3, Spacing: 2, Noise: 0.1, Layers: []madeup.Layer{
		{Vs: 240, Exponent: 0.05, DryRatio: 1.8, Density: 1900},
		{Top: 2, Vs: 200, Exponent: 0.1, DryRatio: 2, Density: 1750},
		{Top: 4.5, Vs: 350, Exponent: 0.1, DryRatio: 1.9, Density: 2000},
	}}
	s.Line(16, 4)
	return s
}

var wetShots = sync.OnceValues(func() ([][]seismic.Trace, error) { return wetSite().Record(context.Background(), 0) })

func wetSurvey(t *testing.T) *fieldsurvey.Survey {
	t.Helper()
	shots, err := wetShots()
	if err != nil {
		t.Fatal(err)
	}
	return throughFiles(t, shots)
}

func throughFiles(t *testing.T, shots [][]seismic.Trace) *fieldsurvey.Survey {
	t.Helper()
	dir := t.TempDir()
	if err := madeup.Write(dir, shots); err != nil {
		t.Fatal(err)
	}
	survey, err := fieldsurvey.Load(os.DirFS(dir), fieldsurvey.Options{Records: []fieldsurvey.Records{{Files: []string{"*.sgy"}}}})
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

func mustFit(t *testing.T, survey *fieldsurvey.Survey, options Options, threads int) *Estimate {
	t.Helper()
	e, err := Fit(t.Context(), survey, options, Pace{Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestFit_findsLayersUnderACrust(t *testing.T) {
	site, survey, withheld := wetSite(), wetSurvey(t), []string{"shot2"}
	e := mustFit(t, survey, Options{Withheld: withheld}, 3)
	image := e.Image(nil, 300)
	score, a := site.Score(image.Model, image.Low, image.High), image.Answer
	if t.Logf("%+v", score); !(score.Error <= 0.07 && score.Lateral <= 0.02 && math.Abs(score.Average) <= 0.03 && score.Covered >= 0.8 && score.HalfWidth <= 0.15) {
		t.Error("that misses the aims")
	}
	if a.Doubts != nil || a.Anomalies != nil || e.WantsDetail() || !a.Extrapolated || a.WaterTable == nil || a.RockDepth == nil {
		t.Fatalf("got %+v", a)
	}
	if !(math.Abs(a.Q.Value/site.Q-1) <= 0.2 && math.Abs(a.WaterTable.Value-3) <= 1 && a.RockDepth.Low <= 4.5 && a.RockDepth.High >= 4.5) {
		t.Errorf("Q is %v, the water table %v and the rock %v", a.Q, a.WaterTable, a.RockDepth)
	}
	width := func(level, row int) float64 {
		node := (level*len(image.Model.Y)+row)*len(image.Model.X) + len(image.Model.X)/2
		return math.Log(image.High[node] / image.Low[node])
	}
	if middle := len(image.Model.Y) / 2; !(width(len(image.Model.Depth)-1, middle) > 4*width(2, middle) && width(2, 0) > 2*width(2, middle)) {
		t.Error("the interval does not widen at depth and beside the line")
	}
	fits := e.Fits(survey, withheld, Pace{Threads: 2})
	if last := fits[len(fits)-1]; len(fits) != 4 || !last.Withheld || !(last.Correlation >= 0.95) {
		t.Errorf("of %d shots the last is %s, with the correlation %g", len(fits), last.Shot, last.Correlation)
	}

	t.Run("alike on one thread, and after being stored", func(t *testing.T) {
		text, err := json.Marshal(mustFit(t, survey, Options{Withheld: withheld}, 1))
		var stored *Estimate
		if err := errors.Join(err, json.Unmarshal(text, &stored), stored.Check()); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(stored.Image(nil, 300), image) {
			t.Error("the images differ")
		}
	})
	t.Run("with a body, and without a station's footprint", func(t *testing.T) {
		axis := func(from, to float64) []float64 { return floats.Span(make([]float64, int(2*(to-from))+1), from, to) }
		g := e.Start(axis(-6, 36), axis(-2, 2), axis(0, 12))
		for node := range g.Mu {
			x, depth := g.X[node%len(g.X)], g.Depth[node/len(g.X)/len(g.Y)]
			if g.Mu[node] *= 1.1; math.Hypot((x-12)/2.6, (depth-3)/1.1) <= 1 || math.Hypot(x-24, depth) <= 0.6 { // the 1.1 is a mesh's error
				g.Mu[node] *= 0.6 * 0.6
			}
		}
		detailed := e.Image(g, 300)
		found := detailed.Answer.Anomalies
		if len(found) != 1 || !(floats.Distance(found[0].Center[:], []float64{12, 0, 3}, 2) <= 0.3 && math.Abs(found[0].Contrast+0.4) <= 0.01 && math.Abs(found[0].Size[0]-5.2) <= 1) {
			t.Errorf("got %+v", found)
		}
		if got, want := detailed.Model.Mu[0], image.Model.Mu[0]; !(math.Abs(got/want-1) <= 1e-12) {
			t.Errorf("away from the body μ went from %g to %g", want, got)
		}
	})
}

func TestFit_keepsToWhatIsKnown(t *testing.T) {
	known := Known{Q: Range{30, 30}, WaterTable: Range{1, 1.5}, Density: 1800, Layers: []KnownLayer{{}, {Top: Range{5, 5}, Vs: Range{400, 450}, Density: 2100}}}
	e := mustFit(t, wetSurvey(t), Options{Known: known}, 2)
	for _, m := range append(e.Ensemble, e.Best) {
		rock := slices.IndexFunc(m.Layers, func(l Layer) bool { return l.Top == 5 })
		if m.Q != 30 || m.WaterTable < 1 || m.WaterTable > 1.5 || rock < 0 || m.Layers[0].Density != 1800 || m.Layers[rock].Density != 2100 {
			t.Fatalf("got %+v", m)
		}
		if vs := e.Scales.profile(m, fieldsurvey.Point{15, 0}).average(5.01, 5.3); !(vs >= 399.999 && vs <= 450.001) {
			t.Fatalf("the rock has %g m/s in %+v", vs, m)
		}
	}
}

func TestFit_doubtsRecordsOfNoGround(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	stretch := func(factor float64) func(*fieldsurvey.Trace) {
		return func(trace *fieldsurvey.Trace) { trace.At[0] = min(trace.At[0], 14+factor*(trace.At[0]-14)) }
	}
	for name, spoil := range map[string]func(*fieldsurvey.Trace){
		"noise": func(trace *fieldsurvey.Trace) {
			for k := range trace.Samples {
				trace.Samples[k] = random.NormFloat64()
			}
		},
		"half the channels at half their spacing": stretch(0.5),
	} {
		survey := wetSurvey(t)
		for _, shot := range survey.Shots {
			for k := range shot.Traces {
				spoil(&shot.Traces[k])
			}
		}
		e := mustFit(t, survey, Options{}, 2)
		image := e.Image(nil, 300)
		if a := image.Answer; !strings.Contains(strings.Join(a.Doubts, ""), "check the geometry") || a.Vs30 != nil || a.Layers != nil || e.WantsDetail() {
			t.Errorf("%s: got %+v", name, a)
		}
		if narrowest := floats.Min(floats.DivTo(make([]float64, len(image.Low)), image.High, image.Low)); !(narrowest > 4) || floats.Max(image.Sensitivity) > 0 {
			t.Errorf("%s: some ground counts as resolved, or is known within a factor of %g", name, narrowest)
		}
	}
}

func TestFit_stopsWhenAsked(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Fit(ctx, wetSurvey(t), Options{}, Pace{Tick: cancel}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestExpand_givesTheGradientByEveryVariable(t *testing.T) {
	survey, random, team := wetSurvey(t), rand.New(rand.NewPCG(3, 4)), workers{ctx: t.Context()}
	scales, err := MeasureScales(survey, Range{})
	if err != nil {
		t.Fatal(err)
	}
	s := selectTraces(survey, &scales, []int{0, 1, 3})
	s.transform(scales.frequencies(3), team)
	o := objective{spectra: s, space: space{Scales: &scales}, weights: s.balanced(), facts: 100, team: team}
	f := fit{Model: Model{Q: 14, WaterTable: 3.1, Knots: Knots{{0, 14, 30}, {-1, 3}}}}
	for k, top := range []float64{0, 2.1, 4.9} {
		l := Layer{Top: top, Vs: 210 + 50*float64(k), Increase: 1.1, Span: Range{top, top + 3}, DryRatio: 1.9, Density: 1850}
		for range f.Knots.count() {
			l.Factors = append(l.Factors, [2]float64{1 + 0.04*random.NormFloat64(), 1 + 0.04*random.NormFloat64()})
		}
		f.Layers = append(f.Layers, l)
	}
	for range s.stations {
		f.gains = append(f.gains, 1+0.1*random.NormFloat64())
	}
	variables := o.space.variables(&f.Model)
	gradient, _ := o.expand(&f.Model, variables, o.compare(&f.Model, variables, f.gains))
	if want := 2 + 14 + 5*f.Knots.count(); len(variables) != want {
		t.Fatalf("there are %d variables, want %d", len(variables), want)
	}
	const step = 1e-5
	worst := 0.0
	for k := range variables {
		costAt := func(change float64) float64 {
			steps := make([]float64, len(variables))
			steps[k] = change
			return o.evaluate(fit{Model: moved(&f.Model, variables, steps), gains: f.gains}).cost
		}
		want := (costAt(step) - costAt(-step)) / (2 * step)
		e := math.Abs(gradient[k]-want) / (math.Abs(want) + 10)
		if worst = max(worst, e); !(e <= 1e-3) { // the prior's part is a one-sided difference
			t.Errorf("variable %d: got %g, want %g", k, gradient[k], want)
		}
	}
	t.Logf("the largest relative error is %.1e", worst)
}

func TestSiteClass(t *testing.T) {
	for vs30, want := range map[float64]string{179: "E", 181: "D", 360: "D", 361: "C", 760: "C", 761: "B", 1501: "A"} {
		if got := siteClass(vs30); got != want {
			t.Errorf("%g m/s: got %s, want %s", vs30, got, want)
		}
	}
}
