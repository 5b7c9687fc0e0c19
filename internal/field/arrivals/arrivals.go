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
	const smoothing = 1.0 / 50 // periods of the records' median frequency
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
	for count := 0; count != len(p.All); { // late picks vouch for those beyond them, until they are gone
		count = len(p.All)
		p.All = withoutLate(p.All)
	}
	if p.All = p.checked(survey.Spacing()); len(p.All) < Fewest {
		return Picks{}
	}
	// Where a blow begins is known no better than the pulse rises, whatever the trigger.
	slices.Sort(rises)
	p.Trigger = max(rises[len(rises)/2], survey.TriggerError)
	return p
}

// withoutLate leaves out what was picked where the first wave is too weak: the sound of the blow, and whatever has less than half
// the speed of the waves at somewhat shorter offsets.
func withoutLate(picks []Pick) []Pick {
	const (
		farForSound = 12 // m: a direct wave may have its speed too, but a refracted one soon overtakes that
		most        = 400
		fewest      = 24 // picks to compare with: a far shot's may all be late, and have none near them but each other
	)
	others := slices.Clone(stats.Evenly(picks, most))
	slices.SortStableFunc(others, func(a, b Pick) int { return cmp.Compare(b.Offset(), a.Offset()) })
	return slices.DeleteFunc(picks, func(p Pick) bool {
		speeds := []float64{p.Offset() / p.Time}
		for _, other := range others {
			if other.Offset() <= p.Offset() && (other.Offset() >= p.Offset()/3 || len(speeds) < fewest) {
				speeds = append(speeds, other.Offset()/other.Time)
			}
		}
		isSound := p.Offset() > farForSound && p.Time > p.Offset()/dispersion.Sound[1] && p.Time < p.Offset()/dispersion.Sound[0]+3*p.Error
		return isSound || speeds[0] < stats.Quantile(speeds, 0.75)/2
	})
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
		memory               = 0.2 // of the offset, over which the slope is taken
		fewest               = 3   // lobes: chance gives shorter chains
	)
	type link struct {
		lobe
		total  float64
		slope  float64 // s/m: of the chain, mostly that of its last few lobes
		before *link
	}
	links, last := make([][]*link, len(lobes)), &link{}
	for n := range lobes {
		for _, l := range lobes[n] {
			here := &link{lobe: l, total: l.score - perSkip*float64(n), slope: l.onset / l.offset}
			for earlier := max(n-1-mostSkipped, 0); earlier < n; earlier++ {
				for _, before := range links[earlier] {
					if total := before.total + l.score - perSkip*float64(n-earlier-1) - l.strainAfter(before.lobe, before.slope); total > here.total {
						here.total, here.before = total, before
						here.slope = (l.onset - before.onset + before.slope*memory*before.offset) / (l.offset - before.offset + memory*before.offset)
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

// steadied draws the lead of a faint lobe towards that of its neighbours, since noise moves the foot of a rise more than its middle.
func steadied(path []lobe) []lobe {
	const neighbours, halfSure = 3, 6 // on each side; the clarity at which a lobe's own lead counts half
	steady := slices.Clone(path)
	for k, l := range path {
		var lead, weights float64
		for _, other := range path[max(k-neighbours, 0):min(k+neighbours+1, len(path))] {
			weight := math.Pow(min(other.clarity, halfSure), 2)
			lead, weights = lead+weight*other.lead, weights+weight
		}
		steady[k].onset += max(l.lead-lead/weights, -l.onset/2) / (1 + l.clarity*l.clarity/(halfSure*halfSure))
	}
	return steady
}

// strainAfter is the cost of taking a lobe for the same arrival as one nearer the shot, up to which that has had some slope.
// Faster ground lies deeper, so an arrival seldom goes on more slowly than it came, nor comes sooner, nor changes its shape.
func (l lobe) strainAfter(nearer lobe, slope float64) float64 {
	const ofRise, ofDelay = 0.5, 0.2 // the usual excess, as shares of those
	const ofShape = 0.6              // the usual change in ln rise
	delay, longest := l.onset-nearer.onset, (l.offset-nearer.offset)*min(max(slope, 0), nearer.onset/nearer.offset)
	return math.Pow(max(-delay, delay-longest, 0)/math.Hypot(ofRise*min(l.rise, nearer.rise), ofDelay*longest), 2) +
		math.Pow(math.Log(l.rise/nearer.rise)/ofShape, 2)/2
}
