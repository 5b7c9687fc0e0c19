package survey

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Load is a shot's nodal forces, in N.
func Load(m mesh.Mesh, shot problem.Shot) mesh.Channel {
	if p := shot.Patch; p != nil {
		return channel(m.Integration(0, p.X[0], p.X[1]), m.Integration(1, p.Y[0], p.Y[1]), mesh.Depth, p.Pressure)
	}
	at := shot.Point.At
	return channel(m.Interpolation(0, at[0]), m.Interpolation(1, at[1]), mesh.Depth, shot.Point.Force)
}

// Channels reads each trace's component at its position.
func Channels(m mesh.Mesh, traces []problem.Trace) []mesh.Channel {
	channels := make([]mesh.Channel, len(traces))
	var xs, ys []mesh.Weight
	for k, trace := range traces {
		if k == 0 || trace.At != traces[k-1].At {
			xs, ys = m.Interpolation(0, trace.At[0]), m.Interpolation(1, trace.At[1])
		}
		sign := 1.0
		if trace.Component == problem.Z {
			sign = -1 // the solver's third axis points down
		}
		channels[k] = channel(xs, ys, int(trace.Component), sign)
	}
	return channels
}

func channel(xs, ys []mesh.Weight, component int, scale float64) mesh.Channel {
	taps := make(mesh.Channel, 0, len(xs)*len(ys))
	for _, y := range ys {
		for _, x := range xs {
			taps = append(taps, mesh.Tap{X: x.Node, Y: y.Node, Component: component, Weight: scale * x.Share * y.Share})
		}
	}
	return taps
}

// Position is a shot's point, or the middle of its patch.
func Position(shot problem.Shot) [2]float64 {
	if p := shot.Patch; p != nil {
		return [2]float64{(p.X[0] + p.X[1]) / 2, (p.Y[0] + p.Y[1]) / 2}
	}
	return shot.Point.At
}

// Offset is the distance from a shot to a receiver, in metres.
func Offset(shot problem.Shot, at [2]float64) float64 {
	from := Position(shot)
	return math.Hypot(at[0]-from[0], at[1]-from[1])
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
			return traces
		}
		for _, component := range components {
			traces = append(traces, problem.Trace{Receiver: number, At: at, Component: component})
		}
	}
}
