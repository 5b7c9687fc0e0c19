package site

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/inversion"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// These are the spec's defaults too. Checkpoints depend on the first.
const (
	historySize     = 15
	wavefieldMemory = 4 << 30 // bytes
)

// stages are those that the user or the records ask for, if any.
func (j *job) stages() []problem.Stage {
	switch given := j.options.Inversion.Stages; {
	case len(given) > 0:
		return given
	case j.Layers.WantsDetail && (j.Layers.Outdated || j.inverting || j.options.Inversion.asksForOne()):
		return j.Inversion.Stages
	}
	return nil
}

// problem is the 3D inversion: what the user has given, and the rest as it was derived from the layers.
func (j *job) problem() (p problem.Problem, err error) {
	given, derived := j.options.Inversion, j.Inversion
	if derived == nil {
		return p, errNoWaveforms
	}
	p = problem.Problem{
		Domain:      *cmp.Or(given.Domain, &derived.Domain),
		Attenuation: cmp.Or(given.Attenuation, &derived.Attenuation),
		Shots:       j.records.Loads(),
		Receivers:   problem.Receivers{Quantity: *cmp.Or(given.Quantity, new(problem.Velocity)), Geophone: given.Geophone},
		Stages:      given.Stages,
		Optimizer:   *cmp.Or(given.Optimizer, &problem.Optimizer{HistorySize: historySize, Preconditioner: problem.Illumination}),
		TimeStep:    given.TimeStep, Double: given.Double, WavefieldMemory: cmp.Or(given.WavefieldMemory, wavefieldMemory),
	}
	if err := records.Withhold(p.Shots, j.Withheld); err != nil {
		return p, err
	}
	if p.Initial.Grid, err = inversion.Start(j.Layers, p.Domain); err != nil {
		return p, err
	}
	if survey := j.records.Survey; survey.Elevation != nil && !survey.Flat && j.Layers.Scales.Sloping() {
		if p.Domain.Surface, err = inversion.Surface(survey.Elevation, p.Domain, 1); err != nil {
			return p, err
		}
	}
	if len(given.Stages) == 0 {
		p.Stages, p.Regularization = derived.Stages, derived.Regularization
		j.completeOptimizer(&p)
	}
	if given.Regularization != nil {
		p.Regularization = *given.Regularization
	}
	if len(p.Optimizer.Parameters) == 0 {
		p.Optimizer.Parameters = []problem.Parameter{derived.Parameter}
	}
	return p, nil
}

// completeOptimizer fills in what goes with the derived stages.
func (j *job) completeOptimizer(p *problem.Problem) {
	o := &p.Optimizer
	o.Smoothing = cmp.Or(o.Smoothing, &j.Inversion.Smoothing)
	if o.Bounds != [4]problem.Range{} {
		return
	}
	// The checkpoints that go with outdated layers were made with λ and μ taken for the default.
	if len(o.Parameters) == 0 || j.Layers.Outdated && slices.Equal(o.Parameters, []problem.Parameter{problem.Lambda, problem.Mu}) {
		o.Parameters = []problem.Parameter{j.Inversion.Parameter}
	}
	o.Bounds = inversion.Bounds(p.Initial.Grid, o.Parameters[0])
}

func (j *job) invert(ctx context.Context) error {
	p, err := j.problem()
	if err != nil {
		return err
	}
	return j.withPool(func(pool *solver.Pool) error {
		return pool.Invert(ctx, p, j.store, solver.Observer{
			Progress: j.observer.Progress, Tick: j.observer.Tick, Pause: j.observer.Pause,
			Result: func(result solver.Result) error { return j.deliver(j.imageOfStage(result)) },
		})
	})
}

func (j *job) withPool(use func(*solver.Pool) error) error {
	if j.options.Pool != nil {
		return use(j.options.Pool)
	}
	runtime.LockOSThread() // as Join and Close ask
	defer runtime.UnlockOSThread()
	pool, err := solver.Join(solver.Options{Threads: j.options.Threads})
	if err != nil {
		return err
	}
	defer pool.Close()
	return use(pool)
}
