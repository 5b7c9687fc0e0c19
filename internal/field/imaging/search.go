package imaging

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

const mostLayers = 7

// search finds flat layers from many random starts, with some of each kind of ground. It returns the best of each kind.
// It looks first at the few wavelengths nearest to each shot, where a poor start cannot be a whole cycle out.
// With a relief, the layers lie level.
func (o objective) search(relief float64, random *rand.Rand) []fit {
	const draws, hopeful, finalists, wavelengths = 100, 7, 2, 2.5 // of each kind
	nearest := make([]float64, len(o.traces))
	for _, g := range o.gathers {
		for n := g.first; n < g.end; n++ {
			nearest[n] = o.traces[g.first].offset
		}
	}
	near, wide := o.quick(), o.quick()
	near.weights = o.weights.times(0, 3, func(f, n int) float64 {
		beyond := (o.traces[n].offset - nearest[n]) * o.frequencies[f] / o.scales.velocity(o.frequencies[f]) / wavelengths
		return math.Exp(-beyond * beyond / 2)
	})
	counts := []int{2, 3, 4}
	if len(o.space.Layers) > 0 {
		counts = []int{len(o.space.Layers), len(o.space.Layers)}
	}
	var best []fit
	for _, count := range counts {
		for _, wet := range o.space.wetness() {
			fits := make([]fit, draws)
			for k := range fits {
				fits[k] = fit{Model: o.space.draw(random, count, wet), gains: slices.Repeat([]float64{1}, len(o.stations))}
				fits[k].Relief = relief
			}
			fits = near.refineAll(near.refineAll(fits, 0)[:hopeful], 7)
			best = append(best, wide.refineAll(wide.refineAll(fits, 2)[:finalists], 12)[0])
		}
	}
	return o.refineAll(best, 0)
}

// wetness lists whether the ground may be dry, wet or either.
func (s space) wetness() []bool {
	switch {
	case s.WaterTable == Range{}:
		return []bool{false, true}
	case s.WaterTable[0] >= s.Wavelengths[1]/2:
		return []bool{false}
	}
	return []bool{true}
}

// draw returns layers whose speeds scatter about the rule of thumb.
func (s space) draw(random *rand.Rand, count int, wet bool) Model {
	between := func(r Range) float64 { return r[0] * math.Pow(r[1]/r[0], random.Float64()) }
	depths := Range{s.Wavelengths[0] / 4, s.Wavelengths[1] / 2}
	m := Model{Q: 20, Layers: make([]Layer, count)}
	if wet {
		m.WaterTable = between(Range{s.waterTables().clamp(depths[0]), s.waterTables().clamp(depths[1] / 2)})
	}
	for k := 1; k < count; k++ {
		m.Layers[k].Top = between(depths)
	}
	slices.SortFunc(m.Layers, func(a, b Layer) int { return cmp.Compare(a.Top, b.Top) })
	for k := range m.Layers {
		l := &m.Layers[k]
		l.Span = Range{l.Top, max(s.bottom(m.Layers, k), 1.5*l.Top)}
		l.Vs = s.roughVs((l.Span[0]+l.Span[1])/2) * math.Exp((0.12+0.06*float64(k))*random.NormFloat64())
		l.Increase, l.DryRatio, l.Density = 1.1, 1.9, usualDensity(l.Vs)
		if k < len(s.Layers) {
			l.known = s.Layers[k]
		}
	}
	return m
}

// evolve adds and removes layers and the water table, for as long as one such change earns its keep.
func (o objective) evolve(best fit, rounds int) fit {
	quick := o.quick()
	for range rounds {
		changes := o.space.changes(best)
		if len(changes) == 0 {
			break
		}
		changes = quick.refineAll(changes, 4)
		changed := o.refineAll(changes[:min(len(changes), 2)], 10)[0]
		if !(changed.score() < best.score()-0.5) {
			break
		}
		best = changed
	}
	return best
}

// changes lists the fits that differ by one layer, or in the water table.
func (s space) changes(f fit) (fits []fit) {
	try := func(change func(m *Model) bool) {
		if m := f.clone(); change(&m) {
			fits = append(fits, fit{Model: m, gains: f.gains})
		}
	}
	for k, l := range f.Layers {
		top, bottom := max(l.Top, s.shallowest()), s.bottom(f.Layers, k)
		for _, fraction := range []float64{0.35, 0.7} {
			try(func(m *Model) bool {
				return len(m.Layers) < mostLayers && s.split(m, top*math.Pow(bottom/top, fraction)) > 0
			})
		}
		if k > 0 && l.known.Top == (Range{}) && l.known == f.Layers[k-1].known {
			try(func(m *Model) bool { s.merge(m, k); return true })
		}
	}
	if len(s.wetness()) == 2 {
		for _, depth := range []float64{0, s.Wavelengths[0] / 3, s.Wavelengths.middle() / 4, s.Wavelengths.middle() / 2} {
			try(func(m *Model) bool { m.WaterTable = depth; return depth != f.WaterTable })
		}
	}
	return fits
}
