package inversion

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const (
	// Lengths in the stage's shortest wavelengths: of the smoothing, and of the sensitivity's average across x and y.
	smoothingWavelengths, blurWavelengths = 0.1, 0.5

	// sensitivityFloor keeps the steps in ground that the data hardly see from growing without limit.
	sensitivityFloor = 0.02

	// coupling is the correlation assumed between the relative changes of two parameters.
	coupling = 0.9
)

// deviations is the length over which gradients are smoothed along each axis, in metres.
func (o *Optimizer) deviations() [3]float64 {
	if o.Settings.Smoothing != nil {
		return *o.Settings.Smoothing
	}
	if o.Settings.Preconditioner == problem.Mass {
		return [3]float64{}
	}
	length := smoothingWavelengths * o.Wavelength
	return [3]float64{length, length, length}
}

// measureSensitivity estimates how strongly the data respond to a relative change in shear stiffness around each
// node. The gradient for residuals of noise has, as its variance, the diagonal of the Gauss-Newton Hessian.
func (o *Optimizer) measureSensitivity(s *State) error {
	s.WaveSolves += int64(o.Objective.Shots() + o.Objective.Early())
	if err := o.Objective.Probe(); err != nil {
		return err
	}
	g, err := o.gradient(s, s.X)
	if err != nil {
		return err
	}
	shear := 0
	if len(o.Space.Parameters) == 2 && o.Space.Parameters[1] == problem.Mu {
		shear = 1
	}
	response := part(o.Space, g, shear)
	for node := range response {
		response[node] *= o.Space.size(s.X, shear*len(response)+node)
	}
	// Look at bodies of a size that the waves resolve, and average the variance over a few of them.
	var body, neighbourhood [3]float64
	for axis, length := range o.deviations() {
		body[axis] = max(length, smoothingWavelengths*o.Wavelength)
		neighbourhood[axis] = max(length, blurWavelengths*o.Wavelength)
	}
	neighbourhood[mesh.Depth] /= 2
	newSmoother(o.Mesh, body).apply(response)
	if peak := floats.Norm(response, math.Inf(1)); peak > 0 {
		floats.Scale(1/peak, response)
	}
	floats.Mul(response, response)
	newSmoother(o.Mesh, neighbourhood).blur(response)
	peak := max(floats.Max(response), math.SmallestNonzeroFloat64)
	s.Sensitivity = make([]float32, len(response))
	for node, variance := range response {
		s.Sensitivity[node] = float32(math.Sqrt(variance / peak))
	}
	return nil
}

// preconditioner returns the initial matrix of L-BFGS, up to a factor. It is symmetric and positive.
func (o *Optimizer) preconditioner(s *State) func(v []float64) {
	smoother := newSmoother(o.Mesh, o.deviations())
	smooth := func(v []float64) {
		for k := range o.Space.Parameters {
			smoother.apply(part(o.Space, v, k))
		}
	}
	if o.Settings.Preconditioner == problem.Mass {
		return smooth
	}
	scale := make([]float64, len(s.X))
	for node, sensitivity := range s.Sensitivity {
		gain := 1 / math.Sqrt(float64(sensitivity)+sensitivityFloor)
		for n := node; n < len(scale); n += len(s.Sensitivity) {
			scale[n] = gain * o.Space.size(s.X, n)
		}
	}
	return func(v []float64) {
		floats.Mul(v, scale)
		smooth(v)
		if len(o.Space.Parameters) == 2 {
			first, second := part(o.Space, v, 0), part(o.Space, v, 1)
			for node := range first {
				first[node], second[node] = first[node]+coupling*second[node], second[node]+coupling*first[node]
			}
		}
		floats.Mul(v, scale)
	}
}
