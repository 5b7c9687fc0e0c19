// Package imaging goes from a survey's records to Vs with error bars, simplest model first.
//
// Fit finds flat layers, lets them vary sideways if the records ask for it, and draws an ensemble around the best.
// Estimate.Image turns that, and any detail from a 3D inversion, into a volume and the figures for a design.
package imaging

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/solver"
)

// Options are what the records do not tell.
type Options struct {
	Known
	Band     Range    // Hz; zero takes it from the records
	Withheld []string // the shots that take no part
	Seed     int64
	Follow   bool // the surface, however gently it slopes
}

// Pace is how the work is done. The result does not depend on it.
type Pace struct {
	Threads int
	Tick    func() // if set, is called often while the work advances, from any goroutine
}

// Estimate is what the records say of the layers.
type Estimate struct {
	Scales   Scales  `json:"scales"`
	Best     Model   `json:"best"`
	Ensemble []Model `json:"ensemble"`

	// Misfit is the share of the records' weighted energy that the best model leaves. Systematic is the part of it
	// that is not noise.
	Misfit     float64 `json:"misfit"`
	Systematic float64 `json:"systematic"`

	// Doubts are reasons not to trust the layers at all.
	Doubts []string `json:"doubts,omitempty"`

	// Scattered is set if the only doubt may come of waves that steep slopes scatter. A 3D inversion can then lift it.
	Scattered bool `json:"scattered,omitempty"`

	// Parts are those of a long line, in order along x. Best then holds only their mean Q and their deepest water table,
	// and there is no Ensemble. Core is the x that a part answers for.
	Parts []*Estimate `json:"parts,omitempty"`
	Core  Range       `json:"core,omitzero"`
}

const fittedFrequencies = 20

// Fit finds the layers under a survey.
func Fit(ctx context.Context, survey *fieldsurvey.Survey, options Options, pace Pace) (*Estimate, error) {
	e, err := measure(survey, options)
	if err != nil {
		return nil, err
	}
	if long, err := fitParts(ctx, survey, e.Scales, options, pace); long != nil || err != nil {
		return long, err
	}
	return e, e.fit(ctx, survey, options, pace)
}

// fit completes an estimate that has its scales.
func (e *Estimate) fit(ctx context.Context, survey *fieldsurvey.Survey, options Options, pace Pace) error {
	o, err := e.prepare(survey, options, workers{ctx, pace})
	if err != nil {
		return err
	}
	random, coherent := rand.New(rand.NewPCG(uint64(options.Seed), 0)), e.Doubts == nil
	unfitted := o
	o, best, rivals := o.settle(0, random)
	if r := o.residual(best); r.systematic > misfitFloor && coherent {
		o, best = o.varySideways(append([]fit{best}, rivals...))
	}
	if e.Scales.steep() && len(options.Layers) == 0 && coherent && o.residual(best).systematic > 2*misfitFloor {
		level, levelBest, levelRivals := unfitted.settle(e.Scales.Relief.Elevations.span(), random)
		if unfitted.evaluate(levelBest).score() < unfitted.evaluate(best).score() {
			o, best, rivals = level, levelBest, levelRivals
		}
	}
	r := o.residual(best)
	e.Best, e.Misfit, e.Systematic = best.Model, r.whole, r.systematic
	e.Ensemble = o.recounted(r).ensemble(best, rivals, random)
	e.doubt()
	return context.Cause(ctx)
}

// measure starts an estimate with the survey's scales.
func measure(survey *fieldsurvey.Survey, options Options) (*Estimate, error) {
	e := &Estimate{}
	var incoherent error
	if e.Scales, incoherent = MeasureScales(survey, options.Band); incoherent != nil {
		e.Doubts = append(e.Doubts, incoherent.Error())
	}
	if r := e.Scales.Relief; r != nil && options.Follow {
		r.Followed = true
	}
	return e, e.Scales.check(survey.Interval)
}

// prepare takes the spectra that are to be fitted.
func (e *Estimate) prepare(survey *fieldsurvey.Survey, options Options, team workers) (objective, error) {
	var shots []int
	for k, shot := range survey.Shots {
		if !slices.Contains(options.Withheld, shot.Name) {
			shots = append(shots, k)
		}
	}
	s := selectTraces(survey, &e.Scales, shots)
	if len(s.gathers) == 0 {
		return objective{}, fmt.Errorf("finding layers needs a shot on the surface that is not withheld, with %d or more sensors there from %.3g m away; "+
			"for a survey in boreholes give a model to start from, as init --vs does", fewestTraces, e.Scales.Offsets[0])
	}
	s.transform(e.Scales.frequencies(fittedFrequencies), team)
	return objective{spectra: s, space: space{&e.Scales, options.Known}, weights: s.balanced(), facts: 2 * fewFacts(len(s.gathers)), team: team}, nil
}

// settle finds layers that follow the surface, or with a relief, level ones. It returns the objective as they weight it.
func (o objective) settle(relief float64, random *rand.Rand) (_ objective, best fit, rivals []fit) {
	rivals = o.search(relief, random)
	o.gains = true
	o = o.reweighted(o.refine(rivals[0], 6))
	rivals = o.refineAll(rivals[:min(len(rivals), 4)], 10)
	o = o.reweighted(rivals[0])
	return o, o.evolve(o.refine(rivals[0], 10), 5), rivals
}

// doubt looks for signs that the records are not those of any ground.
func (e *Estimate) doubt() {
	const mostMisfit, mostSystematic, mostContrast = 0.5, 0.08, 1.5
	if e.Doubts == nil && !(e.Misfit <= mostMisfit && e.Systematic <= mostSystematic) {
		e.Doubts = append(e.Doubts, fmt.Sprintf("layers explain only %.0f %% of the records: check the geometry, the trigger and the noise", 100*(1-e.Misfit)))
		e.Scattered = e.Scales.steep() && e.Misfit <= mostMisfit
	}
	// A wrong spacing looks just like ground that is faster or slower at every depth, the topmost included.
	shallow := nowhere
	for _, at := range e.Scales.underSpread() {
		shallow = shallow.with(e.Scales.profile(e.Best, at).average(0, e.Scales.Wavelengths[0]/2))
	}
	if shallow[1] > mostContrast*shallow[0] {
		e.Doubts = append(e.Doubts, fmt.Sprintf("Vs near the surface runs from %.0f to %.0f m/s along the spread, "+
			"which is also what a wrong spacing of some channels gives: check the geometry", shallow[0], shallow[1]))
		e.Scattered = false
	}
}

// Judged returns the estimate without its doubt, if that was of scattered waves and a 3D inversion fits every shot.
func (e *Estimate) Judged(fits []solver.Fit) *Estimate {
	const leastCorrelation = 0.8
	if !e.Scattered || slices.ContainsFunc(fits, func(f solver.Fit) bool { return !(f.Correlation >= leastCorrelation) }) {
		return e
	}
	judged := *e
	judged.Doubts, judged.Parts = nil, nil
	for _, part := range e.Parts {
		judged.Parts = append(judged.Parts, part.Judged(fits))
	}
	return &judged
}

// WantsDetail reports whether enough is left, beside the noise, for a 3D inversion to explain.
func (e *Estimate) WantsDetail() bool {
	const ofRecords, ofMisfit = 0.005, 0.2
	return e.Scattered || e.Doubts == nil && slices.ContainsFunc(e.parts(), func(part *Estimate) bool { return part.Systematic > max(ofRecords, ofMisfit*part.Misfit) })
}

// Check finds the faults in a stored estimate that its other methods could not bear.
func (e *Estimate) Check() error {
	if e == nil || len(e.parts()) == 0 || e.Parts == nil && len(e.Ensemble) == 0 || len(e.Scales.Picks) == 0 || !(e.Scales.Wavelengths[0] > 0 && e.Scales.Spacing > 0 && e.Scales.Duration > 0) {
		return errors.New("it lacks the layers or their scales")
	}
	for _, part := range e.Parts {
		if err := part.Check(); err != nil || part.Parts != nil {
			return cmp.Or(err, errors.New("a part has parts"))
		}
	}
	if e.Parts != nil {
		return nil
	}
	for _, m := range append([]Model{e.Best}, e.Ensemble...) {
		unfit := func(l Layer) bool {
			return !(l.Vs > 0 && l.Increase > 0 && l.Span.span() > 0) || l.Factors != nil && len(l.Factors) != m.Knots.count()
		}
		if r := e.Scales.Relief; m.Relief != 0 && (r == nil || r.Surface == nil || len(r.Surface.Elevation) != len(r.Surface.X)*len(r.Surface.Y) || len(r.Surface.Elevation) == 0) {
			return errors.New("it lacks the surface")
		}
		if len(m.Layers) == 0 || slices.ContainsFunc(m.Layers, unfit) {
			return errors.New("a model's layers are incomplete")
		}
	}
	return nil
}
