package fit_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/field/borehole"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// site is wet from 3 m, and truth is the same ground as a model.
func site(air madeup.AirWave) madeup.Flat {
	f := madeup.Flat{Seed: 1, Spacing: 2, Noise: 0.01, Air: air, Layers: []madeup.FlatLayer{
		{Thickness: 2, Vs: 170, Vp: 340, Density: 1800, Q: 12},
		{Thickness: 1, Vs: 220, Vp: 440, Density: 1850, Q: 20},
		{Thickness: 2, Vs: 220, Vp: 1500, Density: 1850, Q: 20},
		{Vs: 310, Vp: 1500, Density: 1950, Q: 30},
	}}
	f.Line(16, 3)
	return f
}

func truth(s *scales.Scales) ground.Model {
	layer := func(top, vs, density, q float64) ground.Layer {
		return ground.Layer{Top: top, Vs: vs, Increase: 1, Span: stats.Range{top, top + 3}, DryRatio: 2, Density: density, Q: q}
	}
	layers := []ground.Layer{layer(0, 170, 1800, 12), layer(2, 220, 1850, 20), layer(5, 310, 1950, 30)}
	return ground.Model{Scales: s, Layers: layers, WaterTable: 3, SaturatedVp: 1500}
}

func waveformsOf(t *testing.T, f madeup.Flat) (fit.Term, *scales.Scales) {
	t.Helper()
	survey, err := f.Survey()
	if err != nil {
		t.Fatal(err)
	}
	s, _ := scales.Measure(survey, stats.Range{})
	term, err := waveform.New(survey, s, []*fieldsurvey.Shot{&survey.Shots[0], &survey.Shots[1], &survey.Shots[2]})
	if err != nil {
		t.Fatal(err)
	}
	return term, s
}

// A new kind of data gets a line in this test's table.
func TestTerms_giveTheirDerivatives(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	quiet, ofQuiet := waveformsOf(t, site(madeup.AirWave{}))
	loud, ofLoud := waveformsOf(t, site(madeup.AirWave{Speed: 335, Strength: 2}))
	sideways := truth(ofQuiet).WithKnots()
	if sideways.Columns() == 1 {
		t.Fatal("the spread has no room for knots")
	}
	heard := noiseOn(t, site(madeup.AirWave{}))
	holes := []borehole.Hole{{At: fieldsurvey.Point{9, 0}, Log: []borehole.Point{{Depth: 0, Vs: 165}, {Depth: 8, Vs: 320}}, Rock: 5, Water: 3, VsError: 0.1, DepthError: 0.3}}
	for _, c := range []struct {
		name  string
		term  fit.Term
		truth ground.Model
	}{
		{"waveforms", quiet.Reweighted(truth(ofQuiet)), truth(ofQuiet)},
		{"waveforms without gains", quiet, truth(ofQuiet)},
		{"waveforms with an air wave", loud.Reweighted(truth(ofLoud)), truth(ofLoud)},
		{"waveforms, resampled", quiet.Reweighted(truth(ofQuiet)).Resampled(random), truth(ofQuiet)},
		{"waveforms, on ground that varies sideways", quiet.Reweighted(truth(ofQuiet)), sideways},
		{"coherencies", measured.OfCoherencies(heard, 0), truth(ofQuiet)},
		{"coherencies, resampled", measured.OfCoherencies(heard, 0.03).Resampled(random), truth(ofQuiet)},
		{"H/V", measured.OfRatio(heard.Ratio, stats.Range{4, 18}), truth(ofQuiet)},
		{"dispersion curves", measured.OfCurves(curvesOf(site(madeup.AirWave{}))), truth(ofQuiet)},
		{"first arrivals", arrivalsOn(truth(ofQuiet)), graded(truth(ofQuiet))},
		{"first arrivals, on ground that varies sideways", arrivalsOn(sideways), graded(sideways)},
		{"boreholes", measured.OfBoreholes(holes, 300, ofQuiet), sideways},
	} {
		t.Run(c.name, func(t *testing.T) {
			o := fit.Objective{Prior: ground.Prior{Scales: c.truth.Scales}, Terms: []fit.Term{c.term}, Workers: fit.Workers{Context: t.Context()}}
			m, unknowns := o.Prior.Unknowns(o.Refined(c.truth))
			if _, isWaveforms := c.term.(waveform.Term); isWaveforms { // the others share one sum, which has its own test
				checkCurvature(t, c.term, m, unknowns, randomStep(random, len(unknowns), 1))
			}
			checkGradient(t, o, m.Moved(unknowns, randomStep(random, len(unknowns), 0.03)), unknowns)
		})
	}
}

func randomStep(random *rand.Rand, unknowns int, size float64) []float64 {
	step := make([]float64, unknowns)
	for k := range step {
		step[k] = size * random.NormFloat64()
	}
	return step
}

// checkGradient compares that of the whole cost with central differences.
func checkGradient(t *testing.T, o fit.Objective, m ground.Model, unknowns []ground.Unknown) {
	t.Helper()
	// The waves are computed in single precision, and the gains in a few rounds. Each leaves a few parts in a thousand.
	const step, tolerance = 1e-3, 0.01
	gradient := o.Expand(m, unknowns).Gradient
	usual := floats.Norm(gradient, 1) / float64(len(gradient))
	for k := range unknowns {
		costAt := func(change float64) float64 { return o.Expand(m.Moved(unknowns[k:k+1], []float64{change}), nil).Cost }
		matches := func(want float64) bool { return math.Abs(gradient[k]-want) <= tolerance*(math.Abs(want)+usual/10) }
		// A slab gains an element as it thickens, and the cost then jumps a little. So one side may stand for both.
		oneSided := func(h float64) float64 { return (4*costAt(h) - 3*costAt(0) - costAt(2*h)) / (2 * h) }
		if want := (costAt(step) - costAt(-step)) / (2 * step); !matches(want) && !matches(oneSided(step)) && !matches(oneSided(-step)) {
			t.Errorf("unknown %d: the gradient is %g, and differences give %g", k, gradient[k], want)
		}
	}
}

// checkCurvature compares JᵀJ with the change in the gradient along a direction. They agree where the ground explains the data.
func checkCurvature(t *testing.T, term fit.Term, m ground.Model, unknowns []ground.Unknown, direction []float64) {
	t.Helper()
	const step, tolerance = 1e-4, 0.1 // Gauss and Newton leave out the residuals' part
	slopeAt := func(length float64) float64 {
		moved := m.Moved(unknowns, floats.ScaleTo(make([]float64, len(direction)), length, direction))
		return floats.Dot(term.Expand(moved, unknowns).Gradient, direction)
	}
	along := mat.NewVecDense(len(direction), direction)
	got, want := mat.Inner(along, term.Expand(m, unknowns).Curvature, along), (slopeAt(step)-slopeAt(-step))/(2*step)
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("the curvature is %g, and differences give %g", got, want)
	}
}
