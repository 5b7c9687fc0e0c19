package solver

import (
	"context"

	"github.com/terrafwi/terrafwi/solver/internal/data/misfit"
	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Gather is one shot's traces, sampled from t = 0.
type Gather struct {
	Shot     string
	Source   [2]float64 // the load's point, or the middle of its patch
	Interval float64    // s
	Traces   []problem.Trace
	Depth    float64 // of the load
}

func newGather(s *setup.Setup, shot int, interval float64, traces []problem.Trace, samples [][]float64) Gather {
	g := Gather{Shot: s.Shots[shot].Name, Source: survey.Position(s.Shots[shot]), Interval: interval, Depth: s.Shots[shot].Depth}
	for k, trace := range traces {
		trace.Samples = samples[k]
		g.Traces = append(g.Traces, trace)
	}
	return g
}

// Simulate runs every shot through the initial model with the pulse and duration of a stage, counted from 0.
// It hands over what the receivers record, shot by shot.
func (p *Pool) Simulate(ctx context.Context, prob problem.Problem, stage int, use func(Gather) error) error {
	s, err := setup.New(prob)
	if err != nil {
		return err
	}
	if err := checkStage(s, stage); err != nil {
		return err
	}
	job, err := planJob(s, stage, engine.Simulation, p.resources)
	if err != nil {
		return err
	}
	session, err := p.open(ctx, s, job, nil)
	if err != nil {
		return err
	}
	defer session.Close()
	shots, dt := make([]int, len(s.Shots)), job.Scheme.TimeStep
	for k := range shots {
		shots[k] = k
	}
	return session.Simulate(shots, func(shot int, traces [][]float64) error {
		misfit.Record(traces, s.Receivers, dt)
		return use(newGather(s, shot, dt, s.Traces(shot), traces))
	})
}

func checkStage(s *setup.Setup, stage int) error {
	if stage < 0 || stage >= len(s.Stages) {
		return problem.Invalid("continuation", "has no stage %d", stage+1)
	}
	return nil
}

// open allocates a job, if it fits in memory.
func (p *Pool) open(ctx context.Context, s *setup.Setup, job engine.Job, tick func()) (*engine.Session, error) {
	if err := p.checkMemory(job.LeaderMemory, job.WorkerMemory); err != nil {
		return nil, err
	}
	return engine.Open(ctx, p.world, s, job, tick)
}
