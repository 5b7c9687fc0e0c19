package seismic

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestRead_truncatedAtEveryByte(t *testing.T) {
	for name, data := range map[string][]byte{
		"SEG-2": plainSEG2().bytes(),
		"SEG-Y": append(segyHead(big, nil), segyTrace(big, nil, three)...),
		"SU":    bytes.Repeat(segyTrace(binary.LittleEndian, nil, three), 2),
	} {
		// Shorter stubs cannot be told from text, and only its second header shows that a file is SU.
		for size := max(4, map[string]int{"SU": len(data)/2 + traceHeaderSize}[name]); size < len(data); size++ {
			if _, err := Read("f.bin", data[:size], Options{}); err == nil || !strings.HasPrefix(err.Error(), "f.bin: ") ||
				!strings.Contains(err.Error(), "truncated") {
				t.Fatalf("%s cut to %d bytes: got %v", name, size, err)
			}
		}
	}
}

func TestRead_refusals(t *testing.T) {
	for data, want := range map[string]string{
		"":                             "the file is empty",
		"PK\x03\x04\x00\x00":           "save it as CSV",
		strings.Repeat("\x00", 5000):   "not SEG-2, SEG-Y, SEG-D, SU, SAC, MiniSEED or text",
		"x,y\n1,2\n":                   "no header like time,r1.x",
		"\x89HDF\r\n\x1a\n\x00":        "HDF5 (such as ASDF, PH5 or a fibre interrogator's), which is not read: export SEG-Y",
		"TDSm\x0e\x00\x00\x00":         "this is TDMS",
		"\x1f\x8b\x08\x00":             "unpack it",
		"time,r1.z\n0,1\n":             "at least two rows",
		"time,r1.z\n0,1\n1,2\n3,3\n":   "line 4: time goes from 1 to 3",
		"time,r1.z\n1,1\n0,2\n":        "line 3: time goes from 1 to 0",
		"time,r1.z,R1.Z\n0,1,1\n1,2,2": "r1.z appears twice",
		"time,r1.x,r1.z\n0,1,1\n1,2":   `line 3: column "r1.z" is empty`,
		"time,r1.z\n0,1\n1,nan\n2,1\n": `"nan" in column "r1.z"`,
	} {
		if _, err := Read("f", []byte(data), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", data, err, want)
		}
	}
}

func TestRead_csvAsPeopleSaveIt(t *testing.T) {
	delay := -0.002
	trace := func(channel int, component Component, samples ...float64) Trace {
		return Trace{Samples: samples, Interval: 0.002, HeaderInterval: 0.002, Delay: delay, HeaderDelay: &delay, Channel: channel, Component: component}
	}
	want := []Trace{trace(2, X, 1, 1.5), trace(10, Z, -3, 4e-9)}
	for name, text := range map[string]string{
		"clean":        "time,r2.x,r10.z\n-0.002,1,-3\n0,1.5,4e-9\n",
		"spreadsheet":  "\ufeffShot 1;;\r\nR10.Z;R2.X;Time\r\n-3;1;-0,002\r\n;;\r\n4E-09;1,5;0\r\n",
		"milliseconds": "time (ms),r2.x,r10.z\n-2,1,-3\n0,1.5,4e-9\n",
		"row of units": "time,r2.x,r10.z\nms,m,m\n-2,1,-3\n0,1.5,4e-9\n",
	} {
		if diff := cmp.Diff(want, mustRead(t, []byte(text)).Traces); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

// unreadable fails the test if a read is tried.
type unreadable struct {
	fs.File
	t *testing.T
}

func (u unreadable) Read([]byte) (int, error) {
	u.t.Fatal("the file was read")
	return 0, nil
}

func TestReadAll_refusesALargeFileUnread(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "sparse"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	if err := file.Truncate(MaxBytes + 1); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadAll("f", unreadable{file, t}); err == nil || !strings.Contains(err.Error(), "over the limit of 1024 MiB") {
		t.Errorf("got %v", err)
	}
}

// fuzzReader checks that any bytes give an error, or traces that hold no more samples than the bytes could.
func fuzzReader(f *testing.F, read func(data []byte) (*File, error), seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := read(data)
		if err != nil {
			return
		}
		samples := 0
		for _, trace := range file.Traces {
			if samples += len(trace.Samples); !(trace.Interval >= 0) || !isFinite(trace.Interval) || !isFinite(trace.Delay) {
				t.Fatalf("interval %v, delay %v", trace.Interval, trace.Delay)
			}
		}
		if len(file.Traces) == 0 || samples > 2*len(data) { // Steim 2 packs seven in four bytes
			t.Fatalf("%d traces and %d samples from %d bytes", len(file.Traces), samples, len(data))
		}
	})
}

func readAny(data []byte) (*File, error) { return Read("f", data, Options{}) }

func FuzzSEG2(f *testing.F) {
	packed := plainSEG2("DELAY 0,2", "UNIT_UNIQUE_ID 1", "RECEIVER_LOCATION 1 2 3")
	packed.order, packed.format, packed.terminator = big, 3, ""
	fuzzReader(f, readAny, plainSEG2().bytes(), packed.bytes())
}

// FuzzSEGY supplies the textual header, so that mutations go where the structure is.
func FuzzSEGY(f *testing.F) {
	trace, text := segyTrace(big, nil, three), ebcdic("C 1 ")
	extension := at{233: []byte("SEG00001")}.header(big, 240, at{})
	fuzzReader(f, func(data []byte) (*File, error) { return readAny(slices.Concat(text, data)) },
		slices.Concat(segyHead(big, at{3225: int16(1)})[3200:], trace, trace),
		slices.Concat(segyHead(big, at{3501: revision2, 3507: int32(1)})[3200:], trace[:240], extension, trace[240:]))
}

func FuzzSU(f *testing.F) {
	fuzzReader(f, readAny, bytes.Repeat(segyTrace(binary.LittleEndian, nil, three), 2))
}

func FuzzCSV(f *testing.F) {
	fuzzReader(f, readAny, []byte("time,r1.x,r2.z\n0,1,2\n0.5,3,4\n"), []byte("t (ms);R1.Z\n-1e300;1,5\n1e300;2\n"))
}
