package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Penalize returns the penalty on the k-th parameter's part of a vector, and writes its derivative to that part of gradient.
func (s *Space) Penalize(r problem.Regularization, m mesh.Mesh, k int, x, gradient []float64) float64 {
	values, slopes := part(s, x, k), part(s, gradient, k)
	if s.workers.pieces(len(slopes), func(lo, hi int) { clear(slopes[lo:hi]) }); !r.Relative {
		return Penalize(r, m, s.workers, values, slopes)
	}
	// The change is exactly zero at the start. Rounding errors there would be given the weight of a real gradient.
	perCent, change := make([]float64, len(values)), make([]float64, len(values))
	s.workers.pieces(len(values), func(lo, hi int) {
		for node := lo; node < hi; node++ {
			initial := s.base.At(node)
			change[node] = values[node] - material.Value(initial, s.Parameters[k])
			if s.Parameters[k] == problem.Lambda { // which may be zero
				initial.Lambda = max(initial.Lambda, initial.Mu/2)
			}
			perCent[node] = 100 / material.Value(initial, s.Parameters[k])
			change[node] *= perCent[node]
		}
	})
	penalty := Penalize(r, m, s.workers, change, slopes)
	s.workers.pieces(len(slopes), func(lo, hi int) { floats.Mul(slopes[lo:hi], perCent[lo:hi]) })
	return penalty
}

// Penalize returns the penalty on a nodal array, by the elements' own quadrature, and adds its derivative to gradient.
//
//	Tikhonov:        ½ ∫ |∇m|² dV
//	TotalVariation:  ∫ √(|∇m|² + ε) dV
//
// m is in MPa or m/s, and ε in the square of that per metre. Total Variation charges a jump no more than a ramp of the
// same height, so it keeps interfaces sharp (Rudin, Osher and Fatemi 1992); ε gives it a derivative on uniform ground.
func Penalize(r problem.Regularization, m mesh.Mesh, each Workers, values, gradient []float64) float64 {
	if r.Penalty == problem.NoPenalty {
		return 0
	}
	basis, p, h, depths := gll.New(m.Order), m.Order, m.ElementSize, m.Nodes(mesh.Depth)
	strides, perMetre := [2]int{m.Index(1, 0, 0), m.Index(0, 1, 0)}, 1/h

	// column adds the share of the points that lie at one place in x and y, within a column of elements.
	// Differences make the slope of uniform ground exactly zero.
	column := func(top int, at [2]int, across [2][]float64, perSlope []float64) (penalty float64) {
		own, down := values[top:][:depths], gradient[top:][:depths]
		for axis, stride := range strides {
			slope := across[axis][:depths]
			clear(slope)
			for k, weight := range basis.Gradient[at[axis]] {
				weight *= perMetre
				for n, other := range values[top+(k-at[axis])*stride:][:depths] {
					slope[n] += weight * (other - own[n])
				}
			}
		}
		clear(perSlope)
		for z, weights := range basis.Gradient {
			volume := h * h * h * basis.Weights[at[0]] * basis.Weights[at[1]] * basis.Weights[z]
			for n := z; n-z+p < depths; n += p {
				slope := 0.0
				for k, other := range own[n-z:][:len(weights)] {
					slope += weights[k] * (other - own[n])
				}
				slope *= perMetre
				square := across[0][n]*across[0][n] + across[1][n]*across[1][n] + slope*slope
				density, factor := square/2, volume*perMetre
				if r.Penalty == problem.TotalVariation {
					density = math.Sqrt(square + r.Epsilon)
					factor /= density
				}
				penalty, perSlope[n], slope = penalty+volume*density, perSlope[n]+factor, slope*factor
				for k, weight := range weights {
					down[n-z+k] += weight * slope
				}
			}
		}
		for axis, stride := range strides {
			floats.Mul(across[axis], perSlope)
			for k, weight := range basis.Gradient[at[axis]] {
				floats.AddScaled(gradient[top+(k-at[axis])*stride:][:depths], weight, across[axis])
			}
		}
		return penalty
	}

	// Rows of elements share nodes with their neighbours, so the even rows go first and then the odd ones.
	rows := make([]float64, m.Elements[1])
	for parity := range 2 {
		each((len(rows)+1-parity)/2, func(k int) {
			row, across, perSlope := 2*k+parity, [2][]float64{make([]float64, depths), make([]float64, depths)}, make([]float64, depths)
			for y := range p + 1 {
				for x := range m.Elements[0] * (p + 1) {
					rows[row] += column(m.Index(x-x/(p+1), row*p+y, 0), [2]int{x % (p + 1), y}, across, perSlope)
				}
			}
		})
	}
	return floats.Sum(rows)
}
