package ground

import (
	"cmp"
	"math"

	"github.com/terrafwi/terrafwi/internal/field/scales"
)

// Prior is the grounds that are allowed under a survey, and how likely each is before the records are seen.
type Prior struct {
	Scales *scales.Scales
	Known

	HoldsKnots bool // the factors at the knots stay as they are
}

// distribution is that of a value's logarithm: Gaussian, or with heavy tails Student's, of two degrees of freedom.
type distribution struct {
	usual       float64 // the median of the value
	scale       float64 // of its logarithm
	heavyTailed bool
}

// residual is signed, and half its square is minus the logarithm of the density.
func (d distribution) residual(value float64) float64 {
	z := math.Log(value/d.usual) / d.scale
	if !d.heavyTailed {
		return z
	}
	return math.Copysign(math.Sqrt(3*math.Log1p(z*z/2)), z)
}

// What ground is usually like. A step is a layer's value over that of the layer above.
var (
	surfaceVs          = distribution{usual: 220, scale: 1}                        // m/s
	stepInVs           = distribution{usual: 1.25, scale: 0.45, heavyTailed: true} // tenfold, either way, costs about as much as a layer
	surfaceIncrease    = distribution{usual: 1.13, scale: 0.25}                    // of Vs over the top layer, where stress grows fastest
	deeperIncrease     = distribution{usual: 1.08, scale: 0.15}
	surfaceDryRatio    = distribution{usual: 1.9, scale: 0.2}                  // a Poisson's ratio of 0.31
	stepInDryRatio     = distribution{usual: 1, scale: 0.1, heavyTailed: true} // mostly none, but damp clay has twice that of dry sand
	surfaceQ           = distribution{usual: 18, scale: 0.8}
	stepInQ            = distribution{usual: 1.1, scale: 0.3, heavyTailed: true} // mostly none, but topsoil can be far lossier
	logOfBottomOverTop = distribution{usual: 0.6, scale: 0.5}
	densityOverUsual   = distribution{usual: 1, scale: 0.06}
	usualSaturatedVp   = distribution{usual: 1550, scale: 0.15, heavyTailed: true} // m/s: a little above water's
)

// Thinnest is the least ratio of a layer's bottom to its top.
const Thinnest = 1.12

// shallowest is the least depth of an interface, in metres. A pavement that thin still stiffens the shortest waves.
func (p Prior) shallowest() float64 {
	const ofWavelength, ofSpacing = 1.0 / 30, 1.0 / 8
	return min(ofWavelength*p.Scales.Wavelengths[0], ofSpacing*p.Scales.Spacing)
}

// usualDensity runs from 1,600 kg/m³ in very soft soil to 2,200 in weak rock.
func usualDensity(vs float64) float64 { return 1750 * math.Pow(vs/150, densityPerVs) }

const densityPerVs = 0.13 // in their logarithms

// Residuals lists how far a model lies from ordinary ground. Half the sum of their squares is its cost.
func (p Prior) Residuals(m Model) []float64 {
	depths := distribution{usual: depthShown * p.Scales.Seen().Middle(), scale: 1.4} // any that the waves could show
	list := make([]float64, 0, 2+len(m.Layers)*(7+4*min(m.Knots.Count(), MostKnots)))
	if m.WaterTable > 0 {
		list = append(list, depths.residual(m.WaterTable), usualSaturatedVp.residual(m.SaturatedVp))
	}
	for k, l := range m.Layers {
		increase := l.VsAt(m.Bottom(m.Layers, k)) / l.VsAt(l.Top)
		list = append(list, densityOverUsual.residual(l.Density/usualDensity(l.Vs)))
		if k == 0 {
			list = append(list,
				surfaceVs.residual(l.Vs), surfaceIncrease.residual(increase), surfaceDryRatio.residual(l.DryRatio), surfaceQ.residual(l.Q))
		} else {
			above := m.Layers[k-1]
			list = append(list,
				cmp.Or(l.depth, depths).residual(l.Top),
				cmp.Or(l.step, stepInVs).residual(l.VsAt(l.Top)/above.VsAt(l.Top)),
				deeperIncrease.residual(increase), stepInDryRatio.residual(l.DryRatio/above.DryRatio), stepInQ.residual(l.Q/above.Q))
		}
		if k > 0 && k+1 < len(m.Layers) {
			list = append(list, thinness(l, m.Layers[k+1]))
		}
		if l.Factors != nil && m.Section == nil { // a section has its Roughness
			list = m.Knots.roughness(list, l.Factors, top, usualBendOfTop)
			list = m.Knots.roughness(list, l.Factors, vs, usualBendOfVs)
		}
	}
	for _, b := range m.Bodies {
		list = p.bodyResiduals(list, b)
	}
	return list
}

// thinness is the residual of a buried layer that is thin for its depth. A search would else mimic with such seams what layers cannot explain.
func thinness(l, below Layer) float64 {
	if l.depth != (distribution{}) || below.depth != (distribution{}) {
		return 0
	}
	return min(logOfBottomOverTop.residual(math.Log(below.Top/l.Top)), 0)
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
