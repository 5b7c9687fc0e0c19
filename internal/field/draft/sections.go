// Package draft proposes a spec for a set of field records, and derives the sections that such a spec leaves out.
package draft

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/imaging"
)

const (
	elementsPerWavelength = 3.4 // at the top of the band: about 7 nodes
	pmlElements           = 4
)

// ForDetail returns the domain, the attenuation and the schedule of a 3D inversion that starts from the layers.
func ForDetail(e *imaging.Estimate) v1alpha1.InversionRunSpec {
	const iterations = 20                            // at most: the noise or the withheld shots should end a stage sooner
	s := sections(e.Scales, e.Best.Q, 1, iterations) // the layers are within half a cycle over the whole band
	stage := &s.Continuation[0]
	stage.StopByWithheld, stage.SettleTolerance, stage.RegularizationRatio = true, new(0.0), new(0.3)
	// The noise's share of the misfit is the least that is worth reaching. The stage leaves out the noisiest frequencies, hence the quarter.
	stage.Tolerance = round(min(1-e.Systematic/e.Misfit, 0.9)/4, 100)
	if e.Scales.Spread[0][1]-e.Scales.Spread[0][0] > 2*e.Scales.Offsets[1] { // no shot reaches far along the line
		s.Domain.ShotMargin = new(math.Ceil(e.Scales.Wavelengths[1] / 8))
	}
	if e.Best.WaterTable > 0 { // water, not the soil's frame, sets λ there
		s.Optimizer.Parameters = []v1alpha1.Parameter{v1alpha1.ParameterMu}
	}
	s.Regularization = &v1alpha1.Regularization{Type: "TotalVariation", Epsilon: new(1.0), Relative: true}
	return s
}

// FromUniform returns those sections and the model for an inversion that starts from uniform ground.
func FromUniform(scales imaging.Scales, vs, poisson, density, q float64) v1alpha1.InversionRunSpec {
	s := sections(scales, q, 3, 8)
	vp := math.Ceil(vs * math.Sqrt((2-2*poisson)/(1-2*poisson)))
	s.InitialModel.Layers = []v1alpha1.Layer{{Material: v1alpha1.Material{Vs: &vs, Vp: &vp, Density: density}}}
	fastest := scales.Wavelengths[1] * scales.Band[0]
	s.Optimizer.Bounds = &v1alpha1.Bounds{Vs: v1alpha1.Range{math.Floor(0.6 * min(vs, scales.Slowest)), math.Ceil(1.6 * max(vs, fastest))}}
	return s
}

// sections widens the band in steps, so that each stage starts within half a cycle of its records.
func sections(s imaging.Scales, q float64, stages int, iterations int32) (spec v1alpha1.InversionRunSpec) {
	// Waves shorter than the gaps between stations would add more of their footprints than of the ground.
	shortest := max(s.Wavelengths[0], 1.75*s.Spacing, s.Wavelengths[1]/10)
	low := round(s.Band[0], 10)
	high := max(min(s.Band[1], s.Slowest/shortest), 1.5*low)
	shortest = s.Slowest / high
	spec.Domain = domain(s, niceBelow(shortest/elementsPerWavelength))
	spec.Attenuation = &v1alpha1.Attenuation{Q: round(q, 10), Band: v1alpha1.Range{low, round(s.Band[1], 10)}}
	offsets := v1alpha1.Range{round(min(max(s.Offsets[0], 1.5*spec.Domain.ElementSize+0.1), s.Offsets[1]/3), 10), math.Ceil(s.Offsets[1])}
	for k := range stages {
		top := round(high*math.Pow(max(low/high, 0.3), float64(stages-1-k)/float64(stages+1)), 10)
		name, center := v1alpha1.Name(fmt.Sprint("stage", k+1)), math.Ceil(2200/top)/1000
		spec.Pulses = append(spec.Pulses, v1alpha1.Pulse{Name: name, Ricker: &v1alpha1.RickerPulse{Frequency: top / 2, Center: &center}})
		spec.Continuation = append(spec.Continuation, v1alpha1.Stage{
			Pulse: name, Duration: round(center+0.8*s.Duration, 100), Iterations: new(iterations),
			Processing: &v1alpha1.Processing{Band: v1alpha1.Range{low, top}, Offsets: offsets, Misfit: "Correlation"},
		})
	}
	// Surface waves resolve depth better than distance, and a line resolves nothing across itself.
	along := round(max(shortest, s.Spacing)/4, 100)
	spec.Optimizer = v1alpha1.Optimizer{Parameters: []v1alpha1.Parameter{v1alpha1.ParameterVs}, Smoothing: []float64{along, along, round(shortest/7, 100)}}
	if s.IsLine() {
		spec.Optimizer.Smoothing[0], spec.Optimizer.Smoothing[1] = 2*along, math.Ceil(10*(spec.Domain.YRange[1]-spec.Domain.YRange[0]+2**spec.Domain.PML.Thickness))
	}
	return spec
}

func domain(s imaging.Scales, h float64) v1alpha1.Domain {
	times := func(elements float64) float64 { return round(h*elements, 1e6) }
	around := func(r imaging.Range, margin float64) v1alpha1.Range {
		return v1alpha1.Range{times(math.Floor(r[0]/h - margin)), times(math.Ceil(r[1]/h + margin))}
	}
	// A Rayleigh wave feels little below half its length.
	// The kernels work on 8 elements in depth at a time, the PML and one more included, so any fewer cost as much.
	elements := int(math.Ceil(max(0.5*s.Wavelengths[1], s.Buried+h)/h)) + pmlElements + 1
	margin := 0.5
	if s.IsLine() {
		margin = 1.5
	}
	return v1alpha1.Domain{
		XRange: around(s.Stations[0], 0.5), YRange: around(s.Stations[1], margin), Depth: times(float64((elements+7)/8*8 - pmlElements - 1)),
		ElementSize: times(1), PML: v1alpha1.PML{Thickness: new(times(pmlElements))},
	}
}

// round gives a whole number of 1/parts, and never −0.
func round(value, parts float64) float64 { return math.Round(value*parts)/parts + 0 }

// niceBelow is the largest round number that is not above x.
func niceBelow(x float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, leading := range []float64{8, 7, 6, 5, 4, 3.5, 3, 2.5, 2, 1.75, 1.5, 1.2} {
		if leading*decade <= x {
			return leading * decade
		}
	}
	return decade
}

// Withheld names the shot whose distance from its spread is the median, so that the others bracket it.
// A survey of fewer than four can spare none, and one of many spares one in every 10 to 19.
func Withheld(shots []fieldsurvey.Shot) []string {
	if half := len(shots) / 2; half >= 10 {
		return append(Withheld(shots[:half]), Withheld(shots[half:])...)
	}
	if len(shots) < 4 {
		return nil
	}
	gap := func(shot fieldsurvey.Shot) float64 {
		nearest := math.Inf(1)
		for _, trace := range shot.Traces {
			nearest = min(nearest, shot.Source.Distance(trace.At))
		}
		return nearest
	}
	sorted := slices.SortedStableFunc(slices.Values(shots), func(a, b fieldsurvey.Shot) int { return cmp.Compare(gap(a), gap(b)) })
	return []string{sorted[(len(sorted)-1)/2].Name}
}
