// Package inversion derives a 3D inversion of field records: its mesh, its stages and its penalty.
package inversion

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Settings are the parts of a problem that follow from the records.
type Settings struct {
	Domain         problem.Domain
	Attenuation    problem.Attenuation
	Stages         []problem.Stage
	Regularization problem.Regularization
	Parameter      problem.Parameter
	Smoothing      [3]float64 // m, along x, y and depth
}

const pmlElements = 4

// FromLayers is for an inversion that adds detail to the layers. They are within half a cycle over the whole band, so it has one stage.
func FromLayers(e *layers.Estimate) Settings {
	const (
		iterations   = 20  // at most: the noise or the withheld shots should end the stage sooner
		penaltyRatio = 0.3 // of the misfit's gradient
		epsilon      = 1   // (% per m)²: gentler slopes are smoothed, and steeper ones kept as edges

		// The noise's share of the misfit is the least that is worth reaching. The stage leaves out the noisiest frequencies.
		mostNoise, noiseLeft = 0.9, 0.25
	)
	var q, whole, systematic float64
	for _, part := range e.Parts {
		q += layers.Q(part.Best) / float64(len(e.Parts))
		whole += part.Residual.Whole
		systematic += part.Residual.Systematic
	}
	s := derive(e.Scales, resolutionOf(e.Scales).within(e), q, 1, iterations)
	s.Regularization = problem.Regularization{Penalty: problem.TotalVariation, Epsilon: epsilon, Relative: true}
	stage := &s.Stages[0]
	stage.StopByWithheld, stage.Ratio = true, problem.Range{penaltyRatio, penaltyRatio}
	stage.Tolerance = round(noiseLeft*min(1-systematic/whole, mostNoise), 100)
	if e.Scales.Spread[0].Span() > 2*e.Scales.Offsets[1] { // no shot reaches far along the line
		s.Domain.ShotMargin = math.Ceil(e.Scales.Wavelengths[1] / 8)
	}
	if slices.ContainsFunc(e.Parts, func(p *layers.Part) bool { return p.Best.WaterTable > 0 }) {
		s.Parameter = problem.Mu // water, not the soil's frame, sets λ there
	}
	return s
}

// FromUniform is for an inversion that starts from uniform ground. It widens the band in steps,
// so that each stage starts within half a cycle of its records.
func FromUniform(s *scales.Scales, q float64) Settings {
	const stages, iterations = 3, 8
	return derive(s, resolutionOf(s), q, stages, iterations)
}

// BoundsFromUniform hold both the uniform Vs and the speeds of the waves, with room to spare.
func BoundsFromUniform(s *scales.Scales, vs float64) problem.Range {
	const below, above = 0.6, 1.6
	fastest := s.Wavelengths[1] * s.Band[0]
	return problem.Range{math.Floor(below * min(vs, s.Slowest)), math.Ceil(above * max(vs, fastest))}
}

func derive(s *scales.Scales, r resolution, q float64, stages, iterations int) Settings {
	const (
		firstBand      = 0.3 // of the last band's top: no stage ends lower
		pulseCenter    = 2.2 // periods of the band's top, by which the pulse has started from rest
		recorded       = 0.8 // of the time that the slowest waves take to pass: the rest is their faint tail
		nearestElement = 1.5 // elements from a shot, within which the mesh cannot hold its field
	)
	low, high := r.band[0], r.band[1]
	settings := Settings{
		Domain:      domain(s, r.elementSize),
		Attenuation: problem.Attenuation{Q: round(q, 10), Band: problem.Range{low, round(s.Band[1], 10)}},
		Parameter:   problem.Vs,
	}
	nearest := min(max(s.Offsets[0], nearestElement*settings.Domain.ElementSize+0.1), s.Offsets[1]/3)
	offsets := problem.Range{round(nearest, 10), math.Ceil(s.Offsets[1])}
	for k := range stages {
		top := round(high*math.Pow(max(low/high, firstBand), float64(stages-1-k)/float64(stages+1)), 10)
		center := math.Ceil(1000*pulseCenter/top) / 1000
		settings.Stages = append(settings.Stages, problem.Stage{
			Pulse:      problem.Pulse{Name: fmt.Sprint("stage", k+1), Ricker: &problem.Ricker{Frequency: top / 2, Center: center}},
			Duration:   round(center+recorded*s.Duration, 100),
			Iterations: iterations,
			Comparison: problem.Comparison{Misfit: problem.Correlation, Band: problem.Range{low, top}, Offsets: offsets, EstimateWavelet: true},
		})
	}
	settings.Smoothing = smoothing(s, s.Slowest/high, settings.Domain)
	return settings
}

// smoothing allows for surface waves resolving depth better than distance, and for a line resolving nothing across itself.
func smoothing(s *scales.Scales, shortest float64, d problem.Domain) [3]float64 {
	const sideways, downward = 4, 7 // lengths in the shortest wave
	const widths = 10               // of the mesh, which leaves the change uniform across it
	along, down := round(max(shortest, s.Spacing)/sideways, 100), round(shortest/downward, 100)
	if s.IsLine() {
		return [3]float64{2 * along, math.Ceil(widths * (d.Y[1] - d.Y[0] + 2*d.PML.Thickness)), down}
	}
	return [3]float64{along, along, down}
}

// domain has elements of size h, in metres. Its order and its PML's shape are the spec's defaults.
func domain(s *scales.Scales, h float64) problem.Domain {
	const chunk = 8 // elements in depth that the kernels take at a time, the PML and one more included, so any fewer cost as much
	times := func(elements float64) float64 { return round(h*elements, 1e6) }
	around := func(r stats.Range, margin float64) problem.Range {
		return problem.Range{times(math.Floor(r[0]/h - margin)), times(math.Ceil(r[1]/h + margin))}
	}
	depth := max(s.Wavelengths[1]/2, s.Buried+h) // a Rayleigh wave feels little below half its length
	elements := int(math.Ceil(depth/h)) + pmlElements + 1
	elements = (elements+chunk-1)/chunk*chunk - pmlElements - 1
	along, across := 0.5, 0.5 // elements beyond the stations
	if s.IsLine() {
		across = 1.5
	}
	return problem.Domain{
		X: around(s.Stations[0], along), Y: around(s.Stations[1], across), Depth: times(float64(elements)), ElementSize: times(1), Order: 2,
		PML: problem.PML{Thickness: times(pmlElements), Alpha: 5, Exponent: 2},
	}
}

// round gives a whole number of 1/parts, and never −0.
func round(value, parts float64) float64 { return math.Round(value*parts)/parts + 0 }
