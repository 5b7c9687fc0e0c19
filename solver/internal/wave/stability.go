package wave

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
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
// RK-4 is stable up to ωΔt = 2√2, and less with damping. The scheme's TimeStep plays no part.
func (s Scheme) StableStep(stiffnessPerDensity float64) float64 {
	omega := math.Sqrt(stiffnessPerDensity*s.Attenuation.unrelaxed()) / s.Mesh.ElementSize
	damping := s.PML.Beta / (1 + s.PML.Alpha)
	for _, mechanism := range s.Attenuation.Mechanisms {
		damping = max(damping, mechanism.Rate)
	}
	return 2 * math.Sqrt2 / math.Hypot(omega, 2*damping)
}

// Probes is the number of evenly spaced times at which a forward solve measures its energy.
const Probes = 16

// probeAt is the probe taken after so many steps, or −1.
func probeAt(steps, step int) int {
	if at := step * Probes / steps; at > (step-1)*Probes/steps {
		return at - 1
	}
	return -1
}

// kineticEnergy is the sum of the squared vertical velocities on a row's nodes, in the field's units.
func (b *block[T]) kineticEnergy(row, field int) (sum float64) {
	tile, velocity := cell.TileSize(b.p), cell.Tile(b.p, 1, cell.Z, 0)
	for y := row * b.p; y < (row+1)*b.p; y++ {
		for at := field + y*b.strideY; at < field+y*b.strideY+b.cells[0]*b.p*b.strideX; at += tile {
			for z := range b.p {
				sum += sumOfSquares(b.vector(at + velocity + 2*z))
			}
		}
	}
	return sum
}

func sumOfSquares[T kernel.Float](values []T) float64 {
	var sums [4]T
	for ; len(values) >= 4; values = values[4:] {
		sums[0] += values[0] * values[0]
		sums[1] += values[1] * values[1]
		sums[2] += values[2] * values[2]
		sums[3] += values[3] * values[3]
	}
	return float64(sums[0] + sums[1] + sums[2] + sums[3])
}

// Grows reports whether the energy of a shot, summed over all ranks, shows an unstable solve.
func Grows(energy [Probes]float64, pulse []float64) bool {
	peak, last := slices.Max(energy[:]), energy[Probes-1]
	if math.IsNaN(peak) || math.IsInf(peak, 0) {
		return true
	}
	// Kinetic energy swings, so compare the last probe with the highest of each few before it.
	const window = 3
	strength := func(from, to int) (largest float64) {
		for _, value := range pulse[from*len(pulse)/Probes : to*len(pulse)/Probes] {
			largest = max(largest, math.Abs(value))
		}
		return largest
	}
	for end := window; end < Probes; end++ {
		earlier, before, since := slices.Max(energy[end-window:end]), strength(0, end), strength(end, Probes)
		switch {
		case earlier == 0:
		case since <= 1e-3*before && last > 10*earlier && last > 1e-3*peak: // it rises with nothing to drive it
			return true
		case since <= 2*before && last > 1e6*slices.Max(energy[:end]): // it outgrows what drives it
			return true
		}
	}
	return false
}
