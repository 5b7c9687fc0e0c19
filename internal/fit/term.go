// Package fit finds the grounds that explain some data. It minimises minus the logarithm of a ground's probability,
//
//	cost = Σ terms + ½·Σ (prior residuals)²,
//
// by the method of Gauss and Newton from many starts, and draws an ensemble of the grounds that do about as well as the best.
package fit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/ground"
)

// Term is minus the logarithm of the likelihood of one kind of data. It never changes, so goroutines may share it.
type Term interface {
	// Expand gives the cost, and its derivatives if there are any unknowns.
	Expand(m ground.Model, unknowns []ground.Unknown) Expansion

	// Residual is what a ground leaves unexplained.
	Residual(m ground.Model) Residual

	// Reweighted weighs the data by how well any of some grounds explains them, and takes the size of its errors from the first.
	// Earlier weights have no part in it.
	Reweighted(models ...ground.Model) Term

	// Resampled weights the data at random, as the errors of another survey of the same ground would.
	Resampled(random *rand.Rand) Term

	// At does once the work that Expand, Residual and Reweighted need for one ground. They must then be given no other.
	At(m ground.Model, unknowns []ground.Unknown) Term

	// Rough is a quick approximation, which serves to choose among grounds.
	Rough() Term

	// Smooth is a rough term that has fewer local minima, for the first steps from a poor start.
	Smooth() Term

	// Shallow is a rough term for the data that show the top of the ground best.
	Shallow() Term
}

// Expansion is a cost to second order, in the logarithms of some unknowns.
type Expansion struct {
	Cost      float64
	Gradient  []float64
	Curvature *mat.SymDense // JᵀJ, after Gauss and Newton
}

// Residual is in shares of the data's weighted energy.
type Residual struct {
	Whole      float64
	Systematic float64 // the part that is not noise, but ground that the model lacks

	// Unexplained is the fall in the cost that a model without that lack would give.
	Unexplained float64
}

// Objective is the whole cost.
type Objective struct {
	Prior   ground.Prior
	Terms   []Term
	Workers Workers
}

// with replaces each term.
func (o Objective) with(change func(Term) Term) Objective {
	terms := make([]Term, len(o.Terms))
	for k, term := range o.Terms {
		terms[k] = change(term)
	}
	o.Terms = terms
	return o
}

// Reweighted reweights each term.
func (o Objective) Reweighted(models ...ground.Model) Objective {
	return o.with(func(t Term) Term { return t.Reweighted(models...) })
}

// Residual has the shares of the first term, which the others only add to.
func (o Objective) Residual(m ground.Model) Residual {
	r := o.Terms[0].Residual(m)
	for _, term := range o.Terms[1:] {
		r.Unexplained += term.Residual(m).Unexplained
	}
	return r
}

// Expand sums the prior's expansion and those of the terms.
func (o Objective) Expand(m ground.Model, unknowns []ground.Unknown) Expansion {
	sum := o.expandPrior(m, unknowns)
	for _, term := range o.Terms {
		e := term.Expand(m, unknowns)
		sum.Cost += e.Cost
		if len(unknowns) > 0 {
			floats.Add(sum.Gradient, e.Gradient)
			sum.Curvature.AddSym(sum.Curvature, e.Curvature)
		}
	}
	if math.IsNaN(sum.Cost) {
		sum.Cost = math.Inf(1)
	}
	return sum
}

func (o Objective) expandPrior(m ground.Model, unknowns []ground.Unknown) Expansion {
	residuals := o.Prior.Residuals(m)
	e := Expansion{Cost: floats.Dot(residuals, residuals) / 2}
	if len(unknowns) == 0 {
		return e
	}
	e.Gradient, e.Curvature = make([]float64, len(unknowns)), mat.NewSymDense(len(unknowns), nil)
	if atKnots := slices.IndexFunc(unknowns, func(u ground.Unknown) bool { return u.Column != ground.Everywhere }); m.Section != nil && atKnots >= 0 {
		unknowns = unknowns[:atKnots] // a section's factors have no part in these residuals
	}
	slopes := mat.NewDense(len(unknowns), len(residuals), nil)
	m.Nudged(unknowns, func(k int, nudged ground.Model) {
		row := floats.SubTo(slopes.RawRowView(k), o.Prior.Residuals(nudged), residuals)
		floats.Scale(1/ground.Nudge, row)
		e.Gradient[k] = floats.Dot(row, residuals)
	})
	e.Curvature.SliceSym(0, len(unknowns)).(*mat.SymDense).SymOuterK(1, slopes)
	return e
}

// Workers share independent tasks. No result depends on their number.
type Workers struct {
	Context context.Context // once it ends, the work is cut short and its result is of no use
	Threads int
	Tick    func() // if set, is called often while the work advances, from any goroutine
}

// Each runs work(0) to work(count−1), in any order.
func (w Workers) Each(count int, work func(k int)) {
	if w.Threads <= 1 {
		for k := range count {
			work(k)
		}
		return
	}
	var group errgroup.Group
	group.SetLimit(w.Threads)
	for k := range count {
		group.Go(func() error { work(k); return nil })
	}
	_ = group.Wait() // no task fails
}

// GoOn is false once the work is no longer wanted.
func (w Workers) GoOn() bool {
	if w.Tick != nil {
		w.Tick()
	}
	return w.Context.Err() == nil
}
