package engine

import (
	"math"
	"math/cmplx"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

func onThreads(threads int) Resources {
	return Resources{Cores: partition.Cores{Ranks: 1, Threads: threads}, Paths: kernel.Available(), Memory: 1 << 40}
}

// overBody has one trace at one frequency, and keeps each batch that it is asked for.
type overBody struct {
	*engine.Volume
	model   ground.Model
	batches []*solves.Batch
	source  solves.Load
}

func newOverBody(t *testing.T, vsRatio float64) *overBody {
	survey := &fieldsurvey.Survey{Shots: []fieldsurvey.Shot{{Traces: []fieldsurvey.Trace{{At: fieldsurvey.Point{11, 9}, Component: seismic.Z}}}}}
	s := &scales.Scales{
		Band: stats.Range{14, 24}, Wavelengths: stats.Range{7, 16}, Slowest: 180, Offsets: stats.Range{3, 30}, Duration: 0.45, Spacing: 3,
		Spread: [2]stats.Range{{0, 11}, {0, 9}}, Stations: [2]stats.Range{{0, 11}, {0, 9}}, Picks: dispersion.Curve{{Frequency: 14, Velocity: 185}, {Frequency: 24, Velocity: 180}},
	}
	o := &overBody{model: ground.Model{Scales: s, Layers: []ground.Layer{{Vs: 200, Increase: 1, Span: stats.Range{0, 5}, DryRatio: 1.9, Density: 1800, Q: 20}}}.AsVolume()}
	o.model.Bodies = []ground.Body{ground.NewBody([3]float64{6, 4, 3.4}, 2.2, vsRatio)}
	layout := engine.Layout{Traces: []engine.Trace{{Shot: &survey.Shots[0], Trace: &survey.Shots[0].Traces[0]}}, Frequencies: []float64{24}, Damping: 25}
	o.Volume = engine.NewVolume(layout, engine.NewSurface(survey, s), o.model, engine.VolumeOptions{
		EveryStation: true, Each: func(_ int, work func(int)) { work(0) },
		Solve: func(b *solves.Batch, loads []solves.Load, use func(int, solves.Response)) bool {
			if o.batches = append(o.batches, b); o.source == nil {
				o.source = loads[0]
			}
			if err := PlanBatch(b, loads, onThreads(1)).Respond(t.Context(), comm.Group{}, nil, func(k int, r solves.Response) error { use(k, r); return nil }); err != nil {
				t.Fatal(err)
			}
			return true
		},
	})
	return o
}

func respondAll(t *testing.T, b *solves.Batch, loads []solves.Load, threads int) []solves.Response {
	responses := make([]solves.Response, len(loads))
	if err := PlanBatch(b, loads, onThreads(threads)).Respond(t.Context(), comm.Group{}, nil, func(k int, r solves.Response) error { responses[k] = r; return nil }); err != nil {
		t.Fatal(err)
	}
	return responses
}

func TestRespond_hasTheSameBitsOnAnyThreads(t *testing.T) {
	o := newOverBody(t, 0)
	b := o.Batch()
	b.Windows, b.Laplace = []solves.Window{b.Whole(), b.Around([3]stats.Range{{3, 7}, {2, 5}, {1, 4}})}, []complex128{10 + 100i, 12 + 140i}
	loads := []solves.Load{{{Vector: [3]float64{2: 1}}}, {{At: [3]float64{9, 1, 2}, Vector: [3]float64{1}}}}
	want := respondAll(t, b, loads, 1)
	if reals, _ := b.Field(want[1], 1, 1); reals[0] == 0 {
		t.Fatal("the field is nil")
	}
	for _, threads := range []int{2, 8} {
		if !reflect.DeepEqual(respondAll(t, b, loads, threads), want) {
			t.Errorf("%d threads give other responses", threads)
		}
	}
}

func TestPlanBatch_aVoidAddsFewSteps(t *testing.T) {
	steps := func(vsRatio float64) float64 {
		b := newOverBody(t, vsRatio).Batch()
		b.Highest = 3 // so that whole steps per sample do not count
		return float64(PlanBatch(b, b.Sensors, onThreads(1)).Scheme.Steps)
	}
	if ratio := steps(0) / steps(1); ratio > 1.3 {
		t.Errorf("it takes %.2f times as many", ratio)
	}
}

// The Jacobian comes from two forward solves, and the gradient from a forward solve and its adjoint in time.
func TestVolume_hasTheAdjointsGradient(t *testing.T) {
	const step = 0.01
	o := newOverBody(t, 0.6)
	m, unknowns := ground.Prior{Scales: o.model.Scales, HoldsKnots: true}.Unknowns(o.model)
	vs := len(unknowns) - 4
	jacobian := o.Spectra(m, unknowns, []int{0})[0].Jacobian[vs][0]
	here := o.batches[len(o.batches)-1]
	weights := here.Weights(here.Laplace[0])

	// Two solves on other grounds give the change in the nodes' moduli, and the factor on the engine's spectra.
	var moved [2]*solves.Batch
	var values, solved [2]complex128
	for k, by := range []float64{-step, step} {
		values[k] = o.Spectra(m.Moved(unknowns[vs:vs+1], []float64{by}), nil, []int{0})[0].Values[0]
		moved[k] = o.batches[len(o.batches)-1]
		for n, sample := range moved[k].Trace(respondAll(t, moved[k], []solves.Load{o.source}, 1)[0], 0) {
			solved[k] += weights[n] * complex(float64(sample), 0)
		}
	}
	jacobian *= (solved[1] - solved[0]) / (values[1] - values[0])

	j := PlanBatch(here, []solves.Load{o.source}, onThreads(1))
	j.Scheme.Double, j.Scheme.Path = true, kernel.InDouble(kernel.Available())
	team, err := j.newResponder(nil)
	if err != nil {
		t.Fatal(err)
	}
	solver, err := wave.New(wave.Config{Scheme: j.Scheme, Decomposition: j.Decomposition, Tape: wave.PlanTape(j.Scheme, j.Decomposition, 1, 1<<30)})
	if err != nil {
		t.Fatal(err)
	}
	solver.SetMaterial(here.Lambda, here.Mu, here.Density)
	shot := team.shot
	shot.Load, shot.Stride = j.channel(o.source), 1

	// The real part of the spectrum, in the Jacobian's own phase, is ∫ residual·trace dt.
	residual, turn := make([]float64, j.Scheme.Steps+1), 1/jacobian
	for n := range residual[:len(residual)*4/5] {
		time := float64(n) * j.Scheme.TimeStep
		residual[n] = real(turn*weights[0]*cmplx.Exp(-here.Laplace[0]*complex(time, 0))) / here.Interval()
	}
	lambda, mu := make([]float64, len(here.Mu)), make([]float64, len(here.Mu))
	if _, err := solver.Forward(t.Context(), shot, true); err != nil {
		t.Fatal(err)
	}
	if err := solver.Adjoint(t.Context(), [][]float64{residual}, floats.Norm(residual, math.Inf(1)), lambda, mu); err != nil {
		t.Fatal(err)
	}
	got := (floats.Dot(lambda, moved[1].Lambda) - floats.Dot(lambda, moved[0].Lambda) + floats.Dot(mu, moved[1].Mu) - floats.Dot(mu, moved[0].Mu)) / (2 * step)
	if t.Logf("the gradient over the Jacobian is %.5f", got); math.Abs(got-1) > 1e-3 {
		t.Error("they differ")
	}
}
