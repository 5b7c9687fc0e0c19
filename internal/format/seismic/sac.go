package seismic

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

// A SAC file has one trace. These are the numbers of the four-byte words in its header.
const (
	sacInterval     = 0
	sacBegin        = 5
	sacOrigin       = 7
	sacLatitude     = 31 // of the station, and then its longitude and elevation
	sacShotLatitude = 35 // likewise
	sacPlace        = 47 // USER7 and USER8, where Geopsy and WaveDec keep the station's x and y
	sacDistance     = 50 // km
	sacAzimuth      = 51 // from the source to the station
	sacHeading      = 57 // of the sensor
	sacInclination  = 58 // from up
	sacYear         = 70 // then the day, hour, minute, second and millisecond
	sacVersion      = 76
	sacSamples      = 79
	sacKind         = 85
	sacEven         = 105
	sacStation      = 110
	sacEvent        = 112
	sacLocation     = 116
	sacComponent    = 150
	sacNetwork      = 152

	sacHeaderSize = 632
	sacUndefined  = -12345
)

// Version 7 repeats some words after the samples, in double precision. sacFooter has their places there.
var sacFooter = map[int]int{sacInterval: 0, sacBegin: 1, sacOrigin: 3, sacShotLatitude + 1: 16, sacShotLatitude: 17, sacLatitude + 1: 18, sacLatitude: 19}

const sacFooterSize = 22 * 8

type sacHeader struct {
	block
	footer block // empty if there is none
}

func sacOf(data []byte) sacHeader {
	return sacHeader{block: block{data, len(data) >= sacHeaderSize && data[4*sacVersion] == 0}}
}

func isSAC(data []byte) bool {
	h := sacOf(data)
	if len(data) < sacHeaderSize {
		return false
	}
	version, even := h.int32(4*sacVersion), h.int32(4*sacEven)
	interval, _ := h.number(sacInterval)
	return (version == 6 || version == 7) && (even == 0 || even == 1 || even == sacUndefined) && interval > 0 && h.int32(4*sacSamples) >= 0
}

// readFooter leaves the header's own words in force if the file has none.
func (h *sacHeader) readFooter(file io.ReaderAt) {
	if h.int32(4*sacVersion) < 7 {
		return
	}
	footer := make([]byte, sacFooterSize)
	if count, _ := file.ReadAt(footer, sacHeaderSize+4*int64(h.int32(4*sacSamples))); count == len(footer) {
		h.footer = block{footer, h.big}
	}
}

// number is the shortest decimal that the 32-bit float stands for, so that 0.002 s stays that.
// The footer counts only if it adds digits to that: a program that knows version 6 alone edits just the header.
func (h sacHeader) number(word int) (value float64, given bool) {
	single := ieee32.value(h.word(4*word, 4))
	value, err := strconv.ParseFloat(strconv.FormatFloat(single, 'g', -1, 32), 64)
	if err != nil || value == sacUndefined || !isFinite(value) {
		return 0, false
	}
	if place, repeated := sacFooter[word]; repeated && h.footer.data != nil {
		if double := h.footer.float64(8 * place); double != single && float32(double) == float32(single) {
			return double, true
		}
	}
	return value, true
}

func (h sacHeader) text(word, size int) string {
	text, _, _ := bytes.Cut(h.data[4*word:][:size], []byte{0})
	if bytes.HasPrefix(text, []byte("-12345")) {
		return ""
	}
	return strings.TrimSpace(strings.ToValidUTF8(string(text), "?"))
}

func readSAC(data []byte) (*File, error) {
	h := sacOf(data)
	count := h.int32(4 * sacSamples)
	if err := cmp.Or(h.check(), checkSize(1, count)); err != nil {
		return nil, err
	}
	if len(data) < sacHeaderSize+4*count {
		return nil, fmt.Errorf("the SAC file is truncated: it holds %d of its %d samples", (len(data)-sacHeaderSize)/4, count)
	}
	h.readFooter(bytes.NewReader(data))
	t := h.trace()
	t.Samples = ieee32.decode(h.slice(sacHeaderSize, 4*count))
	f := &File{Format: SAC, ByteOrder: h.order(), Encoding: ieee32.name, UnitLength: 1, Traces: []Trace{t}}
	if t.ReceiverOnGlobe != nil && h.footer.data == nil {
		f.warn(AboutGeometry, "SAC's version 6 rounds latitude and longitude, by up to 0.8 m")
	}
	return f, nil
}

func (h sacHeader) check() error {
	if kind := h.int32(4 * sacKind); kind != 1 && kind != sacUndefined || h.int32(4*sacEven) == 0 {
		return errors.New("the SAC file holds a spectrum or uneven samples, not a record")
	}
	return nil
}

// pair is nil unless two words in a row are given.
func (h sacHeader) pair(word int) *[2]float64 {
	first, hasFirst := h.number(word)
	if second, hasSecond := h.number(word + 1); hasFirst && hasSecond {
		return &[2]float64{first, second}
	}
	return nil
}

// trace has no samples.
func (h sacHeader) trace() Trace {
	t := Trace{Channel: 1}
	t.Node = &Node{
		Network: h.text(sacNetwork, 8), Station: h.text(sacStation, 8), Sensor: sensorName(h.text(sacLocation, 8), h.text(sacComponent, 8)),
		Event: h.text(sacEvent, 16), Start: time.Unix(0, 0).UTC(),
	}
	t.HeaderInterval, _ = h.number(sacInterval)
	t.Interval = t.HeaderInterval
	if clock := func(k int) int { return h.int32(4 * (sacYear + k)) }; clock(0) != sacUndefined {
		t.Node.Start = time.Date(clock(0), 1, clock(1), clock(2), clock(3), clock(4), clock(5)*1e6, time.UTC)
	}
	begin, _ := h.number(sacBegin)
	t.Node.Start = t.Node.Start.Add(time.Duration(math.Round(begin*1e6)) * time.Microsecond)
	// Without an origin, a first sample before the reference time shows that this is the trigger's.
	if origin, given := h.number(sacOrigin); given || begin < 0 {
		t.Delay = begin - origin
		if h.footer.data != nil {
			t.Delay = math.Round(1e9*t.Delay) / 1e9
		}
		t.HeaderDelay = new(t.Delay)
	}
	t.readSensorCode()
	heading, headed := h.number(sacHeading)
	switch inclination, given := h.number(sacInclination); {
	case given && inclination == 90 && headed:
		t.Component, t.Azimuth = Horizontal, &heading
	case given && (inclination == 0 || inclination == 180) && t.Component != Horizontal: // unless it is SEED's dip, which is 0 for those
		t.Component, t.Reversed = Z, inclination == 180
	}
	h.place(&t)
	return t
}

// place takes the distance from the source, or else the station's x and y, or else latitudes and longitudes.
func (h sacHeader) place(t *Trace) {
	if distance, given := h.number(sacDistance); given {
		t.Source, t.Receiver = []float64{0}, []float64{math.Round(1e6*distance) / 1e3}
		if azimuth, given := h.number(sacAzimuth); given {
			sin, cos := math.Sincos(azimuth * math.Pi / 180)
			t.Receiver = []float64{math.Round(1e6*distance*sin)/1e3 + 0, math.Round(1e6*distance*cos)/1e3 + 0}
		}
	} else if at := h.pair(sacPlace); at != nil {
		t.Receiver = at[:]
	} else {
		t.SourceOnGlobe, t.ReceiverOnGlobe = h.onGlobe(sacShotLatitude), h.onGlobe(sacLatitude)
	}
}

func (h sacHeader) onGlobe(word int) *[3]float64 {
	at := h.pair(word)
	if at == nil {
		return nil
	}
	elevation, _ := h.number(word + 2)
	return onGlobe(at[1], at[0], elevation)
}
