package ground

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Knots is a rectilinear grid of columns. Its zero value is a single column.
type Knots [2][]float64

// Count is the number of columns.
func (k Knots) Count() int { return max(len(k[0]), 1) * max(len(k[1]), 1) }

// Share is a column's part in a place or a path.
type Share struct {
	Column int
	Weight float64
}

// Around is linear between the knots, and constant beyond them.
func (k Knots) Around(x, y float64) (shares []Share) {
	along := func(axis []float64, at float64) []Share {
		n, _ := slices.BinarySearch(axis, at)
		if n == 0 || n == len(axis) {
			return []Share{{max(n-1, 0), 1}}
		}
		fraction := (at - axis[n-1]) / (axis[n] - axis[n-1])
		return []Share{{n - 1, 1 - fraction}, {n, fraction}}
	}
	for _, row := range along(k[1], y) {
		for _, column := range along(k[0], x) {
			shares = append(shares, Share{row.Column*max(len(k[0]), 1) + column.Column, row.Weight * column.Weight})
		}
	}
	return shares
}

// levelColumns is the number of heights at which level layers are computed.
const levelColumns = 4

// Columns counts those between which a model is interpolated.
func (m Model) Columns() int {
	if m.Relief > 0 {
		return levelColumns
	}
	return m.Knots.Count()
}

// Around gives the share of each of a model's columns in a place.
func (m Model) Around(at fieldsurvey.Point) []Share {
	if m.Relief == 0 {
		return m.Knots.Around(at[0], at[1])
	}
	heights := floats.Span(make([]float64, levelColumns), 0, m.Relief)
	return Knots{heights}.Around(m.Scales.Relief.Height(at), 0)
}

// cover is the ground between the surface and the level that a model's depths count from, in metres.
func (m Model) cover(shares []Share) (thickness float64) {
	for _, s := range shares {
		thickness += s.Weight * m.Relief * float64(s.Column) / (levelColumns - 1)
	}
	return thickness
}

// MostKnots limits the cost of a fit, which grows with their number.
const MostKnots = 16

// WithKnots lets flat layers vary sideways, if the survey is large enough for two knots.
func (m Model) WithKnots() Model {
	m = m.Clone()
	for spacing := m.Scales.KnotSpacing(); ; spacing *= 1.1 {
		m.Knots = Knots{m.knotsAlong(0, spacing), m.knotsAlong(1, spacing)}
		if m.Knots.Count() <= MostKnots {
			break
		}
	}
	for k := range m.Layers {
		m.Layers[k].Factors = slices.Repeat([][2]float64{{1, 1}}, m.Knots.Count())
	}
	return m
}

func (m Model) knotsAlong(axis int, spacing float64) []float64 {
	extent := m.Scales.Stations[axis]
	count := int(math.Round(extent.Span()/spacing)) + 1
	if count < 2 || axis == 1 && m.Scales.IsLine() {
		return nil
	}
	return floats.Span(make([]float64, count), extent[0], extent[1])
}
