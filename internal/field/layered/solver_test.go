package layered

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// The two programs share no code, and even model loss differently.
func TestRespond_agreesWithTheSpectralElements(t *testing.T) {
	const h, damping, force = 2.0, 12.0, 1e3
	// The mesh has one material at each node, and so no jump. Here soil turns to rock within one element.
	change := Slab{h, [2]float64{170, 260}, [2]float64{340, 780}, 1800, 25}
	g := Ground{Reference: 20, Slabs: []Slab{{2 * h, [2]float64{170, 170}, [2]float64{340, 340}, 1800, change.Q}, change}}
	var profile []problem.Level
	for _, place := range floats.Span(make([]float64, 101), 0, 1) {
		at := func(ends [2]float64) float64 { return ends[0] * math.Pow(ends[1]/ends[0], place) }
		profile = append(profile, problem.Level{Depth: (2 + place) * h, Material: problem.FromSpeeds(at(change.Vs), at(change.Vp), change.Density)})
	}
	offsets, pulse := []float64{5, 8, 11, 14, 17}, problem.Ricker{Center: 0.09, Frequency: 15}
	p := problem.Problem{
		Domain:      problem.Domain{X: problem.Range{-h, 9 * h}, Y: problem.Range{-2 * h, 2 * h}, Depth: 3 * h, ElementSize: h, Order: 4, PML: problem.PML{Thickness: 4 * h, Alpha: 5, Exponent: 2}},
		Initial:     problem.Model{Profile: profile},
		Attenuation: &problem.Attenuation{Q: change.Q, Band: problem.Range{10, 40}},
		Shots:       []problem.Shot{{Name: "a", Point: &problem.Point{Force: force}, Direction: [3]float64{0.48, 0.64, 0.6}}},
		Stages:      []problem.Stage{{Pulse: problem.Pulse{Name: "p", Ricker: &pulse}, Duration: 0.4}},
	}
	var list []Reading
	for _, r := range offsets {
		p.Receivers.Points = append(p.Receivers.Points, [2]float64{r, 0})
		list = append(list, Reading{{Offset: r, Crossed: 0.6, Radial: 0.48}}, Reading{{Offset: r, Transverse: 0.64}}, Reading{{Offset: r, Vertical: -0.6, Crossed: 0.48}})
	}
	pool, err := solver.Join(solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()
	var gather solver.Gather
	if err := pool.Simulate(t.Context(), p, 0, func(g solver.Gather) error { gather = g; return nil }); err != nil {
		t.Fatal(err)
	}
	// By Parseval's theorem this is the L2 difference of each trace, after both have been damped.
	errors, energies := make([]float64, len(list)), make([]float64, len(list))
	for frequency := 2.0; frequency <= 60; frequency += 2 {
		var load complex128
		want := make([]complex128, len(list))
		for k := range gather.Traces[0].Samples {
			time := float64(k) * gather.Interval
			a, factor := math.Pi*pulse.Frequency*(time-pulse.Center), cmplx.Exp(complex(-damping*time, -2*math.Pi*frequency*time))
			load += scale(force*(1-2*a*a)*math.Exp(-a*a), factor)
			for n, trace := range gather.Traces {
				want[n] += scale(trace.Samples[k], factor)
			}
		}
		for n, got := range respond(Sampling{Frequency: frequency, Damping: damping, Slowest: 110, Readings: list}, g)[0].Motion {
			errors[n] += math.Pow(cmplx.Abs(load*got-want[n]), 2)
			energies[n] += math.Pow(cmplx.Abs(want[n]), 2)
		}
	}
	for n, r := range list {
		e := math.Sqrt(errors[n] / energies[n])
		if t.Logf("%+v: %.2f %%", r, 100*e); !(e <= 0.01) {
			t.Error("that is over 1 %")
		}
	}
}
