package seismic

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
)

var morning = time.Date(2024, 4, 9, 10, 0, 1, 250e6, time.UTC)

// plainSEGD has two channels of four samples at 2 ms, in format 8058, as record 17.
func plainSEGD() []byte {
	general, set := make([]byte, 2*segdBlock), make([]byte, segdBlock)
	copy(general, []byte{0x00, 0x17, 0x80, 0x58})
	general[11], general[22], general[27], general[28], general[segdBlock+10] = 0x10, 32, 1, 1, 2
	set[0], set[1], set[5], set[9], set[10] = 1, 1, 4, 2, 0x10
	data := slices.Concat(general, set)
	for channel := range byte(2) {
		data = slices.Concat(data, []byte{0x00, 0x17, 1, 1, 0, channel + 1}, make([]byte, segdTraceHeader-6))
		data, _ = binary.Append(data, big, []float32{1, -2.5, 3, float32(channel)})
	}
	return data
}

// plainSEED3 has three 32-bit integers at 500 Hz.
func plainSEED3() []byte {
	const source = "FDSN:XX_N01__D_P_Z"
	data, _ := binary.Append([]byte("MS\x03\x00"), binary.LittleEndian, struct {
		Nanosecond     uint32
		Year, Day      uint16
		Clock          [3]byte
		Coding         byte
		Rate           float64
		Count, CRC     uint32
		Version, Named byte
		Extra          uint16
		Bytes          uint32
	}{250e6, 2024, 100, [3]byte{10, 0, 1}, 3, 500, 3, 0, 1, byte(len(source)), 0, 12})
	data, _ = binary.Append(append(data, source...), binary.LittleEndian, []int32{1, -2, 3})
	return data
}

// packedSEED has seven samples in one frame of Steim 2.
func packedSEED() []byte {
	data := nodefiles.MiniSEED("N01", morning, 500, make([]float64, 7))
	data[52] = seedSteim2
	_, _ = binary.Encode(data[64:], big, []uint32{3 << 24, 5, 8, 2<<30 | 0x0112ff1}) // differences 0, 1, 1, 2, −1, −1, 1
	return data
}

func TestRead_nodalFormats(t *testing.T) {
	long := make([]float64, 300)
	for k := range long {
		long[k] = float64(k % 17)
	}
	for name, c := range map[string]struct {
		data []byte
		want []float64
	}{
		"SAC":           {nodefiles.SAC("N01", morning, 0.002, 12.5, long), long},
		"MiniSEED":      {nodefiles.MiniSEED("N01", morning, 500, long), long},
		"half a record": {nodefiles.MiniSEED("N01", morning, 500, long)[:1200], long[:224]},
		"Steim 2":       {packedSEED(), []float64{5, 6, 7, 9, 8, 7, 8}},
		"MiniSEED 3":    {plainSEED3(), []float64{1, -2, 3}},
	} {
		traces := mustRead(t, c.data).Traces
		if got := traces[0]; len(traces) != 1 || !slices.Equal(got.Samples, c.want) || got.Interval != 0.002 || got.Component != Z || got.Node.Station != "N01" || !got.Node.Start.Equal(morning) {
			t.Errorf("%s: got %+v of %+v", name, got, got.Node)
		}
	}
}

func TestRead_segd(t *testing.T) {
	data := plainSEGD()
	traces := mustRead(t, data).Traces
	if got := traces[len(traces)-1]; len(traces) != 2 || !slices.Equal(got.Samples, []float64{1, -2.5, 3, 1}) || got.Interval != 0.002 || got.Record != 17 || got.Channel != 2 {
		t.Errorf("got %+v", traces)
	}
	if _, err := readAny(data[:len(data)-3]); err == nil || !strings.Contains(err.Error(), "truncated") {
		t.Errorf("cut short: got %v", err)
	}
	data[3] = 0x15
	if _, err := readAny(data); err == nil || !strings.Contains(err.Error(), "format 8015, which is not read") {
		t.Errorf("another format: got %v", err)
	}
}

func TestRead_checksCountsBeforeAllocating(t *testing.T) {
	sac, seed := nodefiles.SAC("N01", morning, 0.002, 1, three64), plainSEED3()
	binary.LittleEndian.PutUint32(sac[4*sacSamples:], math.MaxInt32)
	binary.LittleEndian.PutUint32(seed[24:], math.MaxInt32)
	for _, data := range [][]byte{sac, seed} {
		if _, err := readAny(data); err == nil || !strings.Contains(err.Error(), "over the limit") {
			t.Errorf("got %v", err)
		}
	}
}

var three64 = []float64{1, 2, 3}

// columns has four channels of 40 samples, each row between the given texts.
func columns(title string, first func(row int) string, separator string) []byte {
	text := bytes.NewBufferString(title)
	for row := range 40 {
		fmt.Fprintln(text, first(row)+strings.ReplaceAll(fmt.Sprint(row%3, row%4, row%5, row%7), " ", separator))
	}
	return text.Bytes()
}

func TestRead_aColumnForEachChannel(t *testing.T) {
	none := func(int) string { return "" }
	for name, c := range map[string]struct {
		data     []byte
		interval float64
	}{
		"bare":              {columns("", none, " "), 0},
		"titles":            {columns("Site A\nDate: 9.4.2024\n4 channels, 2 m apart\n\nChannel 1\tChannel 2\tChannel 3\tChannel 4\n", none, "\t"), 0},
		"numbered channels": {columns("", func(row int) string { return map[int]string{0: "0,1,2,3,4\n"}[row] + fmt.Sprint(row, ",") }, ","), 0},
		"times":             {columns("t (ms);a;b;c;d\n", func(row int) string { return fmt.Sprint(2*row, ";") }, ";"), 0.002},
		"times, no header":  {columns("", func(row int) string { return fmt.Sprintf("%.3f,", 0.002*float64(row)) }, ","), 0.002},
	} {
		traces := mustRead(t, c.data).Traces
		if last := traces[len(traces)-1]; len(traces) != 4 || len(last.Samples) != 40 || last.Samples[13] != 6 || last.Interval != c.interval {
			t.Errorf("%s: got %d traces, the last %+v", name, len(traces), last)
		}
	}
}

func TestRead_columnsKeepTheirChannels(t *testing.T) {
	none := func(int) string { return "" }
	for want, data := range map[string][]byte{
		"[6 3 1 1]":   columns("g4,g3,g2,g1\n", none, ","),
		"[1 1 0 3 6]": columns("ch1,ch2,ch4,ch5\n", none, ","),
		"[1 1 3 6]":   columns("2m,4m,6m,8m\n", none, ","),
		"[1 0 1 3 6]": regexp.MustCompile(`(?m)^\d,`).ReplaceAll(columns("", none, ","), []byte("$0,")),
	} {
		var got []float64
		for _, trace := range mustRead(t, data).Traces {
			got = append(got, trace.Samples[13])
		}
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func FuzzSAC(f *testing.F) { fuzzReader(f, readAny, nodefiles.SAC("N01", morning, 0.002, 1, three64)) }

func FuzzMiniSEED(f *testing.F) {
	fuzzReader(f, readAny, nodefiles.MiniSEED("N01", morning, 500, three64), packedSEED(), plainSEED3())
}

func FuzzSEGD(f *testing.F) { fuzzReader(f, readAny, plainSEGD()) }

func FuzzColumns(f *testing.F) {
	fuzzReader(f, readAny, columns("Title\nt,a,b,c,d\n", func(row int) string { return fmt.Sprint(row, ",") }, ","))
}
