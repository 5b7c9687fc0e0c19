package solver

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/optimize"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// GradientCheck says what CheckGradient tries.
type GradientCheck struct {
	Stage int // from 0

	// Points are x, y and depth; each stands for its nearest node. Without any, one node of each kind is tried.
	Points [][3]float64

	// Double computes the check in double precision, which differences need to mean much.
	// Synthetic observations keep the problem's own precision.
	Double bool
}

// Derivative is one entry of a gradient, per MPa or per m/s, computed both ways.
type Derivative struct {
	Of        string // misfit or penalty
	Parameter problem.Parameter
	Node      [3]float64
	Place     string // interior, surface or interface

	Adjoint, Difference float64
}

// RelativeError is the distance between the two, relative to the larger.
func (d Derivative) RelativeError() float64 {
	if d.Adjoint == d.Difference {
		return 0
	}
	return math.Abs(d.Adjoint-d.Difference) / max(math.Abs(d.Adjoint), math.Abs(d.Difference))
}

// CheckGradient compares gradients with central differences, and hands over each as it is ready.
// The misfit's is taken at the initial model. The penalty's vanishes on uniform ground, so it is taken
// after roughening that model.
func (p *Pool) CheckGradient(ctx context.Context, prob problem.Problem, check GradientCheck, use func(Derivative)) error {
	s, err := setup.New(prob)
	if err != nil {
		return err
	}
	if !s.Observed() {
		return problem.Invalid("observations", "are needed to check the gradient")
	}
	if err := checkStage(s, check.Stage); err != nil {
		return err
	}
	nodes, err := nodesToCheck(s, check.Points)
	if err != nil {
		return err
	}
	observed := observations{setup: s, stage: check.Stage, cache: memoryCache{}}
	if observed.jobs, err = planStage(s, check.Stage, p.resources); err != nil {
		return err
	}
	missing, err := observed.missing()
	if err != nil {
		return err
	}
	if err := observed.synthesize(ctx, p, missing, nil); err != nil {
		return err
	}
	prob.Double = prob.Double || check.Double
	if observed.setup, err = setup.New(prob); err != nil {
		return err
	}
	if observed.jobs.main, err = planJob(observed.setup, check.Stage, engine.Inversion, p.resources); err != nil {
		return err
	}
	session, err := observed.open(ctx, p, nil)
	if err != nil {
		return err
	}
	defer session.Close()

	space := newSpace(s, p.resources.Threads)
	c := comparer{s.Mesh, space, nodes, use}
	x := space.Initial()
	misfit := func(x []float64) (float64, error) { return optimize.Misfit(session, space, x) }
	value, err := misfit(x)
	if err != nil {
		return err
	}
	gradient, err := optimize.Gradient(session, space, x)
	if err != nil {
		return err
	}
	if err := c.compare("misfit", x, value, gradient, 2e-4, misfit); err != nil || s.Regularization.Penalty == problem.NoPenalty {
		return err
	}
	return c.comparePenalty(s.Regularization, x)
}

type comparer struct {
	mesh  mesh.Mesh
	space *optimize.Space
	nodes [][3]int
	use   func(Derivative)
}

// compare steps each node by the given fraction of the model's mean. Where that would change the value at x
// too little to stand out from its rounding, it steps up to 20 times further.
func (c comparer) compare(of string, x []float64, value float64, gradient []float64, fraction float64, evaluate func([]float64) (float64, error)) error {
	const clearChange, furthest = 1e-10, 20
	shortest := fraction * floats.Sum(x) / float64(len(x))
	for _, node := range c.nodes {
		for k, parameter := range c.space.Parameters {
			n := k*c.space.Nodes() + c.mesh.Index(node[0], node[1], node[2])
			d := Derivative{Of: of, Parameter: parameter, Place: place(c.mesh, node), Adjoint: gradient[n]}
			for axis := range node {
				d.Node[axis] = c.mesh.Coordinates(axis)[node[axis]]
			}
			step := shortest
			if gradient[n] != 0 {
				step = min(max(clearChange*math.Abs(value/gradient[n]), shortest), furthest*shortest)
			}
			for _, sign := range []float64{1, -1} {
				moved := slices.Clone(x)
				moved[n] += sign * step
				there, err := evaluate(moved)
				if err != nil {
					return err
				}
				d.Difference += sign * there / (2 * step)
			}
			c.use(d)
		}
	}
	return nil
}

func (c comparer) comparePenalty(r problem.Regularization, x []float64) error {
	const roughness = 0.05
	random, mean := rand.New(rand.NewPCG(1, 2)), floats.Sum(x)/float64(len(x))
	for n := range x {
		x[n] += roughness * mean * random.Float64()
	}
	penalize := func(x, gradient []float64) (sum float64) {
		for k := range c.space.Parameters {
			sum += c.space.Penalize(r, c.mesh, k, x, gradient)
		}
		return sum
	}
	gradient, unused := make([]float64, len(x)), make([]float64, len(x))
	return c.compare("penalty", x, penalize(x, gradient), gradient, 1e-5, func(x []float64) (float64, error) { return penalize(x, unused), nil })
}

func place(m mesh.Mesh, node [3]int) string {
	switch {
	case node[0]%(m.Nodes(0)-1) == 0 || node[1]%(m.Nodes(1)-1) == 0 || node[2] == m.Nodes(mesh.Depth)-1:
		return "interface"
	case node[2] == 0:
		return "surface"
	}
	return "interior"
}

func nodesToCheck(s *setup.Setup, points [][3]float64) ([][3]int, error) {
	m := s.Mesh
	if len(points) == 0 {
		// Off centre, since symmetry can make a derivative vanish.
		x, y, z := m.Nodes(0)*3/5, m.Nodes(1)*2/5, max(m.Nodes(mesh.Depth)/4, 1)
		last := [3]int{m.Nodes(0) - 1, m.Nodes(1) - 1, m.Nodes(mesh.Depth) - 1}
		return [][3]int{{x, y, z}, {x, y, 0}, {last[0], y, z}, {x, y, last[2]}, {0, last[1], 0}}, nil
	}
	nodes := make([][3]int, len(points))
	for k, point := range points {
		for axis, position := range point {
			coordinates := m.Coordinates(axis)
			if !(position >= coordinates[0]-1e-9 && position <= coordinates[len(coordinates)-1]+1e-9) {
				return nil, fmt.Errorf("%w: the point %v lies outside the domain; depth is positive down", ErrOptions, point)
			}
			nodes[k][axis] = floats.NearestIdx(coordinates, position)
		}
	}
	return nodes, nil
}
