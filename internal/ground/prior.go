package ground

import (
	"cmp"
	"math"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Known is what boreholes or judgement tell. A zero Range leaves a thing to the records, and equal limits fix it.
type Known struct {
	Layers     []KnownLayer // from the surface down; the fit may divide them
	WaterTable stats.Range  // m
	Q          stats.Range
	Density    float64 // kg/m³, of each layer that has none of its own
	DryRatio   float64 // Vp/Vs above the water table
}

// KnownLayer limits one layer.
type KnownLayer struct {
	Top, Vs stats.Range
	Density float64
}

// Prior is the grounds that are allowed under a survey, and how likely each is before the records are seen.
type Prior struct {
	Scales *scales.Scales
	Known
}

// gaussian is the distribution of a logarithm.
type gaussian struct{ mean, deviation float64 }

// residual is how many deviations a value lies from the mean.
func (g gaussian) residual(value float64) float64 { return (math.Log(value) - g.mean) / g.deviation }

// Thinnest is the least ratio of a layer's bottom to its top.
const Thinnest = 1.12

// shallowest is the least depth of an interface, in metres.
func (p Prior) shallowest() float64 { return p.Scales.Wavelengths[0] / 8 }

// usualDensity runs from 1,600 kg/m³ in very soft soil to 2,200 in weak rock.
func usualDensity(vs float64) float64 { return 1750 * math.Pow(vs/150, 0.13) }

// Residuals lists how far a model lies from ordinary ground. Half the sum of their squares is its cost.
func (p Prior) Residuals(m Model) []float64 {
	list := []float64{gaussian{math.Log(20), 0.7}.residual(m.Q), gaussian{math.Log(p.roughVs(0)), 0.6}.residual(m.Layers[0].Vs)}
	depths := gaussian{math.Log(0.4 * p.Scales.Wavelengths.Middle()), 1.2}
	if m.WaterTable > 0 {
		list = append(list, depths.residual(m.WaterTable))
	}
	for k, l := range m.Layers {
		increase := l.VsAt(m.Bottom(m.Layers, k)) / l.VsAt(l.Top)
		list = append(list, gaussian{0, 0.05}.residual(l.Density/usualDensity(l.Vs)))
		if k == 0 {
			list = append(list, gaussian{0.12, 0.25}.residual(increase), gaussian{math.Log(1.9), 0.2}.residual(l.DryRatio))
		} else {
			above := m.Layers[k-1]
			list = append(list, gaussian{0.08, 0.15}.residual(increase), gaussian{0, 0.1}.residual(l.DryRatio/above.DryRatio),
				cmp.Or(l.depth, depths).residual(l.Top), cmp.Or(l.step, gaussian{0.2, 0.6}).residual(l.VsAt(l.Top)/above.VsAt(l.Top)))
		}
		if l.Factors != nil {
			list = m.Knots.roughness(list, l.Factors, top, usualBendOfTop)
			list = m.Knots.roughness(list, l.Factors, vs, usualBendOfVs)
		}
	}
	return list
}

// The usual second differences of ln Top and ln Vs from knot to knot. Interfaces wander more than a soil's stiffness does.
const usualBendOfTop, usualBendOfVs = 0.04, 0.012

// roughness appends the residuals of one kind of factor: their bends, their steps from knot to knot, and their mean.
// Large ones cost in proportion to their size, not to its square. So one interface can dip much while the rest lie flat.
func (k Knots) roughness(list []float64, factors [][2]float64, of property, usualBend float64) []float64 {
	const usualStep, usualMean = 3.0, 1.0 / 3 // in bends
	at := func(knot int) float64 { return math.Log(factors[knot][of]) / usualBend }
	first, width := len(list), max(len(k[0]), 1)
	mean := 0.0
	for knot := range factors {
		mean += at(knot) / float64(len(factors))
		for axis, stride := range [2]int{1, width} {
			place := [2]int{knot % width, knot / width}[axis]
			if place > 0 {
				list = append(list, (at(knot)-at(knot-stride))/usualStep)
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
	softening := math.Pow(1+sum/float64(len(factors)), 0.25)
	for n := first; n < len(list); n++ {
		list[n] /= softening
	}
	return append(list, mean/usualMean)
}
