package wave

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// EnergySamples is the number of evenly spaced times at which a forward solve measures its energy.
const EnergySamples = 16

// energySampleAt is the sample taken after so many steps, or −1.
func energySampleAt(steps, step int) int {
	if at := step * EnergySamples / steps; at > (step-1)*EnergySamples/steps {
		return at - 1
	}
	return -1
}

// kineticEnergy is the sum of the squared vertical velocities on a row's nodes within the cones, in the field's units.
func (b *block[T]) kineticEnergy(row, field, time int) (sum float64) {
	tile, velocity, within := cell.TileSize(b.p), cell.Tile(b.p, 1, cell.Z, 0), b.cones.at(b.first[1]+row, time)
	b.eachPencil(row, row+1, func(at pencil) {
		for chunk := range within.depth(b.first[0]+at.x/b.p, b.chunks) {
			for z := range b.p {
				sum += sumOfSquares(b.vector(field + at.y*b.strideY + at.x*b.strideX + chunk*tile + velocity + 2*z))
			}
		}
	})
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
func Grows(energy [EnergySamples]float64, pulse []float64) bool {
	peak, last := slices.Max(energy[:]), slices.Max(energy[EnergySamples-2:]) // at the very end, little ground is swept
	if math.IsNaN(peak) || math.IsInf(peak, 0) {
		return true
	}
	// Kinetic energy swings, so compare the last sample with the highest of each few before it.
	const window = 3
	strength := func(from, to int) (largest float64) {
		for _, value := range pulse[from*len(pulse)/EnergySamples : to*len(pulse)/EnergySamples] {
			largest = max(largest, math.Abs(value))
		}
		return largest
	}
	for end := window; end < EnergySamples; end++ {
		earlier, before, since := slices.Max(energy[end-window:end]), strength(0, end), strength(end, EnergySamples)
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
