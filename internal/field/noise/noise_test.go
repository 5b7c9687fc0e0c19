package noise_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/noise"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
)

const rate = madeup.NoiseRate

func read(t *testing.T, files fstest.MapFS) *noise.Noise {
	t.Helper()
	n, err := noise.Read(files, []string{"noise"})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func fundamental(frequency float64) float64 {
	site, _ := fitted.Basin()
	return site.Ground().Modes(frequency, false, 1)[0]
}

// wantFundamental checks the band in which the basin has no other mode to speak of.
func wantFundamental(t *testing.T, n *noise.Noise, tolerance float64) {
	t.Helper()
	for _, frequency := range []float64{7, 9, 11} {
		want := fundamental(frequency)
		if got, _ := n.Curve.At(frequency); math.Abs(got/want-1) > tolerance {
			t.Errorf("at %g Hz: got %.0f m/s, want %.0f", frequency, got, want)
		}
	}
}

func vertical(station int) []float64 { return slices.Clone(fitted.BasinNoise()[3*(station-1)]) }

func setFile(files fstest.MapFS, name string, pieces ...[]byte) {
	files["noise/"+name] = &fstest.MapFile{Data: slices.Concat(pieces...)}
}

func channel(station int, late float64, samples []float64) []byte {
	return nodefiles.MiniSEED(fmt.Sprint("S", station), madeup.NoiseStart.Add(time.Duration(late*float64(time.Second))), rate, samples)
}

func TestRead_measuresTheWaveAndTheResonance(t *testing.T) {
	n := read(t, fitted.NoiseFolder(fitted.BasinNoise()))
	wantFundamental(t, n, 0.04)
	const resonance = 2.7 // Hz: shear waves take 0.096 s through the soil, and the stiffer part lies below
	if peak := n.Ratio.Peak; !peak.Clear || math.Abs(peak.Frequency/resonance-1) > 0.12 || n.Warnings != nil {
		t.Errorf("got %v, with the warnings %q", peak, n.Warnings)
	}
}

func TestRead_allowsForNoiseFromOneSide(t *testing.T) {
	site, array := fitted.Basin()
	array.Sector, array.Bearing = 30, 70
	n := read(t, fitted.NoiseFolder(array.Listen(site)))
	if wantFundamental(t, n, 0.05); n.Warnings != nil {
		t.Errorf("got the warnings %q", n.Warnings)
	}
}

func TestRead_findsFaultyStations(t *testing.T) {
	reversed, loud, unplugged, whole := vertical(3), vertical(3), vertical(3), vertical(3)
	floats.Scale(-1, reversed)
	for minute := range 3 {
		loud[(60*minute+20)*rate] = 1e3 * slices.Max(whole)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for k := range unplugged {
		unplugged[k] = random.NormFloat64()
	}
	others := fitted.NoiseFolder(fitted.BasinNoise())
	delete(others, "noise/S3.mseed")
	withoutS3, _ := read(t, others).Curve.At(9)
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"reversed":         {channel(3, 0, reversed), "S3 has its polarity reversed"},
		"a fast clock":     {channel(3, 0.5, whole), "s fast; it is left out"},
		"leap seconds":     {channel(3, -18, whole), "S3 shares no waves"},
		"another day":      {channel(3, 86400, whole), "S3 recorded with no other"},
		"unplugged":        {channel(3, 0, unplugged), "S3 shares no waves"},
		"footsteps":        {channel(3, 0, loud), "left out: 180 s at S3"},
		"a gap":            {slices.Concat(channel(3, 0, whole[:100*rate]), channel(3, 130, whole[130*rate:])), ""},
		"an overlap":       {slices.Concat(channel(3, 0, whole[:100*rate]), channel(3, 90, whole[90*rate:])), ""},
		"a late start":     {channel(3, 200.25, whole[200.25*rate:]), ""},
		"a cut last block": {channel(3, 0, whole)[:150_000], ""},
	} {
		t.Run(name, func(t *testing.T) {
			files := fitted.NoiseFolder(fitted.BasinNoise())
			setFile(files, "S3.mseed", c.file)
			n := read(t, files)
			if !strings.HasSuffix(strings.Join(n.Warnings, ""), "left out of the array") && !strings.Contains(c.want, "no other") {
				wantFundamental(t, n, 0.05)
			} else if got, _ := n.Curve.At(9); math.Abs(got/withoutS3-1) > 0.01 {
				t.Errorf("got %.0f m/s, and %.0f without the station", got, withoutS3)
			}
			if len(n.Warnings) != min(len(c.want), 1) || !strings.Contains(strings.Join(n.Warnings, ""), c.want) {
				t.Errorf("got the warnings %q, want %q", n.Warnings, c.want)
			}
		})
	}
}

func TestRead_networksOtherSensorsAndAWorkbook(t *testing.T) {
	files, book := fstest.MapFS{}, excelize.NewFile()
	err := book.SetSheetRow("Sheet1", "A1", &[]any{"Network", "Station", "x", "y"})
	_, array := fitted.Basin()
	for k, at := range array.Stations {
		network, station := fmt.Sprint("L", k%2), fmt.Sprint("S", k/2)
		for code, samples := range map[string][]float64{"DPZ": vertical(k + 1), "DDF": vertical(1)[:1000]} {
			setFile(files, network+station+code, nodefiles.Channel(network+"."+station, code, madeup.NoiseStart, rate, samples))
		}
		err = errors.Join(err, book.SetSheetRow("Sheet1", fmt.Sprint("A", k+2), &[]any{network, station, at[0], at[1]}))
	}
	table, written := book.WriteToBuffer()
	if err := errors.Join(err, written); err != nil {
		t.Fatal(err)
	}
	setFile(files, "array.xlsx", table.Bytes())
	n := read(t, files)
	if wantFundamental(t, n, 0.04); len(n.Warnings) != 1 || !strings.Contains(n.Warnings[0], "measure pressure are left out") {
		t.Errorf("got the warnings %q", n.Warnings)
	}
}

func TestRead_namesTheCause(t *testing.T) {
	table := fitted.NoiseFolder(fitted.BasinNoise())["noise/stations.csv"].Data
	for want, each := range map[string]func(station int) []byte{
		"too short: it has 60 s":       func(k int) []byte { return channel(k, 0, vertical(k)[:90*rate]) },
		"check their clocks: S1 from ": func(k int) []byte { return channel(k, 3600*float64(k), vertical(k)) },
		"with 1 there is only H/V":     func(int) []byte { return channel(1, 0, vertical(1)) },
		"no row for station S8":        func(k int) []byte { return channel(k+1, 0, vertical(k)) },
		"none of its 8 files":          func(int) []byte { return []byte("notes") },
	} {
		files := fstest.MapFS{}
		for k := 1; k <= 7; k++ {
			setFile(files, fmt.Sprint(k, ".mseed"), each(k))
		}
		setFile(files, "stations.csv", table)
		if _, err := noise.Read(files, []string{"noise"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRead_takesPositionsInAnyForm(t *testing.T) {
	_, array := fitted.Basin()
	const north, east = 111_133, 78_847 // m in a degree, at 45°
	rows := func(format string, of func(k int, at [2]float64) []any) (text []byte) {
		for k, at := range array.Stations {
			text = fmt.Appendf(text, format, of(k+1, at)...)
		}
		return text
	}
	plain := func(k int, at [2]float64) []any { return []any{k, at[0], at[1]} }
	globe := func(k int, at [2]float64) []any { return []any{k, 45 + at[1]/north, 1 + at[0]/east} }
	for name, c := range map[string]struct {
		table []byte
		word  int // of a SAC header
	}{
		"no header":    {table: rows("XX_S%d\t%.3f\t%.3f\r\n", plain)},
		"numbers":      {table: append([]byte("\ufeffNode;Easting (m);Northing (m)\n"), bytes.ReplaceAll(rows("%d;%.3f;%.3f\n", plain), []byte("."), []byte(","))...)},
		"degrees":      {table: append([]byte("name,latitude,longitude\n"), rows("s%d,%.8f,%.8f\n", globe)...)},
		"SAC's fields": {word: 47},
		"SAC's globe":  {word: 31},
	} {
		files := fstest.MapFS{}
		setFile(files, "notes.txt", []byte("Windy, with some traffic.\n"))
		for k, at := range array.Stations {
			file := nodefiles.SAC(fmt.Sprint("S", k+1), madeup.NoiseStart, 1.0/rate, 0, vertical(k+1))
			for n, value := range map[int][]any{47: plain(k, at)[1:], 31: globe(k, at)[1:]}[c.word] {
				binary.LittleEndian.PutUint32(file[4*(c.word+n):], math.Float32bits(float32(value.(float64))))
			}
			setFile(files, fmt.Sprint(k, ".sac"), file)
		}
		if c.table != nil {
			setFile(files, "where.txt", c.table)
		}
		stations := read(t, files).Arrays[0].Stations
		for k, at := range array.Stations {
			if got := stations[k].At; got.Distance(at) > map[bool]float64{false: 0.01, true: 0.4}[c.word == 31] {
				t.Errorf("%s: station %d is at %v, not %v", name, k+1, got, at)
			}
		}
	}
}

func TestRead_takesALineLeftListening(t *testing.T) {
	site, array := fitted.Basin()
	array.Stations, array.Minutes = nil, 6
	for k := range 12 {
		array.Stations = append(array.Stations, [2]float64{4*float64(k) - 22, 0})
	}
	records, files := array.Listen(site), fstest.MapFS{}
	for first := 0; first < len(records[0]); first += 30 * rate {
		var traces []seismic.Trace
		for k, at := range array.Stations {
			traces = append(traces, seismic.Trace{Samples: records[3*k][first:][:30*rate], Interval: 1.0 / rate, Channel: k + 1, Receiver: at[:], Source: at[:]})
		}
		var file bytes.Buffer
		if err := seismic.WriteSEGY(&file, traces); err != nil {
			t.Fatal(err)
		}
		setFile(files, fmt.Sprint(first, ".sgy"), file.Bytes())
	}
	n := read(t, files)
	if got, _ := n.Curve.At(9); got < 0.95*fundamental(9) || got > 1.5*fundamental(9) { // as much as the intervals allow
		t.Errorf("got %.0f m/s, and the ground has %.0f", got, fundamental(9))
	}
	if !strings.Contains(strings.Join(n.Warnings, ""), "lie in a line") {
		t.Errorf("got the warnings %q", n.Warnings)
	}
}

// longer repeats the basin's records.
func longer(times int) fstest.MapFS {
	var records [][]float64
	for _, record := range fitted.BasinNoise() {
		records = append(records, slices.Repeat(record, times))
	}
	return fitted.NoiseFolder(records)
}

// heapWhileReading is the most that is alive, beside the files.
func heapWhileReading(t *testing.T, files fstest.MapFS) (most int64) {
	alive := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, done := alive(), make(chan struct{})
	go func() {
		defer close(done)
		if _, err := noise.Read(files, []string{"noise"}); err != nil {
			t.Error(err)
		}
	}()
	for {
		select {
		case <-done:
			runtime.KeepAlive(files)
			return most
		case <-time.After(5 * time.Millisecond):
			most = max(most, alive()-before)
		}
	}
}

func TestRead_inBoundedMemory(t *testing.T) {
	const samples = 21 * 240 * 60 * rate * 8 // bytes, if the long records were held
	if most := heapWhileReading(t, longer(20)); most > samples/4 {
		t.Errorf("%d MB were alive, of records of %d MB", most>>20, samples>>20)
	}
}

func BenchmarkRead(b *testing.B) {
	for _, times := range []int{5, 50} {
		files := longer(times)
		b.Run(fmt.Sprint(times/5, " hours"), func(b *testing.B) {
			for b.Loop() {
				if _, err := noise.Read(files, []string{"noise"}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func FuzzRead(f *testing.F) {
	random, samples := rand.New(rand.NewPCG(1, 2)), make([]float64, 700)
	for k := range samples {
		samples[k] = random.NormFloat64()
	}
	f.Add(nodefiles.MiniSEED("S3", madeup.NoiseStart, 5, samples), []byte("station,x,y\nS1,0,0\nS2,5,0\nS3,0,7\n"))
	f.Add(nodefiles.SAC("S3", madeup.NoiseStart, 0.2, 0, samples), []byte("code lat lon\n1 45 7\n2 45.0001 7\n3 45 7.0001\n"))
	f.Fuzz(func(t *testing.T, record, table []byte) {
		files := fstest.MapFS{}
		setFile(files, "1", nodefiles.MiniSEED("S1", madeup.NoiseStart, 5, samples))
		setFile(files, "2", nodefiles.MiniSEED("S2", madeup.NoiseStart, 5, samples))
		setFile(files, "3", record)
		setFile(files, "stations.csv", table)
		if n, err := noise.Read(files, []string{"noise"}); err == nil && n.Curve == nil && n.Ratio == nil {
			t.Error("nothing was measured, and there is no error")
		}
	})
}
