package fit

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// section is the fit of a section or a volume, as far as it has come.
type section struct {
	Objective // which holds the model's spectra
	model     ground.Model
	unknowns  []ground.Unknown
	smoothing
}

func (o Objective) beginSection(m ground.Model) *section {
	s := &section{}
	s.model, s.unknowns = o.Prior.Unknowns(m)
	s.Objective = o.with(func(t Term) Term { return t.At(s.model, s.unknowns) })
	return s
}

func logsOf(m ground.Model, unknowns []ground.Unknown) []float64 {
	logs := make([]float64, len(unknowns))
	for k, u := range unknowns {
		logs[k] = u.Step(1, u.Value(m))
	}
	return logs
}

// expand weighs the data anew, lets them shape the prior, and gives the whole cost.
func (s *section) expand() Expansion {
	const firstRounds, laterRounds = 5, 2
	rounds := laterRounds
	if len(s.strengths) == 0 {
		s.smoothing, rounds = newSmoothing(s.model.Roughness(s.unknowns)), firstRounds
	}
	s.Objective = s.Reweighted(s.model)
	data, logs := s.Expand(s.model, s.unknowns), logsOf(s.model, s.unknowns)
	for range rounds {
		s.learn(data, logs)
	}
	return s.plus(data, logs)
}

// refine takes up to so many steps of Levenberg and Marquardt, and returns the fall in the cost.
// The Jacobian at the end is left out unless it is wanted.
func (s *section) refine(iterations int, wantsJacobian bool) (total float64) {
	const (
		first, rise, fall = 25, 10, 2 // of the damping
		trials            = 3
		leastFall         = 1 // in the cost
	)
	damping := float64(first)
	for iteration := range iterations {
		here, gain := s.expand(), 0.0
		for trial := 0; !(gain > 0); trial++ {
			if trial == trials || !s.Workers.GoOn() {
				return total
			}
			if gain = s.tryStep(here, damping, wantsJacobian || iteration+1 < iterations); !(gain > 0) {
				damping *= rise
			}
		}
		if total += gain; gain < leastFall {
			break
		}
		damping = max(damping/fall, leastDamping)
	}
	return total
}

// stepWithinLimits is the damped Newton step, or nil if there is none. An unknown that would cross a limit is tied to it, and
// the step is found again: the others' steps counted on its moving.
func (s *section) stepWithinLimits(here Expansion, damping float64) (step []float64) {
	const rounds, tie = 4, 1e6 // the second is times an unknown's curvature
	curvature, gradient := damped(here.Curvature, damping), slices.Clone(here.Gradient)
	tied := map[int]bool{}
	for range rounds {
		root := dense.InverseRoot(curvature)
		if root == nil {
			return nil
		}
		step = newtonStep(root, gradient)
		before := len(tied)
		for k, u := range s.unknowns {
			value := u.Value(s.model)
			if moved := u.After(value, step[k]); !u.Limits.Holds(moved) && !tied[k] {
				stiffness := tie * curvature.At(k, k)
				curvature.SetSym(k, k, stiffness)
				gradient[k], tied[k] = -stiffness*u.Step(value, u.Limits.Clamp(moved)), true
			}
		}
		if len(tied) == before {
			break
		}
	}
	floats.Scale(min(1, longestStep/floats.Norm(step, math.Inf(1))), step)
	return step
}

// tryStep returns the fall in the cost, and keeps the step if there is any.
func (s *section) tryStep(here Expansion, damping float64, wantsJacobian bool) float64 {
	step := s.stepWithinLimits(here, damping)
	if step == nil {
		return 0
	}
	m, unknowns := s.Prior.Unknowns(s.model.Moved(s.unknowns, step))
	next := s.with(func(t Term) Term {
		if wantsJacobian {
			return t.At(m, unknowns)
		}
		return t.At(m, nil)
	})
	fall := here.Cost - next.Expand(m, nil).Cost - s.cost(logsOf(m, unknowns))
	if fall > 0 {
		s.Objective, s.model, s.unknowns = next, m, unknowns
	}
	return fall
}

// RefineSection takes up to so many steps.
func (o Objective) RefineSection(m ground.Model, iterations int) ground.Model {
	s := o.beginSection(m)
	s.refine(iterations, false)
	return s.model
}

// SectionPosterior takes up to so many steps, and draws an ensemble from a Gaussian that has the cost's curvature there.
// It has no Alternatives, and no Ensemble either if the curvature has no inverse.
func (o Objective) SectionPosterior(m ground.Model, iterations int, random *rand.Rand) Posterior {
	s := o.beginSection(m)
	s.refine(iterations, true)
	return s.posterior(random)
}

func (s *section) posterior(random *rand.Rand) Posterior {
	const (
		pairs = 48
		core  = 0.85 // of the standard deviation: at the same variance, heavy tails leave a narrower 90 % interval than a Gaussian's
	)
	root := dense.InverseRoot(damped(s.expand().Curvature, leastDamping))
	p := Posterior{Best: s.model, Residual: s.Residual(s.model)}
	var step mat.VecDense
	normal := mat.NewVecDense(len(s.unknowns), nil)
	for k := 0; k < pairs && root != nil; k++ {
		for n := range s.unknowns {
			normal.SetVec(n, core*random.NormFloat64())
		}
		step.MulVec(root, normal)
		for range 2 { // opposite draws keep the mean where it is
			draw, _ := s.Prior.Unknowns(s.model.Moved(s.unknowns, step.RawVector().Data))
			p.Ensemble = append(p.Ensemble, draw.Rounded())
			step.ScaleVec(-1, &step)
		}
	}
	return p
}
