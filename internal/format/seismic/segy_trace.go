package seismic

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

const traceHeaderSize = 240

// Offsets in the trace header that SEG-Y and SU share: the standard's byte numbers less one.
const (
	trcInLine            = 0
	trcInFile            = 4
	trcRecord            = 8
	trcChannel           = 12
	trcSourcePoint       = 16
	trcKind              = 28
	trcStack             = 30
	trcOffset            = 36
	trcReceiverElevation = 40
	trcSourceElevation   = 44
	trcSourceDepth       = 48
	trcElevationScalar   = 68
	trcCoordinateScalar  = 70
	trcSourceXY          = 72
	trcReceiverXY        = 80
	trcCoordinateUnits   = 88
	trcDelay             = 108
	trcSamples           = 114
	trcInterval          = 116
	trcWeighting         = 168
	trcTimeScalar        = 214
)

// Offsets in revision 2's first header extension, whose non-zero fields override the trace header's.
const (
	extReceiverElevation = 32
	extSourceElevation   = 48
	extSourceXY          = 96
	extReceiverXY        = 112
	extSamples           = 136
	extInterval          = 144
	extCount             = 156
	extName              = 232
)

// Trace identification codes.
const (
	kindSeismic   = 1
	kindDead      = 2
	kindDummy     = 3
	kindPressure  = 11
	kindVertical  = 12
	kindCrossLine = 13
	kindInLine    = 14

	// Revision 2 gives these to tables of depth, gravity, electric and magnetic fields, and rotation.
	firstOtherKind, lastOtherKind = 23, 41
)

var kindComponents = map[int]Component{kindVertical: Z, kindCrossLine: Y, kindInLine: X, 15: Z, 16: Horizontal, 17: Horizontal}

// rawTrace is a trace that has been found but not decoded. extension is empty if there is none.
type rawTrace struct{ header, extension, samples block }

// traceLayout is one reading of how traces follow each other.
type traceLayout struct {
	format     Format
	sampleSize int
	samples    int  // per trace
	perTrace   bool // a trace header's own count overrides samples
	extensions int  // further 240-byte headers per trace, at most
	limit      int  // the number of traces; 0 means up to the end of the file
}

func (l traceLayout) locate(whole block, offset int) ([]rawTrace, error) {
	var traces []rawTrace
	total := 0
	truncated := func() error {
		return fmt.Errorf("the %s file is truncated, or its headers give a wrong trace length: it ends at byte %d, before the end of trace %d",
			l.format, len(whole.data), len(traces)+1)
	}
	for len(traces) < l.limit || l.limit == 0 && offset < len(whole.data) {
		rest := whole.from(offset)
		if len(rest.data) < traceHeaderSize*(1+min(l.extensions, 1)) {
			return nil, truncated()
		}
		trace := rawTrace{header: rest.slice(0, traceHeaderSize)}
		count, extensions := l.samples, l.extensions
		if l.perTrace {
			count = cmp.Or(rest.uint16(trcSamples), count)
		}
		if extensions > 0 && isStandardExtension(rest.from(traceHeaderSize)) {
			trace.extension = rest.slice(traceHeaderSize, traceHeaderSize)
			count = cmp.Or(trace.extension.uint32(extSamples), count)
			extensions = cmp.Or(trace.extension.uint16(extCount), extensions)
		}
		if count == 0 {
			return nil, fmt.Errorf("no header gives the number of samples in trace %d: %w", len(traces)+1, errOtherFormat)
		}
		headers, size := traceHeaderSize*(1+extensions), count*l.sampleSize
		if headers+size > len(rest.data) {
			return nil, truncated()
		}
		total += count
		if err := checkSize(len(traces)+1, total); err != nil {
			return nil, err
		}
		trace.samples = rest.slice(headers, size)
		traces = append(traces, trace)
		offset += headers + size
	}
	return traces, nil
}

func isStandardExtension(b block) bool {
	name := string(b.data[extName:traceHeaderSize])
	return name == "SEG00001" || name == "\xe2\xc5\xc7\xf0\xf0\xf0\xf0\xf1" // in ASCII or EBCDIC
}

// traceDefaults come from the file header. Intervals are in µs.
type traceDefaults struct {
	interval, exactInterval float64
	revision                int
	axes                    Axes
}

func (f *File) addTraces(raw []rawTrace, encoding encoding, defaults traceDefaults) {
	f.Encoding = encoding.name
	f.Traces = make([]Trace, len(raw))
	for i, r := range raw {
		header, kind := r.header, r.header.int16(trcKind)
		trace := &f.Traces[i]
		*trace = Trace{
			Samples:       encoding.decode(r.samples),
			Stack:         max(header.int16(trcStack), 0),
			Dead:          kind == kindDead || kind == kindDummy,
			Auxiliary:     kind > kindDummy && kind < 11 || kind >= 18 && kind <= 22,
			Channel:       cmp.Or(header.int32(trcChannel), i+1),
			Record:        header.int32(trcRecord),
			Offset:        float64(header.int32(trcOffset)),
			SourceStation: header.int32(trcSourcePoint),
		}
		if f.Format == SEGY { // SU has other meanings for these codes
			trace.Component, trace.Axes = kindComponents[kind], defaults.axes
			if kind == kindPressure {
				trace.Measures = pressure
			} else if defaults.revision == 2 && kind >= firstOtherKind && kind <= lastOtherKind {
				trace.Measures = otherQuantity
			}
		}
		// The least significant bit is 2⁻ᴺ V. Most writers mean "not given" by 0.
		if n := header.int16(trcWeighting); n > 0 && n < 64 {
			trace.Descaling = math.Ldexp(1000, -n)
		}
		delay := float64(header.int16(trcDelay))
		if defaults.revision > 0 {
			delay = f.scale(delay, header.int16(trcTimeScalar), AboutDelay)
		}
		delay /= 1e3
		trace.Delay, trace.HeaderDelay = delay, &delay
		f.setInterval(trace, r, defaults)
		f.setPositions(trace, r)
	}
}

// roundedIntervals are the sample intervals of common seismographs, in µs, that a header in whole µs misses by
// over 0.5 %. Nothing records at the rounded rates.
var roundedIntervals = map[float64]float64{21: 1e3 / 48, 31: 31.25, 41: 1e3 / 24, 42: 1e3 / 24, 62: 62.5, 63: 62.5}

func (f *File) setInterval(trace *Trace, r rawTrace, defaults traceDefaults) {
	own := float64(r.header.uint16(trcInterval))
	exact := defaults.exactInterval
	if r.extension.data != nil {
		exact = cmp.Or(max(r.extension.float64(extInterval), 0), exact)
	}
	interval := cmp.Or(exact, own, defaults.interval)
	trace.HeaderInterval = interval / 1e6
	if exact == 0 {
		if defaults.interval != 0 && interval != defaults.interval {
			f.warn(AboutInterval, "the file header gives a sample interval of %g µs and a trace header %g µs: the trace header's is used",
				defaults.interval, own)
		}
		if unrounded, found := roundedIntervals[interval]; found {
			f.warn(AboutInterval, "the header holds whole microseconds only: its sample interval of %g µs is taken to mean %.5g µs", interval, unrounded)
			interval = unrounded
		}
	}
	trace.Interval = interval / 1e6
}

func (f *File) setPositions(trace *Trace, r rawTrace) {
	trace.CoordinateScalar, trace.ElevationScalar = r.header.int16(trcCoordinateScalar), r.header.int16(trcElevationScalar)
	position := func(xy, elevation, exactXY, exactElevation int) []float64 {
		p := []float64{
			f.scale(float64(r.header.int32(xy)), trace.CoordinateScalar, AboutGeometry),
			f.scale(float64(r.header.int32(xy+4)), trace.CoordinateScalar, AboutGeometry),
			f.scale(float64(r.header.int32(elevation)), trace.ElevationScalar, AboutGeometry),
		}
		if r.extension.data != nil {
			for i, offset := range []int{exactXY, exactXY + 8, exactElevation} {
				p[i] = cmp.Or(r.extension.float64(offset), p[i])
			}
		}
		return p
	}
	trace.Source = position(trcSourceXY, trcSourceElevation, extSourceXY, extSourceElevation)
	trace.Receiver = position(trcReceiverXY, trcReceiverElevation, extReceiverXY, extReceiverElevation)
	trace.SourceDepth = f.scale(float64(r.header.int32(trcSourceDepth)), trace.ElevationScalar, AboutGeometry)
	if units := r.header.int16(trcCoordinateUnits); units >= 2 && units <= 4 {
		unit := angleUnits[units-2]
		f.Units, f.UnitLength = unit.name, 0
		place := func(p []float64) *[3]float64 { return onGlobe(unit.toDegrees(p[0]), unit.toDegrees(p[1]), p[2]) }
		if trace.SourceOnGlobe, trace.ReceiverOnGlobe = place(trace.Source), place(trace.Receiver); trace.ReceiverOnGlobe == nil {
			f.warn(AboutGeometry, "the coordinates are said to be longitude and latitude, but are no place on land, so they cannot be used")
		}
	}
}

// angleUnits are those of coordinates, from code 2 on.
var angleUnits = []struct {
	name      string
	toDegrees func(float64) float64
}{
	{"ARC SECONDS", func(seconds float64) float64 { return seconds / 3600 }},
	{"DEGREES", func(degrees float64) float64 { return degrees }},
	{"DEGREES, MINUTES, SECONDS", func(digits float64) float64 { // ±DDDMMSS.ss
		return math.Trunc(digits/1e4) + math.Mod(math.Trunc(digits/100), 100)/60 + math.Mod(digits, 100)/3600
	}},
}

// scale applies a scalar, which multiplies if positive and divides if negative.
func (f *File) scale(value float64, scalar int, topic Topic) float64 {
	if value != 0 && !slices.Contains([]int{0, 1, 10, 100, 1000, 10000}, max(scalar, -scalar)) {
		what := map[Topic]string{AboutDelay: "delay", AboutGeometry: "positions"}[topic]
		f.warn(topic, "the scalar %d of the "+what+" is not a power of ten: it is applied, but the result is doubtful", scalar)
	}
	if scalar < 0 {
		return value / float64(-scalar)
	}
	return value * float64(max(scalar, 1))
}
