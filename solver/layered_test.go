package solver_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

var layerings = flag.Int("layerings", 5, "the number of random layerings on which waves must die away")

// randomLayering has two to five layers in any order of stiffness. Most have a water table, a third are elastic, and some slope.
func randomLayering(seed uint64) problem.Problem {
	random := rand.New(rand.NewPCG(seed, 13))
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, random.Float64()) }
	const depth, highestRatio = 10.5, 15 // m, and Vp/Vs
	p := problem.Problem{
		Domain: problem.Domain{X: problem.Range{0, 6}, Y: problem.Range{0, 3}, Depth: depth, ElementSize: 1.5, Order: 2, PML: problem.PML{Alpha: 5, Exponent: 2}},
		Shots:  []problem.Shot{{Name: "a", Point: &problem.Point{At: [2]float64{1.3, 1.6}, Force: 1e4}}},
		Receivers: problem.Receivers{
			Grid: &problem.ReceiverGrid{X: problem.Range{0, 6}, Y: problem.Range{0, 3}, Spacing: 1.5}, Quantity: problem.Velocity,
		},
		Stages: []problem.Stage{{Pulse: problem.Pulse{Name: "p", Ricker: &problem.Ricker{Center: 0.08, Frequency: 18}}, Duration: 3}},
	}
	p.Domain.PML.Thickness = []float64{7.5, 6, 4.5, 6}[seed%4]
	if seed%4 == 3 {
		p.Domain.Order, p.Domain.ElementSize, p.Domain.Depth = 4, 3, 12
	}
	if seed%3 != 0 {
		p.Attenuation = &problem.Attenuation{Q: between(8, 100)}
	}
	if seed%7 >= 4 { // a ridge across the box, on a slope along it
		p.Domain.Surface = &problem.Surface{X: []float64{0, 2.25, 6}, Y: []float64{0, 3}, Elevation: []float64{0, 1.5, -0.5, 1, 2.5, 0.5}}
	}
	count := 2 + random.IntN(4)
	firstWet := random.IntN(count + 2)
	speeds, ratios, densities := problem.Range{80, 800}, problem.Range{1.6, 2.6}, problem.Range{1300, 2300}
	if seed%5 == 4 { // mild contrasts, which get a weaker cure
		ratio := between(1.6, 5)
		speeds, ratios, densities, firstWet = problem.Range{120, 120 * between(1.1, 3)}, problem.Range{ratio, ratio}, problem.Range{1800, 1900}, count
	}
	for k, top := 0, 0.0; k < count; k++ {
		vs := between(speeds[0], speeds[1])
		vp := vs * between(ratios[0], ratios[1])
		if k >= firstWet {
			vp = max(vp, min(1500, highestRatio*vs))
		}
		p.Initial.Layers = append(p.Initial.Layers, problem.Level{Depth: top, Material: problem.FromSpeeds(vs, vp, between(densities[0], densities[1]))})
		top += between(0.8, (depth-1)/float64(count-1))
	}
	return p
}

func TestSimulate_diesAwayOnAnyLayering(t *testing.T) {
	for seed := range uint64(*layerings) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			p := randomLayering(seed)
			var energy [3]float64 // of the surface's motion in each second; in less, two slow modes can beat
			err := join(t, 1).Simulate(t.Context(), p, 0, func(g solver.Gather) error {
				for _, trace := range g.Traces {
					for n, velocity := range trace.Samples {
						energy[n*len(energy)/len(trace.Samples)] += velocity * velocity
					}
				}
				return nil
			})
			if err != nil {
				t.Fatalf("%+v with %+v: %v", p.Initial.Layers, p.Attenuation, err)
			}
			floats.Scale(1/energy[0], energy[:])
			t.Logf("seed %d: energy %.1e", seed, energy)
			// A velocity is a difference of displacements over a very short step, which magnifies their rounding to about this.
			const rounding = 1e-10
			if !(energy[1] < 1 && energy[2] < max(energy[1], rounding)) {
				t.Errorf("the energy rises on %+v with %+v", p.Initial.Layers, p.Attenuation)
			}
		})
	}
}
