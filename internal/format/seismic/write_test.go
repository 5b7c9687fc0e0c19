package seismic

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"math/rand"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// segyioPython returns a Python that has segyio. Debian's package serves only the system's own.
func segyioPython(t *testing.T) string {
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import segyio").Run() == nil {
			return python
		}
	}
	t.Fatal("this test needs segyio: apt-get install python3-segyio, or pip install segyio")
	return ""
}

func TestWriteSEGY_segyioReadsItBack(t *testing.T) {
	trace := func(channel int, x float64, samples ...float64) Trace {
		return Trace{Samples: samples, Interval: 250e-6, Delay: -0.001, Channel: channel, Source: []float64{-5.25, 0}, Receiver: []float64{x, 0.001}}
	}
	var data bytes.Buffer
	if err := WriteSEGY(&data, []Trace{trace(1, 2, 1, -2.5, 0), trace(2, 4.5, 0x1p-40, 5, 6)}, "Shot west"); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "shot.sgy")
	if err := os.WriteFile(path, data.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.Command(segyioPython(t), "testdata/read_with_segyio.py", path)
	command.Stderr = t.Output()
	output, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	type reading struct {
		Text    string
		Times   []float64 // ms
		Samples [][]float64
		Headers [][]int
	}
	var got reading
	if err := json.Unmarshal(output, &got); err != nil {
		t.Fatal(err)
	}
	want := reading{
		"C 1 Shot west", []float64{-1, -0.75, -0.5}, [][]float64{{1, -2.5, 0}, {0x1p-40, 5, 6}},
		[][]int{{1, -1000, -5250, 2000, 1}, {2, -1000, -5250, 4500, 1}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWriters_roundTrip(t *testing.T) {
	for name, c := range map[string]struct {
		write   func(io.Writer, []Trace) error
		sample  func(float64) float64
		ignored []string
	}{
		"CSV":   {WriteCSV, func(v float64) float64 { return v }, []string{"Source", "Receiver"}},
		"SEG-Y": {func(w io.Writer, traces []Trace) error { return WriteSEGY(w, traces) }, func(v float64) float64 { return float64(float32(v)) }, nil},
	} {
		property := func(values [3][5]int64, nanos uint16, delay int8, easting int32) bool {
			var traces []Trace
			for i, component := range []Component{X, Y, Z} {
				trace := Trace{
					Interval: 1e-4 + float64(nanos)/3e9, Delay: float64(delay) / 1e4, Channel: 4, Component: component,
					Source: []float64{float64(easting) / 100, 1, 0}, Receiver: []float64{2.5, -7, 0.25},
				}
				for _, value := range values[i] {
					trace.Samples = append(trace.Samples, c.sample(float64(value)*1e-27))
				}
				traces = append(traces, trace)
			}
			var data bytes.Buffer
			if err := c.write(&data, traces); err != nil {
				t.Fatal(err)
			}
			got := mustRead(t, data.Bytes()).Traces
			ignored := cmpopts.IgnoreFields(Trace{}, append(c.ignored, "HeaderInterval", "HeaderDelay", "Offset", "CoordinateScalar", "ElevationScalar")...)
			// Times are written with fifteen digits; samples must be exact.
			return cmp.Equal(traces, got, ignored, cmpopts.EquateApprox(1e-11, 0)) && cmp.Equal(traces[2].Samples, got[2].Samples)
		}
		if err := quick.Check(property, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestWriteSEGY_refusals(t *testing.T) {
	one := []float64{1}
	for want, traces := range map[string][]Trace{
		"there must be a trace":  nil,
		"differs from the first": {{Samples: one, Interval: 1e-3}, {Samples: one, Interval: 2e-3}},
		"not finite":             {{Samples: []float64{math.NaN()}, Interval: 1e-3}},
		"32-bit float":           {{Samples: []float64{1e39}, Interval: 1e-3}},
		"at most 32767 samples":  {{Samples: make([]float64, 1<<15), Interval: 1e-3}},
		"intervals from 1 to":    {{Samples: one, Interval: 0.04}},
		"do not fit":             {{Samples: one, Interval: 1e-3, Source: []float64{1e10}}},
	} {
		if err := WriteSEGY(io.Discard, traces); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
