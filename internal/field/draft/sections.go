// Package draft proposes a spec for a set of field records.
package draft

import (
	"math"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/inversion"
)

// fromUniform is the sections of a spec that starts from uniform ground.
func fromUniform(s *scales.Scales, vs, poisson, density, q float64) v1alpha1.InversionRunSpec {
	settings := inversion.FromUniform(s, q)
	d, bounds := settings.Domain, inversion.BoundsFromUniform(s, vs)
	vp := math.Ceil(vs * math.Sqrt((2-2*poisson)/(1-2*poisson)))
	spec := v1alpha1.InversionRunSpec{
		Domain:       v1alpha1.Domain{XRange: d.X[:], YRange: d.Y[:], Depth: d.Depth, ElementSize: d.ElementSize, PML: v1alpha1.PML{Thickness: &d.PML.Thickness}},
		InitialModel: v1alpha1.Model{Layers: []v1alpha1.Layer{{Material: v1alpha1.Material{Vs: &vs, Vp: &vp, Density: density}}}},
		Attenuation:  &v1alpha1.Attenuation{Q: settings.Attenuation.Q, Band: settings.Attenuation.Band[:]},
		Optimizer: v1alpha1.Optimizer{
			Parameters: []v1alpha1.Parameter{v1alpha1.ParameterVs}, Smoothing: settings.Smoothing[:], Bounds: &v1alpha1.Bounds{Vs: bounds[:]},
		},
	}
	for _, stage := range settings.Stages {
		name, ricker := v1alpha1.Name(stage.Pulse.Name), stage.Pulse.Ricker
		spec.Pulses = append(spec.Pulses, v1alpha1.Pulse{Name: name, Ricker: &v1alpha1.RickerPulse{Frequency: ricker.Frequency, Center: &ricker.Center}})
		spec.Continuation = append(spec.Continuation, v1alpha1.Stage{
			Pulse: name, Duration: stage.Duration, Iterations: new(int32(stage.Iterations)),
			Processing: &v1alpha1.Processing{Band: stage.Comparison.Band[:], Offsets: stage.Comparison.Offsets[:], Misfit: "Correlation"},
		})
	}
	return spec
}
