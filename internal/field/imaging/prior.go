package imaging

import (
	"cmp"
	"math"
)

// Known is what boreholes or judgement tell. A zero Range leaves a thing to the records, and equal limits fix it.
type Known struct {
	Layers     []KnownLayer // from the surface down; the fit may divide them
	WaterTable Range        // m
	Q          Range
	Density    float64 // kg/m³, of each layer that has none of its own
	DryRatio   float64 // Vp/Vs above the water table
}

// KnownLayer limits one layer.
type KnownLayer struct {
	Top, Vs Range
	Density float64
}

type gaussian struct{ mean, deviation float64 }

// of is how many deviations a logarithm lies from the mean.
func (g gaussian) of(value float64) float64 { return (math.Log(value) - g.mean) / g.deviation }

// Thinnest is the least ratio of a layer's bottom to its top.
const Thinnest = 1.12

// shallowest is the least depth of an interface, in metres.
func (s Scales) shallowest() float64 { return s.Wavelengths[0] / 8 }

// usualDensity runs from 1,600 kg/m³ in very soft soil to 2,200 in weak rock.
func usualDensity(vs float64) float64 { return 1750 * math.Pow(vs/150, 0.13) }

// space is the models that are allowed, and how likely each is before the records are seen.
type space struct {
	*Scales
	Known
}

// variable is a positive number in a model, whose logarithm is solved for.
type variable struct {
	value  *float64
	limits Range

	// A factor at a knot acts there as another variable does everywhere.
	knot, like int // −1 and its own place, unless it is a factor
}

// variables lists those that are free: first the ones that act everywhere. It also brings all within their limits.
func (s space) variables(m *Model) (list []variable) {
	add := func(value *float64, limits Range) (place int) {
		if *value = limits.clamp(*value); limits.span() <= 0 {
			return -1
		}
		list = append(list, variable{value, limits, -1, len(list)})
		return len(list) - 1
	}
	add(&m.Q, cmp.Or(s.Q, Range{4, 80}))
	if m.WaterTable > 0 {
		add(&m.WaterTable, s.waterTables())
	}
	places, limits := make([][2]int, len(m.Layers)), s.layerLimits(m.Layers)
	for k := range m.Layers {
		l := &m.Layers[k]
		if k > 0 {
			l.Top = max(l.Top, Thinnest*m.Layers[k-1].Top)
		}
		places[k] = [2]int{add(&l.Top, limits[k][0]), add(&l.Vs, limits[k][1])}
		increases := Range{0.7, 3}
		if l.known.Vs != (Range{}) {
			increases = Range{1, 1}
		}
		density := cmp.Or(l.known.Density, s.Density)
		add(&l.Increase, increases)
		add(&l.DryRatio, cmp.Or(Range{s.DryRatio, s.DryRatio}, Range{1.5, 4}))
		add(&l.Density, cmp.Or(Range{density, density}, Range{1200, 2700}))
	}
	for k, l := range m.Layers {
		for knot := range l.Factors {
			factors := &l.Factors[knot]
			if k > 0 {
				above := m.Layers[k-1]
				factors[0] = max(factors[0], Thinnest*above.Top*above.Factors[knot][0]/l.Top)
			}
			for n, base := range [2]float64{l.Top, l.Vs} {
				if places[k][n] < 0 {
					factors[n] = 1
				} else if add(&factors[n], Range{limits[k][n][0] / base, limits[k][n][1] / base}) >= 0 {
					list[len(list)-1].knot, list[len(list)-1].like = knot, places[k][n]
				}
			}
		}
	}
	return list
}

// layerLimits gives those of each layer's top and Vs. The tops leave room for the layers below.
func (s space) layerLimits(layers []Layer) [][2]Range {
	limits, deepest := make([][2]Range, len(layers)), math.Inf(1)
	for k := len(layers) - 1; k >= 0; k-- {
		top := cmp.Or(layers[k].known.Top, Range{s.shallowest(), s.Wavelengths[1]})
		if top[1] = min(top[1], deepest/Thinnest); k == 0 {
			top = Range{}
		}
		limits[k], deepest = [2]Range{top, cmp.Or(layers[k].known.Vs, Range{0.55 * s.Slowest, 3000})}, top[1]
	}
	return limits
}

// waterTables is where one may lie. Below half the longest wavelength it would not show.
func (s space) waterTables() Range {
	shallow := s.shallowest() / 4
	if s.WaterTable == (Range{}) {
		return Range{shallow, s.Wavelengths[1] / 2.1}
	}
	return Range{max(s.WaterTable[0], shallow), max(s.WaterTable[1], shallow)}
}

// surprises lists how far a model lies from ordinary ground. Half the sum of their squares is its cost.
func (s space) surprises(m Model) []float64 {
	list := []float64{gaussian{math.Log(20), 0.7}.of(m.Q), gaussian{math.Log(s.roughVs(0)), 0.6}.of(m.Layers[0].Vs)}
	depths := gaussian{math.Log(0.4 * s.Wavelengths.middle()), 1.2}
	if m.WaterTable > 0 {
		list = append(list, depths.of(m.WaterTable))
	}
	for k, l := range m.Layers {
		increase := l.vsAt(s.bottom(m.Layers, k)) / l.vsAt(l.Top)
		list = append(list, gaussian{0, 0.05}.of(l.Density/usualDensity(l.Vs)))
		if k == 0 {
			list = append(list, gaussian{0.12, 0.25}.of(increase), gaussian{math.Log(1.9), 0.2}.of(l.DryRatio))
		} else {
			above := m.Layers[k-1]
			list = append(list, gaussian{0.08, 0.15}.of(increase), gaussian{0, 0.1}.of(l.DryRatio/above.DryRatio),
				cmp.Or(l.depth, depths).of(l.Top), cmp.Or(l.step, gaussian{0.2, 0.6}).of(l.vsAt(l.Top)/above.vsAt(l.Top)))
		}
		if l.Factors != nil {
			list = m.Knots.roughness(m.Knots.roughness(list, l.Factors, 0, 0.04), l.Factors, 1, 0.012)
		}
	}
	return list
}

// roughness appends the surprises of one kind of factor: their mean, their steps from knot to knot, and their bends,
// which surprise three times as much.
// Large ones cost in proportion to their size, not to its square. So one interface can dip much while the rest lie flat.
func (k Knots) roughness(list []float64, factors [][2]float64, kind int, usualBend float64) []float64 {
	at := func(knot int) float64 { return math.Log(factors[knot][kind]) / usualBend }
	first, mean, width := len(list), 0.0, max(len(k[0]), 1)
	for knot := range factors {
		mean += at(knot) / float64(len(factors))
		for axis, stride := range [2]int{1, width} {
			place := [2]int{knot % width, knot / width}[axis]
			if place > 0 {
				list = append(list, (at(knot)-at(knot-stride))/3)
			}
			if place > 1 {
				list = append(list, at(knot)-2*at(knot-stride)+at(knot-2*stride))
			}
		}
	}
	sum := 0.0
	for _, value := range list[first:] {
		sum += value * value
	}
	for n := first; n < len(list); n++ {
		list[n] /= math.Pow(1+sum/float64(len(factors)), 0.25)
	}
	return append(list, 3*mean)
}
