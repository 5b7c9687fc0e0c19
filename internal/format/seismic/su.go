package seismic

import (
	"cmp"
	"math"
)

// readSU reads Seismic Unix: SEG-Y traces of one length, in IEEE floats, in the byte order of the machine that
// wrote them and with no file header.
func readSU(data []byte, options Options) (*File, error) {
	if len(data) < traceHeaderSize {
		return nil, errOtherFormat
	}
	orders := []block{{data, false}, {data, true}}
	if suLikelihood(orders[1]) > suLikelihood(orders[0]) {
		orders[0], orders[1] = orders[1], orders[0]
	}
	for _, whole := range orders {
		if !suLengthsAgree(whole) {
			continue
		}
		layout := traceLayout{format: SU, sampleSize: 4, samples: whole.uint16(trcSamples)}
		traces, err := layout.locate(whole, 0)
		if err != nil {
			// Only a second header, or a first that counts from 1, shows that this is SU at all.
			certain := len(data) >= 2*traceHeaderSize+4*layout.samples || whole.int32(0) == 1 || whole.int32(trcChannel) == 1
			if certain && suLikelihood(whole) > 0.9 && whole.uint16(trcInterval) > 0 {
				return nil, err
			}
			continue
		}
		file := &File{Format: SU, ByteOrder: whole.order(), SampleFormat: codeIEEE, UnitLength: 1}
		file.addTraces(traces, segyEncodings[cmp.Or(overrideCodes[options.SampleFormat], codeIEEE)], traceDefaults{})
		return file, nil
	}
	return nil, errOtherFormat
}

// suLengthsAgree reports whether every trace header that the first one's length leads to repeats that length.
func suLengthsAgree(whole block) bool {
	samples := whole.uint16(trcSamples)
	for offset := 0; samples > 0 && offset+traceHeaderSize <= len(whole.data); offset += traceHeaderSize + 4*samples {
		if whole.uint16(offset+trcSamples) != samples {
			return false
		}
	}
	return samples > 0
}

// suLikelihood is the share of the first trace's samples that are of a size that measurements can have.
// Swapped bytes scatter the exponents, or, for whole numbers, make the samples subnormal.
func suLikelihood(whole block) float64 {
	size := min(4*whole.uint16(trcSamples), len(whole.data)-traceHeaderSize)
	samples := ieee32.decode(whole.slice(traceHeaderSize, size))
	likely := 0
	for _, sample := range samples {
		if size := math.Abs(sample); size == 0 || size > 1e-30 && size < 1e12 {
			likely++
		}
	}
	return float64(likely) / float64(max(len(samples), 1))
}
