package measured

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// OfCurves compares each with its mode of the mean ground under the spread.
func OfCurves(curves []dispersion.Given) Term {
	const (
		mostPoints = 24   // of each
		leastError = 0.01 // in ln speed
		shared     = 0.02 // another survey has other ground under it
	)
	d := &data{kind: Dispersion, redundancy: 2}
	for _, c := range curves {
		for k, point := range stats.Evenly(c.Points, mostPoints) {
			d.values = append(d.values, value{
				x: point.Frequency, observed: math.Log(point.Velocity), error: max(point.Error, leastError), rough: k%2 == 0, smooth: k%2 == 0,
			})
		}
		d.endGroup(group{name: c.String(), shared: shared})
	}
	d.predict = func(m ground.Model, unknowns []ground.Unknown, q query) prediction {
		p, mean := newPrediction(len(d.values), len(unknowns)), m.Mean(unknowns)
		var nudged []layered.Ground
		for _, slope := range mean.Slopes {
			nudged = append(nudged, flat(m, slope.Nudged, 1))
		}
		for n, g := range d.groups {
			for k := g.first; k < g.end; k++ {
				if q.weights[k] == 0 {
					continue
				}
				velocity, others := flat(m, mean.Profile, 1).Mode(d.values[k].x, curves[n].Love, curves[n].Mode, nudged)
				p.values[k] = math.Log(velocity)
				for slope, other := range others {
					p.add(k, mean.Slopes[slope], (other/velocity-1)/ground.Nudge)
				}
			}
		}
		return p
	}
	return d.term()
}
