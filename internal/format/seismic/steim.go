package seismic

import (
	"errors"
	"fmt"
)

// SEED's codes for encodings.
const (
	seedText   = 0
	seedSteim1 = 10
	seedSteim2 = 11
)

var seedEncodings = map[int]encoding{1: signed2, 2: segyEncodings[7], 3: signed4, 4: ieee32, 5: ieee64, 32: signed2}

var errFewSamples = errors.New("it holds fewer samples than its header says")

func decodeSEED(coding int, data block, count int) (samples []float64, name string, err error) {
	if coding == seedSteim1 || coding == seedSteim2 {
		samples, err = decodeSteim(data, count, coding == seedSteim2)
		return samples, fmt.Sprint("Steim ", coding-seedSteim1+1), err
	}
	e, known := seedEncodings[coding]
	if !known {
		return nil, "", fmt.Errorf("its encoding, number %d, is an old network's own and is not read: %s", coding, byObsPy)
	}
	if count*e.size > len(data.data) {
		return nil, "", errFewSamples
	}
	return e.decode(data.slice(0, count*e.size)), e.name, nil
}

// decodeSteim sums the differences in frames of sixteen words. The first word has two bits for each, which say how it is packed.
// The next two of the first frame are the first and the last sample.
func decodeSteim(data block, count int, second bool) ([]float64, error) {
	const frameSize, mostInAWord = 64, 7
	if count > len(data.data)/4*mostInAWord || len(data.data) < frameSize {
		return nil, errFewSamples
	}
	samples, value := make([]float64, 0, count), int32(data.int32(4))
	add := func(difference int) {
		if len(samples) > 0 { // the first is from the record before
			value += int32(difference)
		}
		if len(samples) < count {
			samples = append(samples, float64(value))
		}
	}
	for at := 0; at < len(data.data)/frameSize*frameSize && len(samples) < count; at += 4 {
		word := data.uint32(at)
		switch kind := data.uint32(at/frameSize*frameSize) >> (30 - at%frameSize/2) & 3; {
		case kind == 0 || at%frameSize == 0:
		case kind == 1:
			for _, b := range data.data[at : at+4] {
				add(int(int8(b)))
			}
		case !second && kind == 2:
			add(data.int16(at))
			add(data.int16(at + 2))
		case !second:
			add(data.int32(at))
		default:
			parts := [2][4]int{{0, 1, 2, 3}, {5, 6, 7, 0}}[kind-2][word>>30]
			if parts == 0 {
				return nil, errors.New("its compressed samples are damaged")
			}
			for bits, k := 30/parts, parts-1; k >= 0; k-- {
				add(int(int64(word>>(k*bits)) << (64 - bits) >> (64 - bits)))
			}
		}
	}
	if len(samples) < count {
		return nil, errFewSamples
	}
	if samples[count-1] != float64(data.int32(8)) {
		return nil, errors.New("its compressed samples are damaged: they do not add up to the last")
	}
	return samples, nil
}
