package ground

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// HardRock is in m/s. Harder rock would hardly change a mean by travel time.
const HardRock = 2000

// Unseen lists the stiffest and the softest ways in which a model may go on below half the longest wavelength.
// Waves tell of ground down there only by its echoes, and ground that changes smoothly gives none. What the user knows is kept.
func (m Model) Unseen() (models []Model) {
	const (
		stiffestSoil = 500     // m/s: rock does not lie on clay
		softer       = 2.0 / 3 // as clay is under sand
	)
	depth := m.Scales.Seen()[1] / 2
	last := m.layerAt(depth / Thinnest)
	known := m.Layers[last].Known.Vs != (stats.Range{})
	for k := last + 1; k < len(m.Layers); k++ {
		known = known || m.isKnownInterface(k)
	}
	if known {
		return nil
	}
	m.Layers = m.Layers[:last+1]
	vs := m.Layers[last].VsAt(depth)
	if vs < HardRock {
		models = append(models, m.tending(depth, HardRock))
	}
	if vs < stiffestSoil {
		models = append(models, m.tending(depth, softer*vs))
	}
	return models
}

// tending continues the last layer smoothly from a depth, to a given Vs at twice that depth.
func (m Model) tending(depth, vs float64) Model {
	last := m.Layers[len(m.Layers)-1]
	ramp, foot, from := last, last, last.VsAt(depth)
	ramp.Top, ramp.Span = depth, stats.Range{depth, 2 * depth}
	ramp.Vs, ramp.Increase = math.Sqrt(from*vs), vs/from
	foot.Top, foot.Span = 2*depth, stats.Range{2 * depth, 4 * depth}
	foot.Vs, foot.Increase = vs, 1
	m.Layers = slices.Concat(m.Layers, []Layer{ramp, foot})
	return m.Clone()
}
