package audit

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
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
	if err != nil {
		t.Fatal(err)
	}
	if mistake != nil {
		shots = mistake.In(shots)
	}
	dir = t.TempDir()
	if err := madeup.Write(dir, shots); err != nil {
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

// checkMended wants every trace of the sound survey, but for the lost channels, to have its like between the same two places.
func checkMended(t *testing.T, got, sound *fieldsurvey.Survey, lost ...int) {
	t.Helper()
	const samePlace = 0.05 // m
	for _, want := range sound.Shots {
		var traces []fieldsurvey.Trace
		for _, shot := range got.Shots {
			if shot.Source.Distance(want.Source) < samePlace {
				traces = append(traces, shot.Traces...)
			}
		}
		if len(traces) != len(want.Traces)-len(lost) {
			t.Fatalf("%d traces are left of the shot at %v", len(traces), want.Source)
		}
		for _, trace := range want.Traces {
			n := slices.IndexFunc(traces, func(t fieldsurvey.Trace) bool { return t.At.Distance(trace.At) < samePlace })
			if isLost := slices.Contains(lost, trace.Channel); isLost != (n < 0) {
				t.Fatalf("shot %s: channel %d is kept: %v", want.Name, trace.Channel, n >= 0)
			} else if isLost {
				continue
			}
			count, best := min(len(trace.Samples), len(traces[n].Samples))-8, -1.0
			for lag := range 9 { // a trigger is found to within the blows' own scatter
				best = max(best, stat.Correlation(traces[n].Samples[lag:][:count], trace.Samples[4:][:count], nil))
			}
			if !(best >= 0.9) {
				t.Fatalf("shot %s, channel %d at %v: the correlation is %.2f", want.Name, trace.Channel, trace.At, best)
			}
		}
	}
}

func checkUnchanged(t *testing.T, survey *fieldsurvey.Survey, dir string) {
	t.Helper()
	plain, err := fieldsurvey.Load(os.DirFS(dir), fieldsurvey.Options{Records: []fieldsurvey.Records{{Files: []string{"."}}}})
	if err != nil {
		t.Fatal(err)
	}
	sameTrace := func(a, b fieldsurvey.Trace) bool { return a.At == b.At && slices.Equal(a.Samples, b.Samples) }
	sameShot := func(a, b fieldsurvey.Shot) bool {
		return a.Source == b.Source && slices.EqualFunc(a.Traces, b.Traces, sameTrace)
	}
	if !slices.EqualFunc(plain.Shots, survey.Shots, sameShot) {
		t.Error("the survey has changed without mending")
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
			mended, warned := load(t, dir, fieldsurvey.Records{}, true), load(t, dir, fieldsurvey.Records{}, false)
			names := regexp.MustCompile(mistake.Words).MatchString
			if !slices.ContainsFunc(mended.Warnings, names) {
				t.Errorf("when mending: got %q", mended.Warnings)
			}
			if mistake.Name == "shot at the wrong end" { // it lands on another shot, and only mending keeps the two apart
				names = regexp.MustCompile(`^1.sgy.*: stacked with other blows at the same position, but unlike`).MatchString
			}
			if !slices.ContainsFunc(warned.Warnings, names) {
				t.Errorf("without mending: got %q", warned.Warnings)
			}
			checkMended(t, mended, sound, mistake.Lost...)
			checkUnchanged(t, warned, dir)
		})
	}
}

// Nodes that are named by their serial numbers come in any order.
func TestLoad_inAnyOrderOfChannels(t *testing.T) {
	shots, err := soundShots()
	if err != nil {
		t.Fatal(err)
	}
	order := rand.New(rand.NewPCG(5, 6)).Perm(len(shots[0]))
	for _, mistake := range madeup.Mistakes {
		t.Run(mistake.Name, func(t *testing.T) {
			var shuffled [][]seismic.Trace
			for _, traces := range mistake.In(shots) {
				renamed := make([]seismic.Trace, len(traces))
				for k, from := range order {
					renamed[k] = traces[from]
					renamed[k].Channel = k + 1
				}
				shuffled = append(shuffled, renamed)
			}
			got, want := loadShots(t, shuffled, fieldsurvey.Options{}), load(t, write(t, &mistake), fieldsurvey.Records{}, true)
			if len(got.Warnings) != len(want.Warnings) || got.Spacing() != want.Spacing() {
				t.Errorf("got a spacing of %g and %q, want %g and %q", got.Spacing(), got.Warnings, want.Spacing(), want.Warnings)
			}
			if mistake.Name == "reversed cable" { // of two halves, the one with channel 1 stays as it is
				for _, shot := range got.Shots {
					for _, trace := range shot.Traces {
						floats.Scale(math.Copysign(1, 7.5-float64(order[0])), trace.Samples)
					}
				}
			}
			checkMended(t, got, want)
		})
	}
}

// The ground's part in a lag grows with the offset, so it neither passes for a late trigger nor hides one.
func TestLoad_findsALateTriggerBesideAFill(t *testing.T) {
	l := soil(48, -3, 50)
	l.waves[0] = wave{size: 1, frequency: 25, speed: 150, beyond: 280, edge: 17}
	shots := l.shots()
	for _, trace := range shots[1] {
		copy(trace.Samples, slices.Concat(trace.Samples[15:], trace.Samples[385:]))
	}
	checkWarnedOf(t, loadShots(t, shots, fieldsurvey.Options{}), "2.sgy: the trigger is")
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
	checkMended(t, survey, sound)
	if !(math.Abs(survey.Geometry.Scale-0.1) <= 1e-12) || !strings.Contains(fmt.Sprint(survey.Warnings), "the headers' offsets show") {
		t.Errorf("got a scale of %g, and %q", survey.Geometry.Scale, survey.Warnings)
	}
}

func TestLoad_wghs(t *testing.T) {
	for want, reversed := range map[string][]int{
		"": nil, "channel 1 ": {1}, "channel 9 ": {9}, "channels 14, 15 ": {14, 15}, "channels 5, 24 ": {5, 24},
		"channels 13 to 24 ": span(13, 24), "channels 9 to 16 ": span(9, 16),
	} {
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
			shots[shot] = append(shots[shot], seismic.Trace{
				Channel: channel + 1, Interval: 1e-3, Samples: samples, Source: []float64{source}, Receiver: []float64{source + offset},
			})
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
