package ground

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// Unknown is a number in a model. Most are positive, and their logarithms are solved for.
type Unknown struct {
	Limits stats.Range

	// Unit is set for one that may have any sign, such as a place. So much of it then stands for a step of 1 in a logarithm.
	Unit float64

	// Column is where it acts, or Everywhere. A factor at a knot acts there as the unknown in the place Like does everywhere.
	Column, Like int

	property property
	layer    int
}

// Everywhere is the Column of an unknown that is no factor.
const Everywhere = -1

type property int

const (
	top property = iota // these two index Layer.Factors too
	vs
	increase
	dryRatio
	density
	quality
	waterTable
	saturatedVp
	detail // of a section's grid, whose level takes the place of the layer
	ownVp  // a section's factors, as is the next
	ownWater

	// A body takes the place of the layer in these.
	centerX
	centerY
	centerDepth
	radiusX
	radiusY
	radiusDepth
	skew
	bodyVs
	bodyDensity
	follows
)

func (u Unknown) in(m *Model) *float64 {
	switch u.property {
	case detail:
		return &m.Section.Factors[u.layer][u.Column]
	case ownVp:
		return &m.Section.Vp[u.layer][u.Column]
	case ownWater:
		return &m.Section.Water[u.Column]
	}
	if u.Body() >= 0 {
		b := &m.Bodies[u.layer]
		return [...]*float64{
			&b.Center[0], &b.Center[1], &b.Center[2], &b.Radii[0], &b.Radii[1], &b.Radii[2], &b.Skew, &b.VsRatio, &b.DensityRatio, &b.Follows,
		}[u.property-centerX]
	}
	l := &m.Layers[u.layer]
	if u.Column != Everywhere {
		return &l.Factors[u.Column][u.property]
	}
	return [...]*float64{
		top: &l.Top, vs: &l.Vs, increase: &l.Increase, dryRatio: &l.DryRatio, density: &l.Density, quality: &l.Q,
		waterTable: &m.WaterTable, saturatedVp: &m.SaturatedVp,
	}[u.property]
}

// Value is the unknown's in a model.
func (u Unknown) Value(m Model) float64 { return *u.in(&m) }

// Body is the place of the one that the unknown belongs to, or −1.
func (u Unknown) Body() int {
	if u.property < centerX {
		return -1
	}
	return u.layer
}

// Key is the same for one unknown in any model.
func (u Unknown) Key() Unknown {
	return Unknown{Column: u.Column, property: u.property, layer: u.layer}
}

// After is a value after a step, whatever the limits.
func (u Unknown) After(value, step float64) float64 {
	if u.Unit != 0 {
		return value + u.Unit*step
	}
	return value * math.Exp(step)
}

// Step is the one from a value to another.
func (u Unknown) Step(from, to float64) float64 {
	if u.Unit != 0 {
		return (to - from) / u.Unit
	}
	return math.Log(to / from)
}

// Moved returns the model after a step in the logarithms of its unknowns, as far as their limits allow.
func (m Model) Moved(unknowns []Unknown, step []float64) Model {
	m = m.Clone()
	for k, u := range unknowns {
		value := u.in(&m)
		*value = u.Limits.Clamp(u.After(*value, step[k]))
	}
	return m
}

// Nudge is the change in a logarithm by which the cheap parts of a derivative are taken as differences.
const Nudge = 1e-6

// Nudged shows the model with each unknown in turn raised by a Nudge. What it shows is valid only during the call.
func (m Model) Nudged(unknowns []Unknown, visit func(k int, nudged Model)) {
	if len(unknowns) == 0 {
		return
	}
	m = m.Clone()
	for k, u := range unknowns {
		value := u.in(&m)
		before := *value
		*value = u.After(before, Nudge)
		visit(k, m)
		*value = before
	}
}

// The limits of ground that is not known.
var (
	possibleVs          = stats.Range{50, 3000} // m/s: from peat to fresh rock
	possibleIncrease    = stats.Range{0.7, 3}   // of Vs over a layer's span
	possibleDryRatio    = stats.Range{1.5, 4}   // Poisson's ratios of 0.1 to 0.47
	possibleDensity     = stats.Range{1200, 2800}
	possibleQ           = stats.Range{3, 120}
	possibleSaturatedVp = stats.Range{500, 2400} // m/s: from soil with a little gas in it to dense gravel
	possibleDetail      = stats.Range{0.2, 5}    // a factor on Vs
)

// Unknowns returns the model within its limits, and lists what is free in it: first the unknowns that act everywhere.
func (p Prior) Unknowns(m Model) (Model, []Unknown) {
	m = m.Clone()
	var list []Unknown
	add := func(u Unknown) (place int) {
		*u.in(&m) = u.Limits.Clamp(*u.in(&m))
		if u.Limits.Span() <= 0 {
			return -1
		}
		list = append(list, u)
		return len(list) - 1
	}
	everywhere := func(property property, layer int, limits stats.Range) (place int) {
		return add(Unknown{Limits: limits, Column: Everywhere, property: property, layer: layer})
	}
	if m.WaterTable > 0 {
		everywhere(waterTable, 0, p.waterTables())
		everywhere(saturatedVp, 0, possibleSaturatedVp)
	}
	limits := p.layerLimits(m.Layers)
	places := make([][2]int, len(m.Layers)) // of each layer's top and Vs
	for k := range m.Layers {
		l := &m.Layers[k]
		if k > 0 {
			l.Top = max(l.Top, Thinnest*m.Layers[k-1].Top)
		}
		places[k] = [2]int{everywhere(top, k, limits[k][top]), everywhere(vs, k, limits[k][vs])}
		if l.Known.Vs != (stats.Range{}) {
			everywhere(increase, k, fixed(1))
		} else {
			everywhere(increase, k, possibleIncrease)
		}
		everywhere(dryRatio, k, cmp.Or(fixed(p.DryRatio), possibleDryRatio))
		everywhere(density, k, cmp.Or(fixed(l.Known.Density), fixed(p.Density), possibleDensity))
		everywhere(quality, k, cmp.Or(p.Q, possibleQ))
	}
	for k := range m.Bodies {
		p.bodyUnknowns(&m, k, add)
	}
	if p.HoldsKnots {
		return m, list
	}
	for k, l := range m.Layers {
		for knot := range l.Factors {
			factors := &l.Factors[knot]
			if k > 0 && m.Section == nil { // a section's layers may pinch out
				above := m.Layers[k-1]
				factors[top] = max(factors[top], Thinnest*above.Top*above.Factors[knot][top]/l.Top)
			}
			for n, base := range [2]float64{l.Top, l.Vs} {
				if places[k][n] < 0 {
					factors[n] = 1
					continue
				}
				allowed := stats.Range{limits[k][n][0] / base, limits[k][n][1] / base}
				add(Unknown{Limits: allowed, Column: knot, Like: places[k][n], property: property(n), layer: k})
			}
		}
	}
	if m.Section != nil {
		addRows := func(property property, rows ...[]float64) {
			for row, factors := range rows {
				for knot := range factors {
					add(Unknown{Limits: possibleDetail, Column: knot, property: property, layer: row})
				}
			}
		}
		addRows(detail, m.Section.Factors...)
		if p.DryRatio == 0 {
			addRows(ownVp, m.Section.Vp...)
		}
		if p.WaterTable == (stats.Range{}) {
			addRows(ownWater, m.Section.Water)
		}
	}
	return m, list
}

// ReachesFastest reports whether a layer that the user has not limited has the greatest Vs that is allowed.
func (m Model) ReachesFastest() bool {
	return slices.ContainsFunc(m.Layers, func(l Layer) bool { return l.Known.Vs == stats.Range{} && l.Vs >= possibleVs[1] })
}

func fixed(value float64) stats.Range { return stats.Range{value, value} }

// layerLimits gives those of each layer's top and Vs. The tops leave room for the layers below.
func (p Prior) layerLimits(layers []Layer) [][2]stats.Range {
	limits := make([][2]stats.Range, len(layers))
	deepest := math.Inf(1)
	for k := len(layers) - 1; k >= 0; k-- {
		limits[k][vs] = cmp.Or(layers[k].Known.Vs, possibleVs)
		if k > 0 {
			tops := cmp.Or(layers[k].Known.Top, stats.Range{p.shallowest(), max(p.Scales.Seen()[1], p.Scales.Deepest())})
			deepest = min(tops[1], deepest/Thinnest)
			limits[k][top] = stats.Range{tops[0], deepest}
		}
	}
	return limits
}

// waterTables is where one may lie. Below half the longest wavelength it would not show.
func (p Prior) waterTables() stats.Range {
	shallow := p.shallowest()
	if p.WaterTable == (stats.Range{}) {
		return stats.Range{shallow, p.Scales.Seen()[1] / 2.1}
	}
	return stats.Range{max(p.WaterTable[0], shallow), max(p.WaterTable[1], shallow)}
}
