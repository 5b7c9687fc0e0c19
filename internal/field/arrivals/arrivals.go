// Package arrivals picks the first arrivals in shot records, checks them by reciprocity, and reads and writes them as pyGIMLi does.
package arrivals

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Pick is the time that the first wave takes from a shot to a geophone, both at the surface.
type Pick struct {
	Source, At  fieldsurvey.Point
	Time, Error float64 // s; the second is a standard deviation
}

// Offset is in metres, on the map.
func (p Pick) Offset() float64 { return p.Source.Distance(p.At) }

// Picks are a survey's, with those of each shot together.
type Picks struct {
	All   []Pick
	Given bool // by the user

	// Trigger is the error that all the picks of a shot share, in seconds.
	Trigger float64

	// Reciprocity is the root-mean-square difference between the times from one shot to another and back, in seconds.
	Reciprocity float64
	Pairs       int // of shots, behind that figure
}

// Fewest is the least number of picks that are worth a fit.
const Fewest = 8

// Find picks the vertical traces of blows on the surface. It leaves out those in which no first arrival stands clear of the noise.
func Find(survey *fieldsurvey.Survey) Picks {
	var smoothing = 1.0 / env("SM", 50) // periods of the records' median frequency
	var p Picks
	frequency := dispersion.MedianFrequency(dispersion.FromSurvey(survey))
	if !(frequency > 0) {
		return p
	}
	var rises []float64
	for _, shot := range survey.Shots {
		if traces := tracesOf(shot, survey.Interval, smoothing/frequency); shot.Direction == [3]float64{} {
			for _, l := range pickShot(traces) {
				p.All, rises = append(p.All, Pick{shot.Source, l.at, l.onset, l.error()}), append(rises, l.rise)
			}
		}
	}
	if p.All = p.checked(survey.Spacing()); len(p.All) < Fewest {
		return Picks{}
	}
	// Where a blow begins is known no better than the pulse rises, whatever the trigger.
	slices.Sort(rises)
	p.Trigger = rises[len(rises)/2]
	return p
}

func tracesOf(shot fieldsurvey.Shot, interval, smoothing float64) (traces []trace) {
	const deepest = 0.5 // m
	for _, t := range shot.Traces {
		if t.Component == seismic.Z && max(t.Depth, shot.Depth) <= deepest && t.At != shot.Source {
			traces = append(traces, newTrace(t, shot.Source, interval, smoothing))
		}
	}
	slices.SortStableFunc(traces, func(a, b trace) int { return cmp.Compare(a.offset, b.offset) })
	return traces
}

// pickShot follows the arrival away from the shot on each side. The first motion has one sign throughout.
func pickShot(traces []trace) (best []lobe) {
	level, bestScore := usualNoise(traces), 0.0
	for _, sign := range []float64{1, -1} {
		var picked []lobe
		score := 0.0
		for _, before := range []bool{true, false} {
			var lobes [][]lobe
			for _, t := range traces {
				if t.before == before {
					lobes = append(lobes, t.lobes(sign, level))
				}
			}
			path, gain := follow(lobes)
			picked, score = append(picked, steadied(path)...), score+gain
		}
		if score > bestScore {
			best, bestScore = picked, score
		}
	}
	slices.SortStableFunc(best, func(a, b lobe) int { return slices.Compare(a.at[:], b.at[:]) })
	return best
}

// follow takes each trace's lobes in order of offset. It returns the chain with the highest score, which may pass over some traces.
func follow(lobes [][]lobe) (path []lobe, score float64) {
	const (
		mostSkipped, perSkip = 4, 0.2
		fewest               = 3 // lobes: chance gives shorter chains
	)
	type link struct {
		lobe
		total  float64
		before *link
	}
	links, last := make([][]*link, len(lobes)), &link{}
	for n := range lobes {
		for _, l := range lobes[n] {
			here := &link{lobe: l, total: l.score - perSkip*float64(n)}
			for earlier := max(n-1-mostSkipped, 0); earlier < n; earlier++ {
				for _, before := range links[earlier] {
					if total := before.total + l.score - perSkip*float64(n-earlier-1) - l.strainAfter(before.lobe); total > here.total {
						here.total, here.before = total, before
					}
				}
			}
			if links[n] = append(links[n], here); here.total > last.total {
				last = here
			}
		}
	}
	for l := last; l != nil && last.total > 0; l = l.before {
		path = append(path, l.lobe)
	}
	if len(path) < fewest {
		return nil, 0
	}
	return path, last.total
}

// steadied gives each lobe the median lead of its neighbours, since noise moves the foot of a rise more than its middle.
func steadied(path []lobe) []lobe {
	const neighbours = 2 // on each side
	steady := slices.Clone(path)
	for k := range path {
		var leads []float64
		for _, l := range path[max(k-neighbours, 0):min(k+neighbours+1, len(path))] {
			leads = append(leads, l.lead)
		}
		steady[k].onset += path[k].lead - min(stats.Median(leads), path[k].lead+path[k].onset/2)
	}
	return steady
}

// strainAfter is the cost of taking a lobe for the same arrival as one nearer the shot. Faster ground lies deeper, so from there
// an arrival seldom goes on more slowly than it came, nor comes sooner.
func (l lobe) strainAfter(nearer lobe) float64 {
	const slack = 0.5 // rise times
	delay, longest := l.onset-nearer.onset, nearer.onset*(l.offset/nearer.offset-1)
	return math.Pow(max(-delay, delay-longest, 0)/(slack*(l.rise+nearer.rise)/2), 2)
}
