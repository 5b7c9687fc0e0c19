package wave

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// wideSite has one load and a few receivers, in far more ground than their waves need.
func wideSite(seed uint64, order int) site {
	s := roughSite(seed, order, [3]int{72 / order, 48 / order, 60 / order}, 4/order+1, 45*order)
	s.Path, s.shot.Load = kernel.Available()[0], mesh.Channel{{X: 9, Y: 14, Z: 3, Component: 2, Weight: 1}}
	s.shot.Receivers = []mesh.Channel{{{X: 20, Y: 11, Component: 2, Weight: 1}}, {{X: 17, Y: 2, Z: 7, Weight: 1}}}
	for half := range s.shot.Pulse {
		s.shot.Pulse[half] = 1e3 * math.Exp(-math.Pow(float64(half-30*order)/float64(10*order), 2))
	}
	return s
}

func TestCones_changeOnlyRounding(t *testing.T) {
	lossy := wideSite(2, 2).stabilized().shaped(func(x, y float64) float64 { return x/3 - y/4 })
	lossy.Attenuation, lossy.TimeStep = ConstantQ(20, 10, 60), 0.9*lossy.TimeStep
	for name, s := range map[string]site{"order 2": wideSite(1, 2), "a lossy slope": lossy, "order 4": wideSite(3, 4)} {
		whole := wholeTape(s, 4)
		wantTraces, wantGradient := s.solve(t, s.solver(t, oneBlock, whole))
		s.shot.Fastest = math.Sqrt((1.5e8 + 2*1.2e8) / 1800)
		if share := SweptShare(s.Scheme, s.config(t, oneBlock, whole).Decomposition, s.shot); share > 0.6 {
			t.Errorf("%s: %.2f of the mesh is swept", name, share)
		}
		solver := s.solver(t, oneBlock, whole)
		traces, gradient := s.solve(t, solver)
		checkClose(t, name+", traces", traces, wantTraces, 5e-6)
		checkClose(t, name+", gradient", gradient, wantGradient, 1e-5)

		// What a solve leaves in the ground that it skips must not reach the next.
		if again, gradientAgain := s.solve(t, solver); !slices.Equal(again, traces) || !slices.Equal(gradientAgain, gradient) {
			t.Errorf("%s: a second solve differs", name)
		}
		for _, threads := range [][2]int{{1, 3}, {4, 2}} {
			splitTraces, splitGradient := s.solve(t, s.solver(t, threads, tape.Tape{Stride: 4, Slots: 8, Replay: true, Restarts: 1}))
			checkClose(t, fmt.Sprint(name, threads, " traces"), splitTraces, traces, 1e-15)
			checkClose(t, fmt.Sprint(name, threads, " gradient"), splitGradient, gradient, 1e-14)
		}
	}
}
