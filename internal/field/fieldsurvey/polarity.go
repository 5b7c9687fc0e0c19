package fieldsurvey

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// findReversed returns the vertical channels that look reversed in most of the shots that can tell.
//
// Along an evenly spaced line, a wave changes from one receiver to the next much as it does between the pairs
// nearby, whatever its speed. A pair whose cross-spectrum opposes its neighbours' has one member reversed.
func findReversed(shots []Shot, log *warnings) []int {
	votes := map[int]int{}
	for _, shot := range shots {
		for _, run := range evenRuns(shot) {
			voteOnRun(run, votes)
		}
	}
	var reversed []int
	for channel, vote := range votes {
		if vote > 0 {
			reversed = append(reversed, channel)
		}
	}
	if slices.Sort(reversed); reversed != nil {
		log.add("", "the polarity of %s looks reversed: if so, correct it with reverseChannels", channelList(reversed))
	}
	return reversed
}

// evenRuns returns the runs of successive vertical traces whose offset changes by a steady step.
func evenRuns(shot Shot) [][]Trace {
	const minLength, unevenness = 8, 0.25
	traces := slices.DeleteFunc(slices.Clone(shot.Traces), func(t Trace) bool { return t.Component != seismic.Z || t.Depth > 0 })
	step := func(i int) float64 { return shot.Source.Distance(traces[i].At) - shot.Source.Distance(traces[i-1].At) }
	var runs [][]Trace
	start := 0
	for i := 2; i <= len(traces); i++ {
		if i < len(traces) && math.Abs(step(i)-step(i-1)) <= unevenness*math.Abs(step(i)) {
			continue
		}
		if i-start >= minLength {
			runs = append(runs, traces[start:i])
		}
		start = i - 1
	}
	return runs
}

// voteOnRun adds 1 for each channel that the run shows to be reversed, and −1 for each that it shows to be right.
func voteOnRun(run []Trace, votes map[int]int) {
	const decisive, minLength = 0.4, 5
	agreements := pairAgreements(run)
	// Signs can be carried along only as far as every pair is decisive. There, the majority is right.
	for start := 0; start < len(run); {
		signs, balance := []int{1}, 1
		for i := start; i < len(agreements) && math.Abs(agreements[i]) >= decisive; i++ {
			sign := signs[len(signs)-1]
			if agreements[i] < 0 {
				sign = -sign
			}
			signs, balance = append(signs, sign), balance+sign
		}
		for i, sign := range signs {
			if len(signs) >= minLength && sign*balance < 0 {
				votes[run[start+i].Channel]++
			} else if len(signs) >= minLength {
				votes[run[start+i].Channel]--
			}
		}
		start += len(signs)
	}
}

// pairAgreements returns, for each pair of successive traces, the median correlation from −1 to 1 of its
// cross-spectrum with those of the six nearest pairs.
func pairAgreements(run []Trace) []float64 {
	const neighbours = 6
	// Padding to a power of two keeps the transform fast for any length.
	padded := make([]float64, 1<<int(math.Ceil(math.Log2(float64(len(run[0].Samples))))))
	fft := fourier.NewFFT(len(padded))
	var previous []complex128
	var pairs [][]float64 // real and imaginary parts in turn, of unit length
	for _, trace := range run {
		copy(padded, trace.Samples)
		spectrum := fft.Coefficients(nil, padded)
		if previous != nil {
			var pair []float64
			for k := 1; k < len(spectrum); k++ {
				// The root keeps one strong frequency from deciding alone.
				if cross := spectrum[k] * cmplx.Conj(previous[k]); cross != 0 {
					root := math.Sqrt(cmplx.Abs(cross))
					pair = append(pair, real(cross)/root, imag(cross)/root)
				} else {
					pair = append(pair, 0, 0)
				}
			}
			floats.Scale(1/floats.Norm(pair, 2), pair)
			pairs = append(pairs, pair)
		}
		previous = spectrum
	}
	agreements := make([]float64, len(pairs))
	for i, pair := range pairs {
		first := min(max(i-neighbours/2, 0), len(pairs)-neighbours-1)
		var correlations []float64
		for j := first; j <= first+neighbours; j++ {
			if j != i {
				correlations = append(correlations, floats.Dot(pair, pairs[j]))
			}
		}
		slices.Sort(correlations)
		agreements[i] = (correlations[neighbours/2-1] + correlations[neighbours/2]) / 2
	}
	return agreements
}
