package image

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func newGrid(x, y, depths []float64) *problem.Grid {
	size := len(x) * len(y) * len(depths)
	return &problem.Grid{X: x, Y: y, Depth: depths, Lambda: make([]float64, size), Mu: make([]float64, size), Density: make([]float64, size)}
}

func set(g *problem.Grid, node int, m problem.Material) {
	g.Lambda[node], g.Mu[node], g.Density[node] = m.Lambda, m.Mu, m.Density
}

// axisOf is the image's along x or y. It is finer across a volume's bodies.
func axisOf(e *layers.Estimate, axis int) (fine []float64) {
	const parts = 3
	coarse := e.Scales.Axis(axis)
	for k, from := range coarse[:len(coarse)-1] {
		step := coarse[k+1] - from
		crosses := func(b ground.Body) bool { return b.Extent(step / 2)[axis].Holds(from + step/2) }
		fine = append(fine, from)
		for part := 1.0; part < parts && slices.ContainsFunc(e.Parts[0].Best.Bodies, crosses); part++ {
			fine = append(fine, from+step*part/parts)
		}
	}
	return append(fine, coarse[len(coarse)-1])
}

// depths are the image's. They are closest at the interfaces, since soil on rock rings at a pitch that its thickness sets.
func depths(e *layers.Estimate) []float64 {
	const perWavelength, perDepth = 16, 40 // steps in the shortest wavelength, and in the depth of an interface
	var interfaces []stats.Range
	for _, part := range e.Parts {
		tops := slices.Repeat([]stats.Range{stats.Empty()}, len(part.Best.Layers)-1)
		for _, at := range underSpread(part) {
			for k, l := range part.Best.LayersAt(at)[1:] {
				tops[k] = tops[k].With(l.Top)
			}
		}
		interfaces = append(interfaces, tops...)
	}
	s, axis := e.Scales, []float64{0}
	for depth := 0.0; depth < s.Deepest(); {
		step := s.Wavelengths[0] / perWavelength
		for _, tops := range interfaces {
			step = min(step, math.Abs(tops.Clamp(depth)-depth)/2)
		}
		depth += math.Exp2(math.Round(math.Log2(max(step, depth/perDepth))))
		axis = append(axis, min(depth, s.Deepest()))
	}
	return axis
}

// places are those of a grid's nodes at the surface, in order.
func places(g *problem.Grid) (all []fieldsurvey.Point) {
	for _, y := range g.Y {
		for _, x := range g.X {
			all = append(all, fieldsurvey.Point{x, y})
		}
	}
	return all
}

// cell is the part of an axis that is nearer to its k-th node than to any other.
func cell(axis []float64, k int) (from, to float64) {
	return (axis[max(k-1, 0)] + axis[k]) / 2, (axis[k] + axis[min(k+1, len(axis)-1)]) / 2
}

// Start puts the best layers on a mesh's nodes, for a 3D inversion to start from.
func Start(e *layers.Estimate, x, y, depths []float64) *problem.Grid {
	g := newGrid(x, y, depths)
	for top, at := range places(g) {
		best := bestAt(e, at)
		for k := range depths {
			set(g, k*len(x)*len(y)+top, best.Material(cell(depths, k)))
		}
	}
	return g
}

// bestAt has one profile, but near the cut between two parts.
func bestAt(e *layers.Estimate, at fieldsurvey.Point) (b ground.Blend) {
	shares := 16
	if e.PartAt(at[0], -1) == e.PartAt(at[0], 1) {
		shares = 1
	}
	for k := range shares {
		part := e.PartAt(at[0], float64(2*k+1)/float64(shares)-1)
		b = append(b, part.Best.ProfileAt(at))
	}
	return b
}

// profile is the image under one of its places, with a slab from each node to the next.
func (i *Image) profile(top int) (p ground.Profile) {
	g := i.Model
	plane := len(g.X) * len(g.Y)
	for k := range len(g.Depth) - 1 {
		slab := layered.Slab{Thickness: g.Depth[k+1] - g.Depth[k]}
		loss := 0.0
		for end, node := range [2]int{k*plane + top, (k+1)*plane + top} {
			slab.Vs[end], slab.Vp[end] = g.At(node).Speeds()
			slab.Density += g.Density[node] / 2
			loss += 1 / i.Q[node] / 2
		}
		slab.Q = 1 / loss
		p = append(p, slab)
	}
	return p
}

// Ground is the image itself in the columns of a part's layers, so that its own fit to the records can be computed.
func (i *Image) Ground(part *layers.Part) ground.Model {
	m, spread := part.Best, part.Scales.Spread
	if m.IsVolume() { // the image has the best ground's bodies, and its variation
		return m
	}
	middle := fieldsurvey.Point{(spread[0][0] + spread[0][1]) / 2, (spread[1][0] + spread[1][1]) / 2}
	tops, merits := make([]int, m.Columns()), make([]float64, m.Columns())
	for top, at := range places(i.Model) {
		// Of the places where a column has its greatest share, the one nearest to the middle is taken.
		nearness := 1e-6 / (1 + at.Distance(middle))
		for _, s := range m.Around(at) {
			if merit := math.Round(1e3*s.Weight) + nearness; merit > merits[s.Column] {
				tops[s.Column], merits[s.Column] = top, merit
			}
		}
	}
	for _, top := range tops {
		m.Profiles = append(m.Profiles, i.profile(top))
	}
	return m
}
