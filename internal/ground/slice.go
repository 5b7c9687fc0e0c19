package ground

import (
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Slice is a model's mean over a stretch or an area.
type Slice struct {
	Profile    Profile
	Interfaces []float64 // as Model.Interfaces gives them
	Slopes     []Slope
}

// Slope is one way in which a Slice can change.
type Slope struct {
	Nudged     Profile   // after a Nudge
	Interfaces []float64 // likewise

	// Unknowns are the places of those that change it so, each with its rate.
	Unknowns []Share
}

// Slice takes some of the model's own unknowns, or none.
func (m Model) Slice(stretch stats.Range, unknowns []Unknown) Slice {
	return m.slice(m.Knots.along(stretch), unknowns)
}

// SliceAt is the Slice under one place.
func (m Model) SliceAt(at fieldsurvey.Point, unknowns []Unknown) Slice {
	return m.slice(m.Around(at), unknowns)
}

// Mean is the Slice under the spread.
func (m Model) Mean(unknowns []Unknown) Slice { return m.slice(m.underSpread(), unknowns) }

// underSpread gives each column's share. Level layers are taken as they lie at half the surface's height.
func (m Model) underSpread() []Share {
	if m.Relief > 0 {
		return []Share{{0, 0.5}, {levelColumns - 1, 0.5}}
	}
	return m.Knots.over(m.Scales.Spread)
}

func (m Model) slice(shares []Share, unknowns []Unknown) (s Slice) {
	if m.Profiles != nil {
		return Slice{Profile: blendAlike(m.Profiles, shares)}
	}
	column, within := m, shares
	if m.Knots.Count() > 1 {
		column, within = m.narrowed(shares), []Share{{0, 1}}
	}
	s.Profile, s.Interfaces = column.profile(within), column.interfaces(within)

	weights := make([]float64, m.Columns())
	for _, share := range shares {
		weights[share.Column] = share.Weight
	}
	var own []Unknown // the column's, one for each slope
	for k, u := range unknowns {
		if u.Column != Everywhere && weights[u.Column] == 0 {
			continue
		}
		here, rate := u, 1.0
		if u.Column != Everywhere {
			here.Column = 0
			rate = weights[u.Column] * u.Value(m) / here.Value(column)
		}
		place := slices.IndexFunc(own, func(o Unknown) bool { return o.property == u.property && o.layer == u.layer })
		if place < 0 {
			place, own, s.Slopes = len(own), append(own, here), append(s.Slopes, Slope{})
		}
		s.Slopes[place].Unknowns = append(s.Slopes[place].Unknowns, Share{k, rate})
	}
	column.Nudged(own, func(k int, nudged Model) {
		s.Slopes[k].Nudged, s.Slopes[k].Interfaces = nudged.profile(within), nudged.interfaces(within)
	})
	return s
}

// Interfaces are the depths of the water table, which may be infinite, and of each layer's top but the first, over a stretch of x.
func (m Model) Interfaces(stretch stats.Range) []float64 { return m.interfaces(m.Knots.along(stretch)) }

func (m Model) interfaces(shares []Share) []float64 {
	layers := m.blended(shares)
	depths := []float64{m.waterTable(layers, shares)}
	for _, l := range layers[1:] {
		depths = append(depths, l.Top)
	}
	return depths
}

// along gives each knot's share in the mean over a stretch of x.
func (k Knots) along(stretch stats.Range) []Share { return k.over([2]stats.Range{stretch}) }

// over gives each knot's share in the mean over a rectangle.
func (k Knots) over(area [2]stats.Range) (shares []Share) {
	const points = 12
	if k.Count() == 1 {
		return []Share{{0, 1}}
	}
	rows := 1
	if k[1] != nil {
		rows = points
	}
	weights := make([]float64, k.Count())
	for n := range points * rows {
		x, y := area[0][0]+area[0].Span()*(float64(n%points)+0.5)/points, area[1][0]+area[1].Span()*(float64(n/points)+0.5)/points
		for _, s := range k.Around(x, y) {
			weights[s.Column] += s.Weight / float64(points*rows)
		}
	}
	for column, weight := range weights {
		if weight > 0 {
			shares = append(shares, Share{column, weight})
		}
	}
	return shares
}

// narrowed has a single knot, with the mean of some.
func (m Model) narrowed(shares []Share) Model {
	column := m
	column.Knots, column.Layers = Knots{}, slices.Clone(m.Layers)
	for k, l := range m.Layers {
		column.Layers[k].Factors = [][2]float64{l.factorsAt(shares)}
	}
	if m.Section == nil {
		return column
	}
	column.Section = m.Section.mapped(func(factors []float64) []float64 { return []float64{mean(factors, shares)} })
	return column
}

// blendAlike takes profiles whose slabs lie at the same depths. Their speeds are averaged by travel time.
func blendAlike(profiles []Profile, shares []Share) Profile {
	blend := slices.Clone(profiles[shares[0].Column])
	for k := range blend {
		harmonic := func(of func(Profile) float64) (sum float64) {
			for _, s := range shares {
				sum += s.Weight / of(profiles[s.Column])
			}
			return 1 / sum
		}
		for end := range 2 {
			blend[k].Vs[end] = harmonic(func(p Profile) float64 { return p[k].Vs[end] })
			blend[k].Vp[end] = harmonic(func(p Profile) float64 { return p[k].Vp[end] })
		}
	}
	return blend
}
