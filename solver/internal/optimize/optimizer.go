// Package optimize minimises misfit plus penalty by L-BFGS with bounds, one iteration at a time.
package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Objective is the misfit of the wave solves, as engine.Session provides it.
type Objective interface {
	SetModel(lambda, mu []float64)
	Misfit() (float64, error)
	Probe() error
	Gradient(lambda, mu []float64) error

	Shots() int // forward solves in a Misfit or Probe
	Early() int // adjoint solves in one; Gradient does the rest
}

// Optimizer works through one stage.
type Optimizer struct {
	Space          *Space
	Mesh           mesh.Mesh
	Settings       problem.Optimizer
	Regularization problem.Regularization
	Stage          problem.Stage
	Objective      Objective
	Wavelength     float64         // m: the shortest that the stage compares
	Truth          *material.Nodal // nil if unknown

	current *point // caches the penalty at State.X
}

// point is a model and what is known of the objective there.
type point struct {
	x                               []float64
	misfit                          float64
	penalties                       []float64 // of each parameter
	misfitGradient, penaltyGradient []float64
}

// Begin starts a stage from the state's model, with no memory of curvature.
func (o *Optimizer) Begin(s *State) error {
	s.StageIteration, s.Stalled, s.Pairs, s.Withheld, s.Concluded = 0, false, nil, nil, false
	o.Space.project(s.X) // an earlier release may have let it stray
	start, err := o.evaluate(s, s.X)
	if err != nil {
		return err
	}
	if start.misfitGradient, err = o.gradient(s, s.X); err != nil {
		return err
	}
	if err := o.measureSensitivity(s); err != nil {
		return err
	}
	s.InitialMisfit = start.misfit
	o.accept(s, start, Row{})
	return nil
}

// Reevaluate brings the misfit and its gradient up to date with an objective that has changed a little. Without it, a line
// search would compare values of two objectives, and could stall. The history stays, and the solves are not counted.
func (o *Optimizer) Reevaluate(s *State) (err error) {
	o.Space.project(s.X)
	if s.Misfit, err = Misfit(o.Objective, o.Space, s.X); err == nil {
		s.Gradient, err = Gradient(o.Objective, o.Space, s.X)
	}
	return err
}

// Iterate takes one step, or marks the state as stalled if it finds none.
func (o *Optimizer) Iterate(s *State) error {
	if o.current == nil {
		o.current = o.penalize(s.X)
		o.current.misfit, o.current.misfitGradient = s.Misfit, s.Gradient
	}
	here, precondition := o.current, o.preconditioner(s)
	c := curvature{o.Space.workers, o.Space.Nodes(), o.factors(s)}
	g := c.scaled(1/s.InitialMisfit, s.Gradient)
	for k, factor := range c.factors {
		if factor != 0 {
			c.addScaled(part(o.Space, g, k), part(o.Space, g, k), factor, part(o.Space, here.penaltyGradient, k))
		}
	}
	free := c.scaled(1, g)
	o.Space.hold(free, s.X, g)
	search := lineSearch{o, s, c.factors, g}
	direction := c.direction
	if o.Settings.Preconditioner == problem.Mass && o.Space.Parameters[0] == problem.Lambda {
		direction = c.separateDirections // or λ, to which the data respond far less, would lag
	}

	// If the search fails, try without the bias, and then without the history.
	for {
		d, scaled := direction(free, s.Pairs, precondition)
		for _, d := range o.withBias(d, s.Iteration) {
			o.Space.hold(d, s.X, g)
			next, err := search.along(d, scaled)
			if err != nil {
				return err
			}
			if next != nil {
				return o.advance(s, next, c.factors)
			}
		}
		if s.Pairs = nil; !scaled {
			s.Stalled = true
			return nil
		}
	}
}

func (o *Optimizer) advance(s *State, next *point, factors []float64) (err error) {
	if next.misfitGradient, err = o.gradient(s, next.x); err != nil {
		return err
	}
	if len(s.Pairs) >= o.Settings.HistorySize {
		s.Pairs = slices.Delete(s.Pairs, 0, 1)
	}
	w := o.Space.workers
	s.Pairs = append(s.Pairs, newPair(w, o.current, next, s.InitialMisfit))
	s.StageIteration, s.Iteration, s.Concluded = s.StageIteration+1, s.Iteration+1, false
	step := w.addScaled(make([]float64, len(s.X)), next.x, -1, s.X)
	o.accept(s, next, Row{
		Penalty: s.InitialMisfit * floats.Dot(factors, next.penalties),
		Step:    o.largestChange(s.X, step), Change: math.Sqrt(w.dot(step, step) / w.dot(next.x, next.x)),
	})
	return nil
}

func (o *Optimizer) accept(s *State, p *point, row Row) {
	o.current = p
	s.X, s.Misfit, s.Gradient = p.x, p.misfit, p.misfitGradient
	row.Stage, row.Iteration, row.Misfit, row.WaveSolves = s.Stage, s.Iteration, s.Misfit, s.WaveSolves
	if o.Truth != nil {
		ground, volumes := o.Space.Ground(s.X), o.Mesh.Volumes()
		row.ModelError = &[2]float64{
			material.RelativeError(ground.Lambda, o.Truth.Lambda, volumes), material.RelativeError(ground.Mu, o.Truth.Mu, volumes),
		}
	}
	s.History = append(s.History, row)
}

// factors gives each parameter's penalty its weight, for the objective divided by the stage's initial misfit.
func (o *Optimizer) factors(s *State) []float64 {
	factors := make([]float64, len(o.Space.Parameters))
	if o.Regularization.Penalty == problem.NoPenalty {
		return factors
	}
	done := float64(s.StageIteration) / float64(max(o.Stage.Iterations-1, 1))
	ratio := o.Stage.Ratio[0] + done*(o.Stage.Ratio[1]-o.Stage.Ratio[0])
	for k := range factors {
		misfit, penalty := o.Space.workers.norm(part(o.Space, s.Gradient, k)), o.Space.workers.norm(part(o.Space, o.current.penaltyGradient, k))
		switch {
		case o.Stage.Factor > 0:
			factors[k] = o.Stage.Factor / s.InitialMisfit
		case penalty > 0: // uniform ground has no gradient to match
			factors[k] = ratio * misfit / penalty / s.InitialMisfit
		}
	}
	return factors
}

// withBias lists the directions to try: λ's leaning on μ's while that is due, and then the plain one.
func (o *Optimizer) withBias(d []float64, iteration int) [][]float64 {
	lambda, mu := o.Space.of(d, problem.Lambda), o.Space.of(d, problem.Mu)
	if iteration >= o.Settings.BiasIterations || lambda == nil || mu == nil || floats.Norm(mu, 2) == 0 {
		return [][]float64{d}
	}
	weight, biased := 1-float64(iteration)/float64(o.Settings.BiasIterations), slices.Clone(d)
	leaning := o.Space.of(biased, problem.Lambda)
	floats.Scale(1-weight, leaning)
	floats.AddScaled(leaning, weight*floats.Norm(lambda, 2)/floats.Norm(mu, 2), mu)
	return [][]float64{biased, d}
}

func (o *Optimizer) largestChange(x, d []float64) float64 {
	ofPiece := make([]float64, len(d)/pieceLength+1)
	o.Space.workers.pieces(len(d), func(lo, hi int) {
		largest := 0.0
		for n := lo; n < hi; n++ {
			largest = max(largest, math.Abs(d[n])/o.Space.size(x, n))
		}
		ofPiece[lo/pieceLength] = largest
	})
	return slices.Max(ofPiece)
}

func (o *Optimizer) penalize(x []float64) *point {
	p := &point{x: x, penalties: make([]float64, len(o.Space.Parameters))}
	if o.Regularization.Penalty == problem.NoPenalty {
		return p
	}
	p.penaltyGradient = make([]float64, len(x))
	for k := range p.penalties {
		p.penalties[k] = o.Space.Penalize(o.Regularization, o.Mesh, k, x, p.penaltyGradient)
	}
	return p
}

// Misfit sets the model and evaluates it.
func Misfit(objective Objective, space *Space, x []float64) (float64, error) {
	ground := space.Ground(x)
	objective.SetModel(ground.Lambda, ground.Mu)
	return objective.Misfit()
}

// Gradient follows Misfit at the same x.
func Gradient(objective Objective, space *Space, x []float64) ([]float64, error) {
	lambda, mu := make([]float64, space.Nodes()), make([]float64, space.Nodes())
	if err := objective.Gradient(lambda, mu); err != nil {
		return nil, err
	}
	return space.pullBack(x, lambda, mu), nil
}

func (o *Optimizer) evaluate(s *State, x []float64) (p *point, err error) {
	p = o.penalize(x)
	s.WaveSolves += int64(o.Objective.Shots() + o.Objective.Early())
	p.misfit, err = Misfit(o.Objective, o.Space, x)
	return p, err
}

func (o *Optimizer) gradient(s *State, x []float64) ([]float64, error) {
	s.WaveSolves += int64(o.Objective.Shots() - o.Objective.Early())
	return Gradient(o.Objective, o.Space, x)
}
