package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/checkpoint"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/optimize"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// ErrPaused means that Observer.Pause has stopped a run, which can be resumed.
var ErrPaused = errors.New("the run has reached its limit, and its result so far is written")

// Invert runs a problem's stages, with a checkpoint after every iteration. If the store has this problem's
// checkpoints, it resumes from the latest that is whole. With the same processors, processes, threads and
// options, a resumed run ends bit for bit like one that was never stopped.
func (p *Pool) Invert(ctx context.Context, prob problem.Problem, store Store, observer Observer) error {
	s, err := setup.New(prob)
	if err != nil {
		return err
	}
	if err := s.CheckInvertible(); err != nil {
		return err
	}
	plan, jobs, err := makePlan(s, p.resources)
	if err != nil {
		return err
	}
	if err := p.checkMemory(plan.LeaderMemory, plan.WorkerMemory); err != nil {
		return err
	}
	r := &run{
		ctx: ctx, pool: p, setup: s, jobs: jobs, observer: observer, warnings: plan.Warnings,
		space: newSpace(s, p.resources.Threads), series: checkpoint.Series{Store: store, Identity: checkpoint.Identify(prob)},
	}
	if s.Synthetic != nil {
		truth := material.Sample(s.Synthetic.Model, s.Mesh, s.Mesh.Whole())
		r.truth = &truth
	}
	if err := r.resume(); err != nil {
		return classify(err)
	}
	for {
		if err := r.finishStage(); err != nil {
			return err
		}
		switch finished := r.stop() != ""; {
		case finished && r.state.Stage+1 == len(s.Stages):
			return nil
		case !finished || r.pauses():
			return ErrPaused
		}
		r.state.Stops = append(r.state.Stops, r.stop())
		r.state.Stage, r.state.Pairs, r.begun = r.state.Stage+1, nil, false
	}
}

func newSpace(s *setup.Setup, threads int) *optimize.Space {
	return optimize.NewSpace(s.Optimizer.Parameters, s.Bounds, material.Sample(s.Initial, s.Mesh, s.Mesh.Whole()), optimize.Threads(threads))
}

// run is an inversion under way.
type run struct {
	ctx      context.Context
	pool     *Pool
	setup    *setup.Setup
	jobs     []stageJobs
	space    *optimize.Space
	truth    *material.Nodal
	series   checkpoint.Series
	observer Observer
	warnings []string

	state      *optimize.State
	begun      bool // the state holds its stage's misfit and gradient
	checkpoint string
	saving     chan error // nil unless a checkpoint is being written
}

func (r *run) resume() error {
	state, damaged, err := r.series.Latest(r.space.Len(), r.space.Nodes())
	if err != nil {
		return err
	}
	if r.state, r.begun = state, state != nil; r.begun {
		r.checkpoint = checkpoint.Name(state)
	} else {
		r.state = &optimize.State{X: r.space.Initial()}
	}
	for _, name := range damaged {
		r.warnings = append(r.warnings, fmt.Sprintf("%s was damaged, so the run went back to iteration %d", name, r.state.Iteration))
	}
	return nil
}

// stop is why the current stage is over, or empty.
func (r *run) stop() optimize.Stop {
	if !r.begun {
		return ""
	}
	return r.state.Stop(r.setup.Stages[r.state.Stage].Stage)
}

func (r *run) pauses() bool { return r.begun && r.observer.Pause != nil && r.observer.Pause() }

// finishStage takes the current stage to its end or to a pause, and reports its result.
func (r *run) finishStage() error {
	if r.stop() != "" && r.state.Concluded {
		if err := r.deliver(nil); err != nil {
			return err
		}
		return r.report(r.progress("finished"))
	}
	stage, scheme := r.state.Stage, r.setup.Stages[r.state.Stage].Scheme
	cache := checkpoint.Observations{Series: r.series, Stage: stage, Numerics: r.setup.Stages[stage].Numerics(), TimeStep: scheme.TimeStep, Samples: scheme.Steps + 1}
	if err := cache.DropOthers(); err != nil {
		return err
	}
	observed := observations{r.setup, stage, r.jobs[stage], cache}
	missing, err := observed.missing()
	if err != nil {
		return err
	}
	if len(missing) > 0 {
		if err := r.report(r.progress("computing the synthetic observations")); err != nil {
			return err
		}
		if err := observed.synthesize(r.ctx, r.pool, missing, r.observer.Tick); err != nil {
			return err
		}
	}
	if err := r.report(r.progress("inverting")); err != nil {
		return err
	}
	session, err := observed.open(r.ctx, r.pool, r.observer.Tick)
	if err != nil {
		return err
	}
	defer session.Close()
	err = r.iterate(session, observed)
	if err := cmp.Or(r.saved(), err); err != nil {
		return err
	}
	return r.conclude(session, observed)
}

func (r *run) iterate(session *engine.Session, observed observations) error {
	s, stage := r.setup, r.state.Stage
	optimizer := optimize.Optimizer{
		Space: r.space, Mesh: s.Mesh, Settings: s.Optimizer, Regularization: s.Regularization, Stage: s.Stages[stage].Stage,
		Objective: behindSolves{session, r}, Truth: r.truth,
		Wavelength: s.Stages[stage].NodesPerWavelength * s.Mesh.ElementSize / float64(s.Mesh.Order),
	}
	numerics := s.Stages[stage].Numerics()
	if r.begun && r.stop() == "" && r.state.Numerics != numerics {
		if err := optimizer.Reevaluate(r.state); err != nil {
			return err
		}
		r.state.Numerics = numerics
	}
	for r.stop() == "" && !r.pauses() {
		r.state.Numerics = numerics
		step := optimizer.Iterate
		if !r.begun {
			step = optimizer.Begin
		}
		if err := step(r.state); err != nil {
			return err
		}
		if r.begun = true; s.Stages[stage].StopByWithheld && len(s.Stages[stage].Withheld) > 0 && !r.state.Stalled {
			if err := r.predict(session, observed); err != nil {
				return err
			}
		}
		if err := r.startSaving("inverting"); err != nil {
			return err
		}
	}
	return nil
}

// conclude writes the result before the checkpoint that says so, since only now are its gathers at hand.
func (r *run) conclude(session *engine.Session, observed observations) error {
	shown, err := r.fit(session, observed)
	if err != nil {
		return err
	}
	if err := r.deliver(shown); err != nil {
		return err
	}
	activity := "finished"
	if r.stop() == "" {
		activity = "paused"
	}
	return cmp.Or(r.startSaving(activity), r.saved())
}

// boundWarnings tell where the model's value comes from the spec and not from the data.
func (r *run) boundWarnings() (warnings []string) {
	for p, count := range r.space.OnBounds(r.state.X) {
		if count > 0 {
			warnings = append(warnings, fmt.Sprintf("stage %d ended with %d of %d nodes on a limit of %s: either it is too tight, or those nodes fit noise",
				r.state.Stage+1, count, r.space.Nodes(), setup.BoundsField(problem.Parameter(p))))
		}
	}
	return warnings
}

func (r *run) report(progress Progress) error {
	if r.observer.Progress == nil {
		return nil
	}
	return r.observer.Progress(progress)
}

func (r *run) progress(activity string) Progress {
	state := r.state
	progress := Progress{
		Activity: activity, Stage: state.Stage, Iteration: state.Iteration, PlannedIterations: state.Iteration,
		InitialMisfit: state.InitialMisfit, Fits: r.fits(nil), Checkpoint: r.checkpoint, Warnings: r.warnings,
	}
	stops := slices.Clip(state.Stops)
	switch stop := r.stop(); {
	case stop != "":
		stops, progress.Warnings = append(stops, stop), append(r.boundWarnings(), r.warnings...)
	case r.begun:
		progress.PlannedIterations += r.setup.Stages[state.Stage].Iterations - state.StageIteration
	default:
		progress.PlannedIterations += r.setup.Stages[state.Stage].Iterations
	}
	for _, stage := range r.setup.Stages[state.Stage+1:] {
		progress.PlannedIterations += stage.Iterations
	}
	for _, stop := range stops {
		progress.Stops = append(progress.Stops, string(stop))
	}
	for _, row := range state.History {
		progress.History = append(progress.History, Iteration(row))
	}
	return progress
}
