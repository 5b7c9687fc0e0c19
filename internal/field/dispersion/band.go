package dispersion

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Band returns the most coherent wave at each frequency, of whatever mode, over the band in which there is one.
// It passes over an air wave of the given speed, unless that is 0.
func Band(gathers []Gather, airSpeed float64) (Curve, error) {
	anyMode := search{strongestRun, 1, [2]float64{slowestVelocity, fastestVelocity}, fineStep, airSpeed}
	rough, err := follow(gathers, anyMode)
	if err != nil {
		return nil, err
	}
	// What follows the waves is noise, so they are measured again without it.
	gathers = slices.Clone(gathers)
	for i, gather := range gathers {
		farthest := 0.0
		for _, trace := range gather.Traces {
			farthest = max(farthest, trace.Offset)
		}
		gathers[i] = gather.Until(gather.Onset() + rough.Passed(farthest))
	}
	return follow(gathers, anyMode)
}

// Rough is Band from a few of the gathers, in a tenth of the time, and at any speed, since their positions may be in other units.
func Rough(gathers []Gather) (Curve, error) {
	gathers = thinned(usable(gathers), 8)
	for k := range gathers {
		gathers[k].Traces = thinned(gathers[k].Traces, 64)
	}
	return follow(gathers, search{strongestRun, 1, [2]float64{0, math.Inf(1)}, 1.02, 0})
}

// strongestRun takes the neighbouring levels that have the most signal, and the highest peak of each.
func strongestRun(levels []level) (best Curve) {
	const maxGap = 3 // frequencies without a peak
	var run Curve
	var score, highest float64
	gap := 0
	for _, l := range levels {
		if len(l.peaks) == 0 {
			if gap++; gap > maxGap {
				run, score = nil, 0
			}
			continue
		}
		peak := slices.MaxFunc(l.peaks, func(a, b Pick) int { return cmp.Compare(a.Coherence, b.Coherence) })
		if run, score, gap = append(run, peak), score+peak.Coherence*math.Sqrt(l.strength), 0; score > highest {
			best, highest = run, score
		}
	}
	return best
}

// MedianFrequency has half of the records' energy below it, in Hz, with each trace counted alike. It is 0 if there are too few traces.
func MedianFrequency(gathers []Gather) float64 {
	gathers = thinned(usable(gathers), 8)
	if len(gathers) == 0 {
		return 0
	}
	var frequencies, energies []float64
	for f := float64(lowestFrequency); f <= min(highestFrequency, 0.3/gathers[0].Interval); f *= frequencyRatio {
		strength := newSlice(gathers, f, 0).strength
		frequencies, energies = append(frequencies, f), append(energies, f*strength*strength) // each stands for a width that grows as f
	}
	if !(floats.Sum(energies) > 0) {
		return 0
	}
	return stat.Quantile(0.5, stat.Empirical, frequencies, energies)
}

// Slowest is the least of the velocities, in m/s.
func (c Curve) Slowest() float64 {
	return slices.MinFunc(c, func(a, b Pick) int { return cmp.Compare(a.Velocity, b.Velocity) }).Velocity
}

// Passed is the time after a blow begins by which its waves have passed an offset, in seconds.
func (c Curve) Passed(offset float64) float64 {
	const groupToPhase, periods = 0.55, 2.5
	return offset/(groupToPhase*c.Slowest()) + periods/c[0].Frequency
}
