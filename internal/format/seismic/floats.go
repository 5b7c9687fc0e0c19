package seismic

import (
	"math"
	"slices"
	"strings"
)

// checkFloats returns the encoding that the samples really have, as some writers label IEEE floats IBM.
//
// An IBM float's fraction starts with a non-zero hex digit. About one IEEE float in twelve breaks that rule.
// So do a few IBM writers, and therefore a second witness is needed: the textual header, or smoother traces.
func checkFloats(file *File, declared encoding, traces []rawTrace, text string) encoding {
	if declared.name != ibm32.name && declared.name != ieee32.name {
		return declared
	}
	traces = traces[:min(len(traces), 256)]
	words, unnormalised := 0, 0
	exponents := map[uint64]bool{}
	for _, trace := range traces {
		for offset := 0; offset < len(trace.samples.data); offset += 4 {
			word := trace.samples.word(offset, 4)
			if word&0xffffff == 0 {
				continue
			}
			words++
			exponents[word>>24] = true
			if word&0xf00000 == 0 {
				unnormalised++
			}
		}
	}
	switch {
	case declared.name == ieee32.name:
		if unnormalised == 0 && words >= 1000 && len(exponents) >= 6 {
			file.warn(AboutSampleFormat, "the header says IEEE floats and they are read so, but the samples look like IBM floats")
		}
	case unnormalised < 3 || 50*unnormalised < words:
	case strings.Contains(text, "IEEE") || roughness(ieee32, traces) < roughness(ibm32, traces):
		file.warn(AboutSampleFormat, "the header says IBM floats, but %d of %d samples are not valid as such: they are read as IEEE floats",
			unnormalised, words)
		return ieee32
	default:
		file.warn(AboutSampleFormat, "the header says IBM floats and they are read so, but %d of %d samples are not valid as such",
			unnormalised, words)
	}
	return declared
}

// roughness sums, over the traces, the energy of the second differences relative to that of the samples.
// Decoding in the wrong format adds kinks.
func roughness(e encoding, traces []rawTrace) float64 {
	total := 0.0
	for _, trace := range traces {
		samples := e.decode(trace.samples)
		if slices.ContainsFunc(samples, func(v float64) bool { return !isFinite(v) }) {
			return math.Inf(1)
		}
		var kinks, energy float64
		for i := 2; i < len(samples); i++ {
			bend := samples[i] - 2*samples[i-1] + samples[i-2]
			kinks += bend * bend
			energy += samples[i-1] * samples[i-1]
		}
		if energy > 0 {
			total += kinks / energy
		}
	}
	return total
}
