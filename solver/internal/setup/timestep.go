package setup

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const (
	// margin is the fraction of the stability limit that a derived time step may use.
	margin = 0.93

	// A derived β is betaScale·vp/thickness. The published PML has 400 /s at 346 m/s over 6.25 m.
	betaScale = 7.2

	// Derived bounds reach from the initial model's lowest modulus times softest to its highest times stiffest.
	softest, stiffest = 0.25, 2.5
)

// BoundsField names the bounds of a parameter as the spec does.
func BoundsField(p problem.Parameter) string {
	return "optimizer.bounds." + [...]string{"lambdaMPa", "muMPa", "vs", "vp"}[p]
}

// stiffness is what limits the time step in uniform ground, in m²/s².
func (s *Setup) stiffness(m problem.Material) float64 {
	return s.scheme.Stiffness(m.Lambda, m.Mu) / m.Density
}

func densities(m problem.Model) problem.Range {
	return material.Extent(m, func(m problem.Material) float64 { return m.Density })
}

// safeStiffness allows for the lightest node lying next to the stiffest.
func (s *Setup) safeStiffness(m problem.Model) float64 {
	return material.Extent(m, func(m problem.Material) float64 { return s.scheme.Stiffness(m.Lambda, m.Mu) })[1] / densities(m)[0]
}

func (s *Setup) deriveScheme() error {
	pml := s.Domain.PML
	thickness := float64(s.Mesh.PMLElements) * s.Mesh.ElementSize
	s.scheme = wave.Scheme{Mesh: s.Mesh, Double: s.Double, PML: wave.PML{
		Alpha: pml.Alpha, Exponent: pml.Exponent, Beta: cmp.Or(pml.Beta, betaScale*material.Span(s.Initial, problem.Vp)[1]/thickness),
	}}
	if a := s.Attenuation; a != nil {
		band := cmp.Or(a.Band, problem.Range{s.Highest(0) / 6, 1.5 * s.Highest(0)})
		s.scheme.Attenuation = wave.ConstantQ(a.Q, band[0], band[1])
	}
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

// deriveBounds fills in the bounds that are not given. Under a given time step, it lowers them until they are stable.
func (s *Setup) deriveBounds() error {
	for _, p := range s.Optimizer.Parameters {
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
			return nil
		case s.TimeStep <= limit:
			return nil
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
func (s *Setup) timeStep(stage int) float64 {
	const perPeriod, fewestSteps = 12, 32
	highest := max(s.Highest(stage), s.Stages[stage].Comparison.Band[1])
	return cmp.Or(s.TimeStep, min(s.stableStep, roundDown(min(1/(perPeriod*highest), s.Stages[stage].Duration/fewestSteps))))
}

func steps(duration, timeStep float64) float64 { return math.Ceil(duration/timeStep - 1e-6) }

func (s *Setup) checkTimeAxes() error {
	traces := float64(s.LargestGather())
	return each("continuation", s.Stages, func(field string, k int, stage problem.Stage) error {
		dt := s.timeStep(k)
		count := steps(stage.Duration, dt)
		if !(count >= wave.MinSteps && count <= MaxSteps) {
			return problem.Invalid(field+".duration", "%g s takes %.0f steps of solver.timeStep %g s; it must take from %d to %d", stage.Duration, count, dt, wave.MinSteps, MaxSteps)
		}
		if traces*count > MaxGather {
			return problem.Invalid(field+".duration", "%.0f time steps at %.0f traces make %.3g samples in a shot; the limit is %.3g, so shorten it or use fewer receivers",
				count, traces, traces*count, float64(MaxGather))
		}
		if s.Synthetic != nil {
			if fine, _ := s.FineScheme(k); fine.Steps > 4*MaxSteps {
				return problem.Invalid("observations.synthetic.model", "is so stiff that stage %d takes %d time steps; the limit is %d", k+1, fine.Steps, 4*MaxSteps)
			}
		}
		c, nyquist := s.Comparison(k), 0.5/dt
		if g := s.Receivers.Geophone; g != nil && g.Frequency > nyquist/2 {
			return problem.Invalid("receivers.geophone.frequency", "must be below %.4g Hz at a time step of %g s", nyquist/2, dt)
		}
		if c.Band[1] > nyquist/2 {
			return problem.Invalid(field+".processing.band", "must end below %.4g Hz at a time step of %g s", nyquist/2, dt)
		}
		if c.Trigger+c.Window[0] >= stage.Duration {
			return problem.Invalid(field+".processing.window", "starts after the stage's duration")
		}
		return nil
	})
}
