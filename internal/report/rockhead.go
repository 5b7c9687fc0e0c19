package report

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// rockUnder is the depth to rock under a node of the surface. It is nil beside the spread, and where the records do not reach it.
func (r *run) rockUnder(top int) *stats.Interval {
	a, g := r.answer, r.model
	switch {
	case a == nil || r.sensitivity[top] < site.Illuminated:
		return nil
	case a.Along != nil:
		return r.rockNear(g.X[top%len(g.X)])
	case a.RockDepth == nil || a.RockVp > 0 || !a.Sideways && !a.Level:
		return a.RockDepth
	}
	depthIn := func(speed func(node int) float64) float64 {
		speeds := site.Site{Columns: []site.Column{{Top: top, Area: 1}}}.Means(g, speed)
		return min(speedsProfile(g.Depth, speeds).RockDepth(a.RockVs, a.InvestigationDepth), g.Depth[len(g.Depth)-1])
	}
	depth := stats.Interval{Value: depthIn(figure.Vs.In(g)), Low: depthIn(at(r.high)), High: depthIn(at(r.low))}
	if depth.Value > max(a.InvestigationDepth, a.RockDepth.High) {
		return nil
	}
	return new(depth.With(depth.Value))
}

// rockNear is the depth at the nearest chainage, or else the mean.
func (r *run) rockNear(x float64) *stats.Interval {
	if c := r.chainageNear(x); c != nil {
		return c.RockDepth
	}
	return r.answer.RockDepth
}

// rockhead gives one figure of rockUnder's interval, or NaN.
func (r *run) rockhead(of func(stats.Interval) float64) func(top int) float64 {
	return func(top int) float64 {
		if depth := r.rockUnder(top); depth != nil {
			return of(*depth)
		}
		return math.NaN()
	}
}

func estimate(i stats.Interval) float64 { return i.Value }

func lowLimit(i stats.Interval) float64 { return i.Low }

func highLimit(i stats.Interval) float64 { return i.High }
