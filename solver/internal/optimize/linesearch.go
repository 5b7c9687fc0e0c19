package optimize

import "gonum.org/v1/gonum/floats"

const (
	sufficientDecrease = 1e-4 // Armijo's constant
	firstChange        = 0.03 // the largest relative change in a step that has no curvature to go by
	largestChange      = 0.5  // the same for any other step
	maxTrials          = 6
)

// lineSearch backtracks along a direction, projected onto the bounds, with the penalty's factors held fixed.
type lineSearch struct {
	*Optimizer
	state    *State
	factors  []float64
	gradient []float64
}

func (l lineSearch) objective(p *point) float64 {
	return p.misfit/l.state.InitialMisfit + floats.Dot(l.factors, p.penalties)
}

// along returns the first point that lowers the objective enough, or nil.
// If scaled, the direction's own length is tried first.
//
// Enough is Armijo's condition along the projected path, f(x′) − f(x) ≤ c·gᵀ(x′ − x). A trial costs one forward solve
// for each shot. Wolfe's condition on the slope would add an adjoint solve to each.
func (l lineSearch) along(d []float64, scaled bool) (*point, error) {
	here, w := l.current, l.Space.workers
	change := l.largestChange(here.x, d)
	if !(w.dot(l.gradient, d) < 0) {
		return nil, nil
	}
	length := firstChange / change
	if scaled {
		length = min(1, largestChange/change)
	}
	for range maxTrials {
		x := w.addScaled(make([]float64, len(d)), here.x, length, d)
		l.Space.project(x)
		predicted := w.sum(len(x), func(lo, hi int) (sum float64) {
			for n := lo; n < hi; n++ {
				sum += l.gradient[n] * (x[n] - here.x[n])
			}
			return sum
		})
		if predicted >= 0 { // the bounds have bent the path uphill
			length /= 4
			continue
		}
		trial, err := l.evaluate(l.state, x)
		if err != nil {
			return nil, err
		}
		actual := l.objective(trial) - l.objective(here)
		if actual <= sufficientDecrease*predicted {
			return trial, nil
		}
		// Move to the minimum of the parabola through what is known, within limits.
		length *= min(max(predicted/(2*(predicted-actual)), 0.1), 0.5)
	}
	return nil, nil
}
