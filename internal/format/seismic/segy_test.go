package seismic

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"
)

// at holds header values by the byte numbers of the standard, which count from 1.
type at map[int]any

func (values at) header(order binary.ByteOrder, size int, defaults at) []byte {
	data := make([]byte, size)
	maps.Copy(defaults, values)
	for number, value := range defaults {
		copy(data[number-1:], pack(order, value))
	}
	return data
}

// segyHead and segyTrace default to three IEEE samples, 500 µs apart.
func segyHead(order binary.ByteOrder, values at) []byte {
	return values.header(order, 3600, at{1: ebcdic("C 1 TEST"), 3217: int16(500), 3221: int16(3), 3225: int16(5)})
}

func segyTrace(order binary.ByteOrder, values at, samples any) []byte {
	return append(values.header(order, 240, at{115: int16(3), 117: int16(500)}), pack(order, samples)...)
}

func ebcdic(text string) []byte {
	data, err := charmap.CodePage037.NewEncoder().Bytes(fmt.Appendf(nil, "%-3200s", text))
	if err != nil {
		panic(err)
	}
	return data
}

var (
	big       = binary.BigEndian
	three     = []float32{1, -2, 3}
	revision1 = []byte{1, 0}
	revision2 = []byte{2, 0}
)

func TestRead_segySampleFormats(t *testing.T) {
	for name, order := range byteOrders {
		bytes24 := []byte{0xff, 0xff, 0xfe, 0, 1, 2, 0, 0, 0}
		if name == "little" {
			bytes24 = []byte{0xfe, 0xff, 0xff, 2, 1, 0, 0, 0, 0}
		}
		for code, c := range map[int16]struct {
			samples any
			want    []float64
		}{
			1:  {[]uint32{0xc276a000, 0x41100000, 0x3f800000}, []float64{-118.625, 1, 0.03125}},
			2:  {[]int32{-70000, 258, 0}, []float64{-70000, 258, 0}},
			3:  {[]int16{-2, 258, 0}, []float64{-2, 258, 0}},
			5:  {three, []float64{1, -2, 3}},
			6:  {[]float64{math.Pi, -2, 0}, []float64{math.Pi, -2, 0}},
			7:  {bytes24, []float64{-2, 258, 0}},
			8:  {[]int8{-128, 2, 0}, []float64{-128, 2, 0}},
			9:  {[]int64{-1 << 40, 2, 0}, []float64{-1 << 40, 2, 0}},
			10: {[]uint32{1 << 31, 2, 0}, []float64{1 << 31, 2, 0}},
			11: {[]uint16{1 << 15, 2, 0}, []float64{1 << 15, 2, 0}},
			12: {[]uint64{1 << 63, 2, 0}, []float64{1 << 63, 2, 0}},
			15: {bytes24, []float64{1<<24 - 2, 258, 0}},
			16: {[]uint8{200, 2, 0}, []float64{200, 2, 0}},
		} {
			t.Run(fmt.Sprint("format ", code, ", ", name), func(t *testing.T) {
				trace := segyTrace(order, nil, c.samples)
				file := mustRead(t, slices.Concat(segyHead(order, at{3225: code}), trace, trace))
				if diff := cmp.Diff(c.want, file.Traces[1].Samples) + cmp.Diff(name, file.ByteOrder); diff != "" {
					t.Error(diff)
				}
			})
		}
	}
}

func TestRead_segyLayouts(t *testing.T) {
	trace := segyTrace(big, nil, three)
	stale := segyTrace(big, at{115: int16(462)}, three)
	extended := slices.Concat(trace[:240], at{233: []byte("SEG00001"), 157: int16(2)}.header(big, 480, at{}), trace[240:])
	label := fmt.Appendf(nil, "%-128s", "0001SY2.0RECORD")
	for name, c := range map[string]struct {
		parts   [][]byte
		warning string
	}{
		"two extended headers":     {[][]byte{segyHead(big, at{3501: revision1, 3505: int16(2)}), ebcdic("a"), ebcdic("b"), trace, trace}, ""},
		"extended, in revision 0":  {[][]byte{segyHead(big, at{3505: int16(1)}), ebcdic("a"), trace, trace}, ""},
		"junk in revision 0":       {[][]byte{segyHead(big, at{3505: int16(77), 3507: int32(9)}), trace, trace}, ""},
		"up to a closing stanza":   {[][]byte{segyHead(big, at{3501: revision1, 3505: int16(-1)}), ebcdic("a"), ebcdic("((SEG: EndText))"), trace, trace}, ""},
		"offset of first trace":    {[][]byte{segyHead(big, at{3501: revision2, 3521: int64(3610)}), make([]byte, 10), trace, trace}, ""},
		"trailer":                  {[][]byte{segyHead(big, at{3501: revision2, 3529: int32(1)}), trace, trace, ebcdic("a")}, ""},
		"count, unknown trailers":  {[][]byte{segyHead(big, at{3501: revision2, 3513: int64(2), 3529: int32(-1)}), trace, trace, ebcdic("a")}, ""},
		"header extensions":        {[][]byte{segyHead(big, at{3501: revision2, 3507: int32(3)}), extended, extended}, ""},
		"extensions in 2.1":        {[][]byte{segyHead(big, at{3501: []byte{2, 1}, 3507: int16(2), 3509: int16(1)}), extended, extended}, ""},
		"tape label":               {[][]byte{label, segyHead(big, nil), trace, trace}, ""},
		"lengths that vary":        {[][]byte{segyHead(big, at{3221: int16(1)}), segyTrace(big, at{115: int16(1)}, three[:1]), trace}, ""},
		"no count in file header":  {[][]byte{segyHead(big, at{3221: int16(0)}), trace, trace}, ""},
		"stale trace headers":      {[][]byte{segyHead(big, nil), stale, stale}, "trace header 462: 3 fits"},
		"stale file header":        {[][]byte{segyHead(big, at{3221: int16(50)}), trace, trace}, "gives 50 samples"},
		"fewer traces than stated": {[][]byte{segyHead(big, at{3213: int16(24)}), trace, trace}, "may be truncated"},
	} {
		t.Run(name, func(t *testing.T) {
			file := mustRead(t, slices.Concat(c.parts...))
			if checkWarning(t, file, c.warning); len(file.Traces) != 2 || !slices.Equal(file.Traces[1].Samples, []float64{1, -2, 3}) {
				t.Errorf("got %v", file.Traces)
			}
		})
	}
}

func TestRead_segyTraceHeader(t *testing.T) {
	values := at{
		9: int32(12), 13: int32(7), 17: int32(105), 29: int16(13), 31: int16(4), 41: int32(3), 45: int32(-4), 69: int16(10), 71: int16(-100),
		73: []int32{150, -250, 1000, 25}, 109: int16(-5), 169: int16(10), 215: int16(-10),
	}
	delay := -0.0005
	want := Trace{
		Samples: []float64{1, -2, 3}, Interval: 0.0005, HeaderInterval: 0.0005, Delay: delay, HeaderDelay: &delay, Descaling: 1000.0 / 1024,
		Stack: 4, Component: Y, Axes: UnstatedAxes, Source: []float64{1.5, -2.5, -40}, Receiver: []float64{10, 0.25, 30},
		CoordinateScalar: -100, ElevationScalar: 10, Channel: 7, Record: 12, SourceStation: 105,
	}
	for name, order := range byteOrders {
		file := mustRead(t, append(segyHead(order, at{3255: int16(2), 3501: uint16(0x100)}), segyTrace(order, values, three)...))
		if diff := cmp.Diff(want, file.Traces[0]) + cmp.Diff(0.3048, file.UnitLength); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
	if got := mustRead(t, append(segyHead(big, nil), segyTrace(big, values, three)...)).Traces[0].Delay; got != -0.005 {
		t.Errorf("revision 0 has no time scalar, but the delay is %v", got)
	}
}

func TestRead_segyDoubtfulHeaders(t *testing.T) {
	for name, c := range map[string]struct {
		head, trace at
		interval    float64
		warning     string
	}{
		"rounded interval":  {at{3217: int16(62)}, at{117: int16(62)}, 62.5e-6, "taken to mean 62.5"},
		"exact interval":    {at{3217: int16(62), 3273: 62.0, 3501: revision2}, at{117: int16(62)}, 62e-6, ""},
		"in file header":    {nil, at{117: int16(0)}, 500e-6, ""},
		"intervals differ":  {nil, at{117: uint16(40000)}, 0.04, "the trace header's is used"},
		"illegal scalar":    {nil, at{71: int16(82), 73: int32(1)}, 500e-6, "scalar 82"},
		"geographic places": {nil, at{89: int16(3)}, 500e-6, "longitude and latitude"},
	} {
		t.Run(name, func(t *testing.T) {
			file := mustRead(t, append(segyHead(big, c.head), segyTrace(big, c.trace, three)...))
			if checkWarning(t, file, c.warning); file.Traces[0].Interval != c.interval {
				t.Errorf("got an interval of %v, want %v", file.Traces[0].Interval, c.interval)
			}
		})
	}
}

// ibmWord truncates a non-zero value to an IBM float.
func ibmWord(value float64) uint32 {
	exponent := math.Floor(math.Log2(math.Abs(value))/4) + 1
	word := uint32(exponent+64)<<24 | uint32(math.Abs(value)/math.Pow(16, exponent)*(1<<24))
	if value < 0 {
		word |= 1 << 31
	}
	return word
}

func TestRead_segyMislabelledFloats(t *testing.T) {
	const count = 2000
	ieee, ibm := make([]float32, count), make([]uint32, count)
	for i := range count {
		value := 1000 * math.Exp(-float64(i)/200) * math.Cos(float64(i)/9)
		ieee[i], ibm[i] = float32(value), ibmWord(value)
	}
	for name, c := range map[string]struct {
		code     int16
		samples  any
		override SampleFormat
		right    bool
		warning  string
	}{
		"IBM":                      {1, ibm, "", true, ""},
		"IEEE":                     {5, ieee, "", true, ""},
		"IEEE called IBM":          {1, ieee, "", true, "read as IEEE"},
		"IBM called IEEE":          {5, ibm, "", false, "look like IBM"},
		"IBM called IEEE, set IBM": {5, ibm, IBM, true, ""},
		"IEEE called IBM, set IBM": {1, ieee, IBM, false, ""},
	} {
		t.Run(name, func(t *testing.T) {
			data := append(segyHead(big, at{3221: int16(count), 3225: c.code}), segyTrace(big, at{115: int16(count)}, c.samples)...)
			file, err := Read("f", data, Options{SampleFormat: c.override})
			if err != nil {
				t.Fatal(err)
			}
			if checkWarning(t, file, c.warning); (file.Traces[0].Samples[0] == 1000) != c.right {
				t.Errorf("the first sample is %v", file.Traces[0].Samples[0])
			}
		})
	}
}

func TestRead_suByteOrder(t *testing.T) {
	// 1028 reads the same in both orders. 2048 swaps to 8, and 31 traces of 8 samples are as long as one of 2048.
	// The trace number, little-endian, is the signature of SEG-2.
	for _, count := range []int{3, 1028, 2048} {
		samples := make([]float32, count)
		for i := range samples {
			samples[i] = float32(math.Cos(float64(i)))
		}
		for name, order := range byteOrders {
			file := mustRead(t, segyTrace(order, at{1: int32(0x3a55), 115: int16(count)}, samples))
			if got := file.Traces[0]; file.Format != SU || file.ByteOrder != name || len(got.Samples) != count || got.Interval != 500e-6 {
				t.Errorf("%d samples, %s: got %s, %s, %d samples at %v", count, name, file.Format, file.ByteOrder, len(got.Samples), got.Interval)
			}
		}
	}
}

func TestRead_segyRefusals(t *testing.T) {
	trace := segyTrace(big, nil, three)
	for want, head := range map[string]at{
		"obsolete":              {3225: int16(4)},
		"99 is not a SEG-Y":     {3225: int16(99)},
		"swapped in pairs":      {3501: revision2, 3297: int32(0x02010403)},
		"before its first":      {3501: revision1, 3505: int16(9)},
		"the end of trace 2":    {3501: revision2, 3513: int64(1) << 60},
		"or its headers give a": {3501: revision2, 3507: uint32(math.MaxUint32)},
	} {
		if _, err := Read("f", append(segyHead(big, head), trace...), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
