package wave

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
)

// Stiffness is ρ·h²·ω² for the fastest mode of uniform ground on the mesh, in Pa. That mode alternates from node to node.
//
// The figures come from bisecting for the longest stable time step, and are rounded up by 1 %.
// The eigenvalue is convex in λ and μ, so interpolating between them errs on the safe side.
func (s Scheme) Stiffness(lambda, mu float64) float64 {
	ratios := []float64{0, 1, 2, 4, 9} // of λ to μ
	perMu, beyond := []float64{96, 123, 157.5, 232.5, 431}, 39.7
	if s.Mesh.Order == 4 {
		perMu, beyond = []float64{773, 960, 1246, 1932, 3695}, 354
	}
	for k := 1; k < len(ratios); k++ {
		if lambda <= ratios[k]*mu {
			return perMu[k-1]*mu + (perMu[k]-perMu[k-1])/(ratios[k]-ratios[k-1])*(lambda-ratios[k-1]*mu)
		}
	}
	last := len(ratios) - 1
	return perMu[last]*mu + beyond*(lambda-ratios[last]*mu)
}

// StableStep is the longest stable time step, in seconds, where Stiffness over density is at most the given m²/s².
// RK-4 is stable up to ωΔt = 2√2 for an oscillation, and up to 2.78 for a decay's rate times Δt. The rates count
// double, which covers modes that do both, and the PML's shift and drag. The scheme's TimeStep plays no part.
func (s Scheme) StableStep(stiffnessPerDensity float64) float64 {
	slope := s.Mesh.Relief().Steepest()
	sheared := 1 + slope*(0.45+0.6*slope) // on the stiffness: it bounds what bisection finds on planes and ridges
	omega := math.Sqrt(stiffnessPerDensity*s.Attenuation.unrelaxed()*sheared) / s.Mesh.ElementSize
	damping := s.PML.Beta / (1 + s.PML.Alpha)
	for _, mechanism := range s.Attenuation.Mechanisms {
		damping = max(damping, mechanism.Rate)
	}
	return 2 * math.Sqrt2 / math.Hypot(omega, 2*damping)
}

// KeepStable gives each node at least the density that the TimeStep needs. Only a light node beside stiff ground gains any,
// as on the wall of a void. The arrays are those of a window whose edges are elements' edges.
//
// A node's stiffness is a mean of that of the points on the lines through it. Their shares follow from bounding each
// point's squared slope by Cauchy's inequality, with the fastest mode for the weights.
func (s Scheme) KeepStable(w mesh.Window, lambda, mu, density []float64) {
	const safety = 0.95
	limit := safety * s.stiffnessFor(s.TimeStep)
	stiffness := make([]float64, len(mu))
	for n := range stiffness {
		stiffness[n] = s.Stiffness(lambda[n], mu[n]) / limit
	}
	p, shares := s.Mesh.Order, stiffnessShares(s.Mesh.Order)
	counts := [3]int{w.Hi[0] - w.Lo[0], w.Hi[1] - w.Lo[1], w.Depths}
	for axis, stride := range [3]int{w.Depths, w.Depths * counts[0], 1} {
		for n := range density {
			place, sum, elements := n/stride%counts[axis], 0.0, 0.0
			for first := max(place-1, 0) / p * p; first <= place && first+p < counts[axis]; first += p {
				for point, share := range shares[place-first] {
					sum += share * stiffness[n+(first+point-place)*stride]
				}
				elements++
			}
			density[n] = max(density[n], sum/elements)
		}
	}
}

// stiffnessFor is the inverse of StableStep.
func (s Scheme) stiffnessFor(timeStep float64) float64 {
	rate := func(stiffness float64) float64 { return math.Pow(s.StableStep(stiffness), -2) } // it is linear
	const some = 1e6
	return some * (math.Pow(timeStep, -2) - rate(0)) / (rate(some) - rate(0))
}

// stiffnessShares are by an element's node and point. Each node's add up to 1.
func stiffnessShares(order int) [][]float64 {
	basis := gll.New(order)
	shares := make([][]float64, order+1)
	for node := range shares {
		total := 0.0
		for point, at := range basis.Nodes {
			steepest := 0.0 // the fastest mode alternates, and is inversely as the root of the weights
			for other, weight := range basis.Weights {
				steepest += math.Abs(gll.Slope(basis.Nodes, other, at)) / math.Sqrt(weight)
			}
			share := basis.Weights[point] * math.Abs(gll.Slope(basis.Nodes, node, at)) * steepest
			shares[node], total = append(shares[node], share), total+share
		}
		for point := range shares[node] {
			shares[node][point] /= total
		}
	}
	return shares
}
