package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/ground"
)

// candidate is a model with its cost.
type candidate struct {
	ground.Model
	cost float64
}

// worthOfALayer is the fall in the cost that a further layer must earn. So must a water table.
// It is about one for each unknown that the records determine, as in Akaike's criterion.
const worthOfALayer = 4

// score is the cost, with what the layers and the water table must earn.
func (c candidate) score() float64 {
	score := c.cost + worthOfALayer*float64(len(c.Layers))
	if c.WaterTable > 0 {
		score += worthOfALayer
	}
	return score
}

// evaluate brings a model within its limits, and finds its cost.
func (o Objective) evaluate(m ground.Model) candidate {
	m, _ = o.Prior.Unknowns(m)
	return candidate{m, o.Expand(m, nil).Cost}
}

// The settings of Levenberg and Marquardt's method.
const (
	firstDamping = 100 // holds an unknown of which nothing is known to steps of about a tenth
	dampingRise  = 6   // after a step that fails
	dampingFall  = 4   // after one that succeeds
	mostTrials   = 5   // of one step
	longestStep  = 0.5 // in any logarithm
	leastFall    = 0.1 // in the cost: a smaller one is not worth another step
)

// refine descends by the method of Levenberg and Marquardt, within the limits.
func (o Objective) refine(m ground.Model, iterations int) candidate {
	damping := float64(firstDamping)
	for iteration := 0; ; iteration++ {
		var unknowns []ground.Unknown
		m, unknowns = o.Prior.Unknowns(m)
		if iteration == iterations || len(unknowns) == 0 || !o.Workers.GoOn() {
			return o.evaluate(m)
		}
		here := o.Expand(m, unknowns)
		next := candidate{cost: math.Inf(1)}
		for trial := 0; trial < mostTrials && next.cost >= here.Cost; trial++ {
			if trial > 0 {
				damping *= dampingRise
			}
			next = o.evaluate(m.Moved(unknowns, descent(m, unknowns, here, damping)))
		}
		if next.cost >= here.Cost {
			return o.evaluate(m)
		}
		if here.Cost-next.cost < leastFall && iteration > 1 {
			return next
		}
		m = next.Model
		damping /= dampingFall
	}
}

// damped is a copy of a curvature with more on its diagonal.
func damped(curvature *mat.SymDense, damping float64) *mat.SymDense {
	size := curvature.SymmetricDim()
	sum := mat.NewSymDense(size, nil)
	sum.CopySym(curvature)
	for k := range size {
		sum.SetSym(k, k, sum.At(k, k)+damping)
	}
	return sum
}

// descent is the damped Newton step. An unknown that presses against a limit stays there.
func descent(m ground.Model, unknowns []ground.Unknown, e Expansion, damping float64) []float64 {
	const held = 1e6 // times its curvature
	curvature := damped(e.Curvature, damping)
	for k, u := range unknowns {
		value, slope := u.Value(m), e.Gradient[k]
		if value <= u.Limits[0] && slope > 0 || value >= u.Limits[1] && slope < 0 {
			curvature.SetSym(k, k, held*curvature.At(k, k))
		}
	}
	step := mat.NewVecDense(len(unknowns), nil)
	var factors mat.Cholesky
	if factors.Factorize(curvature) {
		_ = factors.SolveVecTo(step, mat.NewVecDense(len(unknowns), e.Gradient)) // a poor step is refused by its cost
	}
	step.ScaleVec(-min(1, longestStep/step.Norm(math.Inf(1))), step)
	return step.RawVector().Data
}

// refineAll returns the refined models, the best first.
func (o Objective) refineAll(models []ground.Model, iterations int) []candidate {
	refined := make([]candidate, len(models))
	o.Workers.Each(len(models), func(k int) { refined[k] = o.refine(models[k], iterations) })
	return ranked(refined)
}

func ranked(candidates []candidate) []candidate {
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.score(), b.score()) })
	return candidates
}

// distinct leaves out each candidate that is less unlike a better one than a limit.
func distinct(candidates []candidate, limit float64) (kept []candidate) {
	for _, c := range ranked(candidates) {
		if !slices.ContainsFunc(kept, func(better candidate) bool { return ground.Unlikeness(better.Model, c.Model) < limit }) {
			kept = append(kept, c)
		}
	}
	return kept
}

// first gives the models of at most so many candidates.
func first(candidates []candidate, most int) []ground.Model {
	models := make([]ground.Model, min(len(candidates), most))
	for k := range models {
		models[k] = candidates[k].Model
	}
	return models
}
