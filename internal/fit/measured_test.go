package fit_test

import (
	"math/rand/v2"
	"testing"
	"testing/fstest"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/noise"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

func noiseOn(t *testing.T, f madeup.Flat) *noise.Noise {
	t.Helper()
	array, files := madeup.Array{Stations: madeup.Triangles(4, 12), Minutes: 5, Sector: 360, Local: 0.1}, fstest.MapFS{}
	for name, data := range array.Files(array.Listen(f)) {
		files[name] = &fstest.MapFile{Data: data}
	}
	n, err := noise.Read(files, []string{"."})
	if err != nil || n.Curve == nil {
		t.Fatal(err, n)
	}
	return n
}

func curvesOf(f madeup.Flat) []dispersion.Given {
	curves := []dispersion.Given{{}, {Love: true}, {Mode: 1}}
	for k, c := range curves {
		for frequency := 10.0 + 25*float64(c.Mode); frequency < 60; frequency *= 1.2 {
			velocity := f.Ground().Modes(frequency, c.Love, 2)[c.Mode]
			curves[k].Points = append(curves[k].Points, dispersion.GivenPoint{Frequency: frequency, Velocity: velocity, Error: 0.02})
		}
	}
	return curves
}

// arrivalsOn has the times that a ground gives from both ends of the spread.
func arrivalsOn(m ground.Model) measured.Term {
	picks := arrivals.Picks{Trigger: 1e-3}
	for _, x := range []float64{-3, 33} {
		for _, at := range m.Scales.Receivers {
			picks.All = append(picks.All, arrivals.Pick{Source: fieldsurvey.Point{x, 0}, At: at, Time: 0.02, Error: 1e-3})
		}
	}
	for shot, curve := range measured.OfArrivals(picks, &fieldsurvey.Survey{}, m.Scales).Compare(m).Curves {
		for k, time := range curve.Computed {
			picks.All[shot*len(curve.Computed)+k].Time = time
		}
	}
	return measured.OfArrivals(picks, &fieldsurvey.Survey{}, m.Scales)
}

// graded stiffens with depth. In uniform layers the first wave changes its path at the least nudge.
func graded(m ground.Model) ground.Model {
	m = m.Clone()
	for k := range m.Layers {
		m.Layers[k].Increase = 1.3
	}
	return m
}

func TestMeasuredTerm_givesItsCurvature(t *testing.T) {
	s := &scales.Scales{Band: stats.Range{10, 40}, Wavelengths: stats.Range{4, 30}, Spacing: 2}
	m, unknowns := ground.Prior{Scales: s}.Unknowns(truth(s))
	checkCurvature(t, measured.OfCurves(curvesOf(site(madeup.AirWave{}))), m, unknowns, randomStep(rand.New(rand.NewPCG(1, 2)), len(unknowns), 1))
}

func TestDissent_namesDataThatDisagree(t *testing.T) {
	waveforms, s := waveformsOf(t, site(madeup.AirWave{}))
	for factor, want := range map[float64]bool{1: false, 1.3: true} {
		curves := curvesOf(site(madeup.AirWave{}))[:1]
		for k := range curves[0].Points {
			curves[0].Points[k].Velocity *= factor
		}
		o := fit.Objective{Prior: ground.Prior{Scales: s}, Terms: []fit.Term{waveforms, measured.OfCurves(curves)}, Workers: fit.Workers{Context: t.Context()}}
		own := o.Dissent(o.Reweighted(truth(s)).Refined(truth(s)))
		if own[0].Layers != nil || (own[1].Layers != nil) != want {
			t.Errorf("with a curve %g times too fast, the grounds of dissent are %v", factor, own)
		}
	}
}
