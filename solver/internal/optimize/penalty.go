package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/gll"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Penalize returns the penalty on the k-th parameter's part of a vector, and writes its derivative to that part of gradient.
func (s Space) Penalize(r problem.Regularization, m mesh.Mesh, threads, k int, x, gradient []float64) float64 {
	values, slopes := part(s, x, k), part(s, gradient, k)
	if clear(slopes); !r.Relative {
		return Penalize(r, m, threads, values, slopes)
	}
	// The change is exactly zero at the start. Rounding errors there would be given the weight of a real gradient.
	perCent, change := make([]float64, len(values)), make([]float64, len(values))
	for node := range perCent {
		initial := s.base.At(node)
		change[node] = values[node] - material.Value(initial, s.Parameters[k])
		if s.Parameters[k] == problem.Lambda { // which may be zero
			initial.Lambda = max(initial.Lambda, initial.Mu/2)
		}
		perCent[node] = 100 / material.Value(initial, s.Parameters[k])
	}
	floats.Mul(change, perCent)
	penalty := Penalize(r, m, threads, change, slopes)
	floats.Mul(slopes, perCent)
	return penalty
}

// Penalize returns the penalty on a nodal array, by the elements' own quadrature, and adds its derivative to gradient.
//
//	Tikhonov:        ½ ∫ |∇m|² dV
//	TotalVariation:  ∫ √(|∇m|² + ε) dV
//
// m is in MPa or m/s, and ε in the square of that per metre. Total Variation charges a jump no more than a ramp of the
// same height, so it keeps interfaces sharp (Rudin, Osher and Fatemi 1992); ε gives it a derivative on uniform ground.
func Penalize(r problem.Regularization, m mesh.Mesh, threads int, values, gradient []float64) float64 {
	if r.Penalty == problem.NoPenalty {
		return 0
	}
	basis, p, h := gll.New(m.Order), m.Order, m.ElementSize
	strides := [3]int{m.Index(1, 0, 0), m.Index(0, 1, 0), m.Index(0, 0, 1)}

	// point adds the share of one element's point; at is its place within the element.
	point := func(node int, at [3]int) float64 {
		var slope [3]float64
		for axis, stride := range strides {
			for k, weight := range basis.Gradient[at[axis]] {
				// Differences make the slope of uniform ground exactly zero.
				slope[axis] += weight * (values[node+(k-at[axis])*stride] - values[node])
			}
			slope[axis] /= h
		}
		volume := h * h * h * basis.Weights[at[0]] * basis.Weights[at[1]] * basis.Weights[at[2]]
		square := slope[0]*slope[0] + slope[1]*slope[1] + slope[2]*slope[2]
		density, perSlope := square/2, volume/h
		if r.Penalty == problem.TotalVariation {
			density = math.Sqrt(square + r.Epsilon)
			perSlope /= density
		}
		for axis, stride := range strides {
			flux := perSlope * slope[axis]
			for k, weight := range basis.Gradient[at[axis]] {
				gradient[node+(k-at[axis])*stride] += weight * flux
			}
		}
		return volume * density
	}

	// Rows of elements share nodes with their neighbours, so the even rows go first and then the odd ones.
	rows := make([]float64, m.Elements[1])
	for parity := range 2 {
		workers(threads).each((len(rows)+1-parity)/2, func(k int) {
			row := 2*k + parity
			for y := range p + 1 {
				for x := range m.Elements[0] * (p + 1) {
					top, column := m.Index(x-x/(p+1), row*p+y, 0), 0.0
					for e := range m.Elements[mesh.Depth] {
						for z := range p + 1 {
							column += point(top+e*p+z, [3]int{x % (p + 1), y, z})
						}
					}
					rows[row] += column
				}
			}
		})
	}
	return floats.Sum(rows)
}
