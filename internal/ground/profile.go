package ground

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Profile is the ground under one place. A half-space continues the bottom of its last slab.
type Profile []layered.Slab

// pieces visits the parts of the slabs and the half-space between two depths. It gives each one's share of that
// span, and the place of its middle, from 0 at the slab's top to 1 at its bottom.
func (p Profile) pieces(from, to float64, visit func(slab *layered.Slab, share, place float64)) {
	top := 0.0
	for k := range p {
		slab := &p[k]
		upper, lower := max(from, top), min(to, top+slab.Thickness)
		if lower > upper {
			visit(slab, (lower-upper)/(to-from), ((upper+lower)/2-top)/slab.Thickness)
		}
		top += slab.Thickness
	}
	if to > top {
		visit(&p[len(p)-1], (to-max(from, top))/(to-from), 1)
	}
}

func speedAt(ends [2]float64, place float64) float64 {
	return ends[0] * math.Exp(place*math.Log(ends[1]/ends[0]))
}

// Average is the distance between two depths, over the time that a shear wave takes.
func (p Profile) Average(from, to float64) float64 {
	slowness := 0.0
	p.pieces(from, to, func(slab *layered.Slab, share, place float64) { slowness += share / speedAt(slab.Vs, place) })
	return 1 / slowness
}

// DepthOf is where Vs first reaches a value, but for a lens that is too thin to build on. It may be infinite.
func (p Profile) DepthOf(vs float64) float64 {
	top := 0.0
	for _, slab := range p {
		depth := top
		if slab.Vs[0] < vs {
			depth += slab.Thickness * math.Log(vs/slab.Vs[0]) / math.Log(slab.Vs[1]/slab.Vs[0])
		}
		if max(slab.Vs[0], slab.Vs[1]) >= vs && p.Average(depth, 2*depth+1) >= 0.9*vs {
			return depth
		}
		top += slab.Thickness
	}
	return math.Inf(1)
}

// Blend is the profiles that have equal shares in a place.
type Blend []Profile

// Material stands for the ground between two depths in waves that are much longer: its moduli are harmonic means.
// Checkpoints depend on its values, through the model that a 3D inversion starts from.
func (b Blend) Material(from, to float64) problem.Material {
	var byMu, byM, density float64 // M is λ + 2μ
	for _, p := range b {
		p.pieces(from, to, func(slab *layered.Slab, share, place float64) {
			m := problem.FromSpeeds(speedAt(slab.Vs, place), speedAt(slab.Vp, place), slab.Density)
			share /= float64(len(b))
			byMu += share / m.Mu
			byM += share / (m.Lambda + 2*m.Mu)
			density += share * m.Density
		})
	}
	return problem.Material{Lambda: 1/byM - 2/byMu, Mu: 1 / byMu, Density: density}
}
