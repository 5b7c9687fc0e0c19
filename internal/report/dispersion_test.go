package report

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
)

// The records are a sum over wavenumbers, and owe nothing to the search for modes.
func TestSpectra_haveTheirRidgeOnTheFundamental(t *testing.T) {
	site := fitted.Line(24, 2, [3]float64{6, 180, 25}, [3]float64{0, 300, 30})
	spectra := (&records.Set{Survey: fitted.On(t, site)}).Spectra()
	if len(spectra) != 3 || spectra[0].Wavelengths != (stats.Range{4, 46}) || spectra[0].X != nil || !(math.Abs(*spectra[2].X-23) <= 1e-9) {
		t.Fatalf("got %d images, the first for waves of %v m", len(spectra), spectra[0].Wavelengths)
	}
	for _, s := range spectra {
		for _, frequency := range []float64{20, 30, 40} {
			row := floats.NearestIdx(floats.LogSpan(make([]float64, len(s.Strengths)), s.Frequencies[0], s.Frequencies[1]), frequency)
			strengths := s.Strengths[row]
			ridge := s.Velocities[0] + s.Velocities.Span()*float64(slices.Index(strengths, 255))/float64(len(strengths)-1)
			// The image's steps are 2.5 % of the speed.
			if want := site.Ground().Modes(frequency, false, 1)[0]; !(math.Abs(ridge/want-1) <= 0.04) {
				t.Errorf("%s at %g Hz: the ridge is at %.0f m/s, and the mode at %.0f", s.Name, frequency, ridge, want)
			}
		}
	}
}

func TestModes_ofAHalfSpaceAreItsRayleighWave(t *testing.T) {
	const rayleigh = 0.9194 // of Vs, for a Poisson's ratio of ¼
	vp := 200 * math.Sqrt(3)
	slab := layered.Slab{Vs: [2]float64{200, 200}, Vp: [2]float64{vp, vp}, Density: 1800, Q: math.Inf(1)}
	half := ground.Profile{slab}
	modes := layeredGround{layers: half, sample: []ground.Profile{half.Scaled(0.9), half, half.Scaled(1.1)}}.modes(stats.Range{5, 50}, false)
	for k, factor := range []float64{1, 0.9, 1.1} {
		speeds, want := modes[0].Velocities[k], 200*rayleigh*factor
		if len(speeds) == 0 || !(math.Abs(slices.Min(speeds)/want-1) <= 0.003 && math.Abs(slices.Max(speeds)/want-1) <= 0.003) {
			t.Errorf("got %.1f, want %.1f", speeds, want)
		}
	}
	if modes[1].Frequencies != nil {
		t.Errorf("it has a higher mode at %v Hz", modes[1].Frequencies)
	}
}

func TestModuli(t *testing.T) {
	g0 := shearModulus(stats.Interval{Value: 200, Low: 200, High: 200}, 1900)
	if !(math.Abs(g0.Value-76) <= 1e-9 && g0.Low < 70 && g0.High > 82) {
		t.Errorf("G0 is %+v, and should allow for the density", g0)
	}
	for ratio, want := range map[float64]float64{math.Sqrt(3): 0.25, 2: 1.0 / 3, 1.2: 0} {
		if got := (layeredGround{}).poisson(ratio, stats.Range{}); !(math.Abs(got.Value-want) <= 1e-12) || got.High != 0 {
			t.Errorf("for a Vp/Vs of %g, got %+v", ratio, got)
		}
	}
	l := layeredGround{resolved: 10, sample: []ground.Profile{{{Thickness: 1, Vs: [2]float64{200, 200}, Vp: [2]float64{400, 400}}}}}
	byDispersion := l.poisson(2, stats.Range{1, 2})
	l.measuresVp = true
	if seen, deep := l.poisson(2, stats.Range{1, 2}), l.poisson(2, stats.Range{10, 11}); !(seen.High < 0.4) || deep.High != 0.5 || byDispersion != deep {
		t.Errorf("got %+v where Vp is measured, %+v below that, and %+v from dispersion alone", seen, deep, byDispersion)
	}
}
