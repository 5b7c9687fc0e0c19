package inversion

import (
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/mesh"
)

// smoother applies, along each axis, (M + ℓ²K/4)⁻¹ M (M + ℓ²K/4)⁻¹, with M the lumped mass and K the stiffness of
// linear elements between the nodes. That is symmetric and positive, turns a gradient into a value per volume, and
// spreads it with a standard deviation of ℓ. With ℓ = 0 it is the inverse mass matrix.
type smoother struct {
	axes [3]smoothAxis
}

type smoothAxis struct {
	stride   int
	mass     []float64
	coupling []float64 // between each node and the next
	pivot    []float64 // the reciprocals of the factorisation's diagonal
}

// newSmoother takes the standard deviation along each axis, in metres.
// Interface nodes get the mass of the PML through which their material is repeated.
func newSmoother(m mesh.Mesh, deviations [3]float64) smoother {
	var s smoother
	for axis, stride := range [3]int{m.Index(1, 0, 0), m.Index(0, 1, 0), m.Index(0, 0, 1)} {
		positions := m.Coordinates(axis)
		a := smoothAxis{stride: stride, mass: m.Lengths(axis, true), coupling: make([]float64, len(positions)), pivot: make([]float64, len(positions))}
		for n := range positions {
			diagonal := a.mass[n]
			if n+1 < len(positions) {
				a.coupling[n] = deviations[axis] * deviations[axis] / 4 / (positions[n+1] - positions[n])
				diagonal += a.coupling[n]
			}
			if n > 0 {
				diagonal += a.coupling[n-1] * (1 - a.coupling[n-1]*a.pivot[n-1])
			}
			a.pivot[n] = 1 / diagonal
		}
		s.axes[axis] = a
	}
	return s
}

func (s smoother) apply(values []float64) {
	for _, a := range s.axes {
		for slab := range slices.Chunk(values, len(a.mass)*a.stride) {
			a.solve(slab)
			a.weigh(slab)
			a.solve(slab)
		}
	}
}

// blur smooths values that are per volume already.
func (s smoother) blur(values []float64) {
	for _, a := range s.axes {
		for slab := range slices.Chunk(values, len(a.mass)*a.stride) {
			a.weigh(slab)
		}
	}
	s.apply(values)
}

// weigh and solve work on a slab of stride interleaved lines along the axis.
func (a *smoothAxis) weigh(slab []float64) {
	for n, mass := range a.mass {
		for k := n * a.stride; k < (n+1)*a.stride; k++ {
			slab[k] *= mass
		}
	}
}

func (a *smoothAxis) solve(slab []float64) {
	for n, pivot := range a.pivot {
		for k := n * a.stride; k < (n+1)*a.stride; k++ {
			if n > 0 {
				slab[k] += a.coupling[n-1] * slab[k-a.stride]
			}
			slab[k] *= pivot
		}
	}
	for n := len(a.pivot) - 2; n >= 0; n-- {
		factor := a.coupling[n] * a.pivot[n]
		for k := n * a.stride; k < (n+1)*a.stride; k++ {
			slab[k] += factor * slab[k+a.stride]
		}
	}
}
