package inversion

import (
	"math"
	"os"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/problem"
)

func tune(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return value
}

var (
	smoothingWavelengths = tune("T_SMOOTH", 0.1)
	sensitivityFloor     = tune("T_FLOOR", 0.02)
	sensitivityPower     = tune("T_POWER", 0.5)
	coupling             = tune("T_COUPLE", 0.9)
	metricNorm           = tune("T_NORM", 0)
	blurWavelengths      = tune("T_BLUR", 0.5)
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
		body[axis] = max(length, 0.1*o.Wavelength)
		neighbourhood[axis] = max(length, blurWavelengths*o.Wavelength)
	}
	neighbourhood[2] /= 2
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
		gain := math.Pow(float64(sensitivity)+sensitivityFloor, -sensitivityPower)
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

// norms is the size of each parameter's part of a gradient.
func (o *Optimizer) norms(g []float64, precondition func([]float64)) []float64 {
	norms := make([]float64, len(o.Space.Parameters))
	for k := range norms {
		norms[k] = floats.Norm(part(o.Space, g, k), 2)
		if metricNorm != 0 {
			v := make([]float64, len(g))
			copy(part(o.Space, v, k), part(o.Space, g, k))
			precondition(v)
			norms[k] = math.Sqrt(floats.Dot(part(o.Space, v, k), part(o.Space, g, k)))
		}
	}
	return norms
}
