// Package measured has the data terms for values that were measured beforehand: the coherencies and H/V of ambient noise,
// dispersion curves, first arrivals and boreholes. Their cost is that of Student's distribution,
//
//	½·(N + ν)·ln(1 + χ²/(N + ν)),
//
// where N is the number of independent values. So a term counts as its errors say while it fits within them, and ever less as it does not.
package measured

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// Term is a fit.Term.
type Term struct {
	*data
	weights []float64 // by value: one over its error, or 0 if it is left out
	query   query
	kept    *prediction

	// scatter is χ² over what the errors would give, for the ground that the weights come from. It is at least 1.
	scatter float64

	// noise is set in a resampled term, whose cost is a Gaussian's of that scatter. It is added to the weighted residuals.
	noise []float64
}

// data are one kind's.
type data struct {
	kind    Kind
	values  []value
	groups  []group
	predict func(m ground.Model, unknowns []ground.Unknown, q query) prediction

	redundancy float64 // how many of the values count as one
	stretch    float64 // the standard deviation of the query's ln stretch
}

// value is one measurement.
type value struct {
	x               float64 // where it lies on its curve
	observed, error float64

	rough, smooth bool // it takes part in those terms
}

// group is values in a row that share an error.
type group struct {
	name       string
	first, end int
	shared     float64 // that error's standard deviation
	scales     bool    // it multiplies the values, or else it adds to them
}

// endGroup makes one of the values that have none yet, if there are any.
func (d *data) endGroup(g group) {
	if len(d.groups) > 0 {
		g.first = d.groups[len(d.groups)-1].end
	}
	if g.end = len(d.values); g.end > g.first {
		d.groups = append(d.groups, g)
	}
}

type query struct {
	weights []float64 // a value of weight 0 need not be predicted
	rough   bool
	stretch float64 // a factor on all of the ground's speeds and depths
}

type prediction struct {
	values   []float64
	jacobian *mat.Dense // by unknown and value; nil without unknowns
}

func newPrediction(values, unknowns int) prediction {
	p := prediction{values: make([]float64, values)}
	if unknowns > 0 {
		p.jacobian = mat.NewDense(unknowns, values, nil)
	}
	return p
}

// add takes a value's derivative along one of a slice's slopes.
func (p prediction) add(value int, slope ground.Slope, derivative float64) {
	for _, u := range slope.Unknowns {
		p.jacobian.RawRowView(u.Column)[value] += u.Weight * derivative
	}
}

func (d *data) term() Term {
	t := Term{data: d, query: query{stretch: 1}, scatter: 1}
	for _, v := range d.values {
		t.weights = append(t.weights, 1/(v.error*math.Sqrt(d.redundancy)))
	}
	return t
}

// Kind is that of the term's data.
func (t Term) Kind() Kind { return t.kind }

// Count is the number of values. A term without any is of no use.
func (t Term) Count() int { return len(t.values) }

// freedom is N + ν. With that ν, a few values are held to their stated errors.
func (t Term) freedom() float64 {
	const nu = 20
	return float64(len(t.values))/t.redundancy + nu
}

func (t Term) predicted(m ground.Model, unknowns []ground.Unknown) prediction {
	if t.kept != nil {
		return *t.kept
	}
	t.query.weights = t.weights
	return t.predict(m, unknowns, t.query)
}

// whiten weighs some residuals or their derivatives in place, and shrinks what each group's shared error could explain.
// With that error's weighted pattern b, it multiplies by (I + b·bᵀ) to the power −½.
func (t Term) whiten(residuals []float64) {
	floats.Mul(residuals, t.weights)
	for _, g := range t.groups {
		pattern := func(k int) float64 {
			if g.scales {
				return g.shared * t.weights[k] * t.values[k].observed
			}
			return g.shared * t.weights[k]
		}
		var size, along float64
		for k := g.first; k < g.end; k++ {
			size, along = size+pattern(k)*pattern(k), along+pattern(k)*residuals[k]
		}
		root := math.Sqrt(1 + size)
		for k := g.first; k < g.end && along != 0; k++ {
			residuals[k] -= pattern(k) * along / (root * (root + 1))
		}
	}
}

func (t Term) residuals(p prediction) []float64 {
	residuals := make([]float64, len(t.values))
	for k, v := range t.values {
		if t.weights[k] > 0 {
			residuals[k] = p.values[k] - v.observed
		}
	}
	t.whiten(residuals)
	return residuals
}

// Expand implements fit.Term.
func (t Term) Expand(m ground.Model, unknowns []ground.Unknown) fit.Expansion {
	p := t.predicted(m, unknowns)
	residuals := t.residuals(p)
	if t.noise != nil {
		floats.Add(residuals, t.noise)
	}
	misfit := floats.Dot(residuals, residuals)
	e, precision := fit.Expansion{Cost: t.freedom() * math.Log1p(misfit/t.freedom()) / 2}, 1/(1+misfit/t.freedom())
	if t.noise != nil {
		e.Cost, precision = misfit/t.scatter/2, 1/t.scatter
	}
	if len(unknowns) == 0 {
		return e
	}
	jacobian := mat.DenseCopyOf(p.jacobian)
	e.Gradient = make([]float64, len(unknowns))
	for k := range unknowns {
		t.whiten(jacobian.RawRowView(k))
		e.Gradient[k] = precision * floats.Dot(jacobian.RawRowView(k), residuals)
	}
	gram := dense.NewGram(len(unknowns), fit.Workers{}.Each)
	gram.Add(jacobian)
	e.Curvature = gram.Sum()
	e.Curvature.ScaleSym(precision, e.Curvature)
	return e
}

// At implements fit.Term.
func (t Term) At(m ground.Model, unknowns []ground.Unknown) fit.Term {
	t.kept = new(t.predict(m, unknowns, query{t.term().weights, t.query.rough, t.query.stretch}))
	return t
}

// Flattened has the values that some flat ground would have given: they keep only what a section leaves unexplained.
func (t Term) Flattened(section, flat ground.Model) Term {
	d, ofSection, ofFlat := *t.data, t.predicted(section, nil), t.predicted(flat, nil)
	d.values = slices.Clone(d.values)
	for k := range d.values {
		d.values[k].observed += ofFlat.values[k] - ofSection.values[k]
	}
	return d.term()
}

// only keeps some values, which then count as much as all did.
func (t Term) only(takes func(value) bool) Term {
	t.weights, t.query.rough = slices.Clone(t.weights), true
	count := 0
	for k, v := range t.values {
		if takes(v) {
			count++
		} else {
			t.weights[k] = 0
		}
	}
	floats.Scale(math.Sqrt(float64(len(t.values))/float64(max(count, 1))), t.weights)
	return t
}

// Rough implements fit.Term.
func (t Term) Rough() fit.Term { return t.only(func(v value) bool { return v.rough }) }

// Smooth implements fit.Term.
func (t Term) Smooth() fit.Term { return t.only(func(v value) bool { return v.smooth }) }

// Shallow implements fit.Term. The waveforms show the top of the ground.
func (t Term) Shallow() fit.Term { return t.only(func(value) bool { return false }) }

// Resampled adds errors of the size that the term has, but for the share that the ensemble draws from the curvature.
func (t Term) Resampled(random *rand.Rand) fit.Term {
	const share = 0.75 // of the variance
	t = t.only(func(v value) bool { return v.rough })
	t.query.rough, t.query.stretch = false, math.Exp(t.stretch*random.NormFloat64())
	t.noise = make([]float64, len(t.values))
	for k := range t.noise {
		t.noise[k] = math.Sqrt(share*t.scatter) * random.NormFloat64()
	}
	return t
}
