package audit

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

var soundShots = sync.OnceValues(func() ([][]seismic.Trace, error) {
	s := madeup.Site{Seed: 3, Q: 20, Spacing: 2, Noise: 0.1, Layers: []madeup.Layer{
		{Vs: 190, Exponent: 0.1, DryRatio: 1.9, Density: 1800}, {Top: 4, Vs: 300, Exponent: 0.1, DryRatio: 1.9, Density: 1950},
	}}
	s.Line(16, 5)
	return s.Record(context.Background(), 0)
})

func write(t *testing.T, mistake *madeup.Mistake) (dir string) {
	t.Helper()
	shots, err := soundShots()
	if dir = t.TempDir(); err == nil && mistake != nil {
		shots = mistake.In(shots)
	}
	if err := errors.Join(err, madeup.Write(dir, shots)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func load(t testing.TB, dir string, records fieldsurvey.Records, mend bool) *fieldsurvey.Survey {
	t.Helper()
	if records.Files == nil {
		records.Files = []string{"."}
	}
	survey, err := Load(os.DirFS(dir), fieldsurvey.Options{Records: []fieldsurvey.Records{records}, Mend: mend})
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

// checkMended wants each trace that is left to be like the sound one between the same two places.
func checkMended(t *testing.T, got, sound *fieldsurvey.Survey) {
	t.Helper()
	kept := 0
	for _, shot := range got.Shots {
		k := slices.IndexFunc(sound.Shots, func(s fieldsurvey.Shot) bool { return s.Source.Distance(shot.Source) < 0.05 })
		if k < 0 {
			t.Fatalf("shot %s is at %v", shot.Name, shot.Source)
		}
		for _, trace := range shot.Traces {
			n := slices.IndexFunc(sound.Shots[k].Traces, func(t fieldsurvey.Trace) bool { return t.At.Distance(trace.At) < 0.05 })
			want := sound.Shots[k].Traces[max(n, 0)].Samples
			count, best := min(len(want), len(trace.Samples))-8, -1.0
			for lag := range 9 { // a trigger is found to within the blows' own scatter
				best = max(best, stat.Correlation(trace.Samples[lag:][:count], want[4:][:count], nil))
			}
			if kept++; n < 0 || best < 0.9 {
				t.Fatalf("shot %s, channel %d at %v: the correlation is %.2f", shot.Name, trace.Channel, trace.At, best)
			}
		}
	}
	if kept < 64 {
		t.Errorf("%d of 80 traces are left", kept)
	}
}

func TestLoad_namesAndMendsEachMistake(t *testing.T) {
	sound := load(t, write(t, nil), fieldsurvey.Records{}, true)
	if sound.Warnings != nil {
		t.Errorf("a false alarm: %q", sound.Warnings)
	}
	for _, mistake := range madeup.Mistakes {
		t.Run(mistake.Name, func(t *testing.T) {
			dir := write(t, &mistake)
			for _, mend := range []bool{false, true} {
				survey := load(t, dir, fieldsurvey.Records{}, mend)
				if !slices.ContainsFunc(survey.Warnings, regexp.MustCompile(mistake.Words+"|stacked with other blows at the same position, but unlike").MatchString) {
					t.Errorf("mending %v: got %q", mend, survey.Warnings)
				}
				if mend {
					checkMended(t, survey, sound)
					continue
				}
				plain, err := fieldsurvey.Load(os.DirFS(dir), fieldsurvey.Options{Records: []fieldsurvey.Records{{Files: []string{"."}}}})
				if err != nil || !slices.EqualFunc(plain.Shots, survey.Shots, func(a, b fieldsurvey.Shot) bool {
					return a.Source == b.Source && slices.EqualFunc(a.Traces, b.Traces, func(a, b fieldsurvey.Trace) bool { return a.At == b.At && slices.Equal(a.Samples, b.Samples) })
				}) {
					t.Errorf("the survey has changed without mending: %v", err)
				}
			}
		})
	}
}

func TestLoad_offsetsProveAScalarWrong(t *testing.T) {
	dir := write(t, nil)
	sound := load(t, dir, fieldsurvey.Records{}, true)
	shots, _ := soundShots()
	for k, traces := range shots {
		name := filepath.Join(dir, fmt.Sprint(k+1, ".sgy"))
		data, err := os.ReadFile(name)
		for at := 3600 + 70; at < len(data); at += 240 + 4*len(traces[0].Samples) {
			binary.BigEndian.PutUint16(data[at:], uint16(int16(binary.BigEndian.Uint16(data[at:]))/10))
		}
		if err := errors.Join(err, os.WriteFile(name, data, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	survey := load(t, dir, fieldsurvey.Records{}, true)
	if checkMended(t, survey, sound); math.Abs(survey.Geometry.Scale-0.1) > 1e-12 || !strings.Contains(fmt.Sprint(survey.Warnings), "the headers' offsets show") {
		t.Errorf("got a scale of %g, and %q", survey.Geometry.Scale, survey.Warnings)
	}
}

func TestLoad_wghs(t *testing.T) {
	for want, reversed := range map[string][]int{"": nil, "channel 1 ": {1}, "channel 9 ": {9}, "channels 14, 15 ": {14, 15}, "channels 5, 24 ": {5, 24}} {
		survey := load(t, fielddata.Dir(t), fieldsurvey.Records{Files: []string{"survey_wghs/*.dat"}, ReverseChannels: reversed}, true)
		found := slices.DeleteFunc(survey.Warnings, func(w string) bool { return strings.Contains(w, "resampled") })
		if len(found) != min(len(reversed), 1) || reversed != nil && !strings.Contains(found[0], "polarity of "+want) {
			t.Errorf("with %v reversed: got %q", reversed, found)
		}
	}
}

// BenchmarkLoad shows how the time grows with the shots, as a spread rolls on, and with the channels.
func BenchmarkLoad(b *testing.B) {
	for _, size := range [][2]int{{8, 24}, {80, 24}, {8, 240}} {
		shots, dir := make([][]seismic.Trace, size[0]), b.TempDir()
		for k := range size[0] * size[1] {
			shot, channel := k/size[1], k%size[1]
			offset, samples := 5+float64(channel), make([]float64, 2000)
			for n := range samples {
				a := math.Pi * 25 * (1e-3*float64(n) - 0.06 - offset/200)
				samples[n] = (1 - 2*a*a) * math.Exp(-a*a) / math.Sqrt(offset)
			}
			source := 6 * float64(shot)
			shots[shot] = append(shots[shot], seismic.Trace{Channel: channel + 1, Interval: 1e-3, Samples: samples, Source: []float64{source}, Receiver: []float64{source + offset}})
		}
		if err := madeup.Write(dir, shots); err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				if warnings := load(b, dir, fieldsurvey.Records{}, true).Warnings; warnings != nil {
					b.Fatal(warnings)
				}
			}
		})
	}
}
