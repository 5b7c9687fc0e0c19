package ground

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/stats"
)

const mostLayers = 7

// Neighbours lists the models that differ by one layer, or in the water table.
func (p Prior) Neighbours(m Model) (models []Model) {
	try := func(change func(m *Model) bool) {
		if changed := m.Clone(); change(&changed) {
			models = append(models, changed)
		}
	}
	for k, l := range m.Layers {
		depths := stats.Range{max(l.Top, p.shallowest()), m.Bottom(m.Layers, k)}
		for _, fraction := range []float64{0.35, 0.7} {
			try(func(m *Model) bool { return len(m.Layers) < mostLayers && p.split(m, depths.At(fraction)) > 0 })
		}
		if k > 0 && l.Known.Top == (stats.Range{}) && l.Known == m.Layers[k-1].Known {
			try(func(m *Model) bool { merge(m, k); return true })
		}
	}
	if waves := p.Scales.Wavelengths; len(p.Wetness()) == 2 {
		for _, depth := range []float64{0, waves[0] / 3, waves.Middle() / 4, waves.Middle() / 2} {
			try(func(changed *Model) bool { changed.WaterTable = depth; return depth != m.WaterTable })
		}
	}
	return models
}

// split cuts the layer that holds a depth in two, and changes no speed. It returns the lower part's place,
// or 0 if a part would be too thin.
func (p Prior) split(m *Model, depth float64) int {
	k := len(m.Layers) - 1
	for m.Layers[k].Top > depth {
		k--
	}
	upper, bottom := m.Layers[k], m.Bottom(m.Layers, k)
	last := k+1 == len(m.Layers)
	if depth < max(upper.Top*Thinnest, p.shallowest()) || !last && depth*Thinnest > bottom {
		return 0
	}
	lower := upper.over(depth, max(bottom, 1.5*depth))
	lower.Top = depth
	lower.Known.Top = stats.Range{}
	lower.depth, lower.step = gaussian{}, gaussian{}
	lower.Factors = slices.Clone(upper.Factors)
	if !last { // the new interface takes its shape from the two around it
		share := (depth - upper.Top) / (bottom - upper.Top)
		for knot := range lower.Factors {
			lower.Factors[knot][top] += share * (m.Layers[k+1].Factors[knot][top] - lower.Factors[knot][top])
		}
	}
	m.Layers = slices.Replace(m.Layers, k, k+1, upper.over(upper.Top, depth), lower)
	return k + 1
}

// merge joins a layer to the one above it.
func merge(m *Model, k int) {
	upper, lower := &m.Layers[k-1], m.Layers[k]
	bottom := m.Bottom(m.Layers, k)
	increase := lower.VsAt(bottom) / upper.VsAt(upper.Top)
	upper.Vs *= math.Pow(lower.Vs/upper.Vs, (bottom-lower.Top)/(bottom-upper.Top))
	upper.Increase = stats.Range{0.8, 1.6}.Clamp(increase) // more would be a poor start for one layer
	upper.Span = stats.Range{upper.Top, bottom}
	m.Layers = slices.Delete(m.Layers, k, k+1)
}
