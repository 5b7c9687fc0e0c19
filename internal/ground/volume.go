package ground

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// IsVolume reports whether a model's close knots cover an area.
func (m Model) IsVolume() bool { return m.Section != nil && m.Knots[1] != nil }

// AsVolume is AsSection for stations over an area.
func (m Model) AsVolume() Model {
	const (
		perWavelength = 2.5
		mostKnots     = 100 // bodies hold what is finer
		thinnest      = 0.4 // of the knots' spacing: the least step in depth
	)
	s := m.Scales
	highest := m.highestForVolume()
	var knots Knots
	step := max(s.Velocity(highest)/highest/perWavelength, s.Spacing/2)
	for ; knots[0] == nil || knots.Count() > mostKnots; step *= 1.03 {
		for axis, extent := range s.Stations {
			count := max(int(math.Round(extent.Span()/step)), 1) + 1
			knots[axis] = floats.Span(make([]float64, count), extent[0], max(extent[1], extent[0]+step/2))
		}
	}
	return m.onKnots(knots, thinnest*step, highest)
}

// highestForVolume is in Hz. The cost of a solve grows as its fourth power.
func (m Model) highestForVolume() float64 {
	const (
		spacings        = 1.5 // in the shortest wave: a shorter one would add more of the stations' footprints than of the ground
		mostWavelengths = 20  // across the stations
		widest          = 10  // the longest wavelength over the shortest
		narrowest       = 1.5 // the top of the band over its bottom
		step            = 0.98
	)
	s := m.Scales
	shortest := max(spacings*s.Spacing, max(s.Stations[0].Span(), s.Stations[1].Span())/mostWavelengths, s.Wavelengths[1]/widest)
	highest := s.Band[1]
	for s.Velocity(highest)/highest < shortest && step*highest > narrowest*s.Band[0] {
		highest *= step
	}
	return highest
}

// ShortestWave is the length of those at the top of the model's band, in metres.
func (m Model) ShortestWave() float64 { return m.Scales.Velocity(m.Band()[1]) / m.Band()[1] }

// Plain is the layers themselves, without factors and bodies.
func (m Model) Plain() Model {
	m.Layers = slices.Clone(m.Layers)
	for k := range m.Layers {
		m.Layers[k].Factors = nil
	}
	m.Knots, m.Section, m.Bodies = Knots{}, nil, nil
	return m
}

// Smoothed is a volume whose factors are all 1. It keeps its bodies.
func (m Model) Smoothed() Model {
	volume := m.Flattened().onKnots(m.Knots, 1, m.Section.Highest)
	volume.Section, volume.Bodies = m.Section.clone(), slices.Clone(m.Bodies)
	for _, factors := range volume.Section.Factors {
		copy(factors, slices.Repeat([]float64{1}, len(factors)))
	}
	return volume
}

// OnLayersOf is a volume with its own factors and bodies, in the layers of another that has as many.
func (m Model) OnLayersOf(other Model) Model {
	moved := other.Clone()
	moved.Section, moved.Bodies = m.Section, m.Bodies
	for k, l := range m.Layers {
		moved.Layers[k].Factors = l.Factors
	}
	return moved
}

// IsPlain reports whether a volume has no bodies, and no factor but 1.
func (m Model) IsPlain() bool {
	differs := func(factor float64) bool { return math.Abs(factor-1) > 1e-12 }
	varies := func(l Layer) bool {
		return slices.ContainsFunc(l.Factors, func(f [2]float64) bool { return differs(f[top]) || differs(f[vs]) })
	}
	return len(m.Bodies) == 0 && !slices.ContainsFunc(m.Layers, varies) && !slices.ContainsFunc(slices.Concat(m.Section.Factors...), differs)
}

// Points are those at each of some depths under each of some places.
type Points struct {
	Places []fieldsurvey.Point
	Depths []float64 // m

	Wavelength float64 // m: the shortest that they are laid out for
}

// At counts them with the depth varying fastest.
func (p Points) At(point int) [3]float64 {
	at := p.Places[point/len(p.Depths)]
	return [3]float64{at[0], at[1], p.Depths[point%len(p.Depths)]}
}

// BodyPoints are where bodies are looked for: under the spread, and too deep to be a station's footprint.
func (m Model) BodyPoints() (p Points) {
	const (
		perWavelength = 3
		most          = 30   // along each axis
		growth        = 0.2  // of the depth
		reach         = 0.33 // of the longest wavelength
	)
	s, shortest := m.Scales, m.ShortestWave()
	p.Wavelength = shortest
	axis := func(extent stats.Range) []float64 {
		return floats.Span(make([]float64, min(int(extent.Span()*perWavelength/shortest)+2, most)), extent[0], extent[1])
	}
	for _, x := range axis(s.Spread[0]) {
		if s.IsLine() {
			p.Places = append(p.Places, fieldsurvey.Point{x, s.LineAt(x)})
			continue
		}
		for _, y := range axis(s.Spread[1]) {
			p.Places = append(p.Places, fieldsurvey.Point{x, y})
		}
	}
	for depth := max(shortest/3, s.Spacing/2); p.Depths == nil || depth < max(reach*s.Wavelengths[1], s.Buried); depth += max(shortest/5, growth*depth) {
		p.Depths = append(p.Depths, depth)
	}
	return p
}
