package imaging

import (
	"math"
	"slices"
)

// varySideways lets the layers' depths and speeds change along the survey, starting from each of several flat fits.
// It returns the best, or the first flat one if that does nearly as well.
func (o objective) varySideways(flat []fit) (objective, fit) {
	var starts []fit
	for _, f := range flat {
		if f, large := o.scales.withKnots(f); large {
			starts = append(starts, f)
		}
	}
	if len(starts) == 0 {
		return o, flat[0]
	}
	best := o.quick().refineAll(starts, 6)[0]
	sideways := o.reweighted(best)
	best = sideways.refine(best, 10)
	if !(best.score() < sideways.refine(flat[0], 4).score()-worthOfALayer) {
		return o, flat[0]
	}
	sideways = sideways.reweighted(best)
	return sideways, sideways.evolve(sideways.refine(best, 4), 2)
}

const mostKnots = 16

// knotSpacing is about the middle wavelength, in metres.
func (s Scales) knotSpacing() float64 { return max(0.8*s.Wavelengths.middle(), 4*s.Spacing) }

// withKnots lets a fit vary sideways. It reports whether the survey is large enough.
func (s Scales) withKnots(f fit) (fit, bool) {
	f.Model = f.clone()
	for spacing := s.knotSpacing(); ; spacing *= 1.1 {
		for axis, extent := range s.Stations {
			f.Knots[axis] = nil
			count := int(math.Round(extent.span()/spacing)) + 1
			for k := 0; k < count && count > 1 && (axis == 0 || !s.IsLine()); k++ {
				f.Knots[axis] = append(f.Knots[axis], extent[0]+extent.span()*float64(k)/float64(count-1))
			}
		}
		if f.Knots.count() <= mostKnots {
			break
		}
	}
	for k := range f.Layers {
		f.Layers[k].Factors = slices.Repeat([][2]float64{{1, 1}}, f.Knots.count())
	}
	return f, f.Knots.count() > 1
}
