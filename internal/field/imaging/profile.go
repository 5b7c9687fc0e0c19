package imaging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// vs30Depth is in metres.
const vs30Depth = 30

// deepest is the depth of the image, in metres.
func (s Scales) deepest() float64 { return max(vs30Depth, math.Ceil(0.7*s.Wavelengths[1])) }

// profile is the ground under one place.
type profile []layered.Slab

func (s Scales) profile(m Model, at fieldsurvey.Point) profile {
	return s.column(m, s.around(m, at)).Slabs
}

// pieces visits the parts of the slabs and the half-space between two depths. It gives each one's share of that
// span, and the place of its middle, from 0 at the slab's top to 1 at its bottom.
func (p profile) pieces(from, to float64, visit func(slab *layered.Slab, share, place float64)) {
	top := 0.0
	for k := range p {
		slab := &p[k]
		if upper, lower := max(from, top), min(to, top+slab.Thickness); lower > upper {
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

// average is the distance between two depths, over the time that a shear wave takes.
func (p profile) average(from, to float64) float64 {
	slowness := 0.0
	p.pieces(from, to, func(slab *layered.Slab, share, place float64) { slowness += share / speedAt(slab.Vs, place) })
	return 1 / slowness
}

// depthOf is where Vs first reaches a value, but for a lens that is too thin to build on. It may be infinite.
func (p profile) depthOf(vs float64) float64 {
	top := 0.0
	for _, slab := range p {
		depth := top
		if slab.Vs[0] < vs {
			depth += slab.Thickness * math.Log(vs/slab.Vs[0]) / math.Log(slab.Vs[1]/slab.Vs[0])
		}
		if max(slab.Vs[0], slab.Vs[1]) >= vs && p.average(depth, 2*depth+1) >= 0.9*vs {
			return depth
		}
		top += slab.Thickness
	}
	return math.Inf(1)
}

// material stands for the ground between two depths in waves that are much longer: its moduli are harmonic means.
func (b blend) material(from, to float64) problem.Material {
	var byMu, byM, density float64
	for _, p := range b {
		p.pieces(from, to, func(slab *layered.Slab, share, place float64) {
			m, share := problem.FromSpeeds(speedAt(slab.Vs, place), speedAt(slab.Vp, place), slab.Density), share/float64(len(b))
			byMu, byM, density = byMu+share/m.Mu, byM+share/(m.Lambda+2*m.Mu), density+share*m.Density
		})
	}
	return problem.Material{Lambda: 1/byM - 2/byMu, Mu: 1 / byMu, Density: density}
}

// cell is the depths that are nearer to the k-th than to any other.
func cell(depths []float64, k int) (from, to float64) {
	return (depths[max(k-1, 0)] + depths[k]) / 2, (depths[k] + depths[min(k+1, len(depths)-1)]) / 2
}

// Start puts the best model on a mesh's nodes, for a 3D inversion to start from.
func (e *Estimate) Start(x, y, depths []float64) *problem.Grid {
	return fillGrid(x, y, depths, func(at fieldsurvey.Point) func(level int) problem.Material {
		best := e.bestAt(at)
		return func(level int) problem.Material { return best.material(cell(depths, level)) }
	})
}

// blend is the profiles that have equal shares in a place.
type blend []profile

// bestAt has one profile, but near the cut between two parts.
func (e *Estimate) bestAt(at fieldsurvey.Point) (b blend) {
	shares := 16
	if e.partAt(at[0], -1) == e.partAt(at[0], 1) {
		shares = 1
	}
	for k := range shares {
		part := e.partAt(at[0], float64(2*k+1)/float64(shares)-1)
		b = append(b, part.Scales.profile(part.Best, at))
	}
	return b
}

func fillGrid(x, y, depths []float64, column func(at fieldsurvey.Point) func(level int) problem.Material) *problem.Grid {
	plane := len(x) * len(y)
	size := plane * len(depths)
	g := &problem.Grid{X: x, Y: y, Depth: depths, Lambda: make([]float64, size), Mu: make([]float64, size), Density: make([]float64, size)}
	for top := range plane {
		material := column(fieldsurvey.Point{x[top%len(x)], y[top/len(x)]})
		for level := range depths {
			m, node := material(level), level*plane+top
			g.Lambda[node], g.Mu[node], g.Density[node] = m.Lambda, m.Mu, m.Density
		}
	}
	return g
}

// Interval is an estimate with its 5 % and 95 % limits.
type Interval struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// intervalOf estimates by the median. It sorts the values.
func intervalOf(values []float64) Interval {
	slices.Sort(values)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, values, nil) }
	return Interval{at(0.5), at(0.05), at(0.95)}
}

// over is the interval of a quantity over the ensemble.
func (e *Estimate) over(quantity func(Model) float64) Interval {
	values := make([]float64, len(e.Ensemble))
	for k, m := range e.Ensemble {
		values[k] = quantity(m)
	}
	return intervalOf(values)
}

// widened adds an independent error, given as the standard deviation of the logarithm.
func (i Interval) widened(deviation float64) Interval {
	const ninetyPerCent = 1.645 // deviations on each side
	reach := func(limit float64) float64 {
		return math.Exp(math.Hypot(math.Log(limit/i.Value), ninetyPerCent*deviation))
	}
	return Interval{i.Value, i.Value / reach(i.Low), i.Value * reach(i.High)}
}

func (i Interval) times(factor float64) Interval {
	return Interval{factor * i.Value, factor * i.Low, factor * i.High}
}
