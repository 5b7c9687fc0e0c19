package fieldsurvey

import (
	"bytes"
	"fmt"
	"math"
	"math/rand"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// wave is a 25 Hz Ricker wavelet that travels at 200 m/s and spreads cylindrically.
func wave(offset, time float64) float64 {
	a := math.Pi * 25 * (time - 0.06 - offset/200)
	return (1 - 2*a*a) * math.Exp(-a*a) / math.Sqrt(1+offset)
}

// blow records the wave for 0.5 s after the trigger, on 12 receivers at x = 0, 2, … 22 m.
func blow(sourceX, interval, delay float64) []seismic.Trace {
	traces := make([]seismic.Trace, 12)
	for i := range traces {
		x := 2 * float64(i)
		traces[i] = seismic.Trace{Channel: i + 1, Interval: interval, Delay: delay, Source: []float64{sourceX}, Receiver: []float64{x}}
		for n := range int(math.Round((0.5-delay)/interval)) + 1 {
			traces[i].Samples = append(traces[i].Samples, wave(math.Abs(x-sourceX), delay+float64(n)*interval))
		}
	}
	return traces
}

func plainBlow(sourceX float64) []seismic.Trace { return blow(sourceX, 1e-3, 0) }

// edit changes the samples of some channels, or of all if none is named.
func edit(traces []seismic.Trace, change func(float64) float64, channels ...int) []seismic.Trace {
	for _, trace := range traces {
		if channels == nil || slices.Contains(channels, trace.Channel) {
			for i, sample := range trace.Samples {
				trace.Samples[i] = change(sample)
			}
		}
	}
	return traces
}

func times(factor float64) func(float64) float64 {
	return func(v float64) float64 { return factor * v }
}

// files holds text, or traces to be written as SEG-Y.
type files map[string]any

func (f files) load(t *testing.T, options Options) (*Survey, error) {
	t.Helper()
	fsys := fstest.MapFS{}
	for name, content := range f {
		var data bytes.Buffer
		if text, isText := content.(string); isText {
			data.WriteString(text)
		} else if err := seismic.WriteSEGY(&data, content.([]seismic.Trace)); err != nil {
			t.Fatal(err)
		}
		fsys[name] = &fstest.MapFile{Data: data.Bytes()}
	}
	if options.Records == nil {
		options.Records = []Records{{}}
	}
	if options.Records[0].Files == nil {
		options.Records[0].Files = []string{"*.sgy"}
	}
	return Load(fsys, options)
}

func (f files) mustLoad(t *testing.T, options Options) *Survey {
	t.Helper()
	survey, err := f.load(t, options)
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

func with(records Records) Options { return Options{Records: []Records{records}} }

// checkWarnings wants one warning for each text, holding it.
func checkWarnings(t *testing.T, survey *Survey, texts ...string) {
	t.Helper()
	if !slices.EqualFunc(survey.Warnings, texts, strings.Contains) {
		t.Errorf("got warnings %q, want %q", survey.Warnings, texts)
	}
}

// checkWave allows for resampling, which errs by 1e-5 of this wave's unit peak.
func checkWave(t *testing.T, survey *Survey, gain float64) {
	t.Helper()
	for _, shot := range survey.Shots {
		for _, trace := range shot.Traces {
			for i, got := range trace.Samples {
				if want := gain * wave(shot.Source.Distance(trace.At), float64(i)*survey.Interval); !(math.Abs(got-want) < 1e-4) {
					t.Fatalf("%s, channel %d, sample %d: got %v, want %v", shot.Name, trace.Channel, i, got, want)
				}
			}
		}
	}
}

func channels(shot Shot) (numbers []int) {
	for _, trace := range shot.Traces {
		numbers = append(numbers, trace.Channel)
	}
	return numbers
}

func TestLoad_alignsResamplesAndStacks(t *testing.T) {
	offset := func(v float64) float64 { return 3*v + 0.25 }
	survey := files{
		"9.sgy":   plainBlow(-5),
		"10.sgy":  edit(blow(-5, 0.125e-3, -0.0103), times(3)),
		"11.sgy":  edit(blow(30, 1e-3, -0.1005), offset),
		"12.sgy":  blow(30, 1e-3, -0.2),
		"._9.sgy": "not a record",
	}.mustLoad(t, Options{})
	want := []Shot{
		{Name: "shot9", Files: []string{"9.sgy", "10.sgy"}, Source: Point{-5, 0}},
		{Name: "shot11", Files: []string{"11.sgy", "12.sgy"}, Source: Point{30, 0}},
	}
	if diff := cmp.Diff(want, survey.Shots, cmpopts.IgnoreFields(Shot{}, "Traces")); diff != "" {
		t.Fatal(diff)
	}
	if trace := survey.Shots[1].Traces[11]; survey.Interval != 1e-3 || len(trace.Noise) != 100 || len(trace.Samples) < 500 {
		t.Errorf("got %d and %d samples at %v", len(trace.Noise), len(trace.Samples), survey.Interval)
	}
	checkWave(t, survey, 2)
	checkWarnings(t, survey, "10.sgy: resampled from 0.125 ms to 1 ms")
}

func TestLoad_overrides(t *testing.T) {
	traces := edit(blow(-5, 1e-3, -0.02), times(-1), 4)
	for i := range traces {
		traces[i].Delay, traces[i].Interval = 0.02, 62e-6
	}
	delay := -0.02
	survey := files{"a.sgy": traces}.mustLoad(t, with(Records{
		Delay: &delay, SampleInterval: 1e-3, Scale: -0.5, Component: seismic.Y, Blow: AlongY, ReverseChannels: []int{4}, DropChannels: []int{1, 12},
	}))
	checkWave(t, survey, -0.5)
	checkWarnings(t, survey)
	if shot := survey.Shots[0]; !slices.Equal(channels(shot), []int{2, 3, 4, 5, 6, 7, 8, 9, 10, 11}) || shot.Traces[0].Component != seismic.Y {
		t.Errorf("got channels %v of component %s", channels(shot), shot.Traces[0].Component)
	}
	checkWarnings(t, files{"a.sgy": traces}.mustLoad(t, with(Records{DropChannels: []int{4}})), "(delay overrides this)", "taken as zero")
}

func TestLoad_shotsWithinAndAcrossFiles(t *testing.T) {
	second, moved := plainBlow(30), plainBlow(-5)
	for i := range second {
		second[i].Record, moved[i].Receiver[0] = 8, moved[i].Receiver[0]+2
	}
	survey := files{"line 1.sgy": append(plainBlow(-5), second...), "x/LINE-1-8.sgy": moved}.mustLoad(t, with(Records{Files: []string{"./line 1.sgy", "x/*"}}))
	var names []string
	for _, shot := range survey.Shots {
		names = append(names, shot.Name)
	}
	if diff := cmp.Diff([]string{"line-1-0", "line-1-8", "LINE-1-8-2"}, names); diff != "" {
		t.Error(diff)
	}
}

func TestLoad_csvTracesWithTables(t *testing.T) {
	survey := files{
		"west.p20.csv": "time,r1.x,r1.y,r1.z,r2.z\n0,0,0,0,0\n0.002,1e-20,0,2,3\n",
		"r.csv":        "x,y\n5,1\n10,1\n",
		"s.csv":        "file,x,y\nwest.p20.csv,-3,1\n",
	}.mustLoad(t, Options{Records: []Records{{Files: []string{"west*"}}}, Geometry: Geometry{Receivers: "r.csv", Shots: "s.csv"}})
	want := []Shot{{Name: "west-p20", Files: []string{"west.p20.csv"}, Source: Point{-3, 1}, Traces: []Trace{
		{Channel: 1, At: Point{5, 1}, Component: seismic.X, Samples: []float64{0, 1e-20}},
		{Channel: 1, At: Point{5, 1}, Component: seismic.Z, Samples: []float64{0, 2}},
		{Channel: 2, At: Point{10, 1}, Component: seismic.Z, Samples: []float64{0, 3}},
	}, LeftOut: []Trace{{Channel: 1, At: Point{5, 1}, Component: seismic.Y, Fault: "dead"}}}}
	if diff := cmp.Diff(want, survey.Shots, cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
}

func TestLoad_badChannels(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	traces := plainBlow(-5)
	edit(traces, func(v float64) float64 { return min(v, 0.3) }, 1)
	edit(traces, func(v float64) float64 { return min(10*v, 1+0.005*random.Float64()) }, 2)
	edit(traces, func(float64) float64 { return 7 }, 5)
	edit(traces, func(float64) float64 { return 1e-4 * random.NormFloat64() }, 8, 9)
	survey := files{"a.sgy": traces}.mustLoad(t, Options{})
	checkWarnings(t, survey, "a.sgy: left out as dead: channels 5, 8, 9", "left out as clipped (keepClipped overrides this): channels 1, 2")
	if got := channels(survey.Shots[0]); !slices.Equal(got, []int{3, 4, 6, 7, 10, 11, 12}) {
		t.Errorf("got channels %v", got)
	}

	kept := files{"a.sgy": traces}.mustLoad(t, with(Records{KeepClipped: true})).Shots[0].Traces
	if !kept[0].Clipped || !kept[1].Clipped || kept[2].Clipped {
		t.Errorf("flags: %v, %v, %v", kept[0].Clipped, kept[1].Clipped, kept[2].Clipped)
	}

	mended := files{"a.sgy": traces, "b.sgy": plainBlow(-5)}.mustLoad(t, Options{})
	if checkWave(t, mended, 1); len(mended.Shots[0].Traces) != 12 {
		t.Errorf("a good blow leaves channels %v", channels(mended.Shots[0]))
	}
}

func TestIsClipped_soundTraces(t *testing.T) {
	for _, interval := range []float64{31.25e-6, 0.25e-3, 1e-3, 4e-3} {
		for _, counts := range []float64{100, 1e3, 1e7} {
			for _, trace := range edit(blow(-5, interval, 0), func(v float64) float64 { return math.Round(counts * v) }) {
				if isClipped(trace.Samples, false) {
					t.Errorf("interval %v, %v counts: channel %d is taken for clipped", interval, counts, trace.Channel)
				}
			}
		}
	}
}

func TestLoad_unlikeBlow(t *testing.T) {
	misplaced := plainBlow(30)
	for i := range misplaced {
		misplaced[i].Source = []float64{-5}
	}
	survey := files{"1.sgy": plainBlow(-5), "2.sgy": misplaced, "3.sgy": plainBlow(-5)}.mustLoad(t, Options{})
	if len(survey.Warnings) == 0 || !strings.HasPrefix(survey.Warnings[0], "2.sgy: stacked with other blows at the same position, but unlike them") {
		t.Errorf("got %q", survey.Warnings)
	}
}

// perChannel returns a row of a table for each channel, given its number and its x in the headers.
func perChannel(row func(channel, x int) string) string {
	var text strings.Builder
	for i := range 12 {
		fmt.Fprintln(&text, row(i+1, 2*i))
	}
	return text.String()
}

func TestLoad_refusals(t *testing.T) {
	early, late := -9.0, 100.0
	unplaced := plainBlow(0)
	for i := range unplaced {
		unplaced[i].Receiver = nil
	}
	all := files{
		"a.sgy": plainBlow(-5), "unplaced": unplaced, "silent": edit(plainBlow(0), times(0)), "t.csv": "time,r1.z\n0,1\n0.01,2\n",
		"short.csv": "channel,x\n1,0\n", "few.csv": "x\n1\n2\n", "other.csv": "file,x\nb.sgy,1\n", "twice.csv": "file,x\na.sgy,1\na.sgy,2\n",
		"utm.csv": "x,y\n" + perChannel(func(_, x int) string { return fmt.Sprintf("%d,5427100", 1748300+x) }),
	}
	for want, options := range map[string]Options{
		"b.sgy: file does not exist":               with(Records{Files: []string{"b.sgy"}}),
		"*.dat: no file matches":                   with(Records{Files: []string{"*.dat"}}),
		"a.sgy: the file is listed twice":          with(Records{Files: []string{"a.sgy", "*.sgy"}}),
		"no file has the channel 13":               with(Records{DropChannels: []int{13}}),
		`component must be x, y or z, not "up"`:    with(Records{Component: "up"}),
		"sampleInterval must be":                   with(Records{SampleInterval: -1}),
		"nothing after the trigger":                with(Records{Delay: &early}),
		"starts 100 s after the trigger":           with(Records{Delay: &late}),
		"channels 1 and 2 have the same position":  with(Records{Files: []string{"unplaced"}}),
		"silent: every channel is dead":            with(Records{Files: []string{"silent"}}),
		"t.csv: no header gives the source's":      with(Records{Files: []string{"t.csv"}}),
		"short.csv: no row has channel 2":          {Geometry: Geometry{Receivers: "short.csv"}},
		"2 rows for the 12 channels of a.sgy":      {Geometry: Geometry{Receivers: "few.csv"}},
		"few.csv: 2 rows for 1 records":            {Geometry: Geometry{Shots: "few.csv"}},
		"other.csv: no row is for the file a.sgy":  {Geometry: Geometry{Shots: "other.csv"}},
		"twice.csv, line 3: an earlier row":        {Geometry: Geometry{Shots: "twice.csv"}},
		"in the same map coordinates":              {Geometry: Geometry{Receivers: "utm.csv"}},
		"needs the columns source_x and receiver_": {Geometry: Geometry{Table: "utm.csv"}},
		"give either table":                        {Geometry: Geometry{Table: "utm.csv", Shots: "utm.csv"}},
		"the frame's origin lies 500 km":           {Geometry: Geometry{Frame: &Frame{Origin: [2]float64{5e5, 0}}}},
	} {
		if _, err := all.load(t, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A weak trace has so few levels that its samples crowd at each.
func TestLoad_takesCoarseTracesForClippedOnlyIfAsked(t *testing.T) {
	traces := plainBlow(-4)
	for n := range traces[5].Samples {
		traces[5].Samples[n] = 0.05 * math.Round(3*math.Sin(float64(n)/8))
	}
	for _, options := range []Options{{}, {AllOnSurface: true}, {CoarseMayClip: true}} {
		survey := files{"1.sgy": traces}.mustLoad(t, options)
		if leftOut := len(survey.Shots[0].LeftOut) > 0; leftOut != options.CoarseMayClip {
			t.Errorf("with %+v: got %q", options, survey.Warnings)
		}
	}
}
