package problem

import (
	"math"
	"math/rand"
	"slices"
	"testing"
	"testing/quick"
)

// resampledSineError resamples a sine of a frequency in cycles per old sample, and returns the largest difference
// from gain times that sine, away from the ends.
func resampledSineError(frequency, start, step, gain float64) float64 {
	const count, margin = 120, 20
	scale := max(step, 1)
	samples := make([]float64, int(count*scale))
	for i := range samples {
		samples[i] = math.Sin(2 * math.Pi * frequency * (start + float64(i)))
	}
	worst := 0.0
	for i, got := range (Samples{start, 1, samples}).Resample(step, int(count*scale/step)) {
		if time := float64(i) * step; time > margin*scale && time < (count-margin)*scale {
			worst = max(worst, math.Abs(got-gain*math.Sin(2*math.Pi*frequency*time)))
		}
	}
	return worst
}

func TestResample_keepsTheBandAndRemovesAliases(t *testing.T) {
	property := func(a, b, c uint16) bool {
		share, start, step := float64(a)/math.MaxUint16, -float64(b)/math.MaxUint16, math.Exp2(float64(c)/math.MaxUint16*6-2)
		nyquist := 0.5 / max(step, 1)
		return resampledSineError(0.6*share*nyquist, start, step, 1) < 1e-3 &&
			(step <= 1 || resampledSineError(nyquist+share*(0.5-nyquist), start, step, 0) < 1e-3)
	}
	if err := quick.Check(property, &quick.Config{MaxCount: 300, Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

func TestResample_copiesSamplesOnTheGrid(t *testing.T) {
	if got := (Samples{0.002, 0.001, []float64{1, -2, 3}}).Resample(0.001, 6); !slices.Equal(got, []float64{0, 0, 1, -2, 3, 0}) {
		t.Errorf("got %v", got)
	}
}
