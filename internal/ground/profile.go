package ground

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/sectional"
	"github.com/terrafwi/terrafwi/internal/stats"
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

// AverageVp is Average for a compression wave.
func (p Profile) AverageVp(from, to float64) float64 {
	slowness := 0.0
	p.pieces(from, to, func(slab *layered.Slab, share, place float64) { slowness += share / speedAt(slab.Vp, place) })
	return 1 / slowness
}

// ByVp has Vp in the place of Vs, so that the same questions can be asked of it.
func (p Profile) ByVp() Profile {
	p = slices.Clone(p)
	for k := range p {
		p[k].Vs = p[k].Vp
	}
	return p
}

// Q is that of a shear wave's way between two depths: 1/Q is the mean by travel time.
func (p Profile) Q(from, to float64) float64 {
	loss := 0.0
	p.pieces(from, to, func(slab *layered.Slab, share, place float64) { loss += share / speedAt(slab.Vs, place) / slab.Q })
	return 1 / (loss * p.Average(from, to))
}

// RockDepth is where Vs reaches a value for good, as far as can be seen down to a depth. It may be infinite.
// A crust, a pavement or a lens is no rock, since there is soil under it.
func (p Profile) RockDepth(vs, seen float64) float64 {
	const (
		soil = 0.8 // of the rock's Vs: a weaker band within rock is no softer than that
		band = 1.3 // its bottom over its top: a thinner one is a seam
	)
	rock, top := math.Inf(1), 0.0
	for _, slab := range p {
		if top > 0 && top < seen && p.Average(top, band*top) < soil*vs {
			rock = math.Inf(1)
		}
		if slab.Vs[0] >= vs {
			rock = min(rock, top)
		} else if slab.Vs[1] >= vs {
			rock = min(rock, top+slab.Thickness*math.Log(vs/slab.Vs[0])/math.Log(slab.Vs[1]/slab.Vs[0]))
		}
		top += slab.Thickness
	}
	return rock
}

// SlowestWave is a lower limit on the phase velocity of the waves of a frequency, in m/s. A wave averages the ground
// over a quarter of its length or more, so a soft slab that is thinner than that slows it only in part.
func (p Profile) SlowestWave(frequency float64) float64 {
	const margin = 0.75 // a Rayleigh wave runs at 0.87 of Vs or more; loss slows it and blurs its wavenumber
	slowest, quarter := math.Inf(1), 0.25/frequency
	for first := range p {
		distance, left := 0.0, quarter
		for k := first; k < len(p) && left > 0; k++ {
			vs := min(p[k].Vs[0], p[k].Vs[1])
			time := left
			if k+1 < len(p) {
				time = min(left, p[k].Thickness/vs)
			}
			distance += vs * time
			left -= time
		}
		slowest = min(slowest, distance/quarter)
	}
	return margin * slowest
}

// FastestAbove is the greatest Vp down to a depth.
func (p Profile) FastestAbove(depth float64) (vp float64) {
	p.pieces(0, depth, func(slab *layered.Slab, _, place float64) { vp = max(vp, speedAt(slab.Vp, place)) })
	return vp
}

// ContrastAt is the greater of the jumps in ln Vs and ln Vp at a depth.
func (p Profile) ContrastAt(depth float64) float64 {
	const near = 1e-4 // of the depth
	above, below := p.Cell((1-near)*depth, depth).Moduli, p.Cell(depth, (1+near)*depth).Moduli
	jump := func(kind int) float64 { return math.Abs(math.Log(below[kind]/above[kind])) / 2 }
	return max(jump(sectional.C55), jump(sectional.C33))
}

// Cell is the ground between two depths, as waves that are much longer feel it (Backus 1962).
func (p Profile) Cell(from, to float64) sectional.Material {
	var byMu, byM, ratio, plate, mu, density, loss float64 // means; M is λ + 2μ, and the ratio λ/M
	p.pieces(from, to, func(slab *layered.Slab, share, place float64) {
		vs, vp := speedAt(slab.Vs, place), speedAt(slab.Vp, place)
		shear, m := slab.Density*vs*vs, slab.Density*vp*vp
		byMu += share / shear
		byM += share / m
		ratio += share * (1 - 2*shear/m)
		plate += share * 4 * shear * (1 - shear/m)
		mu += share * shear
		density += share * slab.Density
		loss += share / shear * math.Atan(1/slab.Q) / math.Pi
	})
	c := sectional.Material{Loss: loss / byMu}
	c.Moduli[sectional.Areal] = plate + ratio*ratio/byM - mu
	c.Moduli[sectional.C13], c.Moduli[sectional.C33] = ratio/byM, 1/byM
	c.Moduli[sectional.C55], c.Moduli[sectional.C66] = 1/byMu, mu
	c.Moduli[sectional.Density] = density
	return c
}

// Differs gives depths outside which another profile is the same.
func (p Profile) Differs(other Profile) stats.Range {
	if len(other) != len(p) {
		return stats.Range{0, math.Inf(1)}
	}
	depths, top := stats.Empty(), 0.0
	for k, slab := range p {
		if slab != other[k] {
			depths = depths.With(top).With(top + max(slab.Thickness, other[k].Thickness))
			if k+1 == len(p) {
				depths[1] = math.Inf(1)
			}
		}
		top += slab.Thickness
	}
	return depths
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
