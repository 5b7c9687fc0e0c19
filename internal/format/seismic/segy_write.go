package seismic

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"golang.org/x/text/encoding/charmap"
)

// MaxSEGYSamples is the longest trace that WriteSEGY writes: many readers take the count as a signed 16-bit number.
const MaxSEGYSamples = math.MaxInt16

// WriteSEGY writes traces as big-endian IEEE floats, with positions in metres and notes in the textual header.
// All traces must have the same times.
//
// The file says revision 1, since ObsPy recognises no later one. That holds the interval in whole microseconds,
// so the exact one and the number of traces stand where revision 2 has them.
func WriteSEGY(w io.Writer, traces []Trace, notes ...string) error {
	if err := checkSameTimes(traces); err != nil {
		return err
	}
	count, micros := len(traces[0].Samples), traces[0].Interval*1e6
	if count > MaxSEGYSamples {
		return fmt.Errorf("SEG-Y holds at most %d samples per trace, not %d: shorten or resample the traces", MaxSEGYSamples, count)
	}
	rounded := int(math.Round(micros))
	if rounded < 1 || rounded > math.MaxInt16 {
		return fmt.Errorf("SEG-Y holds sample intervals from 1 to %d µs, not %g µs", math.MaxInt16, micros)
	}
	if math.Abs(micros-float64(rounded)) < 1e-9 {
		micros = float64(rounded)
	}
	header := fields(append(textualHeader(notes), make([]byte, segyHeaderSize-segyTextSize)...))
	header.put16(binInterval, rounded)
	header.put16(binSamples, count)
	header.put16(binFormat, codeIEEE)
	header.put16(binUnits, 1)
	header.put32(binByteOrder, byteOrderMark)
	header.put16(binRevision, 1<<8)
	header.put16(binPolarity, upIsPositive)
	header.put16(binFixedLength, 1)
	binary.BigEndian.PutUint64(header[binExactInterval:], math.Float64bits(micros))
	binary.BigEndian.PutUint64(header[binTraceCount:], uint64(len(traces)))

	out := bufio.NewWriter(w)
	if _, err := out.Write(header); err != nil {
		return err
	}
	for i, trace := range traces {
		encoded, err := encodeTrace(trace, i+1, rounded)
		if err != nil {
			return fmt.Errorf("trace %d: %w", i+1, err)
		}
		if _, err := out.Write(encoded); err != nil {
			return err
		}
	}
	return out.Flush()
}

// fields is a big-endian header being filled in.
type fields []byte

func (f fields) put16(offset, value int) { binary.BigEndian.PutUint16(f[offset:], uint16(value)) }
func (f fields) put32(offset, value int) { binary.BigEndian.PutUint32(f[offset:], uint32(value)) }

// textualHeader returns 40 cards of 80 EBCDIC characters.
func textualHeader(notes []string) []byte {
	cards := make([]string, 40)
	copy(cards[:38], notes)
	cards[38], cards[39] = "SEG Y REV1", "END TEXTUAL HEADER"
	var text []byte
	for i, card := range cards {
		for _, r := range fmt.Sprintf("C%2d %-76.76s", i+1, card) {
			encoded, _ := charmap.CodePage037.EncodeRune(r) // gives a substitute for what EBCDIC lacks
			text = append(text, encoded)
		}
	}
	return text
}

func encodeTrace(trace Trace, place, micros int) ([]byte, error) {
	var source, receiver [3]float64
	copy(source[:], trace.Source)
	copy(receiver[:], trace.Receiver)
	divisor := finestDivisor(slices.Concat(source[:], receiver[:]), math.MaxInt32)
	timeDivisor := 1.0 // wherever it will do, as many readers ignore the time scalar
	delay := trace.Delay * 1e3
	if math.Abs(delay-math.Round(delay)) > 1e-9 || math.Abs(delay) > math.MaxInt16 {
		timeDivisor = finestDivisor([]float64{delay}, math.MaxInt16)
	}
	if divisor == 0 || timeDivisor == 0 {
		return nil, fmt.Errorf("the positions %v and %v or the delay of %g s do not fit in a SEG-Y header", source, receiver, trace.Delay)
	}

	out := make(fields, traceHeaderSize+4*len(trace.Samples))
	out.put32(trcInLine, place)
	out.put32(trcInFile, place)
	out.put32(trcRecord, trace.Record)
	out.put32(trcChannel, trace.Channel)
	out.put32(trcSourcePoint, trace.SourceStation)
	out.put16(trcKind, cmp.Or(map[Component]int{X: kindInLine, Y: kindCrossLine, Z: kindVertical}[trace.Component], kindSeismic))
	out.put32(trcOffset, int(math.Round(horizontalDistance(source[:], receiver[:]))))
	out.put16(trcElevationScalar, -int(divisor))
	out.put16(trcCoordinateScalar, -int(divisor))
	for offset, value := range map[int]float64{
		trcSourceXY: source[0], trcSourceXY + 4: source[1], trcSourceElevation: source[2], trcSourceDepth: trace.SourceDepth,
		trcReceiverXY: receiver[0], trcReceiverXY + 4: receiver[1], trcReceiverElevation: receiver[2],
	} {
		out.put32(offset, int(math.Round(value*divisor)))
	}
	out.put16(trcCoordinateUnits, 1)
	out.put16(trcDelay, int(math.Round(delay*timeDivisor)))
	if timeDivisor > 1 {
		out.put16(trcTimeScalar, -int(timeDivisor))
	}
	out.put16(trcSamples, len(trace.Samples))
	out.put16(trcInterval, micros)
	for i, sample := range trace.Samples {
		if math.Abs(sample) > math.MaxFloat32 {
			return nil, fmt.Errorf("the sample %g does not fit in a 32-bit float", sample)
		}
		out.put32(traceHeaderSize+4*i, int(math.Float32bits(float32(sample))))
	}
	return out, nil
}

// finestDivisor returns the largest power of ten, up to 1000, that leaves all values within limit, or 0.
func finestDivisor(values []float64, limit float64) float64 {
	for divisor := 1000.0; divisor >= 1; divisor /= 10 {
		if !slices.ContainsFunc(values, func(v float64) bool { return !(math.Abs(v)*divisor <= limit) }) {
			return divisor
		}
	}
	return 0
}
