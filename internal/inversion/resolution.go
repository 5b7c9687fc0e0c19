package inversion

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// resolution is a band, and elements of order 2 that carry it.
type resolution struct {
	band        stats.Range // Hz
	elementSize float64     // m
}

// narrowestBand is the least ratio of a band's top to its bottom.
const narrowestBand = 1.5

// resolutionOf goes by the surface waves that were measured.
func resolutionOf(s *scales.Scales) resolution {
	const (
		spacings = 1.75 // in the shortest wave: a shorter one would add more of the stations' footprints than of the ground
		widest   = 10   // the longest wavelength over the shortest, since the cost grows as its fourth power
		elements = 3.4  // in the shortest wave: about 7 nodes
	)
	low := round(s.Band[0], 10)
	high := min(s.Band[1], s.Slowest/max(s.Wavelengths[0], spacings*s.Spacing, s.Wavelengths[1]/widest))
	high = max(high, narrowestBand*low)
	return resolution{stats.Range{low, high}, niceBelow(s.Slowest / high / elements)}
}

// within allows for a soft layer, in which shear waves may be far shorter than any surface wave. It gives up the top
// of the band first, since finer elements cost much more.
func (r resolution) within(e *layers.Estimate) resolution {
	const nodes = 5.5 // in the shortest shear wave: the solver warns below 5, and the ground between two columns may be a little softer
	for {
		carried := softestVs(e, r.elementSize/2) / (nodes * r.elementSize / 2) // Hz
		if !(carried < narrowestBand*r.band[0]) {
			r.band[1] = min(r.band[1], carried)
			return r
		}
		r.elementSize = niceBelow(0.99 * r.elementSize)
	}
}

// softestVs is the least that the layers give to nodes so many metres apart in depth.
func softestVs(e *layers.Estimate, step float64) float64 {
	softest := math.Inf(1)
	for _, part := range e.Parts {
		for column := range part.Best.Columns() {
			profile := ground.Blend{part.Best.Column(column)}
			for depth := 0.0; depth < e.Scales.Deepest(); depth += step {
				vs, _ := profile.Material(max(depth-step/2, 0), depth+step/2).Speeds()
				softest = min(softest, vs)
			}
		}
	}
	return softest
}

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
