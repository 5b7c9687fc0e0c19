package optimize

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Space maps between the optimiser's vectors and the ground. A vector is a nodal array for each
// parameter, in MPa or m/s, one after the other.
type Space struct {
	Parameters []problem.Parameter // in the order Lambda, Mu, Vs, Vp
	bounds     [4]problem.Range
	base       material.Nodal // supplies whatever is not inverted for
	workers    Workers
}

// NewSpace returns the space of changes to an initial model.
func NewSpace(parameters []problem.Parameter, bounds [4]problem.Range, initial material.Nodal, workers Workers) *Space {
	return &Space{slices.Sorted(slices.Values(parameters)), bounds, initial, workers}
}

// Nodes is the length of one parameter's part of a vector.
func (s *Space) Nodes() int { return len(s.base.Mu) }

// Len is the length of a vector.
func (s *Space) Len() int { return len(s.Parameters) * s.Nodes() }

// part is the k-th parameter's part of a vector.
func part[T any](s *Space, vector []T, k int) []T { return vector[k*s.Nodes() : (k+1)*s.Nodes()] }

// of is a parameter's part of a vector, or nil if it is not inverted for.
func (s *Space) of(vector []float64, p problem.Parameter) []float64 {
	if k := slices.Index(s.Parameters, p); k >= 0 {
		return part(s, vector, k)
	}
	return nil
}

// shear is the place among the parameters of the one that the data see best: μ or Vs, unless λ is alone.
func (s *Space) shear() int { return max(slices.Index(s.Parameters, problem.Mu), 0) }

// Initial is the initial model, within the bounds.
func (s *Space) Initial() []float64 {
	x := make([]float64, s.Len())
	for k, p := range s.Parameters {
		for node := range s.Nodes() {
			part(s, x, k)[node] = material.Value(s.base.At(node), p)
		}
	}
	s.project(x)
	return x
}

// limits is the range of a parameter at a node. That of Vs also keeps Vp within its bounds, if it has any: Vp is either
// a fixed multiple of Vs, or at least √2 times it, since λ may not be negative.
func (s *Space) limits(p problem.Parameter, node int) (lo, hi float64) {
	own, vp := s.bounds[p], s.bounds[problem.Vp]
	switch {
	case p != problem.Vs || vp == (problem.Range{}):
		return own[0], own[1]
	case len(s.Parameters) == 2:
		return own[0], min(own[1], vp[1]/math.Sqrt2)
	}
	ratio := math.Sqrt(2 + s.base.Lambda[node]/s.base.Mu[node])
	return max(own[0], vp[0]/ratio), min(own[1], vp[1]/ratio)
}

// project moves x within the bounds, and keeps λ from going negative.
func (s *Space) project(x []float64) {
	vs, vp := s.of(x, problem.Vs), s.of(x, problem.Vp)
	s.workers.pieces(s.Nodes(), func(first, end int) {
		for k, p := range s.Parameters {
			for node, values := first, part(s, x, k); node < end; node++ {
				lo, hi := s.limits(p, node)
				values[node] = min(max(values[node], lo), hi)
			}
		}
		for node := first; node < end && vp != nil; node++ {
			vp[node] = min(max(vp[node], math.Sqrt2*vs[node]), s.bounds[problem.Vp][1])
		}
	})
}

// hold zeroes v wherever x is on a bound that the gradient g presses against.
func (s *Space) hold(v, x, g []float64) {
	s.workers.pieces(s.Nodes(), func(first, end int) {
		for k, p := range s.Parameters {
			v, x, g := part(s, v, k), part(s, x, k), part(s, g, k)
			for node := first; node < end; node++ {
				if lo, hi := s.limits(p, node); (x[node] <= lo && g[node] > 0) || (x[node] >= hi && g[node] < 0) {
					v[node] = 0
				}
			}
		}
	})
}

// OnBounds counts, for each parameter, the nodes that one of its bounds holds back.
func (s *Space) OnBounds(x []float64) (counts [4]int) {
	for k, p := range s.Parameters {
		for node, value := range part(s, x, k) {
			switch lo, hi := s.limits(p, node); {
			case value <= s.bounds[p][0] || value >= s.bounds[p][1]:
				counts[p]++
			case len(s.Parameters) == 1 && (value <= lo || value >= hi):
				counts[problem.Vp]++
			}
		}
	}
	return counts
}

// Ground is the model at x.
func (s *Space) Ground(x []float64) material.Nodal {
	ground := material.Nodal{Lambda: make([]float64, s.Nodes()), Mu: make([]float64, s.Nodes()), Density: s.base.Density}
	s.workers.pieces(s.Nodes(), func(first, end int) {
		copy(ground.Lambda[first:end], s.base.Lambda[first:])
		copy(ground.Mu[first:end], s.base.Mu[first:])
		for k, p := range s.Parameters {
			for node, values := first, part(s, x, k); node < end; node++ {
				switch value := values[node]; p {
				case problem.Lambda:
					ground.Lambda[node] = value * material.MPa
				case problem.Mu:
					ground.Mu[node] = value * material.MPa
				case problem.Vs:
					ground.Mu[node] = ground.Density[node] * value * value
					ground.Lambda[node] = ground.Mu[node] * s.base.Lambda[node] / s.base.Mu[node]
				case problem.Vp:
					ground.Lambda[node] = max(ground.Density[node]*value*value-2*ground.Mu[node], 0)
				}
			}
		}
	})
	return ground
}

// pullBack turns derivatives per Pa of λ and μ into the gradient at x.
func (s *Space) pullBack(x, byLambda, byMu []float64) []float64 {
	g := make([]float64, s.Len())
	for k, p := range s.Parameters {
		x, g := part(s, x, k), part(s, g, k)
		s.workers.pieces(len(g), func(first, end int) {
			for node := first; node < end; node++ {
				switch slope := 2 * s.base.Density[node] * x[node]; {
				case p == problem.Lambda:
					g[node] = byLambda[node] * material.MPa
				case p == problem.Mu:
					g[node] = byMu[node] * material.MPa
				case p == problem.Vp:
					g[node] = slope * byLambda[node]
				case len(s.Parameters) == 2:
					g[node] = slope * (byMu[node] - 2*byLambda[node])
				default:
					g[node] = slope * (byMu[node] + byLambda[node]*s.base.Lambda[node]/s.base.Mu[node])
				}
			}
		})
	}
	return g
}

// size is the value against which a change of the n-th entry of x counts as large or small.
// λ may be near zero, so μ stands in for it there.
func (s *Space) size(x []float64, n int) float64 {
	switch {
	case n >= s.Nodes() || s.Parameters[0] != problem.Lambda:
		return x[n]
	case len(s.Parameters) == 2:
		return max(x[n], x[n+s.Nodes()]/2)
	}
	return max(x[n], s.base.Mu[n]/material.MPa/2)
}
