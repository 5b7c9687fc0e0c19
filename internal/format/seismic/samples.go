package seismic

import (
	"encoding/binary"
	"math"
)

// SampleFormat names an encoding of 4-byte samples.
type SampleFormat string

// The encodings that can override a header.
const (
	IBM   SampleFormat = "IBM"
	IEEE  SampleFormat = "IEEE"
	Int32 SampleFormat = "Int32"
)

// SEG-Y's codes for those encodings.
const (
	codeIBM   = 1
	codeInt32 = 2
	codeIEEE  = 5
)

var overrideCodes = map[SampleFormat]int{IBM: codeIBM, IEEE: codeIEEE, Int32: codeInt32}

// encoding turns a sample's bytes, read as an unsigned word, into its value.
type encoding struct {
	name  string
	size  int // bytes
	value func(word uint64) float64
}

var (
	ibm32   = encoding{"32-bit IBM float", 4, ibmValue}
	ieee32  = encoding{"32-bit IEEE float", 4, func(word uint64) float64 { return float64(math.Float32frombits(uint32(word))) }}
	ieee64  = encoding{"64-bit IEEE float", 8, math.Float64frombits}
	signed2 = signed("16-bit integer", 2)
	signed4 = signed("32-bit integer", 4)

	segyEncodings = map[int]encoding{
		codeIBM: ibm32, codeInt32: signed4, 3: signed2, codeIEEE: ieee32, 6: ieee64,
		7: signed("24-bit integer", 3), 8: signed("8-bit integer", 1), 9: signed("64-bit integer", 8),
		10: unsigned("32-bit", 4), 11: unsigned("16-bit", 2), 12: unsigned("64-bit", 8),
		15: unsigned("24-bit", 3), 16: unsigned("8-bit", 1),
	}
	// Code 3 packs samples in groups: see decodePacked20.
	seg2Encodings = map[int]encoding{1: signed2, 2: signed4, 4: ieee32, 5: ieee64}
)

func signed(name string, size int) encoding {
	spare := 64 - 8*size
	return encoding{name, size, func(word uint64) float64 { return float64(int64(word<<spare) >> spare) }}
}

func unsigned(bits string, size int) encoding {
	return encoding{bits + " unsigned integer", size, func(word uint64) float64 { return float64(word) }}
}

// ibmValue decodes a sign, a power of 16 biased by 64, and a 24-bit fraction.
func ibmValue(word uint64) float64 {
	value := math.Ldexp(float64(word&0xffffff), 4*(int(word>>24&0x7f)-64)-24)
	if word>>31 != 0 {
		return -value
	}
	return value
}

// block is bytes with a byte order. Offsets count from 0; callers check lengths first.
type block struct {
	data []byte
	big  bool
}

func (b block) from(offset int) block        { return block{b.data[offset:], b.big} }
func (b block) slice(offset, size int) block { return block{b.data[offset : offset+size], b.big} }
func (b block) uint16(offset int) int        { return int(b.word(offset, 2)) }
func (b block) int16(offset int) int         { return int(int16(b.word(offset, 2))) }
func (b block) uint32(offset int) int        { return int(b.word(offset, 4)) }
func (b block) int32(offset int) int         { return int(int32(b.word(offset, 4))) }

// float64 returns 0, which headers use for "not given", in place of a value that is not finite.
func (b block) float64(offset int) float64 {
	if value := math.Float64frombits(b.word(offset, 8)); isFinite(value) {
		return value
	}
	return 0
}

func (b block) word(offset, size int) uint64 {
	var word [8]byte
	if b.big {
		copy(word[8-size:], b.data[offset:offset+size])
		return binary.BigEndian.Uint64(word[:])
	}
	copy(word[:], b.data[offset:offset+size])
	return binary.LittleEndian.Uint64(word[:])
}

func (b block) order() string {
	if b.big {
		return "big"
	}
	return "little"
}

func (e encoding) decode(b block) []float64 {
	samples := make([]float64, len(b.data)/e.size)
	for i := range samples {
		samples[i] = e.value(b.word(i*e.size, e.size))
	}
	return samples
}

// decodePacked20 decodes groups of five 16-bit words: four 4-bit powers of two, the first sample's in the lowest
// bits, and then four mantissas in one's complement.
func decodePacked20(b block, count int) []float64 {
	samples := make([]float64, count)
	for i := range samples {
		group, place := i/4*10, i%4
		mantissa := b.int16(group + 2 + 2*place)
		if mantissa < 0 {
			mantissa++
		}
		samples[i] = float64(mantissa << (b.uint16(group) >> (4 * place) & 0xf))
	}
	return samples
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
