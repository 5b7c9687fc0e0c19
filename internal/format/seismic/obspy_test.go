package seismic

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type obspyReading struct {
	Start              int64 // µs
	Samples            int
	Interval, Checksum float64
}

// refused are the files that ObsPy reads and Read does not, with what it says.
var refused = map[string]string{
	"CDSN_encoding.mseed": "an old network's own", "GEOSCOPE16_4_encoding.mseed": "an old network's own", "SRO_encoding.mseed": "an old network's own",
}

func obspyPython(t *testing.T) string {
	tools, err := exec.CommandContext(t.Context(), "../../../hack/tool.sh", "obspy").Output()
	if err != nil {
		t.Fatalf("this needs micromamba, to install ObsPy: %v", err)
	}
	return filepath.Join(strings.TrimSpace(string(tools)), "python")
}

func TestWriteSEGY_obspyRecognisesIt(t *testing.T) {
	var data bytes.Buffer
	path := filepath.Join(t.TempDir(), "shot")
	if err := cmp.Or(WriteSEGY(&data, []Trace{{Samples: three64, Interval: 250.25e-6}}), os.WriteFile(path, data.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	const script = "import obspy, sys; t = obspy.read(sys.argv[1])[0]; print(t.stats.delta, t.data.tolist())"
	command := exec.CommandContext(t.Context(), obspyPython(t), "-c", script, path)
	command.Stderr = t.Output()
	if got, err := command.Output(); err != nil || strings.TrimSpace(string(got)) != "0.00025 [1.0, 2.0, 3.0]" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestRead_agreesWithObsPyOnItsOwnFiles(t *testing.T) {
	text, err := exec.CommandContext(t.Context(), obspyPython(t), "testdata/obspy_readings.py").Output()
	var readings map[string][]obspyReading
	if err := cmp.Or(err, json.Unmarshal(text, &readings)); err != nil {
		t.Fatal(err)
	}
	agreed := map[string]int{}
	for path, want := range readings {
		name := filepath.Base(path)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		file, err := Read(name, data, Options{})
		if err != nil {
			if refused[name] == "" || !strings.Contains(err.Error(), refused[name]) {
				t.Error(err)
			}
			continue
		}
		var got []obspyReading
		for _, trace := range file.Traces {
			reading := obspyReading{Start: trace.Node.Start.UnixMicro(), Samples: len(trace.Samples), Interval: trace.Interval}
			for k, sample := range trace.Samples {
				if !math.IsNaN(sample) {
					reading.Checksum += sample * float64(1+k%7)
				}
			}
			got = append(got, reading)
		}
		for _, list := range [][]obspyReading{got, want} {
			slices.SortFunc(list, func(a, b obspyReading) int {
				return cmp.Or(cmp.Compare(a.Start/10, b.Start/10), cmp.Compare(a.Checksum, b.Checksum))
			})
		}
		// ObsPy rounds a SAC file's interval to microseconds, and takes its first time in single precision.
		if !slices.EqualFunc(got, want, func(a, b obspyReading) bool {
			return a.Samples == b.Samples && max(a.Start-b.Start, b.Start-a.Start) <= 20 &&
				math.Abs(a.Interval-b.Interval) <= 5e-7*max(a.Interval, 1) && math.Abs(a.Checksum-b.Checksum) <= 1e-9*math.Abs(b.Checksum)
		}) {
			t.Errorf("%s: got %v, want %v", name, got[:min(len(got), 4)], want[:min(len(want), 4)])
		}
		agreed[string(file.Format)+", "+file.Encoding]++
	}
	t.Log(agreed)
	for _, kind := range []string{"MiniSEED, Steim 1", "MiniSEED, Steim 2", "SAC, 32-bit IEEE float", "SEG-D, 32-bit IEEE float"} {
		if agreed[kind] == 0 {
			t.Errorf("no file is %s", kind)
		}
	}
}
