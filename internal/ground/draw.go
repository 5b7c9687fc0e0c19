package ground

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// roughVs is the rule of thumb that a wave shows the ground at 0.4 of its length, whose Vs is 1.1 times its speed.
func (p Prior) roughVs(depth float64) float64 {
	const depthShown, vsOverSpeed = 0.4, 1.1
	distance := func(pick dispersion.Pick) float64 { return math.Abs(depthShown*pick.Wavelength() - depth) }
	nearest := slices.MinFunc(p.Scales.Picks, func(a, b dispersion.Pick) int { return cmp.Compare(distance(a), distance(b)) })
	return vsOverSpeed * nearest.Velocity
}

// Wetness lists whether the ground may be dry, wet or either.
func (p Prior) Wetness() []bool {
	switch {
	case p.WaterTable == stats.Range{}:
		return []bool{false, true}
	case p.WaterTable[0] >= p.Scales.Wavelengths[1]/2:
		return []bool{false}
	}
	return []bool{true}
}

// Draw returns layers whose speeds scatter about the rule of thumb.
func (p Prior) Draw(random *rand.Rand, count int, wet bool) Model {
	depths := stats.Range{p.Scales.Wavelengths[0] / 4, p.Scales.Wavelengths[1] / 2}
	m := Model{Scales: p.Scales, Q: 20, Layers: make([]Layer, count)}
	if wet {
		m.WaterTable = stats.Range{p.waterTables().Clamp(depths[0]), p.waterTables().Clamp(depths[1] / 2)}.At(random.Float64())
	}
	for k := 1; k < count; k++ {
		m.Layers[k].Top = depths.At(random.Float64())
	}
	slices.SortFunc(m.Layers, func(a, b Layer) int { return cmp.Compare(a.Top, b.Top) })
	for k := range m.Layers {
		l := &m.Layers[k]
		l.Span = stats.Range{l.Top, max(m.Bottom(m.Layers, k), 1.5*l.Top)}
		l.Vs = p.roughVs((l.Span[0]+l.Span[1])/2) * math.Exp((0.12+0.06*float64(k))*random.NormFloat64())
		l.Increase, l.DryRatio, l.Density = 1.1, 1.9, usualDensity(l.Vs)
		if k < len(p.Layers) {
			l.Known = p.Layers[k]
		}
	}
	return m
}

// WithMoreInterfaces adds a faint interface within the waves' reach, at a given share of it, and two strong ones
// below, where the records may say nothing. Every interface then keeps near its depth.
func (p Prior) WithMoreInterfaces(m Model, share float64, random *rand.Rand) Model {
	m = m.Clone()
	for k := 1; k < len(m.Layers); k++ {
		m.Layers[k].depth = gaussian{math.Log(m.Layers[k].Top), 0.25}
	}
	add := func(depths stats.Range, share float64, step gaussian) {
		depth := depths.At(share)
		if k := p.split(&m, depth); k > 0 {
			l := &m.Layers[k]
			l.Known.Top, l.depth, l.step = stats.Range{depth / 2, 2 * depth}, gaussian{math.Log(depth), 0.05}, step
		}
	}
	reach, deepest := p.Scales.Wavelengths[1]/3, p.Scales.Deepest()
	add(stats.Range{p.Scales.Wavelengths[0] / 4, reach}, share, gaussian{0, 0.05})
	add(stats.Range{reach, math.Sqrt(reach * deepest)}, random.Float64(), gaussian{0.1, 0.3})
	add(stats.Range{math.Sqrt(reach * deepest), deepest}, random.Float64(), gaussian{0.1, 0.3})
	return m
}
