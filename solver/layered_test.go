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

var layerings = flag.Int("layerings", 4, "the number of random layerings on which waves must die away")

// randomLayering has two to five layers in any order of stiffness. Most have a water table, and a third are elastic.
func randomLayering(seed uint64) problem.Problem {
	random := rand.New(rand.NewPCG(seed, 13))
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, random.Float64()) }
	const depth, highestRatio = 10, 15 // m, and Vp/Vs
	p := problem.Problem{
		Domain: problem.Domain{X: problem.Range{0, 6}, Y: problem.Range{0, 4}, Depth: depth, ElementSize: 1, Order: 2, PML: problem.PML{Alpha: 5, Exponent: 2}},
		Shots:  []problem.Shot{{Name: "a", Point: &problem.Point{At: [2]float64{1.3, 1.6}, Force: 1e4}}},
		Receivers: problem.Receivers{
			Grid: &problem.ReceiverGrid{X: problem.Range{0, 6}, Y: problem.Range{0, 4}, Spacing: 2}, Quantity: problem.Velocity,
		},
		Stages: []problem.Stage{{Pulse: problem.Pulse{Name: "p", Ricker: &problem.Ricker{Center: 0.08, Frequency: 18}}, Duration: 3}},
	}
	if seed%4 == 3 {
		p.Domain.Order, p.Domain.ElementSize = 4, 2
	}
	if seed%3 != 0 {
		p.Attenuation = &problem.Attenuation{Q: between(8, 100)}
	}
	count := 2 + random.IntN(4)
	firstWet := random.IntN(count + 2)
	for k, top := 0, 0.0; k < count; k++ {
		vs := between(80, 800)
		vp := vs * between(1.6, 2.6)
		if k >= firstWet {
			vp = max(vp, min(1500, highestRatio*vs))
		}
		p.Initial.Layers = append(p.Initial.Layers, problem.Level{Depth: top, Material: problem.FromSpeeds(vs, vp, between(1300, 2300))})
		top += between(0.8, (depth-1)/float64(count-1))
	}
	return p
}

// The published PML amplifies guided waves on about half of these.
func TestSimulate_diesAwayOnAnyLayering(t *testing.T) {
	for seed := range uint64(*layerings) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			p := randomLayering(seed)
			var energy [6]float64 // of the surface's motion, in each half second
			err := join(t, 1).Simulate(t.Context(), p, 0, func(g solver.Gather) error {
				for _, trace := range g.Traces {
					for n, velocity := range trace.Samples {
						energy[n*len(energy)/len(trace.Samples)] += velocity * velocity
					}
				}
				return nil
			})
			if err != nil {
				t.Fatalf("%+v: %v", p.Initial.Layers, err)
			}
			floats.Scale(1/energy[0], energy[:])
			t.Logf("energy %.1e", energy)
			// A velocity is a difference of displacements over a very short step, which magnifies their rounding to about this.
			const rounding = 1e-10
			for k := 2; k < len(energy); k++ { // a second apart, since two modes can beat
				if !(energy[k] < max(energy[k-2], rounding)) {
					t.Errorf("the energy rises on %+v with %+v", p.Initial.Layers, p.Attenuation)
				}
			}
		})
	}
}
