package setup

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// margin is the fraction of the stability limit that a derived time step may use.
const margin = 0.93

// stiffness is what limits the time step in uniform ground, in m²/s².
func (s *Setup) stiffness(m problem.Material) float64 {
	return s.scheme.Stiffness(m.Lambda, m.Mu) / m.Density
}

func densities(m problem.Model) problem.Range {
	return material.Extent(m, func(m problem.Material) float64 { return m.Density })
}

// safeStiffness allows for the lightest node lying next to the stiffest.
func (s *Setup) safeStiffness(m problem.Model) float64 {
	stiffness := material.Extent(m, func(m problem.Material) float64 { return s.scheme.Stiffness(m.Lambda, m.Mu) })[1] / densities(m)[0]
	if len(m.Voids) > 0 {
		return besideVoid * stiffness
	}
	return stiffness
}

// deriveStep checks a given time step, and finds the longest that is stable for any model within the bounds.
func (s *Setup) deriveStep() error {
	if err := between("solver.timeStep", s.TimeStep, 0, maxDuration); err != nil {
		return err
	}
	if limit := s.scheme.StableStep(material.Extent(s.Initial, s.stiffness)[1]); s.TimeStep > limit {
		return problem.Invalid("solver.timeStep", "%g s is unstable on this mesh and initial model; use at most %g s, or leave it out", s.TimeStep, roundDown(limit))
	}
	reach := s.safeStiffness(s.Initial)
	if s.Observed() {
		if err := s.deriveBounds(); err != nil {
			return err
		}
		reach = s.boundedStiffness()
	}
	s.stableStep = roundDown(margin * s.scheme.StableStep(reach))
	return nil
}

// roundDown keeps two significant digits.
func roundDown(x float64) float64 {
	exponent := int(math.Floor(math.Log10(x))) - 1
	digits := math.Floor(x/math.Pow10(exponent) + 1e-9)
	rounded, err := strconv.ParseFloat(strconv.Itoa(int(digits))+"e"+strconv.Itoa(exponent), 64)
	if err != nil {
		return x
	}
	return rounded
}

// boundedStiffness is safeStiffness for any model within the bounds.
func (s *Setup) boundedStiffness() float64 {
	inverted := func(p problem.Parameter) bool { return slices.Contains(s.Optimizer.Parameters, p) }
	highest := func(p problem.Parameter) float64 {
		if inverted(p) {
			return s.Bounds[p][1]
		}
		return material.Span(s.Initial, p)[1]
	}
	density := densities(s.Initial)
	if !inverted(problem.Vs) {
		return s.scheme.Stiffness(highest(problem.Lambda), highest(problem.Mu)) * material.MPa / density[0]
	}
	vs := highest(problem.Vs)
	vp := max(highest(problem.Vp), math.Sqrt2*vs)
	if !inverted(problem.Vp) {
		vp = vs * math.Sqrt(2+material.Extent(s.Initial, func(m problem.Material) float64 { return m.Lambda / m.Mu })[1])
	}
	// At a given vp the stiffness is convex in vs², so it is highest at one of the bounds on vs.
	at := func(vs float64) float64 { return s.stiffness(problem.FromSpeeds(vs, vp, 1)) }
	highestStiffness := at(vs)
	if inverted(problem.Vp) {
		highestStiffness = max(highestStiffness, at(s.Bounds[problem.Vs][0]))
	}
	return highestStiffness * density[1] / density[0]
}

// timeStep also keeps a derived step short enough for the stage's pulse and duration.
func (s *Setup) timeStep(stage *Stage) float64 {
	const perPeriod, fewestSteps = 12, 32
	highest := max(stage.Highest, stage.Comparison.Band[1])
	return cmp.Or(s.TimeStep, min(s.stableStep, roundDown(min(1/(perPeriod*highest), stage.Duration/fewestSteps))))
}
