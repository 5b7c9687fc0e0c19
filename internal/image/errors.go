package image

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// These are the errors that no member of the ensemble holds. Each is a standard deviation of ln Vs.

// detailError is that of a 3D inversion's change, as a share of it. The penalty shrinks and blurs what it finds.
const detailError = 0.6

// modelError is that of Vs at a point. Detailed is set if a 3D inversion has run.
func modelError(p *layers.Part, q float64, detailed bool) float64 {
	const ofNoAnswer = 0.5
	switch {
	case p.Unexplained():
		return ofNoAnswer
	case detailed && !p.Scales.Steep(): // there the misfit is of scattered waves, and has already biased the layers
		return quotingError(p, q)
	}
	return math.Hypot(math.Hypot(quotingError(p, q), misfitError(p)), modesError(p))
}

// modesError is for ground that is known by its dispersion alone. The share of each mode in that depends on sources which are not known.
func modesError(p *layers.Part) float64 {
	if p.Scales.Source != scales.Dispersion {
		return 0
	}
	return 0.05
}

// quotingError is for the frequency at which speeds are quoted, which is the middle of the band. Vs grows with its logarithm at a rate of 1/πQ.
// An engineer compares them with those of other surveys, so the error grows as the band lies further from the usual one.
func quotingError(p *layers.Part, q float64) float64 {
	const (
		usual      = 20  // Hz: the middle of a hammer survey's band
		scatter    = 0.4 // in ln frequency, between one such band and another
		ofDistance = 0.6 // so that a 90 % interval reaches the usual frequency
	)
	return math.Hypot(scatter, ofDistance*math.Log(p.Scales.Band.Middle()/usual)) / (math.Pi * q)
}

// misfitError is for the ground that leaves the systematic misfit. It grows as the fit worsens.
func misfitError(p *layers.Part) float64 {
	const ofSystematic = 0.25 // times its root: a body of that contrast scatters about that share of the energy
	return ofSystematic * math.Sqrt(p.Residual.Systematic)
}

// unseenError is for ground that the waves do not show, at a distance from the spread and a depth.
func unseenError(p *layers.Part, away, depth float64) float64 {
	// Waves feel about as far sideways as they do down, and ground is taken to have changed by a quarter 20 m further on.
	const change, within = 0.25, 20
	beside := change * math.Sqrt(stats.Range{0, 1}.Clamp((away-p.Scales.Spacing/4-depth/2)/within))
	return math.Hypot(beside, math.Hypot(sidewaysError(p, depth), slopeError(p, depth)))
}

// sidewaysError is for blended columns. Deep down the waves are too long to show a change sideways, so their fit leaves it out.
func sidewaysError(p *layers.Part, depth float64) float64 {
	const usual, fullAt = 0.04, 0.25 // the second is a share of the longest wavelength
	if p.Best.Columns() == 1 || p.Best.Section != nil {
		return 0
	}
	return usual * min(depth/(fullAt*p.Scales.Wavelengths[1]), 1)
}

// slopeError is for layers under steep ground. Their waves follow the surface, but long ones may cut under it, on a path
// that is shorter by up to the slope's cosine.
func slopeError(p *layers.Part, depth float64) float64 {
	s := p.Scales
	if !s.Steep() || p.Best.Section != nil {
		return 0
	}
	return -math.Log(math.Cos(s.Relief.Steepest*math.Pi/180)) * min(2*depth/s.Wavelengths[1], 1)
}
