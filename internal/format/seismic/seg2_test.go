package seismic

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var byteOrders = map[string]binary.ByteOrder{"big": binary.BigEndian, "little": binary.LittleEndian}

// pack encodes fixed-size values one after another.
func pack(order binary.ByteOrder, values ...any) []byte {
	var data []byte
	for _, value := range values {
		var err error
		if data, err = binary.Append(data, order, value); err != nil {
			panic(err)
		}
	}
	return data
}

// seg2Fixture describes a file of two equal traces.
type seg2Fixture struct {
	order       binary.ByteOrder
	format      uint8
	count       uint32
	samples     any
	terminator  string
	file, trace []string
}

func plainSEG2(trace ...string) seg2Fixture {
	return seg2Fixture{binary.LittleEndian, 4, 3, []float32{1, -2, 3}, "\x00", nil, append([]string{"SAMPLE_INTERVAL 0.001"}, trace...)}
}

func (f seg2Fixture) bytes() []byte {
	encode := func(texts []string) (data []byte) {
		for _, text := range texts {
			data = append(data, pack(f.order, uint16(2+len(text)+len(f.terminator)), []byte(text+f.terminator))...)
		}
		return append(data, 0, 0)
	}
	shared, own, samples := encode(f.file), encode(f.trace), pack(f.order, f.samples)
	trace := pack(f.order, uint16(0x4422), uint16(32+len(own)), uint32(len(samples)), f.count, f.format, [19]byte{}, own, samples)
	var terminators [24]byte
	terminators[0] = byte(copy(terminators[1:], f.terminator))
	first := uint32(32 + 8 + len(shared))
	return pack(f.order, []uint16{0x3a55, uint16(terminators[0]), 8, 2}, terminators, first, first+uint32(len(trace)), shared, trace, trace)
}

func mustRead(t *testing.T, data []byte) *File {
	t.Helper()
	file, err := Read("f", data, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// checkWarning wants one warning that holds text, or none if text is empty.
func checkWarning(t *testing.T, file *File, text string) {
	t.Helper()
	if text == "" && len(file.Warnings) > 0 || text != "" && (len(file.Warnings) != 1 || !strings.Contains(file.Warnings[0].Text, text)) {
		t.Errorf("got warnings %v, want %q", file.Warnings, text)
	}
}

func TestRead_seg2SampleFormats(t *testing.T) {
	for _, c := range []struct {
		format  uint8
		samples any
		want    []float64
	}{
		{1, []int16{-32768, 258, 32767}, []float64{-32768, 258, 32767}},
		{2, []int32{-1 << 31, 66051, -1}, []float64{-1 << 31, 66051, -1}},
		// Exponents 0, 1, 2, 15 and 3; in one's complement 0xfffe is −1 and 0xffff is zero.
		{3, []uint16{0xf210, 5, 0xfffe, 0xffff, 0x7fff, 3, 0x8000, 0, 0, 0}, []float64{5, -2, 0, 32767 << 15, -32767 << 3}},
		{4, []float32{1.5, -0.15625}, []float64{1.5, -0.15625}},
		{5, []float64{math.Pi, -1e-300}, []float64{math.Pi, -1e-300}},
	} {
		for name, order := range byteOrders {
			t.Run(fmt.Sprint("format ", c.format, ", ", name), func(t *testing.T) {
				fixture := plainSEG2()
				fixture.order, fixture.format, fixture.count, fixture.samples = order, c.format, uint32(len(c.want)), c.samples
				file := mustRead(t, fixture.bytes())
				if diff := cmp.Diff(c.want, file.Traces[1].Samples) + cmp.Diff(name, file.ByteOrder); diff != "" {
					t.Error(diff)
				}
			})
		}
	}
}

func TestRead_seg2Keywords(t *testing.T) {
	delay := -0.01
	want := Trace{
		Samples: []float64{1, -2, 3}, Interval: 0.0125, HeaderInterval: 0.0125, Delay: delay, HeaderDelay: &delay,
		Descaling: 2.5e-3, Stack: 4, Reversed: true, Component: Y, Source: []float64{-1.5}, Receiver: []float64{1, 2.5, 3},
		Channel: 7, Record: 12, ReceiverStation: 107,
	}
	for name, terminator := range map[string]string{"zero": "\x00", "none, as in revision 0": "", "two characters": ";\r"} {
		t.Run(name, func(t *testing.T) {
			fixture := plainSEG2()
			fixture.terminator, fixture.file = terminator, []string{"UNITS Feet", "SAMPLE_INTERVAL 0,0125", "NOTE"}
			fixture.trace = []string{
				"delay\t-0.010", "DESCALING_FACTOR   2.5E-003", "STACK 4", "POLARITY -1", "RECEIVER SH_HORIZONTAL_GEOPHONE 1",
				"SOURCE_LOCATION -1,5", "RECEIVER_LOCATION 1.0,2.5,3.0", "CHANNEL_NUMBER 7", "SHOT_SEQUENCE_NUMBER 12", "RECEIVER_STATION_NUMBER 107",
			}
			file := mustRead(t, fixture.bytes())
			if diff := cmp.Diff(want, file.Traces[0]) + cmp.Diff(0.3048, file.UnitLength); diff != "" {
				t.Error(diff)
			}
			checkWarning(t, file, "")
		})
	}
}

func TestRead_seg2WrongStringLengths(t *testing.T) {
	data := strings.ReplaceAll(string(plainSEG2().bytes()), "\x18\x00SAMPLE", "\xff\x7fSAMPLE")
	if got := mustRead(t, []byte(data)).Traces[0].Interval; got != 0.001 {
		t.Errorf("got an interval of %v", got)
	}
}

func TestRead_seg2DoubtfulHeaders(t *testing.T) {
	for _, c := range []struct {
		keywords []string
		delay    float64
		warning  string
	}{
		{[]string{"DELAY 0.002", "UNIT_UNIQUE_ID 01"}, -0.002, "DMT Summit"},
		{[]string{"DELAY 0.002"}, 0.002, "began after the trigger"},
		{[]string{"DELAY -20"}, -20, "ends before the trigger"},
		{[]string{"DELAY soon"}, 0, `DELAY "soon" is not a number`},
		{[]string{"SAMPLE_INTERVAL 250"}, 0, "other units"},
		{[]string{"SAMPLE_INTERVAL 0"}, 0, "no header gives a sample interval"},
		{[]string{"SOURCE_LOCATION 0", "RECEIVER_LOCATION 450000"}, 0, "450 km"},
	} {
		t.Run(strings.Join(c.keywords, ", "), func(t *testing.T) {
			file := mustRead(t, plainSEG2(c.keywords...).bytes())
			if checkWarning(t, file, c.warning); file.Traces[0].Delay != c.delay {
				t.Errorf("got a delay of %v, want %v", file.Traces[0].Delay, c.delay)
			}
		})
	}
}

func TestRead_seg2Damage(t *testing.T) {
	unknown, huge, long := plainSEG2(), plainSEG2(), plainSEG2()
	unknown.format, huge.count = 9, math.MaxUint32
	long.count, long.samples = 100, make([]float32, 100)
	// Both pointers lead to the one trace that is left.
	overlapping := long.bytes()[:600]
	copy(overlapping[36:40], overlapping[32:36])
	for want, data := range map[string][]byte{
		"sample format 9": unknown.bytes(),
		"truncated":       huge.bytes(),
		"overlap":         overlapping,
		"has no header":   []byte(strings.Replace(string(plainSEG2().bytes()), "\x22\x44", "??", 1)),
	} {
		if _, err := Read("f", data, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
