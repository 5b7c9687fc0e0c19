package noise

import (
	"fmt"
	"math"
	"slices"
)

// Peak is the highest of H/V, with the tests of the SESAME guidelines (2004). It is zero if the curve has none.
type Peak struct {
	Frequency float64 `json:"frequency"` // Hz
	Amplitude float64 `json:"amplitude"`

	// Clear is set if it passes all three tests of a reliable curve, and five of the six of a clear peak.
	Clear       bool        `json:"clear"`
	Reliability []Criterion `json:"reliability"`
	Clarity     []Criterion `json:"clarity"`
}

// Criterion is one of those tests.
type Criterion struct {
	Test   string `json:"test"`
	Passed bool   `json:"passed"`
}

func passed(criteria []Criterion) (count int) {
	for _, c := range criteria {
		if c.Passed {
			count++
		}
	}
	return count
}

func (p Peak) String() string {
	if p.Frequency == 0 {
		return "no clear peak"
	}
	tests := fmt.Sprintf("%.2f at %.3g Hz, which passes %d of SESAME's 3 tests of a reliable curve and %d of the 6 of a clear peak",
		p.Amplitude, p.Frequency, passed(p.Reliability), passed(p.Clarity))
	if p.Clear {
		return "a clear peak of " + tests
	}
	return "no clear peak: the highest is " + tests
}

// highest is the place of the highest value that has lower ones on both sides, or −1.
func highest(values []float64) int {
	best := -1
	for k := 1; k+1 < len(values); k++ {
		if values[k] > values[k-1] && values[k] >= values[k+1] && (best < 0 || values[k] > values[best]) {
			best = k
		}
	}
	return best
}

// judgePeak takes the scatter of the windows' own peaks near each frequency in Hz, and the length of the record and of a window in seconds.
func (r *Ratio) judgePeak(peakScatters []float64, seconds, window float64) Peak {
	k := highest(r.Values)
	if k < 0 {
		return Peak{}
	}
	f0, a0 := r.Frequencies[k], r.Values[k]
	between := func(values []float64, from, to float64) []float64 {
		first, _ := slices.BinarySearch(r.Frequencies, from)
		end, _ := slices.BinarySearch(r.Frequencies, to)
		return values[min(first, k):max(end, k+1)]
	}
	staysWith := func(power float64) bool { // the curve that is a standard deviation higher, or lower
		shifted := make([]float64, len(r.Values))
		for f, value := range r.Values {
			shifted[f] = value * math.Pow(r.Spreads[f], power)
		}
		peak := highest(shifted)
		return peak >= 0 && math.Abs(r.Frequencies[peak]/f0-1) <= 0.05
	}
	class, _ := slices.BinarySearch([]float64{0.2, 0.5, 1, 2}, f0)
	epsilon, theta, spread := []float64{0.25, 0.2, 0.15, 0.1, 0.05}[class], []float64{3, 2.5, 2, 1.78, 1.58}[class], []float64{3, 3, 2, 2, 2}[class]
	p := Peak{
		Frequency: f0, Amplitude: a0,
		Reliability: []Criterion{
			{"a window holds over 10 cycles of the peak", f0*window > 10},
			{"the record holds over 200", f0*seconds > 200},
			{fmt.Sprintf("the windows scatter by less than a factor of %g within an octave of it", spread), slices.Max(between(r.Spreads, f0/2, 2*f0)) < spread},
		},
		Clarity: []Criterion{
			{"the curve falls to half the peak within two octaves below it", slices.Min(between(r.Values, f0/4, f0)) < a0/2},
			{"and within two octaves above it", slices.Min(between(r.Values, f0, 4*f0)) < a0/2},
			{"the peak is over 2", a0 > 2},
			{"it moves by at most 5 % in the curves a standard deviation higher and lower", staysWith(1) && staysWith(-1)},
			{fmt.Sprintf("the windows' own peaks scatter by less than %g %%", 100*epsilon), peakScatters[k] < epsilon*f0},
			{fmt.Sprintf("its height scatters by less than a factor of %g", theta), r.Spreads[k] < theta},
		},
	}
	p.Clear = passed(p.Reliability) == len(p.Reliability) && passed(p.Clarity) >= len(p.Clarity)-1
	return p
}
