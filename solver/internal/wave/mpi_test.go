//go:build mpi && linux

package wave

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/testkit/mpitest"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/schedule"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// solveShared is like solve, on ranks that share a block. Only the first gets the whole answer.
func (s site) solveShared(t *testing.T, c Config, batch int, seed uint64) (traces, gradient []float64) {
	t.Helper()
	opened, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	defer opened.Close()
	opened.(*solver[float32]).scramble(batch, seed)
	whole, window := s.Mesh.Whole(), c.Decomposition.Window(s.Mesh, c.Group.Rank())
	for _, values := range []*[]float64{&s.lambda, &s.mu, &s.density} {
		part := make([]float64, window.Len())
		whole.Extract(window, part, *values)
		*values = part
	}
	residuals := s.forward(t, opened, true).Traces
	traces, gradient = make([]float64, len(residuals)*(s.Steps+1)), make([]float64, 2*whole.Len())
	for k, share := range residuals {
		copy(traces[k*(s.Steps+1):], share)
	}
	c.Group.Sum(traces)
	c.Group.Broadcast(traces)
	residuals = slices.Collect(slices.Chunk(slices.Clone(traces), s.Steps+1))
	lambda, mu := make([]float64, window.Len()), make([]float64, window.Len())
	if err := opened.Adjoint(t.Context(), residuals, floats.Norm(traces, math.Inf(1)), lambda, mu); err != nil {
		t.Fatal(err)
	}
	whole.Accumulate(window, lambda, gradient[:whole.Len()])
	whole.Accumulate(window, mu, gradient[whole.Len():])
	c.Group.Sum(gradient)
	return traces, gradient
}

func TestRanks_sharingABlockGiveTheSameBitsWhereverRowsMove(t *testing.T) {
	if !mpitest.OnRanks(t, 3) {
		return
	}
	runtime.LockOSThread()
	world, leave, err := comm.Join()
	if err != nil {
		t.Fatal(err)
	}
	defer leave()
	s := roughSite(10, 2, [3]int{3, 21, 3}, 2, 30)
	s.Path, s.Attenuation = kernel.Available()[0], ConstantQ(50, 10, 60)
	for _, tape := range []tape.Tape{wholeTape(s, 1), {Stride: 2, Slots: 3, Replay: true, Restarts: 1}} {
		wantTraces, wantGradient := s.solve(t, s.solver(t, oneBlock, tape))
		for _, threads := range []int{1, 3} {
			decomposition, _ := partition.DecomposeShared(s.Mesh, world.Size(), threads)
			c := Config{Scheme: s.Scheme, Decomposition: decomposition, Group: world, Tape: tape}
			traces, gradient := s.solveShared(t, c, 2, 1)
			// Ranks that are bound to cores may each guess another cache, and so another batch.
			tracesAgain, gradientAgain := s.solveShared(t, c, schedule.LargestBatch>>world.Rank(), 2)
			if world.Rank() != 0 {
				continue
			}
			what := fmt.Sprintf("%+v on %d threads: ", tape, threads)
			checkClose(t, what+"traces", traces, wantTraces, 1e-15)
			checkClose(t, what+"gradient", gradient, wantGradient, 1e-14)
			checkClose(t, what+"traces again", tracesAgain, traces, 0)
			checkClose(t, what+"gradient again", gradientAgain, gradient, 0)
		}
	}
	if maps, err := os.ReadFile("/proc/self/maps"); err != nil || strings.Contains(string(maps), "memfd:terrafwi") {
		t.Errorf("shared memory is still mapped, or %v:\n%s", err, maps)
	}
}
