package survey

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Position is a shot's point, or the middle of its patch.
func Position(shot problem.Shot) [2]float64 {
	switch {
	case shot.Patch != nil:
		return [2]float64{(shot.Patch.X[0] + shot.Patch.X[1]) / 2, (shot.Patch.Y[0] + shot.Patch.Y[1]) / 2}
	case shot.Explosion != nil:
		return shot.Explosion.At
	}
	return shot.Point.At
}

// Offset is the distance from a shot to a receiver in x, y and depth, in metres.
func Offset(shot problem.Shot, trace problem.Trace) float64 {
	from := Position(shot)
	return math.Hypot(math.Hypot(trace.At[0]-from[0], trace.At[1]-from[1]), trace.Depth-shot.Depth)
}

// Traces lists what the receivers record, without samples.
func Traces(r problem.Receivers) (traces []problem.Trace) {
	components := r.Components
	if components == nil {
		components = []problem.Component{problem.X, problem.Y, problem.Z}
	}
	for number := 1; ; number++ {
		at, found := r.Position(number)
		if !found {
			return append(traces, r.More...)
		}
		for _, component := range components {
			traces = append(traces, problem.Trace{Receiver: number, At: at, Component: component})
		}
	}
}
