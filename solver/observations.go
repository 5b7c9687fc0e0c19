package solver

import (
	"context"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/data/misfit"
	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// cache keeps one stage's synthetic observations.
type cache interface {
	Has(shot, traces int) (bool, error)
	Save(shot int, traces [][]float64) error
	Load(shot, traces int) ([][]float64, error)
}

// memoryCache serves commands that have no folder. Each shot can be loaded once.
type memoryCache map[int][][]float64

func (c memoryCache) Has(shot, _ int) (bool, error) { return c[shot] != nil, nil }

func (c memoryCache) Save(shot int, traces [][]float64) error {
	c[shot] = traces
	return nil
}

func (c memoryCache) Load(shot, _ int) ([][]float64, error) {
	defer delete(c, shot)
	return c[shot], nil
}

// observations is what one stage compares with.
type observations struct {
	setup *setup.Setup
	stage int
	jobs  stageJobs
	cache cache
}

// missing lists the shots whose synthetic observations have yet to be made.
func (o observations) missing() (shots []int, err error) {
	if o.setup.Synthetic == nil {
		return nil, nil
	}
	stage := o.setup.Stages[o.stage]
	for _, shot := range slices.Concat(stage.Inverted, stage.Withheld) {
		cached, err := o.cache.Has(shot, len(o.setup.Compared(o.stage, shot)))
		if err != nil {
			return nil, err
		}
		if !cached {
			shots = append(shots, shot)
		}
	}
	return shots, nil
}

// synthesize runs shots through the true model, and caches what the receivers record.
func (o observations) synthesize(ctx context.Context, pool *Pool, shots []int, tick func()) error {
	if len(shots) == 0 {
		return nil
	}
	s, dt := o.setup, o.jobs.main.Scheme.TimeStep
	session, err := pool.open(ctx, s, *o.jobs.synthesis, tick)
	if err != nil {
		return err
	}
	defer session.Close()
	return session.Simulate(shots, func(shot int, traces [][]float64) error {
		misfit.Record(traces, s.Receivers, dt)
		o.addNoise(shot, traces)
		return o.cache.Save(shot, traces)
	})
}

func (o observations) addNoise(shot int, traces [][]float64) {
	synthetic, stage := o.setup.Synthetic, o.setup.Stages[o.stage]
	noise := survey.NewNoise(synthetic.NoiseSeed, o.stage, shot, len(traces[0]), stage.Scheme.TimeStep, stage.Highest)
	for _, trace := range traces {
		switch {
		case synthetic.NoiseBandLevel > 0:
			noise.AddInBand(trace, synthetic.NoiseBandLevel, problem.Range{stage.Comparison.Band[0], stage.Resolved})
		case synthetic.NoiseLevel > 0:
			noise.Add(trace, synthetic.NoiseLevel)
		}
	}
}

// load returns a shot's observed traces on the stage's time axis.
func (o observations) load(shot int) ([][]float64, error) {
	compared, record := o.setup.Compared(o.stage, shot), o.setup.Shots[shot].Record
	if record == nil {
		return o.cache.Load(shot, len(compared))
	}
	c := o.setup.Stages[o.stage].Misfit
	traces := make([][]float64, len(compared))
	for k, trace := range compared {
		traces[k] = problem.Samples{Start: c.Trigger, Interval: record.Interval, Values: trace.Samples}.Resample(c.TimeStep, c.Samples)
	}
	return traces, nil
}

// open starts the stage's inversion job, with its observations in place.
func (o observations) open(ctx context.Context, pool *Pool, tick func()) (*engine.Session, error) {
	session, err := pool.open(ctx, o.setup, o.jobs.main, tick)
	if err != nil {
		return nil, err
	}
	if err := session.Observe(o.setup.Stages[o.stage].Inverted, o.load); err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}
