package measured

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/borehole"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// reading is something that a borehole has found, as a function of the ground there.
type reading struct {
	at fieldsurvey.Point
	of func(p ground.Profile, interfaces []float64) float64
}

// OfBoreholes compares each with the ground at its own place. Rock is where Vs reaches a given speed for good.
func OfBoreholes(holes []borehole.Hole, rockVs float64, s *scales.Scales) Term {
	const (
		ofStretch, ofLog = 0.8, 0.6 // of a log's error: what each stretch has for itself, and what all share

		// In their logarithms, speeds and depths differ that much from those that waves average over, and more beside the spread.
		atSpread, farOff, within = 0.02, 0.25, 50 // the last is in metres
	)
	d := &data{kind: Boreholes, redundancy: 1}
	var readings []reading
	for _, hole := range holes {
		add := func(x, observed, err float64, of func(ground.Profile, []float64) float64) {
			d.values = append(d.values, value{x: x, observed: math.Log(observed), error: err, rough: true, smooth: true})
			readings = append(readings, reading{hole.At, of})
		}
		elsewhere := math.Hypot(atSpread, farOff*math.Sqrt(min(max(s.DistanceFromSpread(hole.At), 0)/within, 1)))
		for _, part := range hole.Stretches(s.Wavelengths[0]/4, s.Deepest()) {
			add((part.From+part.To)/2, part.Vs, math.Hypot(ofStretch*hole.VsError, elsewhere), func(p ground.Profile, _ []float64) float64 {
				return p.Average(part.From, part.To)
			})
		}
		d.endGroup(group{name: hole.Name, shared: ofLog * hole.VsError})
		// Where a ground lacks rock or water, they count as so deep that it must gain them.
		if depth := hole.Rock; depth > 0 {
			add(depth, depth+hole.DepthError, math.Hypot(hole.DepthError/(depth+hole.DepthError), elsewhere), func(p ground.Profile, _ []float64) float64 {
				return min(p.RockDepth(rockVs, 2*depth), 4*(depth+hole.DepthError)) + hole.DepthError
			})
			d.endGroup(group{name: hole.Name + ", rock"})
		}
		if depth := hole.Water; depth > 0 {
			add(depth, depth+hole.DepthError, math.Hypot(hole.DepthError/(depth+hole.DepthError), elsewhere), func(_ ground.Profile, interfaces []float64) float64 {
				return min(interfaces[0], 4*(depth+hole.DepthError)) + hole.DepthError
			})
			d.endGroup(group{name: hole.Name + ", water"})
		}
	}
	d.predict = func(m ground.Model, unknowns []ground.Unknown, _ query) prediction {
		p := newPrediction(len(d.values), len(unknowns))
		var slice ground.Slice
		for k, r := range readings {
			if k == 0 || r.at != readings[k-1].at {
				slice = m.SliceAt(r.at, unknowns)
			}
			p.values[k] = math.Log(r.of(slice.Profile, slice.Interfaces))
			for _, slope := range slice.Slopes {
				// A jump, as where a layer just becomes rock, has no slope.
				if change := math.Log(r.of(slope.Nudged, slope.Interfaces)) - p.values[k]; math.Abs(change) < 1e3*ground.Nudge {
					p.add(k, slope, change/ground.Nudge)
				}
			}
		}
		return p
	}
	return d.term()
}
