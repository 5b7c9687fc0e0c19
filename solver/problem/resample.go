package problem

import "math"

// Resample returns count values of the series, newInterval seconds apart and from time 0.
// Times outside the samples give 0.
//
// The kernel is a windowed sinc that does not shift phase. Up to 0.6 of the lower Nyquist frequency it errs by
// less than 0.1 %, and what the new interval cannot hold is removed, not folded back. Samples that are on the
// new times already are copied.
func (s Samples) Resample(newInterval float64, count int) []float64 {
	const (
		lobes   = 16  // the kernel's half-width, in the longer of the two intervals
		passing = 0.8 // the cut-off, as a share of the new Nyquist frequency, when that is the lower one
	)
	samples, out := s.Values, make([]float64, count)
	step, first := newInterval/s.Interval, -s.Start/s.Interval // in samples
	sameRate := math.Abs(step-1) < 1e-9
	cutoff, reach := 1.0, float64(lobes)
	if step > 1 && !sameRate {
		cutoff, reach = passing/step, lobes*step
	}
	last := float64(len(samples) - 1)
	var weights []float64
	phase := math.Inf(1)
	for i := range out {
		centre := first + float64(i)*step
		if !(centre > -sameTime && centre < last+sameTime) {
			continue
		}
		if nearest := math.Round(centre); sameRate && math.Abs(centre-nearest) < sameTime {
			out[i] = samples[int(nearest)]
			continue
		}
		// With a whole ratio of intervals, every output has the same weights.
		base, half := math.Floor(centre+sameTime), int(min(reach, last)+1)
		if math.Abs(centre-base-phase) > 1e-9 {
			phase = centre - base
			weights = sincWeights(weights[:0], phase, half, cutoff, reach)
		}
		for k, weight := range weights {
			out[i] += weight * samples[min(max(int(base)+k-half, 0), len(samples)-1)]
		}
	}
	return out
}

// sameTime is the distance, in samples, within which two times are the same.
const sameTime = 1e-6

// sincWeights appends the Blackman-windowed weights of the samples from −half to half, for a point at phase. They sum to 1.
func sincWeights(weights []float64, phase float64, half int, cutoff, reach float64) []float64 {
	sum := 0.0
	for k := -half; k <= half; k++ {
		distance, weight := float64(k)-phase, 0.0
		if math.Abs(distance) < reach {
			cos := math.Cos(math.Pi * distance / reach)
			weight = 0.34 + 0.5*cos + 0.16*cos*cos
			if angle := math.Pi * cutoff * distance; angle != 0 {
				weight *= math.Sin(angle) / angle
			}
		}
		weights, sum = append(weights, weight), sum+weight
	}
	for k := range weights {
		weights[k] /= sum
	}
	return weights
}
