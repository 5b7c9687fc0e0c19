package survey

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func TestHighestFrequency_agreesWithTheSpectrum(t *testing.T) {
	for name, p := range map[string]problem.Pulse{
		"Gaussian": {Gaussian: &problem.Gaussian{Center: 0.2, Width: math.Sqrt(0.0014)}},
		"Ricker":   {Ricker: &problem.Ricker{Center: 0.2, Frequency: 12}},
		"sweep":    {Sweep: &problem.Sweep{StartFrequency: 5, EndFrequency: 30, Duration: 2, Taper: 0.2}},
	} {
		sampled := problem.Pulse{Samples: &problem.Samples{Interval: 1e-3, Values: Sample(p, 1e-3, 4000)}}
		if formula, spectrum := HighestFrequency(p), HighestFrequency(sampled); !(math.Abs(formula/spectrum-1) <= 0.1) {
			t.Errorf("%s: %v Hz by formula, %v Hz by its spectrum", name, formula, spectrum)
		}
		if got, want := Sample(sampled, 3e-4, 2000), Sample(p, 3e-4, 2000); !(floats.Distance(got, want, math.Inf(1)) <= 1e-4) {
			t.Errorf("%s: its samples interpolate badly", name)
		}
	}
}

func TestLoad_keepsForceAndMoment(t *testing.T) {
	m := mesh.Mesh{Origin: [3]float64{-4, -4}, ElementSize: 2, Order: 4, Elements: [3]int{4, 4, 1}}
	for name, shot := range map[string]problem.Shot{
		"point": {Point: &problem.Point{At: [2]float64{0.7, -1.1}, Force: 600}},
		"patch": {Patch: &problem.Patch{X: problem.Range{-0.8, 2.2}, Y: problem.Range{-2.1, -0.1}, Pressure: 100}},
	} {
		got := make([]float64, 3)
		for _, tap := range Load(m, shot) {
			floats.AddScaled(got, tap.Weight, []float64{1, m.Coordinates(0)[tap.X], m.Coordinates(1)[tap.Y]})
		}
		if want := []float64{600, 600 * 0.7, 600 * -1.1}; !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestTraces_numbersPointsThenGrid(t *testing.T) {
	r := problem.Receivers{
		Points: [][2]float64{{9, 9}}, Components: []problem.Component{problem.Z},
		Grid: &problem.ReceiverGrid{X: problem.Range{0, 0.3}, Y: problem.Range{1, 1.15}, Spacing: 0.1},
	}
	traces := Traces(r)
	if len(traces) != 9 || traces[0].At != r.Points[0] || traces[6].Receiver != 7 || !floats.EqualApprox(traces[6].At[:], []float64{0.1, 1.1}, 1e-12) {
		t.Errorf("got %+v", traces)
	}
}

func TestNoise_isSeededAndHasItsLevel(t *testing.T) {
	noisy := func(seed int64, shot int, highest float64) []float64 {
		trace := slices.Repeat([]float64{-2}, 1<<15)
		NewNoise(seed, 0, shot, len(trace), 1e-3, highest).Add(trace, 0.1)
		return trace
	}
	if first := noisy(1, 0, 20); !slices.Equal(first, noisy(1, 0, 20)) || slices.Equal(first, noisy(2, 0, 20)) || slices.Equal(first, noisy(1, 1, 20)) {
		t.Error("noise must depend on the seed and the shot, and on nothing else")
	}
	// The filter passes 1.875 times the highest frequency's worth of the 500 Hz.
	for highest, want := range map[float64]float64{1000: 0.2, 20: 0.2 * math.Sqrt(1.875*20/500)} {
		if got := stat.StdDev(noisy(1, 0, highest), nil); !(math.Abs(got/want-1) <= 0.05) {
			t.Errorf("up to %v Hz: the deviation is %v, want %v", highest, got, want)
		}
	}
}

func TestNoise_hasItsLevelInTheBandAtAnyTimeStep(t *testing.T) {
	band := problem.Range{10, 30}
	for _, dt := range []float64{2e-3, 1e-3, 1e-4} {
		clean := make([]float64, int(4/dt))
		for n := range clean { // the stronger tone lies outside the band
			clean[n] = 3*math.Sin(2*math.Pi*20*float64(n)*dt) + 10*math.Sin(2*math.Pi*60*float64(n)*dt)
		}
		noise := slices.Clone(clean)
		NewNoise(1, 0, 0, len(clean), dt, 70).AddInBand(noise, 0.2, band)
		floats.Sub(noise, clean)
		fft, power := fourier.NewFFT(len(noise)), 0.0
		for k, c := range fft.Coefficients(nil, noise) {
			if f := fft.Freq(k) / dt; f >= band[0] && f <= band[1] {
				power += 2 * math.Pow(cmplx.Abs(c)/float64(len(noise)), 2)
			}
		}
		if want := 0.2 * 3 / math.Sqrt2; !(math.Abs(math.Sqrt(power)/want-1) <= 0.02 && math.Abs(stat.StdDev(noise, nil)/want-1) <= 0.02) {
			t.Errorf("at %g s: %.4f in the band and %.4f in all, want %.4f", dt, math.Sqrt(power), stat.StdDev(noise, nil), want)
		}
	}
}
