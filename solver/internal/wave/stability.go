package wave

import (
	"math"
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
