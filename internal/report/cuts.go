package report

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// cuts picks a plane across each axis: through the target's strongest lateral anomaly if it has one, or else
// through the best-lit ground, a third of the way down to the resolved depth.
func (r *run) cuts() (cuts [3]figure.Cut) {
	cuts = heaviestPlanes(r.model, r.sensitivity)
	cuts[figure.Depth].At = r.site.ResolvedDepth / 3
	if r.answer != nil && len(r.answer.Anomalies) > 0 {
		for _, axis := range axes {
			cuts[axis].At = r.answer.Anomalies[0].Center[axis]
		}
	}
	if r.target == nil {
		return cuts
	}
	anomaly, level := make([]float64, len(r.target.Mu)), len(r.target.X)*len(r.target.Y)
	for start := 0; start < len(anomaly); start += level {
		mu := r.target.Mu[start : start+level]
		mean := stat.Mean(mu, nil)
		for n, value := range mu {
			anomaly[start+n] = (value/mean - 1) * (value/mean - 1)
		}
	}
	if floats.Max(anomaly) < 1e-12 { // only layers
		return cuts
	}
	return heaviestPlanes(r.target, anomaly)
}

// heaviestPlanes finds the planes whose nodes weigh most. Of planes that weigh the same it takes the middle one.
func heaviestPlanes(g *problem.Grid, weights []float64) (cuts [3]figure.Cut) {
	sums := [3][]float64{make([]float64, len(g.X)), make([]float64, len(g.Y)), make([]float64, len(g.Depth))}
	for node, weight := range weights {
		for axis, planes := range sums {
			sums[axis][node%len(planes)] += weight
			node /= len(planes)
		}
	}
	for _, axis := range axes {
		var heaviest []float64
		most := floats.Max(sums[axis])
		for k, sum := range sums[axis] {
			if sum >= most*(1-1e-9) {
				heaviest = append(heaviest, axis.Of(g)[k])
			}
		}
		cuts[axis] = figure.Cut{Across: axis, At: heaviest[len(heaviest)/2]}
	}
	return cuts
}

// section is the axis that the main vertical section cuts across. It runs along x, unless the domain is much longer in y.
func (r *run) section() figure.Axis {
	if figure.Y.Extent(r.model) > 1.5*figure.X.Extent(r.model) {
		return figure.X
	}
	return figure.Y
}
