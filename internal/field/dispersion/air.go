package dispersion

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// Sound is the range of its speed in air, in m/s: from −25 to 45 °C, or less in a wind.
var Sound = [2]float64{315, 360}

// AirSpeed is that of a wave that is coherent at one speed of sound over half an octave or more, or 0 if there is none.
// Ground can carry such a wave too, so what follows from it must do no harm then.
func AirSpeed(gathers []Gather) (speed float64) {
	const (
		fewestWavelengths = 2 // in the spread, for a speed to be told from its neighbours
		step              = 1.004
	)
	gathers = thinned(usable(gathers), 8)
	if len(gathers) == 0 {
		return 0
	}
	aperture, _ := gathers[0].Spread()
	least := min(max(0.4, 2/math.Sqrt(float64(len(gathers[0].Traces)))), 0.8) // twice the coherence of random phases
	var all []slice
	strongest := 0.0
	for f := fewestWavelengths * Sound[0] / aperture; f <= min(highestFrequency, 0.3/gathers[0].Interval); f *= frequencyRatio {
		all = append(all, newSlice(gathers, f, 0))
		strongest = max(strongest, all[len(all)-1].strength)
	}
	best := 0.0
	for trial := Sound[0]; trial <= Sound[1]; trial *= step {
		count, sum := 0, 0.0
		for _, s := range all {
			if coherence := s.coherence(trial); coherence >= least && s.strength >= faintest*strongest {
				count++
				sum += coherence
			}
		}
		if count >= minPicks && sum > best {
			speed, best = trial, sum
		}
	}
	return speed
}

// removeAir takes from a gather's values the wave of a speed that spreads as 1/offset.
func removeAir(values []complex128, gather Gather, frequency, speed float64) {
	phase := func(n int) complex128 { return cmplx.Rect(1, -2*math.Pi*frequency*gather.Traces[n].Offset/speed) }
	var size complex128
	for n, trace := range gather.Traces {
		size += values[n] * cmplx.Conj(phase(n)) * complex(trace.Offset/float64(len(values)), 0)
	}
	for n, trace := range gather.Traces {
		if values[n] != 0 && trace.Offset > 0 {
			values[n] -= size * phase(n) / complex(trace.Offset, 0)
		}
	}
}

// besideAir chooses between the peaks of a frequency with the air wave removed, and those as recorded. Removing it also
// removes a ground wave of its speed, so the recorded ones stand where the wave of the frequencies below comes near that speed.
func besideAir(removed, recorded []Pick, speed, aperture float64, below []level) []Pick {
	const near = 0.2 // in ln velocity
	// What is left of a wave that is nearly removed has peaks within one lobe of the spread on either side.
	removed = slices.DeleteFunc(removed, func(p Pick) bool { return math.Abs(p.Frequency/p.Velocity-p.Frequency/speed) < 1/aperture })
	if len(removed) > 0 {
		return removed
	}
	for _, l := range slices.Backward(below) {
		if len(l.peaks) == 0 {
			continue
		}
		last := slices.MaxFunc(l.peaks, func(a, b Pick) int { return cmp.Compare(a.Coherence, b.Coherence) })
		lobe := last.Wavelength() / aperture
		if math.Abs(math.Log(last.Velocity/speed)) > near+lobe {
			return nil
		}
		break
	}
	return recorded
}
