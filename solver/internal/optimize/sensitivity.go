package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
)

// Lengths in the stage's shortest wavelengths: of the bodies that are probed, and of the average across x and y.
const bodyWavelengths, neighbourhoodWavelengths = 0.1, 0.5

// measureSensitivity estimates how strongly the data respond to a relative change in shear stiffness around each
// node. The gradient for residuals of noise has, as its variance, the diagonal of the Gauss-Newton Hessian:
// with J the derivative of the traces and r white, g = Jᵀr has E[g·gᵀ] = JᵀJ. One sample of g is all that is taken,
// so the mean over a neighbourhood stands in for the mean over samples. The result is its root, and peaks at 1.
func (o *Optimizer) measureSensitivity(s *State) error {
	s.WaveSolves += int64(o.Objective.Shots() + o.Objective.Early())
	if err := o.Objective.Probe(); err != nil {
		return err
	}
	g, err := o.gradient(s, s.X)
	if err != nil {
		return err
	}
	shear := o.Space.shear()
	response := part(o.Space, g, shear)
	for node := range response {
		response[node] *= o.Space.size(s.X, shear*len(response)+node)
	}
	// Look at bodies of a size that the waves resolve, and average the variance over a few of them.
	var body, neighbourhood [3]float64
	if o.Settings.Smoothing != nil {
		body = *o.Settings.Smoothing
	}
	for axis, length := range body {
		body[axis] = max(length, bodyWavelengths*o.Wavelength)
		neighbourhood[axis] = max(length, neighbourhoodWavelengths*o.Wavelength)
	}
	neighbourhood[mesh.Depth] /= 2
	newSmoother(o.Space.workers, o.Mesh, evenly(body)).apply(response)
	if peak := floats.Norm(response, math.Inf(1)); peak > 0 {
		floats.Scale(1/peak, response)
	}
	floats.Mul(response, response)
	newSmoother(o.Space.workers, o.Mesh, evenly(neighbourhood)).blur(response)
	peak := max(floats.Max(response), math.SmallestNonzeroFloat64)
	s.Sensitivity = make([]float32, len(response))
	for node, variance := range response {
		s.Sensitivity[node] = float32(math.Sqrt(variance / peak))
	}
	return nil
}
