package seismic

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
)

// segdTrace has the samples 1, −2 and 3 after its extensions, the first of which has the values.
func segdTrace(extensions int, values at) []byte {
	header := at{10: byte(extensions)}.header(big, segdTraceHeader, at{})
	return slices.Concat(header, values.header(big, extensions*segdBlock, at{}), pack(big, three))
}

// segdStart is the general headers of a record in format 8058 with one set of channels.
func segdStart(blocks int, values at) []byte {
	return values.header(big, blocks*segdBlock, at{3: []byte{0x80, 0x58}, 12: byte(blocks-1) << 4, 23: byte(32), 28: []byte{1, 1}})
}

func TestRead_segdRevision3HasItsOwnSampleCount(t *testing.T) {
	set := at{4: byte(0x10), 13: int32(3), 21: []byte{0, 0, 2, 0, 0x03, 0xe8}}.header(big, 3*segdBlock, at{})
	trace := segdTrace(1, at{8: []byte{1, 1, 1}, 25: int32(3)}) // the reshoot, group and depth indices, and the count
	file := mustRead(t, slices.Concat(segdStart(3, at{43: byte(3)}), set, trace, trace))
	if checkWarning(t, file, ""); len(file.Traces) != 2 || !slices.Equal(file.Traces[1].Samples, []float64{1, -2, 3}) || file.Traces[1].Interval != 1e-3 {
		t.Errorf("got %+v", file.Traces)
	}
}

func TestRead_fairfieldNodes(t *testing.T) {
	for _, blocks := range []int{100, 120, 300, 70000} {
		start := segdStart(2, at{17: byte(0x20), 32: byte(0xff), 40: []byte{byte(blocks >> 16), byte(blocks >> 8), byte(blocks)}, 43: []byte{1, 6}})
		set := at{10: byte(2), 11: byte(0x10)}.header(big, segdBlock, at{})
		data := slices.Concat(start, set, make([]byte, blocks*segdBlock),
			segdTrace(3, at{1: []byte{0, 0, 7, 0, 0, 101}, 10: byte(3), 21: byte(2)}),
			segdTrace(3, at{1: []byte{0xff, 0xff, 0xff, 0, 0, 101}, 10: byte(3), 13: byte(8), 21: byte(1)}))
		traces := mustRead(t, data).Traces
		if a, b := traces[0], traces[1]; !slices.Equal(b.Samples, []float64{1, -2, 3}) || a.Node.Network != "7" || b.Node.Network != "8" ||
			b.Node.Station != "101" || a.Axes != SEGAxes || a.Measures != "" || b.Measures != "pressure" {
			t.Errorf("%d blocks: got %+v", blocks, traces)
		}
	}
}

func TestRead_segdPolarityAndLeftovers(t *testing.T) {
	data := plainSEGD()
	data[23] = 0x50
	file := mustRead(t, append(data, 1, 2, 3, 4, 5))
	if checkWarning(t, file, "5 bytes follow the last trace"); !file.Traces[0].Reversed {
		t.Error("a polarity of 180° is not reversed")
	}
}

func TestRead_sacVersion7(t *testing.T) {
	const begin, origin = 70000.0041, 70000.1
	data := nodefiles.SAC("N01", morning, 0.002, 1, three64)
	for word, value := range map[int]any{sacVersion: int32(7), sacBegin: float32(begin), sacOrigin: float32(origin)} {
		copy(data[4*word:], pack(binary.LittleEndian, value))
	}
	data = append(data, pack(binary.LittleEndian, [22]float64{0.002, begin, 0, origin})...)
	traces := mustRead(t, data).Traces
	for piece, err := range Pieces("f", bytes.NewReader(data), func(*Node) bool { return true }) {
		if traces = append(traces, piece.Trace); err != nil {
			t.Fatal(err)
		}
	}
	for _, got := range traces[:2] {
		if !(math.Abs(got.Delay+0.0959) < 1e-9) || got.Node.Start.Sub(morning) != 70000004100*time.Microsecond || got.Interval != 0.002 {
			t.Errorf("got %+v from %v", got, got.Node.Start)
		}
	}
}

func TestRead_sensorsOfOtherKinds(t *testing.T) {
	for code, want := range map[string]string{
		"DDH": "pressure", "HDF": "pressure", "EKO": "temperature", "HJZ": "rotation", "VM1": "the instrument's own state", "LFZ": "an electric or magnetic field",
		"DPZ": "", "HN1": "", "EH3": "", "BXZ": "", "GEO": "", "VER": "", "CH1": "", "Z": "",
	} {
		if got := mustRead(t, nodefiles.Channel("N01", code, morning, 500, three64)).Traces[0]; got.Measures != want || got.Node.Network != "XX" {
			t.Errorf("%s: got %q, of %+v", code, got.Measures, got.Node)
		}
	}
	for kind, want := range map[int16]string{1: "", 11: "pressure", 12: "", 33: "another quantity"} {
		if got := mustRead(t, append(segyHead(big, at{3501: revision2}), segyTrace(big, at{29: kind}, three)...)).Traces[0].Measures; got != want {
			t.Errorf("SEG-Y's code %d: got %q", kind, got)
		}
	}
}

func TestRead_segyAxes(t *testing.T) {
	for _, c := range []struct {
		head at
		want Axes
	}{{at{3257: int16(1)}, SEGAxes}, {at{3257: int16(2)}, 0}, {nil, UnstatedAxes}, {at{1: ebcdic("C 1 SI units; the vertical component is positive up")}, 0}} {
		if got := mustRead(t, append(segyHead(big, c.head), segyTrace(big, nil, three)...)).Traces[0].Axes; got != c.want {
			t.Errorf("%v: got %v, want %v", c.head, got, c.want)
		}
	}
}

func TestRead_segyInDegrees(t *testing.T) {
	for unit, written := range map[int16][]int32{2: {-40203000, 15660000}, 3: {-1116750, 435000}, 4: {-111403000, 43300000}} {
		scalar := map[bool]int16{false: -100, true: -10000}[unit == 3]
		got := mustRead(t, append(segyHead(big, nil), segyTrace(big, at{71: scalar, 81: written, 89: unit}, three)...)).Traces[0]
		if p := got.ReceiverOnGlobe; p == nil || !(math.Hypot(p[0]+111.675, p[1]-43.5) < 1e-9) || got.SourceOnGlobe != nil {
			t.Errorf("unit %d: got %v and %v", unit, p, got.SourceOnGlobe)
		}
	}
}
