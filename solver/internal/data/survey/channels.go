package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/fibre"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// shares are the nodes and their weights along x, y and depth.
type shares [3][]mesh.Weight

func sharesAt(m mesh.Mesh, at [3]float64) (s shares) {
	for axis := range s {
		s[axis] = m.Interpolation(axis, at[axis])
	}
	return s
}

// along appends the taps of a vector along x, y and depth.
func (s shares) along(taps mesh.Channel, vector [3]float64) mesh.Channel {
	for component, scale := range vector {
		if math.Abs(scale) <= 1e-14*floats.Norm(vector[:], 1) { // what rounding leaves of a right angle
			continue
		}
		taps = slices.Grow(taps, len(s[0])*len(s[1])*len(s[2]))
		for _, y := range s[1] {
			for _, x := range s[0] {
				for _, z := range s[2] {
					taps = append(taps, mesh.Tap{X: x.Node, Y: y.Node, Z: z.Node, Component: component, Weight: scale * x.Share * y.Share * z.Share})
				}
			}
		}
	}
	return taps
}

// AppendForce appends the taps of a force at a point. Both are along x, y and depth.
func AppendForce(taps mesh.Channel, m mesh.Mesh, at, force [3]float64) mesh.Channel {
	return sharesAt(m, at).along(taps, force)
}

// Load is a shot's nodal forces, in N.
func Load(m mesh.Mesh, shot problem.Shot) mesh.Channel {
	at := Position(shot)
	s, force := sharesAt(m, [3]float64{at[0], at[1], shot.Depth}), shot.Direction
	if force == ([3]float64{}) {
		force[mesh.Depth] = 1
	}
	floats.Scale(1/floats.Norm(force[:], 2), force[:])
	switch p := shot.Patch; {
	case shot.Explosion != nil:
		return explosion(m, s, [3]float64{at[0], at[1], shot.Depth}, shot.Explosion.Moment)
	case p != nil:
		s[0], s[1] = m.Integration(0, p.X[0], p.X[1]), m.Integration(1, p.Y[0], p.Y[1])
		floats.Scale(p.Pressure, force[:])
	default:
		floats.Scale(shot.Point.Force, force[:])
	}
	return s.along(nil, force)
}

// explosion does the work moment × div u. Under a slope, the derivative along depth has a part in those along x and y.
func explosion(m mesh.Mesh, here shares, at [3]float64, moment float64) (taps mesh.Channel) {
	relief, down := m.Relief(), [3]float64{mesh.Depth: moment}
	for axis := range 2 {
		s, across := here, [3]float64{}
		s[axis], across[axis] = m.Differentiation(axis, at[axis]), moment
		taps = s.along(taps, across)
		for _, y := range s[1] {
			for _, x := range s[0] {
				down[axis] += moment * x.Share * y.Share * (relief.Elevation([2]int{x.Node, y.Node}) - m.Surface.At(at[0], at[1]))
			}
		}
	}
	here[mesh.Depth] = m.Differentiation(mesh.Depth, at[mesh.Depth])
	return here.along(taps, down)
}

// Channels reads each trace. A fibre takes a channel for each element in y that it bends or ends in, which keeps the
// order of its sums the same on any ranks. Owners has the trace of each channel.
func Channels(m mesh.Mesh, traces []problem.Trace) (channels []mesh.Channel, owners []int) {
	var s shares
	for k, trace := range traces {
		if k == 0 || trace.At != traces[k-1].At || trace.Depth != traces[k-1].Depth {
			s = sharesAt(m, [3]float64{trace.At[0], trace.At[1], trace.Depth})
		}
		if trace.Component == problem.Strain {
			channels = append(channels, gauge(m, trace.Gauge)...)
		} else {
			sin, cos := math.Sincos(trace.Turn * math.Pi / 180)
			axes := [...][3]float64{problem.X: {cos, sin}, problem.Y: {-sin, cos}, problem.Z: {mesh.Depth: -1}}
			channels = append(channels, s.along(nil, axes[trace.Component]))
		}
		for len(owners) < len(channels) {
			owners = append(owners, k)
		}
	}
	return channels, owners
}

func gauge(m mesh.Mesh, corners [][3]float64) (parts []mesh.Channel) {
	element := -1
	for k, pull := range fibre.Pulls(corners, m.Surface.At) {
		if pull == ([3]float64{}) {
			continue
		}
		s := sharesAt(m, corners[k])
		if here := s[1][0].Node / m.Order; here != element {
			parts, element = append(parts, nil), here
		}
		parts[len(parts)-1] = s.along(parts[len(parts)-1], pull)
	}
	return parts
}
