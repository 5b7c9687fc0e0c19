package wave

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/schedule"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// site is a whole forward problem.
type site struct {
	Scheme
	lambda, mu, density []float64
	shot                Shot
}

// roughSite has a different material at every node, and loads and receivers all over its surface, edges included.
// Its pulse is short, so that within few steps the waves reach every part of the PML.
func roughSite(seed uint64, order int, elements [3]int, pml, steps int) site {
	random := rand.New(rand.NewPCG(seed, 4))
	s := site{Scheme: Scheme{
		Mesh: mesh.Mesh{ElementSize: 1 + random.Float64(), Order: order, Elements: elements, PMLElements: pml},
		PML:  PML{Alpha: 3 * random.Float64(), Beta: 200 + 300*random.Float64(), Exponent: 1 + random.IntN(3)}, Steps: steps, Path: kernel.Go,
	}}
	for range s.Mesh.BoxNodes() {
		s.lambda, s.mu = append(s.lambda, 1e8*(0.5+random.Float64())), append(s.mu, 1e8*(0.7+0.5*random.Float64()))
		s.density = append(s.density, 1800+400*random.Float64())
	}
	s.TimeStep = s.StableStep(s.Stiffness(1.5e8, 1.2e8) / 1800)
	s.shot.Stride = 1
	for n := range s.Mesh.Nodes(0) * s.Mesh.Nodes(1) {
		tap := func() mesh.Tap {
			return mesh.Tap{X: n % s.Mesh.Nodes(0), Y: n / s.Mesh.Nodes(0), Component: random.IntN(3), Weight: random.NormFloat64()}
		}
		s.shot.Load = append(s.shot.Load, tap())
		s.shot.Receivers = append(s.shot.Receivers, mesh.Channel{tap(), {Component: 2, Weight: 0.5}})
	}
	for half := range 2*steps + 1 {
		s.shot.Pulse = append(s.shot.Pulse, 1e3*math.Exp(-math.Pow(float64(half-12)/5, 2)))
	}
	return s
}

// stabilized has a shift and a drag so large that a fault in either shows within a few steps.
func (s site) stabilized() site {
	s.PML.Shift, s.PML.Drag = s.PML.Beta/4, s.PML.Beta/2
	return s
}

// hilly gives every column its own elevation, with chords up to a given slope, and buries the loads and receivers.
func (s site) hilly(seed uint64, slope float64) site {
	random, m := rand.New(rand.NewPCG(seed, 15)), s.Mesh
	s = s.shaped(func(_, _ float64) float64 { return 100 + slope*m.Coordinates(0)[1]/m.ElementSize*random.Float64() })
	bury := func(channel mesh.Channel) mesh.Channel {
		channel = slices.Clone(channel)
		for k := range channel {
			channel[k].Z = random.IntN(m.Nodes(2))
		}
		return channel
	}
	s.shot.Load, s.shot.Receivers = bury(s.shot.Load), slices.Clone(s.shot.Receivers)
	for k, channel := range s.shot.Receivers {
		s.shot.Receivers[k] = bury(channel)
	}
	return s
}

func (s site) config(t testing.TB, threads [2]int, tape tape.Tape) Config {
	t.Helper()
	decomposition, ok := partition.Decompose(s.Mesh, [2]int{1, 1}, threads)
	if !ok {
		t.Fatalf("%v threads do not fit %+v", threads, s.Mesh)
	}
	return Config{Scheme: s.Scheme, Decomposition: decomposition, Tape: tape}
}

func (s site) solver(t testing.TB, threads [2]int, tape tape.Tape) Solver {
	t.Helper()
	solver, err := New(s.config(t, threads, tape))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(solver.Close)
	return solver
}

func (s site) forward(t testing.TB, solver Solver, record bool) Response {
	t.Helper()
	solver.SetMaterial(s.lambda, s.mu, s.density)
	response, err := solver.Forward(t.Context(), s.shot, record)
	if err != nil {
		t.Fatal(err)
	}
	return response
}

// solve returns the traces, and the gradient for λ and μ of half their integrated square.
func (s site) solve(t testing.TB, solver Solver) (traces, gradient []float64) {
	t.Helper()
	residuals := s.forward(t, solver, true).Traces
	traces, gradient = slices.Concat(residuals...), make([]float64, 2*len(s.mu))
	if err := solver.Adjoint(t.Context(), residuals, floats.Norm(traces, math.Inf(1)), gradient[:len(s.mu)], gradient[len(s.mu):]); err != nil {
		t.Fatal(err)
	}
	return traces, gradient
}

func checkClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if distance := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(distance <= tolerance) {
		t.Errorf("%s: the relative difference is %.2g, above %g", what, distance, tolerance)
	}
}

var oneBlock = [2]int{1, 1}

// The depths put the interface and the bottom on either side of a vector's end.
var shapes = []struct {
	order    int
	elements [3]int
	pml      int
}{{2, [3]int{1, 1, 1}, 2}, {2, [3]int{3, 2, 5}, 2}, {2, [3]int{2, 1, 6}, 2}, {2, [3]int{1, 1, 8}, 2}, {4, [3]int{2, 1, 1}, 1}}

func TestForward_matchesTheWeakForm(t *testing.T) {
	for seed, shape := range shapes {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			t.Parallel()
			s := roughSite(uint64(seed), shape.order, shape.elements, shape.pml, 16+4*shape.elements[2])
			want := slices.Concat(newOracle(s).traces()...)
			for _, path := range kernel.Available() {
				s.Path = path
				checkClose(t, string(path), slices.Concat(s.forward(t, s.solver(t, oneBlock, tape.Tape{}), false).Traces...), want, 1e-5)
			}
			s.Double = true
			for _, s.Path = range []kernel.Path{kernel.Go, kernel.InDouble(kernel.Available())} {
				checkClose(t, "double, "+string(s.Path), slices.Concat(s.forward(t, s.solver(t, oneBlock, tape.Tape{}), false).Traces...), want, 1e-12)
			}
		})
	}
}

func wholeTape(s site, stride int) tape.Tape {
	return tape.Tape{Stride: stride, Slots: (s.Steps - 1) / stride}
}

func TestVectorKernels_matchThePortableOnes(t *testing.T) {
	for seed, shape := range slices.Concat(shapes, shapes) {
		s := roughSite(uint64(seed), shape.order, shape.elements, shape.pml, 24)
		if seed%len(shapes) > 1 {
			s = s.stabilized()
		}
		if seed >= len(shapes) {
			s = s.hilly(uint64(seed), 0.5)
		}
		if seed%2 == 1 {
			s.Attenuation = ConstantQ(15, 10, 60)
			s.TimeStep *= 0.8
		}
		s.Double = true
		wantTraces, wantGradient := s.solve(t, s.solver(t, oneBlock, wholeTape(s, 2)))
		s.Path = kernel.InDouble(kernel.Available())
		traces, gradient := s.solve(t, s.solver(t, oneBlock, wholeTape(s, 2)))
		checkClose(t, fmt.Sprint(shape, s.Path, " traces"), traces, wantTraces, 1e-13)
		checkClose(t, fmt.Sprint(shape, s.Path, " gradient"), gradient, wantGradient, 1e-12)
		s.Double = false
		for _, s.Path = range kernel.Available() {
			traces, gradient := s.solve(t, s.solver(t, oneBlock, wholeTape(s, 2)))
			checkClose(t, fmt.Sprint(shape, s.Path, " traces"), traces, wantTraces, 1e-5)
			checkClose(t, fmt.Sprint(shape, s.Path, " gradient"), gradient, wantGradient, 1e-5)
		}
	}
}

// Swapping a load and a receiver changes nothing if the operator is symmetric, as the adjoint needs it to be.
func TestForward_isReciprocal(t *testing.T) {
	for seed, shape := range shapes {
		s := roughSite(uint64(seed), shape.order, shape.elements, shape.pml, 60)
		if s.Attenuation = ConstantQ(15, 10, 60); seed%2 == 0 {
			s = s.stabilized()
		}
		s = s.hilly(uint64(seed), steepest)
		s.Double, s.Path, s.TimeStep = true, kernel.InDouble(kernel.Available()), 0.8*s.TimeStep
		ends, solver := [2]mesh.Channel{s.shot.Load, s.shot.Receivers[3]}, s.solver(t, oneBlock, tape.Tape{})
		var traces [2][]float64
		for k := range traces {
			s.shot.Load, s.shot.Receivers = ends[k], []mesh.Channel{ends[1-k]}
			traces[k] = s.forward(t, solver, false).Traces[0]
		}
		checkClose(t, fmt.Sprint(shape), traces[0], traces[1], 1e-12)
	}
}

func TestForward_underALevelSurfaceKeepsItsBits(t *testing.T) {
	s := roughSite(3, 2, [3]int{3, 2, 5}, 2, 24).stabilized()
	s.Path = kernel.Available()[0]
	_, want := s.solve(t, s.solver(t, oneBlock, wholeTape(s, 2)))
	s = s.shaped(func(_, _ float64) float64 { return 612.3 })
	if _, got := s.solve(t, s.solver(t, oneBlock, wholeTape(s, 2))); !slices.Equal(got, want) {
		t.Error("the gradient differs")
	}
}

func TestBlocks_changeNothing(t *testing.T) {
	for _, order := range []int{2, 4} {
		s := roughSite(7, order, [3]int{6, 9, 3}, 4/order, 16).stabilized().hilly(7, 0.5)
		s.Path, s.Attenuation = kernel.Available()[0], ConstantQ(50, 10, 60)
		wantTraces, wantGradient := s.solve(t, s.solver(t, oneBlock, wholeTape(s, 3)))
		for _, threads := range [][2]int{{1, 2}, {2, 1}, {3, 2}, {4, 6}} {
			traces, gradient := s.solve(t, s.solver(t, threads, wholeTape(s, 3)))
			// Every node's arithmetic is the same. Only the final sums, in float64, are in another order.
			checkClose(t, fmt.Sprint(order, threads, " traces"), traces, wantTraces, 1e-15)
			checkClose(t, fmt.Sprint(order, threads, " gradient"), gradient, wantGradient, 1e-14)
		}
	}
}

// scramble imposes a batch and makes the cuts jump about. Small meshes never get batches, and their cuts hardly move.
func (s *solver[T]) scramble(batch int, seed uint64) {
	for _, b := range s.blocks {
		b.batch, b.sweepsUnderWay = batch, newLayout(b.shape, s.Tape, len(b.workspaces)).sweepsUnderWay
	}
	random := rand.New(rand.NewPCG(seed, uint64(batch)))
	s.Tick = func() {
		for _, b := range s.blocks {
			for row := range b.cells[1] {
				took := time.Duration(1 << random.IntN(30))
				for range 100 { // since one odd time counts for little
					b.tracker.Charge(row, took)
				}
			}
		}
	}
}

func TestOrderOfRows_changesNothing(t *testing.T) {
	s := roughSite(10, 2, [3]int{3, 21, 3}, 2, 30)
	s.Path, s.Attenuation = kernel.Available()[0], ConstantQ(50, 10, 60)
	for _, tape := range []tape.Tape{wholeTape(s, 1), {Stride: 2, Slots: 3, Replay: true, Restarts: 1}} {
		wantTraces, wantGradient := s.solve(t, s.solver(t, oneBlock, tape))
		for _, threads := range [][2]int{{1, 1}, {1, 2}, {1, 5}, {3, 3}} {
			for _, batch := range []int{2, schedule.LargestBatch} {
				solver := s.solver(t, threads, tape).(*solver[float32])
				solver.scramble(batch, 11)
				traces, gradient := s.solve(t, solver)
				checkClose(t, fmt.Sprint(threads, batch, " traces"), traces, wantTraces, 1e-15)
				checkClose(t, fmt.Sprint(threads, batch, " gradient"), gradient, wantGradient, 1e-14)
			}
		}
	}
}

func TestBatchSize_fitsTheCache(t *testing.T) {
	s := Scheme{Mesh: mesh.Mesh{Order: 2, Elements: [3]int{32, 32, 36}, PMLElements: 5}, Path: kernel.Go} // 43 rows of 0.95 MB
	decomposition, _ := partition.Decompose(s.Mesh, oneBlock, oneBlock)
	for cache, want := range map[int64]int{3 << 20: 1, 6 << 20: 2, 12 << 20: 4, 100 << 20: 1} {
		if got := batchSize(s, decomposition, cache); got != want {
			t.Errorf("with %d MiB: got %d, want %d", cache>>20, got, want)
		}
	}
}

func TestReplay_givesTheSameGradient(t *testing.T) {
	s := roughSite(8, 2, [3]int{2, 3, 3}, 2, 61)
	s.Path = kernel.Available()[0]
	threads := [2]int{2, 2}
	for _, stride := range []int{1, 3} {
		decomposition, whole := s.config(t, threads, tape.Tape{}).Decomposition, wholeTape(s, stride)
		_, want := s.solve(t, s.solver(t, threads, whole))
		base := Footprint(s.Scheme, decomposition, 0, tape.Tape{Stride: stride})
		all, lastCost := Footprint(s.Scheme, decomposition, 0, whole)-base, 0
		for _, percent := range []int64{100, 90, 60, 40, 25, 0} {
			budget := all * percent / 100
			tape := PlanTape(s.Scheme, decomposition, stride, budget)
			if used := Footprint(s.Scheme, decomposition, 0, tape) - base; (used > budget && tape.Slots > 1) || tape.Replay != (percent < 100) {
				t.Errorf("%+v takes %d bytes of %d", tape, used, budget)
			}
			if cost := tape.ReplayedSteps(s.Steps); cost < lastCost {
				t.Errorf("%+v replays %d steps, fewer than the %d with more memory", tape, cost, lastCost)
			}
			lastCost = tape.ReplayedSteps(s.Steps)
			if _, got := s.solve(t, s.solver(t, threads, tape)); !slices.Equal(got, want) {
				t.Errorf("%+v changes the gradient", tape)
			}
		}
	}
}

func TestForward_stopsWithItsContext(t *testing.T) {
	s := roughSite(9, 2, [3]int{4, 4, 2}, 2, 1_000)
	ctx, cancel := context.WithCancel(t.Context())
	c, steps := s.config(t, [2]int{2, 2}, tape.Tape{}), 0
	c.Tick = func() {
		if steps++; steps == 3 {
			cancel()
		}
	}
	solver, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	solver.SetMaterial(s.lambda, s.mu, s.density)
	if _, err := solver.Forward(ctx, s.shot, false); !errors.Is(err, context.Canceled) || steps != 3 {
		t.Errorf("got %v after %d steps", err, steps)
	}
}

func TestRK4Factors_multiplyToTheQuartic(t *testing.T) {
	a, b := rk4Factors[0], rk4Factors[1]
	got := []float64{a.linear + b.linear, a.quadratic + b.quadratic + a.linear*b.linear, a.linear*b.quadratic + a.quadratic*b.linear, a.quadratic * b.quadratic}
	if want := []float64{1, 1.0 / 2, 1.0 / 6, 1.0 / 24}; !floats.EqualApprox(got, want, 2e-16) {
		t.Errorf("got %v, want %v", got, want)
	}
}
