package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/sectional"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// A section has a mesh for each frequency, since long waves need few elements. Their sizes suit the start, and their rows
// follow its interfaces. They do not move with the ground, which keeps the Jacobian exact.

// width is that of the elements, in metres.
func (e *Section) width(frequency float64) float64 {
	const (
		ofSlowest = 0.9 // of the lower limit on the wavelength: 0.7 of a Rayleigh wave, which is then 0.04 % too slow
		widest    = 2.4 // over that at the top of the band: the near field and the surface's shape are as fine at any frequency
	)
	shortest := func(frequency float64) float64 {
		slowest := e.surface.scales.Velocity(frequency)
		for _, p := range e.columns {
			slowest = min(slowest, ofSlowest*p.SlowestWave(frequency))
		}
		return slowest / frequency
	}
	return min(shortest(frequency), widest*shortest(e.start.Band()[1])) / e.refinement
}

// Nearest is the least offset at which a frequency's spectra hold, in metres. Nearer to a load, its elements are too coarse.
func (e *Section) Nearest(frequency float64) float64 {
	return e.width(frequency) * e.refinement
}

func (e *Section) design(frequency float64) sectional.Design {
	const ofOffset, ofWavelength = 1.0 / 3, 5 // little comes back from deeper than either
	s := e.surface.scales
	d := sectional.Design{X: stats.Empty(), Width: e.width(frequency), Deep: math.Inf(1)}
	wavelength := s.Velocity(frequency) / frequency
	depth := min(max(wavelength, min(ofOffset*s.Offsets[1], ofWavelength*wavelength)), s.Deepest())
	for _, force := range slices.Concat(slices.Concat(e.sources, e.sensors)...) {
		d.X, depth = d.X.With(force.X), max(depth, force.Depth+d.Width)
	}
	rows := e.rows(frequency, d.Width, depth)
	for _, p := range e.columns {
		d.Deep = min(d.Deep, p.Average(rows.bottom, 2*rows.bottom)/frequency/e.refinement)
		d.Longest = max(d.Longest, p.FastestAbove(rows.bottom)/frequency)
	}
	d.Edges = func(stretch stats.Range) []float64 { return rows.edges(e.start.Interfaces(stretch)) }
	d.Elevation = func(x float64) float64 { return e.surface.survey.Surface(x, s.LineAt(x)) }
	return d
}

// rows are a mesh's, in bands between the interfaces that they follow. An element's polynomial cannot hold the kink at one.
type rows struct {
	followed []int       // among a model's interfaces
	shares   [][]float64 // for each band: the share of its thickness at which each of its rows ends
	bottom   float64     // m
}

// rows go down to a depth at least.
func (e *Section) rows(frequency, width, depth float64) rows {
	const (
		mostFollowed  = 4
		leastContrast = 0.12 // in the logarithm of Vs or Vp: the error goes as its square
		below         = 1.15 // the bottom, over the deepest interface
	)
	r := rows{bottom: depth}
	contrasts, deepest := make([]float64, len(e.interfaces[0])), make([]float64, len(e.interfaces[0]))
	for column, depths := range e.interfaces {
		for k, at := range depths {
			if at < depth {
				contrasts[k] = max(contrasts[k], e.columns[column].ContrastAt(at))
				deepest[k] = max(deepest[k], at)
			}
		}
	}
	for range mostFollowed {
		if k := floats.MaxIdx(contrasts); contrasts[k] > leastContrast {
			r.followed, r.bottom, contrasts[k] = append(r.followed, k), max(r.bottom, below*deepest[k]), 0
		}
	}
	r.shares = make([][]float64, len(r.followed)+1)
	for column, depths := range e.interfaces {
		bands := r.bands(depths)
		for band := range r.shares {
			if shares := e.divide(e.columns[column], frequency, width, bands[band], bands[band+1]); len(shares) > len(r.shares[band]) {
				r.shares[band] = shares
			}
		}
	}
	return r
}

// divide cuts a band into rows. Surface waves change fastest at the top, and further down a row holds one shear wave.
func (e *Section) divide(p ground.Profile, frequency, width, top, bottom float64) (shares []float64) {
	const (
		topHeight = 0.5  // of the width
		growth    = 0.35 // of the depth
		stretch   = 1.2  // of a row, rather than have one more
	)
	for depth := top; shares == nil || stretch*(depth-top) < bottom-top; {
		height := topHeight*width + growth*depth/e.refinement
		depth += min(height, max(p.Average(depth, depth+height)/frequency/e.refinement, width))
		shares = append(shares, depth-top)
	}
	floats.Scale(1/shares[len(shares)-1], shares)
	return shares
}

// bands gives the depths between which they lie, from 0 to the bottom. Interfaces may cross, but no band vanishes.
func (r rows) bands(interfaces []float64) []float64 {
	const thinnest = 0.998 // a band's top over its bottom
	depths := []float64{0, r.bottom}
	for _, k := range r.followed {
		depths = append(depths, min(interfaces[k], r.bottom))
	}
	slices.Sort(depths)
	for k := len(depths) - 2; k > 0; k-- {
		depths[k] = min(depths[k], thinnest*depths[k+1])
	}
	return depths
}

func (r rows) edges(interfaces []float64) []float64 {
	bands, edges := r.bands(interfaces), []float64{0}
	for band, shares := range r.shares {
		for _, share := range shares {
			edges = append(edges, bands[band]+share*(bands[band+1]-bands[band]))
		}
	}
	return edges
}
