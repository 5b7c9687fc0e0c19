package optimize

import "github.com/terrafwi/terrafwi/solver/internal/model/mesh"

// smoother diffuses along one axis after the other, by implicit steps (M + ℓ²K/4)⁻¹ M, with M the lumped mass and K the
// stiffness of linear elements between the nodes. Two steps spread a value with a standard deviation of ℓ. It takes
// them in an order that reads the same backwards, which keeps the whole symmetric and positive where ℓ varies.
type smoother struct {
	each Workers
	axes [3]smoothAxis
}

// smoothAxis is the factorisation of the tridiagonal matrices along one axis.
type smoothAxis struct {
	stride int
	mass   []float64 // of each node on a line

	// Nodal, and nil where nothing is smoothed: the reciprocal of the diagonal, and the coupling to the next node times that.
	pivot, upper []float64
}

// spread gives ℓ² in m², between two neighbouring nodes that are a distance apart along an axis.
type spread func(axis, from, to int, distance float64) float64

// evenly spreads by the same standard deviation everywhere, in metres along each axis.
func evenly(deviations [3]float64) spread {
	if deviations == [3]float64{} {
		return nil
	}
	return func(axis, _, _ int, _ float64) float64 { return deviations[axis] * deviations[axis] }
}

// newSmoother gives interface nodes the mass of the PML through which their material is repeated.
// Without a spread it is the inverse mass matrix.
func newSmoother(w Workers, m mesh.Mesh, variance spread) smoother {
	s := smoother{each: w}
	for axis, stride := range [3]int{m.Index(1, 0, 0), m.Index(0, 1, 0), m.Index(0, 0, 1)} {
		s.axes[axis] = smoothAxis{stride: stride, mass: m.Lengths(axis, true)}
	}
	if variance == nil {
		return s
	}
	for axis := range s.axes {
		a, positions, stride := &s.axes[axis], m.Coordinates(axis), s.axes[axis].stride
		a.pivot, a.upper = make([]float64, m.BoxNodes()), make([]float64, m.BoxNodes())
		s.eachBundle(axis, func(first, lines, gap int) {
			for line := range lines {
				carried := 0.0
				for k, mass := range a.mass {
					node, coupling := first+line*gap+k*stride, 0.0
					if k+1 < len(positions) {
						distance := positions[k+1] - positions[k]
						coupling = variance(axis, node, node+stride, distance) / 4 / distance
					}
					a.pivot[node] = 1 / (mass + carried + coupling)
					a.upper[node] = coupling * a.pivot[node]
					carried = (mass + carried) * a.upper[node]
				}
			}
		})
	}
	return s
}

// eachBundle divides the lines along an axis into planes. A plane's lines start at first, a gap apart.
func (s smoother) eachBundle(axis int, work func(first, lines, gap int)) {
	across, planes := s.axes[0], s.axes[1]
	depths := across.stride
	switch axis {
	case 0:
		s.each(len(planes.mass), func(y int) { work(y*planes.stride, depths, 1) })
	case 1:
		s.each(len(across.mass), func(x int) { work(x*across.stride, depths, 1) })
	default:
		s.each(len(planes.mass), func(y int) { work(y*planes.stride, len(across.mass), across.stride) })
	}
}

// apply turns a gradient into a value per volume, and smooths it.
func (s smoother) apply(values []float64) {
	s.eachBundle(mesh.Depth, func(first, lines, gap int) {
		alongY := s.axes[1].mass[first/s.axes[1].stride]
		for x, alongX := range s.axes[0].mass[:lines] {
			for z, down := range s.axes[mesh.Depth].mass {
				values[first+x*gap+z] /= alongX * alongY * down
			}
		}
	})
	s.blur(values)
}

// blur smooths values that are per volume already.
func (s smoother) blur(values []float64) {
	if s.axes[0].pivot == nil {
		return
	}
	for _, axis := range []int{mesh.Depth, 1, 0, 0, 1, mesh.Depth} {
		s.eachBundle(axis, func(first, lines, gap int) { s.axes[axis].diffuse(values, first, lines, gap) })
	}
}

// diffuse takes one step on a bundle of lines, side by side so that their recurrences overlap. It solves each
// tridiagonal system by elimination down the line and substitution back up, with the factors from newSmoother.
func (a *smoothAxis) diffuse(values []float64, first, lines, gap int) {
	span, last := (lines-1)*gap+1, len(a.mass)-1
	at := func(array []float64, k int) []float64 { return array[first+k*a.stride:][:span] }
	for k, mass := range a.mass {
		here := at(values, k)
		for n := 0; n < span; n += gap {
			here[n] *= mass
		}
		if k > 0 {
			before, upper := at(values, k-1), at(a.upper, k-1)
			for n := 0; n < span; n += gap {
				here[n] += upper[n] * before[n]
			}
		}
	}
	for k := last; k >= 0; k-- {
		// The last node has no coupling to a next one.
		here, after, pivot, upper := at(values, k), at(values, min(k+1, last)), at(a.pivot, k), at(a.upper, k)
		for n := 0; n < span; n += gap {
			here[n] = pivot[n]*here[n] + upper[n]*after[n]
		}
	}
}
