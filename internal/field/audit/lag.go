package audit

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	lagPairs   = 6    // of traces, at the shortest offsets, where the ground has had the least time to differ
	longestLag = 0.5  // s, either way
	lagStep    = 1e-3 // s: well under the scatter of sound triggers

	// Two traces are twins if their offsets are within this share of a wavelength, which the picks can bridge.
	twinReach = 1.0 / 3
	// A trace has no twin if its offset is under this share of the other shot's shortest, as the near field differs.
	nearestTwin = 0.95
	// leastLagLikeness is the envelope's peak, over that for equal traces. Unrelated traces stay below it at every lag.
	leastLagLikeness = 0.55
)

// delay compares two shots at the same offsets. All are in seconds.
type delay struct {
	lag    float64 // by which the waves of the one come after those of the other
	travel float64 // to those offsets, with which the lag's error grows; 0 if the shots cannot be compared
	ground float64 // the part of the lag that grows with the offset, as a trigger's error does not
}

// delay takes the shortest offsets that both shots have.
func (s *shot) delay(l layout, other *shot, theirs layout) delay {
	offsets, others := s.offsets(l), other.offsets(theirs)
	reach := twinReach * s.picks[len(s.picks)/2].Wavelength()
	shortest := nearestTwin * slices.Min(others)
	cross := make([]complex128, len(s.picks))
	var used []float64
	var crosses [][]complex128 // by pair
	var total float64
	for _, n := range byOffset(offsets) {
		if len(used) == lagPairs {
			break
		}
		twin := floats.NearestIdx(others, offsets[n])
		if offsets[n] < shortest || math.Abs(others[twin]-offsets[n]) > reach {
			continue
		}
		mine, phases := s.flattened(n, offsets[n]), other.flattened(twin, others[twin])
		own := make([]complex128, len(s.picks))
		for f, pick := range s.picks {
			weight := math.Sqrt(cmplx.Abs(s.spectra[n][f]*other.spectra[twin][f])) * pick.Frequency
			own[f] = mine[f] * cmplx.Conj(phases[f]) * complex(weight, 0)
			total += weight
		}
		cmplxs.Add(cross, own)
		crosses = append(crosses, own)
		used = append(used, offsets[n])
	}
	if len(used) < lagPairs {
		return delay{}
	}
	lag, peak := s.envelopePeak(cross)
	if !(peak > leastLagLikeness*total) {
		return delay{}
	}
	return delay{
		lag:    lag,
		travel: used[lagPairs/2-1] / s.picks.Slowest(),
		ground: s.extraSlowness(crosses, used) * stat.Mean(used, nil),
	}
}

// extraSlowness is how fast a lag grows with the offset, in s/m, from cross-spectra at rising offsets. It fits phase = −ω Δs Δr.
func (s *shot) extraSlowness(crosses [][]complex128, offsets []float64) float64 {
	var products, squares float64
	for k := 1; k < len(crosses); k++ {
		for f, pick := range s.picks {
			step := crosses[k][f] * cmplx.Conj(crosses[k-1][f])
			rate := 2 * math.Pi * pick.Frequency * (offsets[k] - offsets[k-1])
			products -= cmplx.Abs(step) * rate * cmplx.Phase(step)
			squares += cmplx.Abs(step) * rate * rate
		}
	}
	if squares == 0 {
		return 0
	}
	return products / squares
}

// envelopePeak returns the time and the size of the highest envelope of a spectrum at the picks.
func (s *shot) envelopePeak(spectrum []complex128) (time, peak float64) {
	for at := -longestLag; at < longestLag; at += lagStep {
		var envelope complex128
		for f, pick := range s.picks {
			envelope += spectrum[f] * cmplx.Rect(1, 2*math.Pi*pick.Frequency*at)
		}
		if size := cmplx.Abs(envelope); size > peak {
			time, peak = at, size
		}
	}
	return time, peak
}
