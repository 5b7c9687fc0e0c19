package setup

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Derived bounds reach from the initial model's lowest modulus times softest to its highest times stiffest.
const softest, stiffest = 0.25, 2.5

// BoundsField names the bounds of a parameter as the spec does.
func BoundsField(p problem.Parameter) string {
	return "optimizer.bounds." + [...]string{"lambdaMPa", "muMPa", "vs", "vp"}[p]
}

// deriveBounds fills in the bounds that are not given. Under a given time step, it lowers them until they are stable.
func (s *Setup) deriveBounds() error {
	bounded := s.Optimizer.Parameters
	if s.vsAlone() {
		bounded = []problem.Parameter{problem.Vs, problem.Vp}
	}
	for _, p := range bounded {
		if err := s.checkBounds(p); err != nil {
			return err
		}
	}
	for raise := stiffest; ; raise = max(raise-0.01, 1) {
		s.setBounds(raise)
		limit := s.scheme.StableStep(s.boundedStiffness())
		switch {
		case s.TimeStep <= limit && raise < stiffest:
			s.warn("solver.timeStep lets the moduli rise only to %.2f times the initial model's highest; shorten it to allow more", raise)
			return s.checkSpeedBounds()
		case s.TimeStep <= limit:
			return s.checkSpeedBounds()
		case raise == 1:
			return problem.Invalid("solver.timeStep", "%g s is unstable for models at the upper optimizer.bounds; use at most %g s, lower the bounds, or leave it out", s.TimeStep, roundDown(limit))
		}
	}
}

func (s *Setup) checkBounds(p problem.Parameter) error {
	given, span := s.Optimizer.Bounds[p], material.Span(s.Initial, p)
	if given == (problem.Range{}) {
		return nil
	}
	lowest := map[problem.Parameter]float64{problem.Mu: minModulusMPa, problem.Vs: 1, problem.Vp: 1}[p]
	if err := cmp.Or(wide(BoundsField(p), given), between(BoundsField(p), given[0], lowest, maxModulusMPa), between(BoundsField(p), given[1], lowest, maxModulusMPa)); err != nil {
		return err
	}
	if span[0] >= given[0]*(1-1e-9) && span[1] <= given[1]*(1+1e-9) {
		return nil
	}
	if s.Initial.Grid == nil {
		return problem.Invalid(BoundsField(p), "%v must hold the initial model, which spans %.6g to %.6g", given, span[0], span[1])
	}
	s.warn("the initial model spans %.4g to %.4g, and is clipped to spec.%s", span[0], span[1], BoundsField(p))
	return nil
}

func (s *Setup) setBounds(raise float64) {
	for _, p := range s.Optimizer.Parameters {
		span, factors := material.Span(s.Initial, p), problem.Range{softest, raise}
		switch p {
		case problem.Lambda: // which may start at zero
			span[1] = max(span[1], material.Span(s.Initial, problem.Mu)[1])
		case problem.Vs, problem.Vp:
			factors = problem.Range{math.Sqrt(softest), math.Sqrt(raise)}
		}
		s.Bounds[p] = cmp.Or(s.Optimizer.Bounds[p], problem.Range{factors[0] * span[0], factors[1] * span[1]})
	}
	// Vp moves with Vs alone too, so bounds given for it hold. Derived ones leave room for the highest Vs.
	if given := s.Optimizer.Bounds[problem.Vp]; given != (problem.Range{}) {
		s.Bounds[problem.Vp] = given
	} else if slices.Contains(s.Optimizer.Parameters, problem.Vp) {
		s.Bounds[problem.Vp][1] = max(s.Bounds[problem.Vp][1], math.Sqrt2*s.Bounds[problem.Vs][1])
	}
}

func (s *Setup) vsAlone() bool {
	return slices.Equal(s.Optimizer.Parameters, []problem.Parameter{problem.Vs})
}

// checkSpeedBounds checks that every node can keep the bounds of Vs and of Vp at once. One that starts within both can.
func (s *Setup) checkSpeedBounds() error {
	vs, vp := s.Bounds[problem.Vs], s.Bounds[problem.Vp]
	ratio := problem.Range{math.Inf(1), math.Sqrt2} // of Vp to Vs: what the least and the most can be made
	if s.vsAlone() {
		ratio = material.Extent(s.Initial, func(m problem.Material) float64 { return math.Sqrt(2 + m.Lambda/m.Mu) })
	}
	if s.Initial.Grid != nil && vp != (problem.Range{}) && (vs[0]*ratio[1] > vp[1] || vs[1]*ratio[0] < vp[0]) {
		return problem.Invalid(BoundsField(problem.Vp), "%v cannot be kept together with Vs in [%.4g %.4g], at the initial model's ratios of Vp to Vs", vp, vs[0], vs[1])
	}
	return nil
}
