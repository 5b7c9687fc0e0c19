package ground

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// Known is what boreholes or judgement tell. A zero Range leaves a thing to the records, and equal limits fix it.
type Known struct {
	Layers     []KnownLayer // from the surface down; the fit may divide them
	WaterTable stats.Range  // m
	Q          stats.Range  // of each layer
	Density    float64      // kg/m³, of each layer that has none of its own
	DryRatio   float64      // Vp/Vs above the water table
}

// KnownLayer limits one layer.
type KnownLayer struct {
	Top, Vs stats.Range
	Density float64
}

// Any reports whether anything is known.
func (k Known) Any() bool {
	return len(k.Layers) > 0 || k.WaterTable != stats.Range{} || k.Q != stats.Range{} || k.Density > 0 || k.DryRatio > 0
}

// Conform gives flat layers the known ones, at their own nearest interfaces or at new ones, and brings them within all limits.
func (p Prior) Conform(m Model) Model {
	m = m.Clone()
	first := 0 // of the model's layers that make up the known one
	for k, known := range p.Layers {
		if k > 0 {
			first = p.interfaceFor(&m, known, first)
		}
		for n := first; n < len(m.Layers); n++ {
			m.Layers[n].Known = KnownLayer{Vs: known.Vs, Density: known.Density}
		}
		m.Layers[first].Known.Top = known.Top
	}
	switch {
	case p.WaterTable == stats.Range{}:
	case p.WaterTable[0] >= p.Scales.Seen()[1]/2: // it would not show
		m.WaterTable = 0
	case m.WaterTable == 0:
		m.WaterTable = p.waterTables()[1]
	}
	m, _ = p.Unknowns(m)
	return m
}

// interfaceFor returns the place of the layer, below a given one, with which a known layer begins. It adds one if none is near.
func (p Prior) interfaceFor(m *Model, known KnownLayer, above int) int {
	const near = 0.25 // in ln depth
	outside := func(limits stats.Range, value float64) float64 {
		if limits == (stats.Range{}) {
			return 0
		}
		return math.Abs(math.Log(value / limits.Clamp(value)))
	}
	best, least := 0, math.Inf(1)
	for k := above + 1; k < len(m.Layers); k++ {
		l := m.Layers[k]
		off := outside(known.Top, l.Top)
		if mismatch := off + outside(known.Vs, l.Vs); off < near && mismatch < least {
			best, least = k, mismatch
		}
	}
	if best > 0 {
		return best
	}
	depth := known.Top.Middle()
	if depth == 0 {
		depth = max(2*m.Layers[above].Top, depthShown*p.Scales.Seen().Middle())
	}
	place := max(m.layerAt(depth), above) + 1
	added := m.Layers[place-1]
	added.Top = depth
	m.Layers = slices.Insert(m.Layers, place, added)
	return place
}

// isKnownInterface reports whether a layer's top is that of a known layer.
func (m Model) isKnownInterface(k int) bool {
	known, above := m.Layers[k].Known, m.Layers[k-1].Known
	return known.Top != stats.Range{} || known.Vs != above.Vs || known.Density != above.Density
}
