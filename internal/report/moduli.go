package report

import (
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// shearModulus is G0 = ρVs², in MPa. It has no limits if Vs has none.
func shearModulus(vs stats.Interval, density float64) stats.Interval {
	const densityError = 0.06 // in its logarithm: that of the prior, which the records hardly narrow
	g0 := stats.Interval{Value: vs.Value * vs.Value, Low: vs.Low * vs.Low, High: vs.High * vs.High}.Times(density / 1e6)
	if g0.High == 0 {
		return g0
	}
	return g0.Widened(densityError)
}

// poisson is the ratio for some Vp/Vs. Its limits are those of the sample between two depths, if there is one.
// Where Vp is not measured, the ground may be dry or saturated, so they hold any ratio.
func (l layeredGround) poisson(speedRatio float64, depths stats.Range) stats.Interval {
	const ratioError = 0.05 // in ln Vp/Vs: the ensemble keeps near the best ground's water table, and near its Vp
	of := func(ratio float64) float64 {
		square := max(ratio*ratio, 2)
		return (square - 2) / (2*square - 2)
	}
	if l.sample == nil {
		return stats.Interval{Value: of(speedRatio)}
	} else if !l.measuresVp || depths[0] >= l.resolved-site.Rounding {
		return stats.Interval{Value: of(speedRatio), High: 0.5}
	}
	var ratios []float64
	for _, p := range l.sample {
		ratios = append(ratios, p.AverageVp(depths[0], depths[1])/p.Average(depths[0], depths[1]))
	}
	limits := stats.IntervalOf(ratios).With(speedRatio)
	limits.Value = speedRatio
	limits = limits.Widened(ratioError)
	return stats.Interval{Value: of(speedRatio), Low: of(limits.Low), High: of(limits.High)}
}

// moduli are G0 and Poisson's ratio under the spread, level by level. The second is left out unless it is measured.
func (r *run) moduli() []figure.Band {
	l, g := r.grounds[0], r.model
	vs := r.band("", l.under.Columns)
	density, vp := l.under.Means(g, at(g.Density)), l.under.Means(g, figure.Vp.In(g))
	bands := []figure.Band{
		{Title: "Small-strain shear modulus", Label: "G0 (MPa)", Depths: g.Depth, Resolved: vs.Resolved},
		{Title: "Poisson's ratio", Label: "ν", Depths: g.Depth, Resolved: vs.Resolved, Greatest: 0.5},
	}
	for k, depth := range g.Depth {
		speed := stats.Interval{Value: vs.Values[0][k], Low: vs.Values[1][k], High: vs.Values[2][k]}
		near := stats.Range{depth, depth + 0.01}
		for n, i := range []stats.Interval{shearModulus(speed, density[k]), l.poisson(vp[k]/speed.Value, near)} {
			for m, value := range [3]float64{i.Value, i.Low, i.High} {
				bands[n].Values[m] = append(bands[n].Values[m], value)
			}
		}
	}
	if l.sample == nil || !l.measuresVp {
		return bands[:1]
	}
	return bands
}
