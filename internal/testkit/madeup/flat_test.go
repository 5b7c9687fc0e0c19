package madeup

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

func soil(thickness, vs, vsBottom float64) FlatLayer {
	return FlatLayer{Thickness: thickness, Vs: vs, VsBottom: vsBottom, Vp: 2 * vs, VpBottom: 2 * vsBottom, Density: 1800, Q: 20}
}

func mustRecord(t *testing.T, f Flat) [][]seismic.Trace {
	t.Helper()
	shots, err := f.Record()
	if err != nil {
		t.Fatal(err)
	}
	return shots
}

func TestFlat_knowsItsVs30AndRock(t *testing.T) {
	for name, c := range map[string]struct {
		layers     []FlatLayer
		vs30, rock float64
	}{
		"thin soil":      {[]FlatLayer{soil(1.5, 140, 0), soil(3.5, 800, 0), soil(0, 1500, 0)}, 30 / (1.5/140 + 3.5/800 + 25.0/1500), 1.5},
		"frozen crust":   {[]FlatLayer{soil(1, 1200, 0), soil(0, 200, 0)}, 30 / (1.0/1200 + 29.0/200), 0},
		"crust and rock": {[]FlatLayer{soil(1, 1200, 0), soil(34, 200, 0), soil(0, 900, 0)}, 30 / (1.0/1200 + 29.0/200), 35},
		// Vs doubles every 10 or 30 m, and the time through each doubling is that depth over 2·ln 2 times its first Vs.
		"gradient on a half-space": {[]FlatLayer{soil(10, 150, 300)}, 30 / (10/(300*math.Ln2) + 20.0/300), 0},
		"gradient into rock":       {[]FlatLayer{soil(60, 180, 720)}, 360 * math.Ln2, 30},
	} {
		f := Flat{Layers: c.layers}
		if !(math.Abs(f.Vs30()-c.vs30) < 1e-9 && math.Abs(f.RockDepth()-c.rock) < 1e-9) {
			t.Errorf("%s: Vs30 is %g and rock at %g, want %g and %g", name, f.Vs30(), f.RockDepth(), c.vs30, c.rock)
		}
	}
}

// One seed gives both the same flaws. They differ by the mesh, the model of loss, and the 2 % by which a Site's Vs wavers.
func TestFlat_recordsWhatThe3DSolverDoes(t *testing.T) {
	site := Site{Seed: 4, Q: 20, Spacing: 2, Layers: []Layer{{Vs: 200, DryRatio: 2, Density: 1800}}}
	site.Line(6, 2)
	want, err := site.Record(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	f := Flat{Seed: site.Seed, Spacing: site.Spacing, Layers: []FlatLayer{soil(0, 200, 0)}}
	_, f.Highest = site.problem(site.Shots, site.Receivers)
	f.Line(6, 2)
	for k, got := range mustRecord(t, f)[0] {
		w := want[0][k]
		difference := floats.Distance(got.Samples[:len(w.Samples)], w.Samples, 2) / floats.Norm(w.Samples, 2)
		if t.Logf("channel %d: %.1f %%", k+1, 100*difference); !(difference <= 0.1) {
			t.Error("that is over 10 %")
		}
		if got.Samples, w.Samples = nil, nil; !reflect.DeepEqual(got, w) {
			t.Errorf("the header is %+v, want %+v", got, w)
		}
	}
}

// added returns the first shot of a quiet site, and what an edit adds to it.
func added(t *testing.T, edit func(*Flat)) (ground, extra []seismic.Trace) {
	t.Helper()
	f := Flat{Seed: 1, Spacing: 2, Layers: []FlatLayer{soil(4, 150, 0), soil(0, 250, 0)}}
	f.Line(24, 1)
	ground = mustRecord(t, f)[0]
	edit(&f)
	extra = mustRecord(t, f)[0]
	for k := range extra {
		floats.Sub(extra[k].Samples, ground[k].Samples)
	}
	return ground, extra
}

func TestFlat_addsAnAirWave(t *testing.T) {
	ground, air := added(t, func(f *Flat) { f.Air = AirWave{Speed: 330, Strength: 3} })
	const middle = 9 // 23 m from the blow
	strength := floats.Norm(air[middle].Samples, 2) / floats.Norm(ground[middle].Samples, 2)
	speed := 46 / (air[0].Interval * float64(floats.MaxIdx(air[23].Samples)-floats.MaxIdx(air[0].Samples)))
	// The blow's bounce adds to the two waves differently, and a sample is 0.6 % of the travel time.
	if !(math.Abs(strength/3-1) <= 0.3 && math.Abs(speed/330-1) <= 0.01) {
		t.Errorf("it is %.2f times as strong as the ground's, at %.0f m/s", strength, speed)
	}
}

func TestFlat_addsHum(t *testing.T) {
	ground, hum := added(t, func(f *Flat) { f.Hum = Hum{Frequency: 60, Strength: 2} })
	var amplitudes, levels []float64
	for k, trace := range hum {
		var sum complex128
		for n, sample := range trace.Samples {
			sum += cmplx.Rect(sample, 2*math.Pi*60*float64(n)*trace.Interval)
		}
		amplitudes = append(amplitudes, cmplx.Abs(sum)*math.Sqrt(2/float64(len(trace.Samples))))
		levels = append(levels, floats.Norm(ground[k].Samples, 2))
	}
	slices.Sort(amplitudes)
	// The median of 24 channels scatters by 18 %.
	if strength := amplitudes[len(amplitudes)/2] / slices.Min(levels); !(strength > 1.3 && strength < 3) {
		t.Errorf("at 60 Hz it is %.2f times as strong as the weakest trace", strength)
	}
}

func TestFlat_givesASurvey(t *testing.T) {
	f := Flat{Spacing: 1.5, Noise: 0.1, Layers: []FlatLayer{soil(2, 150, 200), soil(0, 900, 0)}}
	f.Line(12, 3)
	survey, err := f.Survey()
	if err != nil {
		t.Fatal(err)
	}
	if len(survey.Shots) != 3 || survey.Shots[1].Name != "shot2" || len(survey.Shots[1].Traces) != 12 || survey.Spacing() != 1.5 {
		t.Errorf("got %d shots, and a spacing of %g m", len(survey.Shots), survey.Spacing())
	}
	f.Shots[0] = 3
	if _, err := f.Survey(); err == nil {
		t.Error("a shot on a geophone is accepted")
	}
}

// Vs wavers by 2 % about each layer's, which mostly cancels.
func TestSite_knowsItsVs30(t *testing.T) {
	site := Site{Spacing: 2, Layers: []Layer{{Vs: 100}, {Top: 5, Vs: 500}}}
	site.Line(12, 2)
	if got := site.Vs30(); !(math.Abs(got/300-1) <= 0.01) {
		t.Errorf("got %g m/s, want 300", got)
	}
}
