package seismic

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"
)

// A MiniSEED file is a row of records, each with a stretch of one channel.
const (
	seedHeaderSize  = 48
	seed3HeaderSize = 40
	smallestRecord  = 64
)

var (
	seedRecord  = regexp.MustCompile(`^[\d \x00]{6}[DRQM][ \x00]`)
	seedControl = regexp.MustCompile(`^\d{6}V 0(05|08|1[012])`) // a full SEED volume has its tables before the records
)

type seedPiece struct {
	Node
	rate          float64 // Hz
	count, coding int
	data          block
	size          int // of the whole record
}

func isMiniSEED(data []byte) bool {
	if bytes.HasPrefix(data, []byte("MS\x03")) || seedControl.Match(data[:min(len(data), 16)]) {
		return true
	}
	for offset := 0; offset < min(len(data), 1<<16); offset += smallestRecord { // records of blanks may come first
		if head := data[offset:min(offset+smallestRecord, len(data))]; len(bytes.TrimRight(head[min(6, len(head)):], " ")) > 0 {
			return startsRecord(data[offset:])
		}
	}
	return false
}

func startsRecord(data []byte) bool {
	return len(data) >= seedHeaderSize && seedRecord.Match(data[:8]) && data[24] < 24 && data[25] < 60 && data[26] <= 60
}

func readMiniSEED(data []byte) (*File, error) {
	f, latest, total := &File{Format: MiniSEED, UnitLength: 1}, map[Node]int{}, 0
	for offset := 0; offset < len(data); {
		piece, err := readSEEDRecord(data[offset:])
		// Loggers that lose power leave half a record, and all before it is sound.
		if errors.Is(err, errHalfARecord) && f.Traces != nil {
			f.warn(AboutLayout, "the file ends inside a record, which is left out")
			break
		}
		if total += piece.count; err == nil {
			err = cmp.Or(checkSize(len(f.Traces), total), f.addPiece(piece, latest))
		}
		if err != nil {
			return nil, fmt.Errorf("the MiniSEED record at byte %d: %w", offset, err)
		}
		offset += piece.size
	}
	if f.Traces == nil {
		return nil, errors.New("the MiniSEED file holds no samples")
	}
	return f, nil
}

var errHalfARecord = errors.New("the file is truncated")

// readSEEDRecord gives a piece without samples for whatever is no record.
func readSEEDRecord(data []byte) (seedPiece, error) {
	switch {
	case bytes.HasPrefix(data, []byte("MS\x03")):
		return readSEED3Header(data)
	case startsRecord(data):
		return readSEEDHeader(data)
	}
	return seedPiece{size: smallestRecord}, nil
}

func (p seedPiece) hasSamples() bool {
	return p.count > 0 && p.coding != seedText && p.rate > 1e-9 && p.rate < 1e9
}

// trace has no samples.
func (p seedPiece) trace() Trace {
	t := Trace{Interval: 1 / p.rate, HeaderInterval: 1 / p.rate, Node: &p.Node}
	t.readSensorCode()
	return t
}

// addPiece continues a channel's latest trace, or starts another after a gap.
func (f *File) addPiece(p seedPiece, latest map[Node]int) error {
	if !p.hasSamples() {
		return nil
	}
	if err := checkSize(1, p.count); err != nil {
		return err
	}
	samples, name, err := decodeSEED(p.coding, p.data, p.count)
	if err != nil {
		return err
	}
	channel := Node{Network: p.Network, Station: p.Station, Sensor: p.Sensor}
	if k, seen := latest[channel]; seen {
		t := &f.Traces[k]
		if late := p.Start.Sub(t.Node.Start).Seconds()/t.Interval - float64(len(t.Samples)); math.Abs(late) <= 0.5 && math.Abs(p.rate*t.Interval-1) < 1e-4 {
			t.Samples = append(t.Samples, samples...)
			return nil
		}
	}
	t := p.trace()
	t.Samples, t.Channel = samples, len(f.Traces)+1
	f.ByteOrder, f.SampleFormat, f.Encoding = p.data.order(), p.coding, name
	latest[channel], f.Traces = len(f.Traces), append(f.Traces, t)
	return nil
}

func sensorName(location, channel string) string {
	return strings.TrimPrefix(location+"."+channel, ".")
}

func readSEEDHeader(data []byte) (p seedPiece, err error) {
	h := block{data, true}
	if year, day := h.uint16(20), h.uint16(22); year < 1900 || year > 2100 || day > 366 {
		h.big = false
	}
	text := func(from, to int) string {
		return strings.Trim(strings.ToValidUTF8(string(data[from:to]), "?"), " \x00")
	}
	p = seedPiece{Node: Node{Network: text(18, 20), Station: text(8, 13), Sensor: sensorName(text(13, 15), text(15, 18))}, count: h.uint16(30), coding: seedSteim1, rate: 1}
	tenths := h.uint16(28) // of a millisecond
	if corrected := data[36]&2 != 0; !corrected {
		tenths += h.int32(40)
	}
	p.Start = time.Date(h.uint16(20), 1, h.uint16(22), int(data[24]), int(data[25]), int(data[26]), tenths*1e5, time.UTC)
	for _, factor := range []float64{float64(h.int16(32)), float64(h.int16(34))} { // a negative one divides
		if factor < 0 {
			factor = -1 / factor
		}
		p.rate *= factor
	}
	big := h.big
	for at, before := h.uint16(46), 0; at > before && at >= seedHeaderSize; at, before = h.uint16(at+2), at {
		if at+8 > len(data) {
			return p, errHalfARecord
		}
		switch h.uint16(at) {
		case 100:
			p.rate = ieee32.value(h.word(at+4, 4))
		case 1000:
			p.coding, big, p.size = int(data[at+4]), data[at+5] != 0, 1<<min(data[at+6], 30)
		case 1001:
			p.Start = p.Start.Add(time.Duration(int8(data[at+5])) * time.Microsecond)
		}
	}
	if p.size < smallestRecord { // it reaches to the next
		for p.size = smallestRecord; p.size < len(data) && !startsRecord(data[p.size:]); {
			p.size = min(p.size+smallestRecord, len(data))
		}
	}
	switch first := h.uint16(44); {
	case p.size > len(data):
		return p, errHalfARecord
	case first < seedHeaderSize || first > p.size:
		p.count = 0
	default:
		p.data = block{data[first:p.size], big}
	}
	return p, nil
}

// readSEED3Header reads a record of version 3, whose samples are little-endian unless they are compressed.
func readSEED3Header(data []byte) (p seedPiece, err error) {
	h := block{data, false}
	if len(data) < seed3HeaderSize {
		return p, errHalfARecord
	}
	first := seed3HeaderSize + int(data[33]) + h.uint16(34)
	p = seedPiece{coding: int(data[15]), rate: h.float64(16), count: h.uint32(24), size: first + h.uint32(36)}
	if p.size > len(data) {
		return p, errHalfARecord
	}
	if p.rate < 0 { // it is a period
		p.rate = -1 / p.rate
	}
	p.Station = strings.ToValidUTF8(string(data[seed3HeaderSize:][:data[33]]), "?")
	if parts := strings.Split(p.Station, "_"); len(parts) == 6 { // FDSN:network_station_location_band_source_subsource
		p.Network = strings.TrimPrefix(parts[0], "FDSN:")
		p.Station, p.Sensor = parts[1], sensorName(parts[2], strings.Join(parts[3:], ""))
	}
	p.Start = time.Date(h.uint16(8), 1, h.uint16(10), int(data[12]), int(data[13]), int(data[14]), h.uint32(4), time.UTC)
	p.data = block{data[first:p.size], p.coding == seedSteim1 || p.coding == seedSteim2}
	return p, nil
}
