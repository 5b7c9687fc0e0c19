package records

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// nominalForce stands for a blow of unknown strength, in N. The estimated wavelet makes up the difference.
const nominalForce = 1e4

// Loads returns the shots as the solver takes them, each with its record.
func (s *Set) Loads() (loads []problem.Shot) {
	for _, shot := range s.Shots {
		load := problem.Shot{Name: shot.Name, Depth: shot.Depth, Direction: shot.Direction}
		if shot.Explosion {
			load.Explosion = &problem.Explosion{At: shot.Source, Moment: nominalForce}
		} else {
			load.Point = &problem.Point{At: shot.Source, Force: nominalForce}
		}
		load.Record = &problem.Record{Interval: s.Interval, Origin: s.Digest}
		for _, t := range shot.Traces {
			load.Record.Traces = append(load.Record.Traces, t.WithSamples(t.Samples))
		}
		loads = append(loads, load)
	}
	return loads
}

// Withhold marks the shots of the given names.
func Withhold(shots []problem.Shot, withheld []string) error {
	const mostListed = 40
	var names []string
	for _, shot := range shots {
		names = append(names, shot.Name)
	}
	for _, name := range withheld {
		k := slices.Index(names, name)
		if k < 0 {
			return problem.Invalid("observations.withhold", "there is no shot %q; the shots are %v", name, names[:min(len(names), mostListed)])
		}
		shots[k].Withheld = true
	}
	return nil
}

// ToWithhold names the shot whose distance from its spread is the median, so that the others bracket it.
// A survey of fewer than four can spare none, and one of many spares one in every 10 to 19.
func ToWithhold(shots []fieldsurvey.Shot) []string {
	if half := len(shots) / 2; half >= 10 {
		return append(ToWithhold(shots[:half]), ToWithhold(shots[half:])...)
	}
	if len(shots) < 4 {
		return nil
	}
	gap := func(shot fieldsurvey.Shot) float64 {
		nearest := math.Inf(1)
		for _, trace := range shot.Traces {
			nearest = min(nearest, shot.Source.Distance(trace.At))
		}
		return nearest
	}
	sorted := slices.SortedStableFunc(slices.Values(shots), func(a, b fieldsurvey.Shot) int { return cmp.Compare(gap(a), gap(b)) })
	return []string{sorted[(len(sorted)-1)/2].Name}
}
