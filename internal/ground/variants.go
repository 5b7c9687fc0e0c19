package ground

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// MostLayers is the number beyond which a search adds none.
const MostLayers = 7

// Neighbours lists the models that differ by one layer, or in the water table.
func (p Prior) Neighbours(m Model) (models []Model) {
	for k, l := range m.Layers {
		depths := stats.Range{max(l.Top, p.Scales.Wavelengths[0]/8), m.Bottom(m.Layers, k)}
		for _, share := range []float64{0.35, 0.7} {
			if changed := m.Clone(); len(m.Layers) < MostLayers && p.split(&changed, depths.At(share)) > 0 {
				models = append(models, changed)
			}
		}
		if k > 0 && !m.isKnownInterface(k) {
			changed := m.Clone()
			merge(&changed, k)
			models = append(models, changed)
		}
	}
	if last := len(m.Layers) - 1; last > 1 && !m.isKnownInterface(last) { // a false foot would spoil the layer that it was merged with
		changed := m.Clone()
		changed.Layers = changed.Layers[:last]
		models = append(models, changed)
	}
	if p.WaterTable == (stats.Range{}) {
		models = append(models, p.otherWaterTables(m)...)
	}
	return models
}

// otherWaterTables includes none. One lies where Vp/Vs rises markedly, if it does: that may have stood in for water, so it is undone.
func (p Prior) otherWaterTables(m Model) (models []Model) {
	const markedRise = 1.3
	waves := p.Scales.Seen()
	for _, depth := range []float64{0, waves[0] / 3, waves.Middle() / 4, waves.Middle() / 2} {
		if changed := m; depth != m.WaterTable {
			changed.WaterTable = depth
			models = append(models, changed)
		}
	}
	dry := m.Layers[0].DryRatio
	if wet := slices.IndexFunc(m.Layers, func(l Layer) bool { return l.DryRatio > markedRise*dry }); wet > 0 {
		changed := m.Clone()
		changed.WaterTable = m.Layers[wet].Top
		for k := wet; k < len(m.Layers); k++ {
			changed.Layers[k].DryRatio = dry
		}
		models = append(models, changed)
	}
	return models
}

// Jump returns a model with a large random change between two depths, which a descent would not find.
func (p Prior) Jump(m Model, random *rand.Rand) Model {
	const largest = 4.0 // factor on Vs
	m = m.Clone()
	depths := stats.Range{p.Scales.Wavelengths[0] / 16, p.Scales.Seen()[1] / 2}
	first := m.layerAt(depths.At(random.Float64()))
	if len(m.Layers) < MostLayers && random.IntN(3) > 0 {
		if lower := p.split(&m, depths.At(random.Float64())); lower > 0 {
			first = lower - random.IntN(2)
		}
	}
	end := first + 1
	if first > 0 && random.IntN(3) == 0 {
		end = len(m.Layers)
	}
	factor := between(1/largest, largest, random)
	for k := first; k < end; k++ {
		m.Layers[k].setVs(factor * m.Layers[k].Vs)
	}
	if first > 0 {
		m.Layers[first].Top *= between(0.7, 1.4, random)
	}
	return m
}

// setVs keeps the density in step.
func (l *Layer) setVs(vs float64) {
	vs = possibleVs.Clamp(vs)
	l.Density *= usualDensity(vs) / usualDensity(l.Vs)
	l.Vs = vs
}

// WithMoreInterfaces adds a faint interface within the waves' reach, at a given share of it, and two ordinary ones
// below, where the records may say nothing. Every interface then keeps near its depth.
func (p Prior) WithMoreInterfaces(m Model, share float64, random *rand.Rand) Model {
	faint, ordinary := distribution{usual: 1, scale: 0.05}, distribution{usual: 1.1, scale: 0.3} // steps in Vs
	const oldTop, newTop = 0.25, 0.05                                                            // how far each may move, in ln depth
	m = m.Clone()
	for k := 1; k < len(m.Layers); k++ {
		m.Layers[k].depth = distribution{usual: m.Layers[k].Top, scale: oldTop}
	}
	add := func(depth float64, step distribution) {
		if k := p.split(&m, depth); k > 0 {
			l := &m.Layers[k]
			l.Known.Top = stats.Range{depth / 2, 2 * depth}
			l.depth, l.step = distribution{usual: depth, scale: newTop}, step
		}
	}
	reach, deepest := p.Scales.Seen()[1]/3, p.Scales.Deepest()
	halfway := stats.Range{reach, deepest}.Middle()
	add(stats.Range{p.Scales.Wavelengths[0] / 4, reach}.At(share), faint)
	if p.Scales.Source == scales.Dispersion { // whose shortest waves may be far too long to show the topsoil
		topsoil := distribution{usual: 1.3, scale: 0.35}
		add(stats.Range{1.0 / 8, 1.0 / 3}.At(random.Float64())*p.Scales.Wavelengths[0], topsoil)
		add(stats.Range{1.0 / 28, 1.0 / 9}.At(random.Float64())*p.Scales.Wavelengths[0], topsoil)
	}
	add(stats.Range{reach, halfway}.At(random.Float64()), ordinary)
	add(stats.Range{halfway, deepest}.At(random.Float64()), ordinary)
	return m
}

// OnRock fixes Vs below an interface that may lie between two depths, as far as the known layers allow. Stiffer ground keeps its own.
func (p Prior) OnRock(m Model, tops stats.Range, vs float64) Model {
	m = m.Clone()
	depth := tops.Middle()
	first := p.split(&m, depth)
	if first == 0 { // an interface is near, so that one moves
		first = m.layerAt(depth * Thinnest)
	}
	if first == 0 {
		return m
	}
	for k := len(m.Layers) - 1; k > first; k-- {
		if !m.isKnownInterface(k) {
			m.Layers = slices.Delete(m.Layers, k, k+1)
		}
	}
	if base := &m.Layers[first]; base.Known.Top == (stats.Range{}) {
		base.Known.Top = tops
	}
	for k := first; k < len(m.Layers); k++ {
		l := &m.Layers[k]
		if l.Known.Vs == (stats.Range{}) {
			l.Known.Vs = possibleVs
		}
		l.Known.Vs = fixed(l.Known.Vs.Clamp(max(vs, l.Vs)))
		l.setVs(l.Known.Vs[0])
		l.step = distribution{usual: 1, scale: math.Inf(1)} // or it would pull at the layer above
	}
	return m
}

// layerAt is the place of the layer that holds a depth.
func (m Model) layerAt(depth float64) int {
	k := len(m.Layers) - 1
	for m.Layers[k].Top > depth {
		k--
	}
	return k
}

// split cuts the layer that holds a depth in two, and changes no speed. It returns the lower part's place,
// or 0 if a part would be too thin.
func (p Prior) split(m *Model, depth float64) int {
	k := m.layerAt(depth)
	upper, bottom := m.Layers[k], m.Bottom(m.Layers, k)
	last := k+1 == len(m.Layers)
	if depth < max(upper.Top*Thinnest, p.shallowest()) || !last && depth*Thinnest > bottom {
		return 0
	}
	lower := upper.over(spanOf(depth, bottom))
	lower.Top = depth
	lower.Known.Top = stats.Range{}
	lower.depth, lower.step = distribution{}, distribution{}
	lower.Factors = slices.Clone(upper.Factors)
	if !last { // the new interface takes its shape from the two around it
		share := (depth - upper.Top) / (bottom - upper.Top)
		for knot := range lower.Factors {
			lower.Factors[knot][top] += share * (m.Layers[k+1].Factors[knot][top] - lower.Factors[knot][top])
		}
	}
	m.Layers = slices.Replace(m.Layers, k, k+1, upper.over(stats.Range{upper.Top, depth}), lower)
	return k + 1
}

// merge joins a layer to the one above it.
func merge(m *Model, k int) {
	upper, lower := &m.Layers[k-1], m.Layers[k]
	bottom := m.Bottom(m.Layers, k)
	share := (bottom - lower.Top) / (bottom - upper.Top)
	increase := lower.VsAt(bottom) / upper.VsAt(upper.Top)
	upper.setVs(stats.Range{upper.Vs, lower.Vs}.At(share))
	upper.Increase = stats.Range{0.8, 1.6}.Clamp(increase) // more would be a poor start for one layer
	upper.Span = stats.Range{upper.Top, bottom}
	m.Layers = slices.Delete(m.Layers, k, k+1)
}
