package seismic

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// A SEG-D record is general headers, a descriptor for each set of channels, the maker's own headers, and then the traces.
// Headers come in blocks, and many of their numbers are binary-coded decimals, which are all Fs where a later block has the value.
const (
	segdBlock       = 32
	segdTraceHeader = 20

	sercel, fairfield = 13, 20 // makers
)

var segdEncodings = map[int]encoding{8058: ieee32, 8080: ieee64, 8036: segyEncodings[7], 8038: signed4, 8048: ibm32}

// These go by a trace's sensor type.
var (
	segdComponents   = map[byte]Component{2: Z, 3: X, 4: Y, 5: Horizontal, 6: Z, 7: X, 8: Y, 9: Horizontal}
	segdOtherSensors = map[byte]string{1: pressure, 0x15: otherQuantity, 0x16: otherQuantity}
)

// decimal is −1 if a digit is none.
func (b block) decimal(offset, size int) (value int) {
	for _, pair := range b.data[offset : offset+size] {
		if pair>>4 > 9 || pair&15 > 9 {
			return -1
		}
		value = 100*value + 10*int(pair>>4) + int(pair&15)
	}
	return value
}

func skipSEGDLabel(data []byte) []byte {
	if len(data) > tapeLabelSize && string(data[4:6]) == "SD" && string(data[9:15]) == "RECORD" {
		return data[tapeLabelSize:]
	}
	return data
}

func isSEGD(data []byte) bool {
	b := block{skipSEGDLabel(data), true}
	if len(b.data) < 2*segdBlock {
		return false
	}
	code, hour, minute := b.decimal(2, 2), b.decimal(13, 1), b.decimal(14, 1)
	return slices.Contains([]int{0, 80, 90}, code/100) && slices.Contains([]int{15, 22, 24, 36, 38, 42, 44, 48, 58, 80}, code%100) &&
		hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && b.decimal(27, 1) > 0 && b.data[28] != 0
}

// channelSet is what a descriptor says of its traces.
type channelSet struct {
	Trace
	channels, samples int
}

type segdRecord struct {
	block
	encoding
	sets        []channelSet
	maker       int
	third       bool // of revision 3 or later
	first, tail int  // the bytes before the traces, and after them
}

var errSEGDTruncated = errors.New("the SEG-D file is truncated, or its headers give wrong lengths")

func readSEGD(data []byte) (*File, error) {
	f, total := &File{Format: SEGD, ByteOrder: "big", UnitLength: 1}, 0
	for data = skipSEGDLabel(data); isSEGD(data); {
		r, err := readSEGDHeaders(block{skipSEGDLabel(data), true})
		if err != nil {
			return nil, err
		}
		f.SampleFormat, f.Encoding = r.decimal(2, 2), r.name
		at, channel := r.first, 0
		for _, set := range r.sets {
			for range set.channels {
				t, samples, err := r.locate(set, at)
				if total += len(samples.data) / r.size; err == nil {
					err = checkSize(len(f.Traces)+1, total)
				}
				if err != nil {
					return nil, fmt.Errorf("trace %d: %w", len(f.Traces)+1, err)
				}
				if !t.Auxiliary {
					channel++
				}
				t.Channel, t.Samples = channel, r.decode(samples)
				f.Traces, at = append(f.Traces, t), at+segdTraceHeader+segdBlock*int(r.data[at+9])+len(samples.data)
			}
		}
		data = r.data[min(at+r.tail, len(r.data)):]
	}
	if f.Traces == nil {
		return nil, errors.New("the SEG-D file holds no traces")
	}
	if left := len(bytes.TrimRight(data, "\x00")); left > 0 {
		f.warn(AboutLayout, "%d bytes follow the last trace, so the headers may give wrong lengths: look at the traces", left)
	}
	return f, nil
}

func readSEGDHeaders(b block) (r segdRecord, err error) {
	code, general := b.decimal(2, 2), 1+int(b.data[11]>>4)
	e, known := segdEncodings[code]
	if !known {
		return r, fmt.Errorf("this is SEG-D with samples in format %04d, which is not read: have the recorder export format 8058 or SEG-Y, or use segdread of Seismic Unix", code)
	}
	r = segdRecord{block: b, encoding: e, maker: b.decimal(16, 1)}
	second, descriptorSize := b.from(segdBlock), segdBlock
	number := func(offset, size, later, laterSize int) int {
		if value := b.decimal(offset, size); value >= 0 || general < 2 {
			return max(value, 0)
		}
		return int(second.word(later, laterSize))
	}
	if r.third = general > 2 && second.data[10] >= 3; r.third {
		if descriptorSize *= 3; general == 16 {
			general = 1 + second.uint16(22)
		}
	} else if general > 1 {
		r.tail = segdBlock * second.uint16(12)
	}
	scans, sets := b.decimal(27, 1), number(28, 1, 3, 2)
	scanSize := sets*descriptorSize + segdBlock*number(29, 1, 8, 2)
	own := general*segdBlock + scans*scanSize
	if own > len(b.data) {
		return r, errSEGDTruncated
	}
	const halfTurn = 5 // the polarity code counts steps of 45° from 1
	shared := Trace{Record: number(0, 2, 0, 3), Interval: float64(b.data[22]) / 16e3, Axes: SEGAxes, Reversed: b.data[23]>>4 == halfTurn}
	externalSize := 2
	if r.maker == fairfield { // its count takes in the byte that the standard reserves
		externalSize = 3
	}
	if r.first = own + segdBlock*(number(30, 1, 5, 2)+number(31, 1, 7, externalSize)); r.third {
		r.first, r.tail = own+segdBlock*(number(30, 1, 5, 3)+number(31, 1, 27, 3)), segdBlock*second.uint32(12)
	} else if general > 2 && b.word(2*segdBlock+8, 3) != 0xffffff {
		shared.SourceStation = int(b.word(2*segdBlock+8, 3))
	}
	if r.first > len(b.data) {
		return r, errSEGDTruncated
	}
	if r.maker == sercel && !r.third && r.first-own >= 1024 {
		shared.Source = sercelPosition(b.from(own + 572))
	}
	for n := range scans * sets {
		r.sets = append(r.sets, readChannelSet(b.slice(general*segdBlock+n/sets*scanSize+n%sets*descriptorSize, descriptorSize), shared))
	}
	return r, nil
}

func readChannelSet(d block, shared Trace) channelSet {
	s := channelSet{Trace: shared}
	if len(d.data) > segdBlock { // revision 3
		s.Delay, s.Interval, s.Descaling = float64(d.int32(4))/1e6, float64(d.word(23, 3))/1e6, ieee32.value(d.word(16, 4))
		s.samples, s.channels, s.Auxiliary = d.uint32(12), int(d.word(20, 3)), d.data[3] != 0x10
	} else {
		s.Delay, s.Interval = 2e-3*float64(d.uint16(2)), s.Interval/float64(int(1)<<(d.data[11]>>4))
		exponent := float64(int(d.data[7]&0x7f)<<8|int(d.data[6])) / 1024
		s.Descaling, s.Stack = math.Exp2(exponent*float64(1-2*int(d.data[7]>>7))), int(d.data[29])
		s.channels, s.Auxiliary = max(d.decimal(8, 2), 0), d.data[10]>>4 != 1
		if s.Interval > 0 {
			s.samples = int(math.Round(2e-3 * float64(d.uint16(4)-d.uint16(2)) / s.Interval))
		}
	}
	if s.HeaderInterval, s.HeaderDelay = s.Interval, new(s.Delay); !isFinite(s.Descaling) {
		s.Descaling = 0
	}
	return s
}

// locate reads the headers of the trace that starts at a byte, and finds its samples.
func (r segdRecord) locate(set channelSet, at int) (t Trace, samples block, err error) {
	if at+segdTraceHeader > len(r.data) {
		return t, samples, errSEGDTruncated
	}
	extensions, count := int(r.data[at+9]), set.samples
	first := at + segdTraceHeader + segdBlock*extensions
	if first > len(r.data) {
		return t, samples, errSEGDTruncated
	}
	t, e := set.Trace, r.from(at+segdTraceHeader)
	t.Dead = r.data[at+11] == 2
	given := 0
	if extensions > 0 {
		t.Component, t.Measures = segdComponents[e.data[20]], segdOtherSensors[e.data[20]]
		t.ReceiverLine, t.ReceiverStation = receiverNumber(e, 0, 10), receiverNumber(e, 3, 15)
		if given = int(e.word(7, 3)) % 0xffffff; r.third {
			given = e.uint32(24)
		}
	}
	// Makers differ on whether the sample at the end time is recorded. The next trace's header, or the end, shows it.
	if end := first + r.size*(count+1); given == 0 && (end+r.tail == len(r.data) || end > 0 && end+3 <= len(r.data) && r.word(end, 3) == r.word(at, 3)) {
		count++
	}
	if count = cmp.Or(given, count); count <= 0 || first+r.size*count > len(r.data) {
		return t, samples, errSEGDTruncated
	}
	switch {
	case r.maker == sercel && extensions > 1 && t.Source != nil:
		t.Receiver = sercelPosition(e.from(segdBlock))
	case r.maker == fairfield && extensions > 2: // a node's own file
		t.HeaderDelay, t.Node = nil, &Node{
			Network: strconv.Itoa(t.ReceiverLine), Station: strconv.Itoa(t.ReceiverStation), Sensor: strconv.Itoa(int(e.data[20])),
			Start: time.UnixMicro(int64(e.word(2*segdBlock, 8))).UTC(),
		}
	}
	return t, r.slice(first, r.size*count), nil
}

// receiverNumber is a line's or a point's. One that has a fraction stands later in the extension, with its whole part first.
func receiverNumber(extension block, offset, later int) int {
	if number := extension.word(offset, 3); number != 0xffffff {
		return int(number)
	}
	return int(extension.word(later, 3)) % 0xffffff
}

// sercelPosition is nil where none was surveyed.
func sercelPosition(b block) []float64 {
	at := []float64{b.float64(0), b.float64(8), ieee32.value(b.word(16, 4))}
	if !isFinite(at[2]) {
		at[2] = 0
	}
	if at[0] == 0 && at[1] == 0 {
		return nil
	}
	return at
}
