package imaging

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const members, drawsPerMember = 16, 12

// ensemble draws models that fit about as well as the best.
//
// The curvature at one model is far too sure of itself: it knows neither other layerings, nor errors that a whole shot
// shares. So each member starts from the best or from a close rival, gains interfaces at random depths, weights the
// shots and parts of the spread at random (Rubin's Bayesian bootstrap), and is fitted again. Only then are models drawn
// from its curvature.
func (o objective) ensemble(best fit, rivals []fit, random *rand.Rand) []Model {
	const nearlyAsGood = 8 // in the score
	if best.Knots.count() > 1 {
		for k := range rivals {
			rivals[k], _ = o.scales.withKnots(rivals[k])
		}
	}
	quick := o.quick()
	limit := quick.refine(best, 2).score() + nearlyAsGood
	starts := append([]fit{best}, slices.DeleteFunc(quick.refineAll(rivals, 6), func(f fit) bool { return !(f.score() < limit) })...)
	seed, models := random.Uint64(), make([]Model, members*drawsPerMember)
	o.team.each(members, func(k int) {
		random, start := rand.New(rand.NewPCG(seed, uint64(k))), starts[0]
		if k%4 >= 2 {
			start = starts[k/4%len(starts)]
		}
		member := o.resampled(k%2, random)
		start.Model = o.space.withMoreInterfaces(start.clone(), (float64(k)+random.Float64())/members, random)
		member.drawAround(member.refine(start, 4), random, models[k*drawsPerMember:][:drawsPerMember])
	})
	return models
}

// resampled takes every other frequency, with random weights on the shots and on blocks of neighbouring receivers.
func (o objective) resampled(first int, random *rand.Rand) objective {
	const blocks = 6
	var ofBlock [blocks]float64
	for k := range ofBlock {
		ofBlock[k] = (1 + random.ExpFloat64()) / 2
	}
	factors := make([]float64, len(o.traces))
	for _, g := range o.gathers {
		ofShot := random.ExpFloat64()
		for n := g.first; n < g.end; n++ {
			block := int(blocks * (o.traces[n].At[0] - o.scales.Spread[0][0]) / (o.scales.Spread[0].span() + 1e-6))
			factors[n] = math.Sqrt(ofShot * ofBlock[block])
		}
	}
	o.weights, o.gains = o.weights.times(first, 2, func(_, n int) float64 { return factors[n] }), false
	return o
}

// withMoreInterfaces adds a faint interface within the waves' reach, at a given share of it, and two strong ones
// below, where the records may say nothing. Every interface then keeps near its depth.
func (s space) withMoreInterfaces(m Model, share float64, random *rand.Rand) Model {
	for k := 1; k < len(m.Layers); k++ {
		m.Layers[k].depth = gaussian{math.Log(m.Layers[k].Top), 0.25}
	}
	add := func(depths Range, share float64, step gaussian) {
		depth := depths[0] * math.Pow(depths[1]/depths[0], share)
		if k := s.split(&m, depth); k > 0 {
			l := &m.Layers[k]
			l.known.Top, l.depth, l.step = Range{depth / 2, 2 * depth}, gaussian{math.Log(depth), 0.05}, step
		}
	}
	reach, deepest := s.Wavelengths[1]/3, s.deepest()
	add(Range{s.Wavelengths[0] / 4, reach}, share, gaussian{0, 0.05})
	add(Range{reach, math.Sqrt(reach * deepest)}, random.Float64(), gaussian{0.1, 0.3})
	add(Range{math.Sqrt(reach * deepest), deepest}, random.Float64(), gaussian{0.1, 0.3})
	return m
}

// drawAround fills models from the Gaussian that has the cost's curvature at a fit.
func (o objective) drawAround(f fit, random *rand.Rand, models []Model) {
	for k := range models {
		models[k] = f.Model
	}
	variables := o.space.variables(&f.Model)
	if len(variables) == 0 || !o.team.goOn() {
		return
	}
	o.facts *= 4 // the resampling has supplied most of the variance that the records leave
	_, curvature := o.expand(&f.Model, variables, o.compare(&f.Model, variables, f.gains))
	for k := range variables { // where the curvature is nearly nil, it says nothing of how far a variable may go
		curvature.SetSym(k, k, curvature.At(k, k)+1/(0.5*0.5))
	}
	var factors mat.Cholesky
	if !factors.Factorize(curvature) {
		return
	}
	var step mat.VecDense
	normal := mat.NewVecDense(len(variables), nil)
	for k := range models {
		for n := range variables {
			normal.SetVec(n, random.NormFloat64())
		}
		_ = step.SolveVec(factors.RawU(), normal) // the factor's diagonal is at least 2
		drawn := moved(&f.Model, variables, step.RawVector().Data)
		o.space.variables(&drawn)
		models[k] = drawn
	}
}
