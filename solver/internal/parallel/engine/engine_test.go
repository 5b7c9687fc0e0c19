package engine

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// split is a layout in few numbers. A zero one is left for Plan to choose.
type split struct {
	Shots          int
	Groups, Teams  int
	Ranks, Threads [2]int
	Replay, Shared bool
	Margin         float64 // if set, the survey is rolledLine
}

// outcome is all that a session can compute.
type outcome struct{ Traces, Misfit, Gradient []float64 }

// smallSurvey has 9 × 8 cells, which is just enough for 4 × 4 ranks.
func smallSurvey(shots int) problem.Problem {
	ground := func(mu float64) problem.Model {
		return problem.Model{
			Layers:     []problem.Level{{Material: problem.Material{Lambda: 1e8, Mu: 8e7, Density: 2000}}},
			Inclusions: []problem.Inclusion{{Center: [3]float64{5, 2, 1}, Radii: [3]float64{3, 3, 2}, Material: problem.Material{Lambda: 9e7, Mu: mu, Density: 1900}}},
		}
	}
	return problem.Problem{
		Domain: problem.Domain{X: problem.Range{0, 8}, Y: problem.Range{0, 6}, Depth: 4, ElementSize: 2, Order: 2, PML: problem.PML{Thickness: 4, Alpha: 5, Exponent: 2},
			Surface: &problem.Surface{X: []float64{2, 5, 8}, Y: []float64{0, 6}, Elevation: []float64{0, 1.2, 0.7, 0, 0.3, 1.5}}},
		Initial: ground(7e7), Synthetic: &problem.Synthetic{Model: ground(5e7), Refinement: 1}, Double: true,
		Shots: []problem.Shot{
			{Name: "patch", Patch: &problem.Patch{X: problem.Range{0.5, 7}, Y: problem.Range{0, 5.5}, Pressure: 1e3}},
			{Name: "corner", Point: &problem.Point{At: [2]float64{8, 6}, Force: 3e4}, Direction: [3]float64{1, -2, 0.5}},
			{Name: "between", Explosion: &problem.Explosion{At: [2]float64{3.7, 1.8}, Moment: -2e4}, Depth: 2.3},
		}[:shots],
		Receivers: problem.Receivers{Grid: &problem.ReceiverGrid{X: problem.Range{0, 8}, Y: problem.Range{0, 6}, Spacing: 0.65}, More: []problem.Trace{
			{Component: problem.Strain, Gauge: [][3]float64{{0.3, 0.2, 0}, {4.1, 3.3, 1}, {7.7, 5.9, 0.4}}},
			{Component: problem.Y, At: [2]float64{4.4, 3.9}, Depth: 3.1, Turn: 25},
		}},
		Stages:    []problem.Stage{{Pulse: problem.Pulse{Gaussian: &problem.Gaussian{Center: 0.015, Width: 0.006}}, Duration: 0.03}},
		Optimizer: problem.Optimizer{Parameters: []problem.Parameter{problem.Mu}, HistorySize: 1},
	}
}

// compute leads a world through every operation.
func compute(ctx context.Context, world comm.Group, how split) (result outcome, err error) {
	p := smallSurvey(how.Shots)
	if how.Margin != 0 {
		p = rolledLine(how.Margin)
	}
	if how.Replay {
		p.WavefieldMemory = 4 << 20
	}
	s, err := setup.New(p)
	if err != nil {
		return result, err
	}
	resources := Resources{Cores: partition.Cores{Ranks: world.Size(), Threads: 1, Sharers: world.Size()}, Paths: kernel.Available(), Memory: 1 << 40}
	job, err := Plan(s, 0, Inversion, how.Shots, resources, 0)
	if err != nil {
		return result, err
	}
	if how.Groups != 0 {
		decomposition, _ := partition.Decompose(job.Scheme.Mesh, how.Ranks, how.Threads)
		if how.Shared {
			decomposition, _ = partition.DecomposeShared(job.Scheme.Mesh, how.Ranks[1], how.Threads[1])
		}
		job = job.on(partition.Layout{Groups: how.Groups, Teams: how.Teams, Decomposition: decomposition}, s, how.Shots, resources)
	}
	if job.Tape.Replay != how.Replay {
		return result, fmt.Errorf("the tape is %+v", job.Tape)
	}
	session, err := Open(ctx, world, s, job, nil)
	if err != nil {
		return result, err
	}
	defer session.Close()

	shots, observed := sequence(0, 1, how.Shots), map[int][][]float64{}
	if err := session.Simulate(shots, func(shot int, traces [][]float64) error {
		observed[shot], result.Traces = traces, append(result.Traces, slices.Concat(traces...)...)
		return nil
	}); err != nil {
		return result, err
	}
	if err := session.Observe(shots, func(shot int) ([][]float64, error) { return observed[shot], nil }); err != nil {
		return result, err
	}
	other := material.Sample(p.Initial, s.Mesh, s.Mesh.Whole())
	floats.Scale(0.9, other.Mu)
	session.SetModel(other.Lambda, other.Mu)
	misfit, err := session.Misfit()
	if err != nil {
		return result, err
	}
	n := s.Mesh.BoxNodes()
	result.Misfit, result.Gradient = []float64{misfit}, make([]float64, 2*n)
	return result, session.Gradient(result.Gradient[:n], result.Gradient[n:])
}

func alone(t *testing.T, how split) outcome {
	t.Helper()
	result, err := compute(t.Context(), comm.Group{}, how)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func checkSame(t *testing.T, got, want outcome) {
	t.Helper()
	for what, pair := range map[string][2][]float64{"traces": {got.Traces, want.Traces}, "misfit": {got.Misfit, want.Misfit}, "gradient": {got.Gradient, want.Gradient}} {
		distance := floats.Distance(pair[0], pair[1], 2) / floats.Norm(pair[1], 2)
		if t.Logf("%s: relative difference %.1e", what, distance); !(distance <= 1e-14) {
			t.Errorf("the %s differ by more than 1e-10", what)
		}
	}
}

var one = [2]int{1, 1}

func TestPlan_fitsTheTapeToTheMemory(t *testing.T) {
	p := smallSurvey(1)
	p.Stages[0].Duration = 3
	s, err := setup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	for _, neighbours := range []int{0, 1} {
		r := Resources{Cores: partition.Cores{Ranks: 2, Threads: 1, Sharers: neighbours + 1}, Neighbours: neighbours, Paths: kernel.Available(), Memory: 400 << 20}
		job, err := Plan(s, 0, Inversion, 1, r, 20<<20)
		if needed := job.HostMemory(r); err != nil || !job.Tape.Replay || needed > r.Memory {
			t.Errorf("beside %d ranks: %d MiB with the tape %+v, and the error %v", neighbours, needed>>20, job.Tape, err)
		}
	}
}

func TestThreads_changeOnlyRounding(t *testing.T) {
	want := alone(t, split{Shots: 3})
	for _, how := range []split{{3, 1, 2, one, one, false, false, 0}, {3, 1, 3, one, [2]int{1, 2}, false, false, 0}, {3, 1, 1, one, [2]int{2, 2}, true, false, 0}} {
		t.Run(fmt.Sprint(how), func(t *testing.T) { checkSame(t, alone(t, how), want) })
	}
}

// rolledLine is a hilly line, along which three shots each have receivers of their own.
func rolledLine(margin float64) problem.Problem {
	p := smallSurvey(0)
	p.Domain.X, p.Domain.ShotMargin, p.Synthetic, p.Receivers = problem.Range{0, 60}, margin, nil, problem.Receivers{}
	p.Domain.Surface.X, p.Stages[0].Duration, p.Domain.PML.Thickness = []float64{10, 31, 52}, 0.06, 8
	p.Domain.Surface.Elevation = []float64{0, 6, 1, 0, 5, 2}
	p.Initial.Inclusions[0].Center[0] = 32
	for _, x := range []float64{1, 27.3, 51} {
		record := &problem.Record{Interval: 1e-3}
		for k := range 3 {
			record.Traces = append(record.Traces, problem.Trace{Receiver: k + 1, At: [2]float64{x + 4 + 2*float64(k), 3}, Component: problem.Z, Samples: slices.Repeat([]float64{1e-9}, 70)})
		}
		p.Shots = append(p.Shots, problem.Shot{Name: fmt.Sprint("at", x), Point: &problem.Point{At: [2]float64{x, 3}, Force: 1e3}, Record: record})
	}
	return p
}

func TestSections_differLittleFromTheWholeLine(t *testing.T) {
	got, want := alone(t, split{Shots: 3, Margin: 4}), alone(t, split{Shots: 3, Margin: 60})
	for what, pair := range map[string][2][]float64{"traces": {got.Traces, want.Traces}, "gradient": {got.Gradient, want.Gradient}} {
		distance := floats.Distance(pair[0], pair[1], 2) / floats.Norm(pair[1], 2)
		if t.Log(what, distance); !(distance > 0 && distance < 0.05) {
			t.Errorf("the %s differ by %.2g", what, distance)
		}
	}
	checkSame(t, alone(t, split{3, 1, 2, one, [2]int{2, 1}, false, false, 4}), got)
}
