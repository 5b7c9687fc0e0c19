package imaging

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// objective is minus the logarithm of a model's probability, given the records:
//
//	½·facts·ln(misfit + floor) + ½·Σ surprises².
//
// The logarithm comes from not knowing the size of the errors. They are correlated, so facts, the number of independent
// values, is far below the number of values.
type objective struct {
	*spectra
	space   space
	weights weights
	facts   float64
	gains   bool // are solved for
	rough   bool // the spectra are computed quickly
	team    workers
}

// quick takes every other frequency, roughly. It serves to choose among models.
func (o objective) quick() objective {
	o.weights, o.rough = o.weights.times(0, 2, func(int, int) float64 { return 1 }), true
	return o
}

// misfitFloor stands for the error of the computation itself, which must not be fitted.
const misfitFloor = 0.002

// fit is a model with its geophones' gains, and what an objective makes of it.
type fit struct {
	Model
	gains        []float64
	misfit, cost float64
}

func (o objective) cost(m Model, misfit float64) float64 {
	surprises := o.space.surprises(m)
	return (o.facts*math.Log(misfit+misfitFloor) + floats.Dot(surprises, surprises)) / 2
}

// evaluate brings a model within its limits, and finds its cost.
func (o objective) evaluate(f fit) fit {
	o.space.variables(&f.Model)
	f.misfit = o.compare(&f.Model, nil, f.gains).misfit
	if f.cost = o.cost(f.Model, f.misfit); math.IsNaN(f.cost) {
		f.cost = math.Inf(1)
	}
	return f
}

// expand returns the gradient and the curvature of the cost, by the logarithms of the variables.
func (o objective) expand(m *Model, variables []variable, c comparison) (gradient []float64, curvature *mat.SymDense) {
	precision, surprises := o.facts/(c.misfit+misfitFloor), o.space.surprises(*m)
	gradient, curvature = floats.ScaleTo(make([]float64, len(variables)), precision, c.slope), &mat.SymDense{}
	slopes := mat.NewDense(len(variables), len(surprises), nil)
	for k, v := range variables {
		value, row := *v.value, slopes.RawRowView(k)
		*v.value *= math.Exp(nudge)
		floats.Scale(1/nudge, floats.SubTo(row, o.space.surprises(*m), surprises))
		*v.value = value
		gradient[k] += floats.Dot(row, surprises)
	}
	curvature.ScaleSym(precision, c.product)
	curvature.SymRankK(curvature, 1, slopes)
	return gradient, curvature
}

// refine descends by the method of Levenberg and Marquardt, within the limits.
func (o objective) refine(f fit, iterations int) fit {
	const enough, trials = 0.1, 5 // a fall in the cost that is not worth another step
	f.Model = f.clone()
	damping := 100.0 // holds a variable of which nothing is known to steps of about a tenth
	for iteration := 0; ; iteration++ {
		variables := o.space.variables(&f.Model)
		if iteration == iterations || len(variables) == 0 || !o.team.goOn() {
			return o.evaluate(f)
		}
		c := o.compare(&f.Model, variables, f.gains)
		gradient, curvature := o.expand(&f.Model, variables, c)
		before, next := o.cost(f.Model, c.misfit), fit{cost: math.Inf(1)}
		if o.gains {
			f.gains = c.gains
		}
		for trial := 0; trial < trials && !(next.cost < before); trial++ {
			next = o.evaluate(fit{Model: moved(&f.Model, variables, descent(variables, gradient, curvature, damping)), gains: f.gains})
			damping *= 6
		}
		if damping /= 6 * 4; !(next.cost < before) {
			return o.evaluate(f)
		}
		if f = next; before-next.cost < enough && iteration > 1 {
			return f
		}
	}
}

// descent is the damped Newton step. A variable that presses against a limit stays there.
func descent(variables []variable, gradient []float64, curvature *mat.SymDense, damping float64) []float64 {
	damped, step := mat.NewSymDense(len(variables), nil), mat.NewVecDense(len(variables), nil)
	damped.CopySym(curvature)
	for k, v := range variables {
		damped.SetSym(k, k, damped.At(k, k)+damping)
		if *v.value <= v.limits[0] && gradient[k] > 0 || *v.value >= v.limits[1] && gradient[k] < 0 {
			damped.SetSym(k, k, 1e6*damped.At(k, k))
		}
	}
	var factors mat.Cholesky
	if factors.Factorize(damped) {
		_ = factors.SolveVecTo(step, mat.NewVecDense(len(gradient), gradient)) // a poor step is refused by its cost
	}
	const longest = 0.5
	step.ScaleVec(-min(1, longest/step.Norm(math.Inf(1))), step)
	return step.RawVector().Data
}

// moved returns a copy of the model that the variables belong to, after a step in their logarithms.
func moved(m *Model, variables []variable, step []float64) Model {
	saved := make([]float64, len(variables))
	for k, v := range variables {
		saved[k], *v.value = *v.value, v.limits.clamp(*v.value*math.Exp(step[k]))
	}
	result := m.clone()
	for k, v := range variables {
		*v.value = saved[k]
	}
	return result
}

// refineAll returns the refined fits, the best first.
func (o objective) refineAll(fits []fit, iterations int) []fit {
	refined := make([]fit, len(fits))
	o.team.each(len(fits), func(k int) { refined[k] = o.refine(fits[k], iterations) })
	slices.SortStableFunc(refined, func(a, b fit) int { return cmp.Compare(a.score(), b.score()) })
	return refined
}

// worthOfALayer is the fall in the cost that a further layer must earn. So must a water table, and sideways variation.
const worthOfALayer = 4

// score is the cost, with what the layers and the water table must earn.
func (f fit) score() float64 {
	score := f.cost + worthOfALayer*float64(len(f.Layers))
	if f.WaterTable > 0 {
		score += worthOfALayer
	}
	return score
}
