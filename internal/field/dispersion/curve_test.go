package dispersion

import (
	"math"
	"math/rand"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

// mode gives a wave's phase velocity and amplitude at a frequency.
type mode func(frequency float64) (velocity, amplitude float64)

func hammer(f float64) float64 { return f * f * math.Exp(-f*f/625) / 625 }

// synthesise sums cosines for 24 receivers 2 m apart, over 1 s, with white noise that starts 0.5 s earlier.
func synthesise(noise float64, modes ...mode) Gather {
	random := rand.New(rand.NewSource(1))
	gather := Gather{Interval: 2e-3}
	for i := range 24 {
		record := make([]float64, 750)
		for n := range record {
			record[n] = noise * random.NormFloat64()
		}
		gather.Traces = append(gather.Traces, Trace{Offset: 6 + 2*float64(i), Noise: record[:250], Samples: record[250:]})
	}
	for _, m := range modes {
		for f := 1.0; f < 90; f++ {
			velocity, amplitude := m(f)
			for _, trace := range gather.Traces {
				for n := range trace.Samples {
					trace.Samples[n] += amplitude * math.Cos(2*math.Pi*f*(float64(n)*gather.Interval-0.08-trace.Offset/velocity))
				}
			}
		}
	}
	return gather
}

func falling(f float64) (velocity, amplitude float64) { return 160 + 200*math.Exp(-f/15), hammer(f) }

// highestPeak has no coherence if there is no peak between the two velocities.
func highestPeak(gathers []Gather, frequency, slowest, fastest float64) (best Pick) {
	for _, peak := range newSlice(gathers, frequency, 0).peaks(slowest, fastest, fineStep) {
		if peak.Coherence > best.Coherence {
			best = peak
		}
	}
	return best
}

func TestPeaks(t *testing.T) {
	gathers := []Gather{synthesise(0, falling)}
	for _, f := range []float64{10, 25, 50} {
		want, _ := falling(f)
		if got := highestPeak(gathers, f, 120, 400); !(math.Abs(got.Velocity/want-1) <= 1e-4 && math.Abs(got.Coherence-1) <= 1e-7) {
			t.Errorf("got %+v, want %v", got, want)
		}
	}
	if got := highestPeak(gathers, 10, 200, 230); got.Coherence != 0 {
		t.Errorf("a range without a peak gives %+v", got)
	}
}

func TestMeasure_staysOnTheFundamentalMode(t *testing.T) {
	higher := func(f float64) (float64, float64) { return 340, 2 * hammer(f) * math.Exp(-(f-35)*(f-35)/8) }
	curve, err := Measure([]Gather{synthesise(0.1, falling, higher)})
	if err != nil {
		t.Fatal(err)
	}
	for f := 10.0; f <= 50; f++ {
		// The other mode's side lobes shift the peak by up to a few per cent; a jump to it would be 90 %.
		want, _ := falling(f)
		if got, ok := curve.At(f); !ok || !(math.Abs(got/want-1) <= 0.03) {
			t.Errorf("%v Hz: got %v, want %v", f, got, want)
		}
	}
}

func TestMeasure_thinsALargeSurvey(t *testing.T) {
	gather := synthesise(0.1, falling)
	gather.Traces = slices.Repeat(gather.Traces, 100)
	curve, err := Measure(slices.Repeat([]Gather{gather}, 500))
	want, _ := falling(20)
	if got, _ := curve.At(20); err != nil || !(math.Abs(got/want-1) <= 0.01) {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
}

func TestMeasure_refusals(t *testing.T) {
	few := synthesise(0, falling)
	few.Traces = few.Traces[:5]
	for name, c := range map[string]struct {
		gather Gather
		want   string
	}{
		"few traces": {few, "at least 6 traces of one kind"},
		"noise":      {synthesise(1), "no surface wave is coherent"},
		"silence":    {synthesise(0), "no surface wave is coherent"},
	} {
		if _, err := Measure([]Gather{c.gather}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestBand_followsTheStrongestModeAndNarrowsInNoise(t *testing.T) {
	higher := func(f float64) (float64, float64) { return 340, 3 * hammer(f) * math.Exp(-(f-35)*(f-35)/30) }
	quiet, err := Band([]Gather{synthesise(0.05, falling, higher)}, 0)
	if got, _ := quiet.At(35); err != nil || !(math.Abs(got/340-1) <= 0.03) {
		t.Fatalf("got %v, %v", got, err)
	}
	noisy, err := Band([]Gather{synthesise(2, falling, higher)}, 0)
	if err != nil || !(noisy[len(noisy)-1].Frequency < quiet[len(quiet)-1].Frequency) || len(noisy) >= len(quiet) {
		t.Errorf("got %v, %v with noise, and %v without", noisy, err, quiet)
	}
}

func wghs(t *testing.T, patterns ...string) []Gather {
	t.Helper()
	fsys := os.DirFS(filepath.Join(fielddata.Dir(t), "survey_wghs"))
	survey, err := fieldsurvey.Load(fsys, fieldsurvey.Options{Records: []fieldsurvey.Records{{Files: patterns}}})
	if err != nil {
		t.Fatal(err)
	}
	return FromSurvey(survey)
}

// The values come from a separate phase-shift analysis of the first 0.7 s, rounded to 1 m/s, at 15, 20, 30 and 40 Hz.
func TestPeaks_wghsShots(t *testing.T) {
	for pattern, velocities := range map[string][4]float64{
		"1[1-5].dat": {207, 202, 186, 183},
		"3[1-5].dat": {201, 196, 189, 184},
	} {
		gathers := []Gather{wghs(t, pattern)[0].Until(0.7)}
		for i, f := range []float64{15, 20, 30, 40} {
			if got := highestPeak(gathers, f, 140, 300).Velocity; !(math.Abs(got/velocities[i]-1) <= 0.01) {
				t.Errorf("%s, %v Hz: got %v, want %v", pattern, f, got, velocities[i])
			}
		}
	}
}

func TestBand_matchesThePublishedCurveOfWGHS(t *testing.T) {
	curve, err := Band(wghs(t, "*.dat"), 0)
	if err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(filepath.Join(fielddata.Dir(t), "survey_wghs", "published_dispersion.csv"))
	if err != nil {
		t.Fatal(err)
	}
	_, rows, err := table.ReadNumbers("published", data)
	if err != nil {
		t.Fatal(err)
	}
	var published Curve
	for _, row := range rows {
		published = append(published, Pick{Frequency: row[0], Velocity: row[1]})
	}
	for _, f := range []float64{15, 20, 25, 30, 35, 40} {
		want, _ := published.At(f)
		if got, _ := curve.At(f); !(math.Abs(got/want-1) <= 0.03) {
			t.Errorf("%v Hz: got %.1f m/s, want %.1f", f, got, want)
		}
	}
}
