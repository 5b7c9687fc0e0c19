package madeup

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// Mistake is one that a crew makes, in a survey of five shots and 16 channels or more, with its first shot off the spread.
type Mistake struct {
	Name  string
	Words string // a pattern for the warning that must name it
	Lost  []int  // the channels that it leaves of no use
	spoil func(shots [][]seismic.Trace)
}

// In returns a spoilt copy of a survey.
func (m Mistake) In(shots [][]seismic.Trace) (spoilt [][]seismic.Trace) {
	for _, traces := range shots {
		traces = slices.Clone(traces)
		for k, t := range traces {
			traces[k].Samples = slices.Clone(t.Samples)
			traces[k].Source, traces[k].Receiver = slices.Clone(t.Source), slices.Clone(t.Receiver)
		}
		spoilt = append(spoilt, traces)
	}
	m.spoil(spoilt)
	return spoilt
}

// Mistakes are one of each kind.
var Mistakes = []Mistake{
	{"dead channel", `dead.*channel 5\b|channel 5\b.*dead`, []int{5}, inChannels(5, 5, func(samples []float64) { clear(samples) })},
	{"noisy channel", `noisy: channel 9;`, []int{9}, inChannels(9, 9, func(samples []float64) {
		noise := ambient(rand.New(rand.NewPCG(math.Float64bits(samples[0]), 0)), len(samples))
		floats.AddScaled(samples, 3*floats.Norm(samples, 2)/floats.Norm(noise, 2), noise)
	})},
	{"clipped channel", `clipped.*channel 2\b|channel 2\b.*clipped`, []int{2}, inChannels(2, 2, func(samples []float64) {
		limit := 0.3 * floats.Norm(samples, math.Inf(1))
		for k, sample := range samples {
			samples[k] = min(max(sample, -limit), limit)
		}
	})},
	{"reversed channel", `polarity of channel 7 `, nil, inChannels(7, 7, reverse)},
	{"reversed cable", `and 2 more: the polarity of channels 9 to 16 `, nil, inChannels(9, 16, reverse)},
	{"cable reversed in one shot", `^4.sgy: the polarity of channels 1, 2, 3, 4, 5, 6 `, nil, func(shots [][]seismic.Trace) {
		inChannels(1, 6, reverse)(shots[3:4])
	}},
	{"unplugged cable", `unplugged cable: channels 7, 8, 9, 10;`, []int{7, 8, 9, 10}, inChannels(7, 10, func(samples []float64) {
		noise := ambient(rand.New(rand.NewPCG(math.Float64bits(samples[0]), 0)), len(samples))
		floats.ScaleTo(samples, 0.05*floats.Norm(samples, 2)/floats.Norm(noise, 2), noise)
	})},
	{"late trigger", `^2.sgy: the trigger is [23]\d ms late`, nil, func(shots [][]seismic.Trace) {
		for _, t := range shots[1] {
			lost := int(0.03 / t.Interval)
			copy(t.Samples, slices.Concat(t.Samples[lost:], t.Samples[:lost]))
		}
	}},
	{"shot at the wrong end", `^1.sgy: .*the shot is at the wrong end`, nil, func(shots [][]seismic.Trace) {
		first, last := shots[0][0].Receiver, shots[0][len(shots[0])-1].Receiver
		for _, t := range shots[0] {
			t.Source[0], t.Source[1] = first[0]+last[0]-t.Source[0], first[1]+last[1]-t.Source[1]
		}
	}},
	{"channels in reverse order", `^1.sgy: .*channels are in reverse order`, nil, func(shots [][]seismic.Trace) {
		for k, traces := 0, shots[0]; k < len(traces)/2; k++ {
			traces[k].Samples, traces[len(traces)-1-k].Samples = traces[len(traces)-1-k].Samples, traces[k].Samples
		}
	}},
	{"two shots swapped", `^(2.sgy, 3.sgy|3.sgy, 2.sgy): the two shots are swapped`, nil, func(shots [][]seismic.Trace) {
		for k := range shots[1] {
			shots[1][k].Samples, shots[2][k].Samples = shots[2][k].Samples, shots[1][k].Samples
		}
	}},
	{"feet for metres", `in feet, not metres`, nil, scaled(1 / 0.3048)},
	{"scalar too large", `coordinate scalar is wrong`, nil, scaled(100)},
	{"scalar too small", `coordinate scalar is wrong`, nil, scaled(0.1)},
}

func reverse(samples []float64) { floats.Scale(-1, samples) }

func inChannels(first, last int, spoil func(samples []float64)) func([][]seismic.Trace) {
	return func(shots [][]seismic.Trace) {
		for _, traces := range shots {
			for _, t := range traces[first-1 : last] {
				spoil(t.Samples)
			}
		}
	}
}

func scaled(factor float64) func([][]seismic.Trace) {
	return func(shots [][]seismic.Trace) {
		for _, t := range slices.Concat(shots...) {
			floats.Scale(factor, t.Source)
			floats.Scale(factor, t.Receiver)
		}
	}
}
