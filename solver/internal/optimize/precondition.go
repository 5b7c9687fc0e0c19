package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// These were chosen by comparing inversions of several sites on coarse meshes.
const (
	// The smoothing across x and y and along depth, in the stage's shortest wavelengths, at the typical sensitivity.
	acrossWavelengths, downWavelengths, typicalSensitivity = 0.3, 0.2, 0.2

	// edgeContrast is the relative change per wavelength above which the ground counts as having an edge.
	edgeContrast = 0.15

	// sensitivityFloor keeps the steps in ground that the data hardly see from growing without limit.
	sensitivityFloor = 0.02

	// coupling is the correlation assumed between the relative changes of two parameters.
	coupling = 0.9
)

// smoothing is how far gradients are spread. Unless the settings fix it, it imitates the inverse of the objective's
// Hessian, in which the penalty's diffusion competes with the data: it reaches further where they are weak and,
// under Total Variation, less far across an edge.
func (o *Optimizer) smoothing(s *State) spread {
	switch {
	case o.Settings.Smoothing != nil:
		return evenly(*o.Settings.Smoothing)
	case o.Settings.Preconditioner == problem.Mass:
		return nil
	}
	lengths := [3]float64{acrossWavelengths * o.Wavelength, acrossWavelengths * o.Wavelength, downWavelengths * o.Wavelength}
	guide, keepsEdges := part(o.Space, s.X, o.Space.shear()), o.Regularization.Penalty == problem.TotalVariation
	offset := o.Space.shear() * len(guide)
	return func(axis, from, to int, distance float64) float64 {
		sensitivity := float64(s.Sensitivity[from]+s.Sensitivity[to])/2 + sensitivityFloor
		variance := lengths[axis] * lengths[axis] * typicalSensitivity / sensitivity
		if !keepsEdges {
			return variance
		}
		size := (o.Space.size(s.X, offset+from) + o.Space.size(s.X, offset+to)) / 2
		steepness := (guide[to] - guide[from]) * o.Wavelength / (size * distance * edgeContrast)
		return variance / math.Sqrt(1+steepness*steepness)
	}
}

// preconditioner returns the initial matrix of L-BFGS, up to a factor. It is symmetric and positive.
// That of Mass also takes one parameter's part alone. That of Illumination is
//
//	P = D·C·S·D,   D = size/√(sensitivity + floor),
//
// with S the smoother, C the coupling of the two parameters at a node, and size a parameter's own magnitude there.
// Waves respond to relative changes, hence the size. They respond less at depth, hence the sensitivity.
func (o *Optimizer) preconditioner(s *State) func(v []float64) {
	smoother := newSmoother(o.Space.workers, o.Mesh, o.smoothing(s))
	smooth := func(v []float64) {
		for nodal := range slices.Chunk(v, o.Space.Nodes()) {
			smoother.apply(nodal)
		}
	}
	if o.Settings.Preconditioner == problem.Mass {
		return smooth
	}
	nodes, scale := o.Space.Nodes(), make([]float64, len(s.X))
	o.Space.workers.pieces(nodes, func(lo, hi int) {
		for node := lo; node < hi; node++ {
			gain := 1 / math.Sqrt(float64(s.Sensitivity[node])+sensitivityFloor)
			for n := node; n < len(scale); n += nodes {
				scale[n] = gain * o.Space.size(s.X, n)
			}
		}
	})
	return func(v []float64) {
		o.Space.workers.pieces(len(v), func(lo, hi int) { floats.Mul(v[lo:hi], scale[lo:hi]) })
		smooth(v)
		if len(o.Space.Parameters) == 2 {
			first, second := part(o.Space, v, 0), part(o.Space, v, 1)
			o.Space.workers.pieces(nodes, func(lo, hi int) {
				for node := lo; node < hi; node++ {
					first[node], second[node] = first[node]+coupling*second[node], second[node]+coupling*first[node]
				}
			})
		}
		o.Space.workers.pieces(len(v), func(lo, hi int) { floats.Mul(v[lo:hi], scale[lo:hi]) })
	}
}
