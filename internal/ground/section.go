package ground

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Section is what layers gain when their knots are close: a grid of factors on Vs, which holds bodies and edges.
type Section struct {
	Depths  []float64   // m. The factors are linear between them in their logarithms, and fade to 1 at the last.
	Factors [][]float64 // by depth but for the last, and knot

	// These are set where first arrivals show that Vp does not vary as Vs does. They are factors at each knot.
	Vp    [][]float64 // by layer
	Water []float64   // on the water table's depth

	Highest float64 // Hz: the top of the band that it is fitted to
}

func (s *Section) clone() *Section {
	if s == nil {
		return nil
	}
	return s.mapped(slices.Clone)
}

// mapped replaces each row of factors.
func (s *Section) mapped(change func([]float64) []float64) *Section {
	c := Section{Depths: s.Depths, Highest: s.Highest}
	for _, factors := range s.Factors {
		c.Factors = append(c.Factors, change(factors))
	}
	for _, factors := range s.Vp {
		c.Vp = append(c.Vp, change(factors))
	}
	if s.Water != nil {
		c.Water = change(s.Water)
	}
	return &c
}

// WithOwnVp lets a section's Vp and its water table vary along the line, whatever its Vs does.
func (m Model) WithOwnVp() Model {
	m = m.Clone()
	ones := func() []float64 { return slices.Repeat([]float64{1}, m.Columns()) }
	for range m.Layers {
		m.Section.Vp = append(m.Section.Vp, ones())
	}
	if m.WaterTable > 0 {
		m.Section.Water = ones()
	}
	return m
}

// AsSection describes layers that follow the surface on close knots, under a grid of ones.
func (m Model) AsSection() Model {
	const (
		perWavelength = 2.5 // knots in the shortest: echoes show no more than half of one
		mostKnots     = 72  // the cost of a step grows with the cube of their number
		thinnest      = 0.7 // of the knots' spacing: the least step in depth
	)
	s := m.Scales
	line := s.Stations[0]
	step := max(s.Wavelengths[0]/perWavelength, s.Spacing/2, line.Span()/(mostKnots-1))
	knots := floats.Span(make([]float64, max(int(math.Round(line.Span()/step)), 1)+1), line[0], line[1])
	return m.onKnots(Knots{knots}, thinnest*step, m.highestForSection())
}

// onKnots takes the grid's least step in depth, in metres.
func (m Model) onKnots(knots Knots, thinnest, highest float64) Model {
	const mostLevels = 24 // between boreholes
	s, section := m.Scales, m.Clone()
	if m.Relief > 0 {
		section = m.Flattened()
	}
	growth := 0.25 // of the depth: the step further down, where only long waves reach
	if s.Boreholes {
		growth, thinnest = 0, max(thinnest, s.Wavelengths[1]/2/mostLevels)
	}
	section.Knots, section.Section = knots, &Section{Depths: []float64{0}, Highest: highest}
	for depth := 0.0; depth < max(s.Wavelengths[1]/2, s.Buried); {
		depth += max(thinnest, growth*depth)
		section.Section.Depths = append(section.Section.Depths, depth)
		section.Section.Factors = append(section.Section.Factors, slices.Repeat([]float64{1}, knots.Count()))
	}
	for k := range m.Layers {
		section.Layers[k].Factors = nil
	}
	rows := knots[1]
	if rows == nil {
		rows = []float64{s.UnderSpread()[0][1]}
	}
	for _, y := range rows {
		for _, x := range knots[0] {
			shares := m.Around(fieldsurvey.Point{x, y})
			for k, l := range m.Layers {
				factors := l.factorsAt(shares)
				if m.Relief > 0 && k > 0 {
					factors[top] = (l.Top + m.cover(shares)) / section.Layers[k].Top
				}
				section.Layers[k].Factors = append(section.Layers[k].Factors, factors)
			}
		}
	}
	return section
}

// highestForSection keeps a section's cost within bounds, where the waves are very short for the line. It is in Hz.
func (m Model) highestForSection() float64 {
	const mostWavelengths, step = 40, 0.95
	s := m.Scales
	tooShort := func(frequency float64) bool {
		slowest := s.Velocity(frequency)
		for column := range m.Columns() {
			slowest = min(slowest, m.Column(column).SlowestWave(frequency))
		}
		return mostWavelengths*slowest/frequency < s.Stations[0].Span()
	}
	highest := s.Band[1]
	for tooShort(highest) {
		highest *= step
	}
	return highest
}

// Band is the frequencies that a model is fitted to, in Hz.
func (m Model) Band() stats.Range {
	if m.Section == nil {
		return m.Scales.Band
	}
	return stats.Range{m.Scales.Band[0], m.Section.Highest}
}

// Rounded is a section whose factors have four decimals, so that it takes a third of the room when it is stored.
func (m Model) Rounded() Model {
	round := func(factors []float64) []float64 {
		for k, factor := range factors {
			factors[k] = max(math.Round(1e4*factor), 1) / 1e4
		}
		return factors
	}
	m = m.Clone()
	for _, l := range m.Layers {
		for knot := range l.Factors {
			round(l.Factors[knot][:])
		}
	}
	m.Section = m.Section.mapped(round)
	return m
}

// Flattened has the means of the layers under the spread, and no grid.
func (m Model) Flattened() Model {
	shares := m.underSpread()
	if m.WaterTable > 0 {
		m.WaterTable = m.waterAt(shares)
	}
	m.Layers = m.blended(shares)
	m.Knots, m.Section, m.Bodies, m.Relief = Knots{}, nil, nil, 0
	return m
}

// Lowered has its grid deeper by some metres, but for its top.
func (m Model) Lowered(by float64) Model {
	m = m.Clone()
	m.Section.Depths = slices.Clone(m.Section.Depths)
	for k, depth := range m.Section.Depths {
		m.Section.Depths[k] += stats.Range{-depth / 2, depth}.Clamp(by)
	}
	return m
}

// Averaged is a section or a volume with its mean under the spread at every knot, and no bodies.
func (m Model) Averaged() Model {
	shares, averaged := m.Knots.over(m.Scales.Spread), m.Clone()
	averaged.Bodies = nil
	for k, l := range m.Layers {
		averaged.Layers[k].Factors = slices.Repeat([][2]float64{l.factorsAt(shares)}, m.Columns())
	}
	averaged.Section = m.Section.mapped(func(factors []float64) []float64 { return slices.Repeat([]float64{mean(factors, shares)}, m.Columns()) })
	return averaged
}

// VaryingLike gives flat layers a section's grid. Each takes the changes in Vs of the section's layer that holds its middle.
// Its top takes those of the nearest interface, but less the further off that is, and none of one at half or twice its depth.
func (m Model) VaryingLike(section Model) Model {
	flat, varying := section.Flattened(), m.Clone()
	varying.Knots, varying.Section, varying.Bodies = section.Knots, new(*section.Section), section.Bodies
	if varying.Section.Vp = nil; m.WaterTable == 0 { // its layers are others
		varying.Section.Water = nil
	}
	for k, l := range m.Layers {
		like, shares := [2]int{vs: flat.layerAt((l.Top + m.Bottom(m.Layers, k)) / 2)}, [2]float64{vs: 1}
		for n, other := range flat.Layers {
			if share := 1 - math.Abs(math.Log2(other.Top/l.Top)); share > shares[top] {
				like[top], shares[top] = n, share
			}
		}
		varying.Layers[k].Factors = make([][2]float64, section.Columns())
		for property, n := range like {
			usual := section.Layers[n].factorsAt(section.Knots.over(m.Scales.Spread))
			for knot, factors := range section.Layers[n].Factors {
				varying.Layers[k].Factors[knot][property] = math.Pow(factors[property]/usual[property], shares[property])
			}
		}
	}
	return varying
}

func mean(values []float64, shares []Share) (sum float64) {
	for _, s := range shares {
		sum += s.Weight * values[s.Column]
	}
	return sum
}

// grid is a section's under one place.
type grid struct{ depths, logs []float64 }

// gridAt is empty for plain layers.
func (m Model) gridAt(shares []Share) (g grid) {
	if m.Section == nil {
		return g
	}
	g = grid{m.Section.Depths, make([]float64, len(m.Section.Depths))}
	for level, factors := range m.Section.Factors {
		g.logs[level] = math.Log(mean(factors, shares))
	}
	return g
}

// within leaves alone a layer whose Vs the user knows.
func (g grid) within(l Layer) grid {
	if l.Known.Vs != (stats.Range{}) {
		return grid{}
	}
	return g
}

// log is that of the factor at a depth.
func (g grid) log(depth float64) float64 {
	k, _ := slices.BinarySearch(g.depths, depth)
	switch k {
	case len(g.depths):
		return 0
	case 0:
		return g.logs[0]
	}
	return g.logs[k-1] + (g.logs[k]-g.logs[k-1])*(depth-g.depths[k-1])/(g.depths[k]-g.depths[k-1])
}

// LayerUnder is the place of the layer that holds a point.
func (m Model) LayerUnder(at fieldsurvey.Point, depth float64) int {
	m.Layers = m.LayersAt(at)
	return m.layerAt(depth)
}

// LogFactor is the logarithm of the factor on a layer's Vs at a point, from the knots and the grid together.
func (m Model) LogFactor(layer int, at fieldsurvey.Point, depth float64) float64 {
	shares := m.Around(at)
	return math.Log(m.Layers[layer].factorsAt(shares)[vs]) + m.gridAt(shares).within(m.Layers[layer]).log(depth)
}
