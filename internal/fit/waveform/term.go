// Package waveform is the data term for shot records, which it compares as spectra. Its cost is
//
//	½·N·ln(misfit + floor),
//
// where the misfit is the share of the records' weighted energy that a ground leaves. The logarithm comes from not knowing
// the size of the errors. They are correlated, so N, the effective sample size, is far below the number of values.
package waveform

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Term is a fit.Term.
type Term struct {
	*records
	engine  engine.Engine
	weights weights
	samples float64  // N
	air     *airWave // nil if the records have none

	// gainPull draws the sensors' gains towards 1, with this share of the weight that the records give each. If it is 0 they are 1.
	gainPull float64

	independent independent

	// These are set for a section.
	nearest []float64 // m, by frequency: the least offset at which the engine holds
	workers fit.Workers
}

// Floor is the misfit that stands for the error of the computation itself, which must not be fitted.
const Floor = 0.002

const fittedFrequencies = 20

// New returns the term for some of a survey's shots. Until it is reweighted, all values count alike.
func New(survey *fieldsurvey.Survey, s *scales.Scales, shots []*fieldsurvey.Shot) (Term, error) {
	selected, newEngine := forLayers, engine.NewLayers
	if s.Boreholes {
		selected, newEngine = forVolume, engine.NewFlat
	}
	r := selectTraces(survey, s, stats.Evenly(shots, MostShots), selected)
	if len(r.gathers) == 0 {
		return Term{}, fmt.Errorf("finding layers needs a shot on the surface that is not withheld, with %d or more sensors there from %.3g m away, "+
			"or else two shots in boreholes; for any other survey give a model to start from, as init --vs does", FewestTraces, s.Offsets[0])
	}
	r.transform(spread(s.Band, fittedFrequencies))
	t := Term{records: r, engine: newEngine(r.layout(), r.surface), independent: inLayers}
	return t.unweighted(), nil
}

// BetweenBoreholes reports whether no shot has enough sensors at the surface with it, and several are buried.
func BetweenBoreholes(survey *fieldsurvey.Survey, s *scales.Scales) bool {
	var shots []*fieldsurvey.Shot
	buried := 0
	for k := range survey.Shots {
		if shots = append(shots, &survey.Shots[k]); survey.Shots[k].Depth > 0 {
			buried++
		}
	}
	return buried > 1 && len(selectTraces(survey, s, shots, forLayers).gathers) == 0
}

// unweighted is the term before any ground is known.
func (t Term) unweighted() Term {
	t.air, t.gainPull = nil, 0
	t.weights = t.balanced(t.values)
	if speed := t.scales.AirSpeed; speed > 0 {
		t.air = t.newAirWave(speed, nil)
	}
	t.samples = 2 * t.overShots(t.independent.systematic)
	return t
}

// Expand implements fit.Term.
func (t Term) Expand(m ground.Model, unknowns []ground.Unknown) fit.Expansion {
	c := t.compare(m, unknowns)
	e := fit.Expansion{Cost: t.samples * math.Log(c.misfit+Floor) / 2}
	if len(unknowns) > 0 {
		e.Gradient, e.Curvature = c.normalEquations(len(unknowns))
		floats.Scale(c.precision(), e.Gradient)
		e.Curvature.ScaleSym(c.precision(), e.Curvature)
	}
	return e
}

// Rough takes every other frequency.
func (t Term) Rough() fit.Term {
	t.engine = t.engine.Rough()
	t.weights = t.weights.times(0, 2, func(int, int) float64 { return 1 })
	return t
}

// Smooth takes every third frequency, and the few wavelengths nearest to each shot, where a poor start cannot be a whole cycle out.
func (t Term) Smooth() fit.Term {
	const wavelengths = 2.5
	t.engine = t.engine.Rough()
	t.weights = t.weights.times(0, 3, func(f, n int) float64 {
		return t.nearWithin(n, wavelengths*t.scales.Velocity(t.frequencies[f])/t.frequencies[f])
	})
	return t
}

// Shallow takes every other frequency, and the few sensors nearest to each shot. The waves of lossy soil die out within those,
// and only the rock's go on, so that bare rock explains most of a long spread.
func (t Term) Shallow() fit.Term {
	const spacings = 5
	t.engine = t.engine.Rough()
	t.weights = t.weights.times(0, 2, func(_, n int) float64 { return t.nearWithin(n, spacings*t.scales.Spacing) })
	return t
}

// nearWithin falls from 1 at a gather's nearest trace, as a Gaussian of some width in metres.
func (r *records) nearWithin(n int, width float64) float64 {
	beyond := (r.traces[n].offset - r.traces[r.gathers[r.traces[n].gather].first].offset) / width
	return math.Exp(-beyond * beyond / 2)
}

// Resampled takes the odd or the even frequencies, with random weights on the shots and on blocks of neighbouring receivers.
func (t Term) Resampled(random *rand.Rand) fit.Term {
	const blocks = 6
	ofBlock, ofGather := make([]float64, blocks), make([]float64, len(t.gathers))
	for k := range ofBlock {
		ofBlock[k] = (1 + random.ExpFloat64()) / 2
	}
	for k := range ofGather {
		ofGather[k] = random.ExpFloat64()
	}
	spread := t.scales.Spread[0]
	t.weights = t.weights.times(random.IntN(2), 2, func(_, n int) float64 {
		block := int(blocks * (t.traces[n].At[0] - spread[0]) / (spread.Span() + 1e-6))
		return math.Sqrt(ofGather[t.traces[n].gather] * ofBlock[block])
	})
	return t
}
