package arrivals_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

func firstArrival(offset float64) float64 { return min(offset/450, 0.016+offset/1700) }

// line has a first arrival of some size, and ground roll ten times larger, in noise of size 1.
func line(size float64) *fieldsurvey.Survey {
	const interval = 0.25e-3
	random, survey := rand.New(rand.NewPCG(1, 2)), &fieldsurvey.Survey{Interval: interval, Frame: fieldsurvey.Frame{Azimuth: 90}}
	pulse := func(time, frequency float64) float64 {
		phase := 2 * math.Pi * frequency * max(time, 0)
		return phase * math.Sin(phase) * math.Exp(-phase/3)
	}
	for _, x := range []float64{-2, 23, 47, 71} {
		shot := fieldsurvey.Shot{Source: fieldsurvey.Point{x, 0}}
		for k := range 24 {
			t := fieldsurvey.Trace{Channel: k + 1, At: fieldsurvey.Point{3 * float64(k), 0}, Component: seismic.Z}
			for n, offset := 0, math.Abs(t.At[0]-x); n < 2400; n++ {
				time := float64(n) * interval
				t.Samples = append(t.Samples, random.NormFloat64()-size*(pulse(time-firstArrival(offset), 60)+10*pulse(time-offset/170, 25)))
			}
			shot.Traces = append(shot.Traces, t)
		}
		survey.Shots = append(survey.Shots, shot)
	}
	return survey
}

func TestFind(t *testing.T) {
	picks := arrivals.Find(line(15))
	if len(picks.All) < 80 || picks.Pairs < 4 || picks.Reciprocity > 1e-3 {
		t.Errorf("got %d picks, and %d pairs that differ by %g s", len(picks.All), picks.Pairs, picks.Reciprocity)
	}
	for _, p := range picks.All {
		if off := p.Time - firstArrival(p.Offset()); math.Abs(off) > 1.5e-3 || !(p.Error > 0 && p.Error < 2e-3) {
			t.Errorf("%+v is off by %g s", p, off)
		}
	}
	if picks := arrivals.Find(line(0)); picks.All != nil {
		t.Errorf("pure noise has the picks %v", picks.All)
	}
}

func TestFind_leavesOutWhatReciprocityRefuses(t *testing.T) {
	survey := line(15)
	for k := 21; k < 24; k++ { // the first shot's farthest traces are 6 ms late
		samples := survey.Shots[0].Traces[k].Samples
		copy(samples[24:], samples)
	}
	if slices.ContainsFunc(arrivals.Find(survey).All, func(p arrivals.Pick) bool { return p.Source[0] == -2 && p.At[0] == 69 }) {
		t.Error("the late pick is kept")
	}
}

func TestSlope_hasItsAuthorsPicks(t *testing.T) {
	set, err := records.Read(os.DirFS(fielddata.Surveys(t)), fieldsurvey.Options{Records: []fieldsurvey.Records{{Files: []string{"slope/*.dat"}}}, Mend: true},
		records.OtherFiles{Picks: "slope/picks.sgt"})
	if err != nil {
		t.Fatal(err)
	}
	var differences []float64 // over 2 ms or 3 %
	for _, p := range arrivals.Find(set.Survey).All {
		for _, theirs := range set.Picks.All {
			if theirs.Source == p.Source && theirs.At == p.At {
				differences = append(differences, math.Abs(p.Time-theirs.Time)/max(2e-3, 0.03*theirs.Time))
			}
		}
	}
	near := len(slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return d > 1 }))
	t.Logf("%d of %d picks are within 2 ms or 3 %%", near, len(differences))
	if len(differences) < len(set.Picks.All)/2 || stats.Median(differences) > 0.6 || slices.Max(differences) > 3 {
		t.Errorf("the differences are %.1f", differences)
	}
}

func written(t testing.TB, survey *fieldsurvey.Survey) (string, arrivals.Picks) {
	var file bytes.Buffer
	picks := arrivals.Find(survey)
	if err := arrivals.Write(&file, picks.All, survey, true); err != nil {
		t.Fatal(err)
	}
	return file.String(), picks
}

func place(text string, survey *fieldsurvey.Survey) (arrivals.Picks, error) {
	file, err := arrivals.ReadFile("f.sgt", []byte(text))
	if err != nil {
		return arrivals.Picks{}, err
	}
	return file.In(survey)
}

func TestFile_isReadAsItIsSaved(t *testing.T) {
	survey := line(15)
	survey.Elevation = func(x, _ float64) float64 { return 100 + x/10 }
	text, want := written(t, survey)
	for name, saved := range map[string]string{
		"as written": text, "by Windows": "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), "with tabs": strings.ReplaceAll(text, " ", "\t"),
		"with decimal commas": strings.ReplaceAll(text, ".", ","), "with a count of topography": "\n" + text + "0\n",
	} {
		for _, in := range []*fieldsurvey.Survey{survey, {}} {
			got, err := place(saved, in)
			same := func(a, b arrivals.Pick) bool {
				return a.Source == b.Source && a.At == b.At && math.Hypot(a.Time-b.Time, a.Error-b.Error) < 1e-6
			}
			if err != nil || !slices.EqualFunc(got.All, want.All, same) || math.Abs(in.Elevation(30, 0)-103) > 1e-3 {
				t.Errorf("%s, with %d shots: got %v, %v", name, len(in.Shots), got.All, err)
			}
		}
	}
}

func TestFile_namesTheCause(t *testing.T) {
	file := func(shift float64, pick string) string {
		return fmt.Sprintf("2\n#x y\n%g 0\n%g 0\n9\n#g s t\n", shift-2, shift+30) + strings.Repeat(pick+"\n", 9)
	}
	for want, text := range map[string]string{
		"line 7: t and err must be in seconds": file(0, "2 1 34"), "line 7: s and g must be numbers of points": file(0, "1 0 0.03"),
		"from the records' stations": file(500, "2 1 0.03"), "counts 9 picks, but the file ends after 8": strings.TrimSuffix(file(0, "2 1 0.03"), "2 1 0.03\n"),
		"line 1: pyGIMLi's format has the number of points here": "x,t\n1,2\n", "from 1 to 20000 points": "9999999999\n",
	} {
		if _, err := place(text, line(0)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzReadFile(f *testing.F) {
	text, _ := written(f, line(15))
	f.Add(text)
	f.Fuzz(func(t *testing.T, text string) {
		picks, err := place(text, &fieldsurvey.Survey{})
		if err == nil && slices.ContainsFunc(picks.All, func(p arrivals.Pick) bool { return !(p.Time > 0 && p.Error > 0 && p.Offset() > 0) }) {
			t.Errorf("got %v", picks.All)
		}
	})
}
