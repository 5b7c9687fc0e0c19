package wave

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

type solver[T kernel.Float] struct {
	Config
	blocks  []*block[T]
	workers []*worker[T]
	density []float64 // on the rank's window

	// Of the shot last run:
	pulse []forcing // for each step, divided by unit
	unit  float64   // metres per unit of the wavefield
}

func newOnPath[T kernel.Float](c Config) (Solver, error) {
	kernels, err := kernel.New[T](c.Path, c.Mesh.Order)
	if err != nil {
		return nil, err
	}
	return newSolver(c, kernels)
}

func newSolver[T kernel.Float](c Config, kernels kernel.Set[T]) (Solver, error) {
	s, rank, threads := &solver[T]{Config: c}, c.Group.Rank(), c.Decomposition.Threads[1]
	first, end := c.Decomposition.Home(rank)
	for _, place := range c.Decomposition.Blocks(rank) {
		b, err := newBlock(c, place, kernels)
		if err != nil {
			return nil, err
		}
		s.blocks = append(s.blocks, b)
		for k := range threads {
			number, home := rank%c.Decomposition.Sharers()*threads+k, [2]int{first + (end-first)*k/threads, first + (end-first)*(k+1)/threads}
			s.workers = append(s.workers, &worker[T]{block: b, workspace: b.workspaces[number], number: number, home: home})
		}
	}
	connect(c, s.blocks)
	return s, nil
}

// together runs work for every item at once.
func together[Item any](items []Item, work func(Item)) {
	var all sync.WaitGroup
	for _, item := range items {
		all.Go(func() { work(item) })
	}
	all.Wait()
}

// meet waits for the other ranks, if they share the block.
func (s *solver[T]) meet() {
	if s.Decomposition.Sharers() > 1 {
		s.Group.Barrier()
	}
}

func (s *solver[T]) SetMaterial(lambda, mu, density []float64) {
	s.density = density
	together(s.workers, func(w *worker[T]) { w.setMaterial(w.home[0], w.home[1], lambda, mu, density) })
}

func (s *solver[T]) Move(x float64) {
	s.Mesh.Origin[0] = x
	together(s.blocks, func(b *block[T]) {
		b.mesh, b.scheme.Mesh = s.Mesh, s.Mesh
		b.findSlopes(s.Group.Rank()%s.Decomposition.Sharers() == 0)
	})
}

func (s *solver[T]) Close() {
	for _, b := range s.blocks {
		b.closeLinks()
		comm.Release(b.mapped)
	}
}

// run takes every block through a job. Between jobs a rank touches only its own share of the memory, so ranks meet nowhere else.
func (s *solver[T]) run(ctx context.Context, j job) error {
	if j.from == j.to {
		return nil
	}
	for _, w := range s.workers {
		if w.number == 0 {
			w.tracker.Restart(2 * j.from)
		}
	}
	s.meet()
	// The only failure is the end of the context, which is reported below.
	together(s.workers, func(w *worker[T]) {
		a := assignment[T]{worker: w, job: &j, progress: s.Group.Progress}
		if w == s.workers[s.Decomposition.Threads[1]-1] {
			a.stepped = s.Tick
		}
		_ = a.run(ctx)
	})
	if ctx.Err() == nil {
		together(s.workers, func(w *worker[T]) { _ = w.finish(ctx, &j) })
		s.meet()
	}
	return context.Cause(ctx)
}

// unitFor is the displacement, in metres, that a force gives a typical node in one time step.
// Counting in it keeps the wavefield far from the limits of float32.
func (s *solver[T]) unitFor(force float64) float64 {
	const typicalDensity = 2000 // kg/m³
	if force == 0 {
		return 1
	}
	h := s.Mesh.ElementSize
	return force * s.TimeStep * s.TimeStep / (typicalDensity * h * h * h)
}

// loadJob drives a field with the shot last run, and keeps the snapshots of a segment, if it is not negative.
func (s *solver[T]) loadJob(field, from, to, segment int) job {
	return job{
		field: field, from: from, to: to,
		force: func(_, step int) forcing { return s.pulse[step] },
		slot: func(step int) int {
			if segment < 0 {
				return -1
			}
			return s.Tape.Slot(s.Steps, segment, s.Steps-step)
		},
	}
}

func (s *solver[T]) Forward(ctx context.Context, shot Shot, record bool) (Response, error) {
	largest := 0.0
	for _, tap := range shot.Load {
		largest = max(largest, math.Abs(tap.Weight))
	}
	s.unit = s.unitFor(largest * floats.Norm(shot.Pulse, math.Inf(1)))
	s.pulse = forcings(shot, 1/s.unit)
	together(s.workers, func(w *worker[T]) { w.reset(mainField) })
	cones := newCones(s.Scheme, shot)
	together(s.blocks, func(b *block[T]) {
		b.cones = cones
		clear(b.energy[:])
		b.load, b.receivers = b.bind([]mesh.Channel{shot.Load}, s.density), b.bind(shot.Receivers, s.density)
		b.receivers.startTraces(s.Steps/shot.Stride + 1)
	})

	segment, restarts := -1, 0
	if record {
		segment, restarts = 0, s.Tape.Restarts
	}
	from := 0
	for ; shot.Watch != nil && from+shot.Stride <= s.Steps; from += shot.Stride {
		j := s.loadJob(mainField, from, from+shot.Stride, -1)
		j.stride, j.unit = shot.Stride, s.unit
		if err := s.run(ctx, j); err != nil {
			return Response{}, err
		}
		shot.Watch(from/shot.Stride + 1)
	}
	for restart := restarts - 1; restart >= -1; restart-- {
		to := s.Steps
		if restart >= 0 {
			to = s.Tape.RestartStep(s.Steps, restart)
		}
		j := s.loadJob(mainField, from, to, segment)
		j.stride, j.unit = shot.Stride, s.unit
		if err := s.run(ctx, j); err != nil {
			return Response{}, err
		}
		if restart >= 0 {
			s.copyField(firstRestart+restart, mainField)
		}
		from = to
	}

	response := Response{Traces: s.collectTraces(len(shot.Receivers))}
	for _, b := range s.blocks {
		floats.Add(response.Energy[:], b.energy[:])
	}
	return response, nil
}

func (s *solver[T]) collectTraces(channels int) [][]float64 {
	traces := make([][]float64, channels)
	for _, b := range s.blocks {
		for k, channel := range b.receivers.channels {
			share := b.receivers.traces[k]
			if traces[channel] == nil {
				traces[channel] = share
			} else {
				floats.Add(traces[channel], share)
			}
		}
		b.receivers.traces = nil
	}
	return traces
}

func (s *solver[T]) Displacement(low, high [3]int, into []float32) {
	for _, b := range s.blocks {
		b.readDisplacement(low, high, s.unit, into)
	}
}

func (s *solver[T]) copyField(to, from int) {
	together(s.workers, func(w *worker[T]) { w.copyField(to, from) })
}

func (s *solver[T]) Adjoint(ctx context.Context, residuals [][]float64, peak float64, lambda, mu []float64) error {
	unit := s.unitFor(peak)
	scratch := make([]float64, s.Steps+1)
	for _, residual := range residuals {
		if residual != nil {
			slices.Reverse(residual)
			floats.Scale(1/unit, residual)
			s.Attenuation.filter(residual, scratch, s.TimeStep)
		}
	}
	together(s.workers, func(w *worker[T]) {
		w.reset(mainField)
		w.resetGradient()
	})
	j := job{field: mainField, adjoint: true, force: func(channel, step int) forcing { return taylorForcing(residuals[channel], step) }}
	for segment := range s.Tape.Segments(s.Steps) {
		if segment > 0 {
			if err := s.replay(ctx, segment); err != nil {
				return err
			}
		}
		_, last := s.Tape.Span(s.Steps, segment)
		j.from, j.to = j.to, last*s.Tape.Stride+1
		j.slot = func(step int) int { return s.Tape.Slot(s.Steps, segment, step) }
		if err := s.run(ctx, j); err != nil {
			return err
		}
	}
	// A point's volume goes with h³, and each of the two slopes with 1/h.
	scale := -float64(s.Tape.Stride) * s.TimeStep * s.Mesh.ElementSize * s.unit * unit
	first, end := s.Decomposition.Home(s.Group.Rank())
	for _, b := range s.blocks {
		b.collectGradient(first, end, scale, lambda, mu)
	}
	return nil
}

// replay recomputes a segment's snapshots.
func (s *solver[T]) replay(ctx context.Context, segment int) error {
	restart, from := s.Tape.Origin(s.Steps, segment)
	if restart < s.Tape.Restarts {
		s.copyField(replayField, firstRestart+restart)
	} else {
		together(s.workers, func(w *worker[T]) { w.reset(replayField) })
	}
	first, _ := s.Tape.Span(s.Steps, segment)
	return s.run(ctx, s.loadJob(replayField, from, s.Steps-first*s.Tape.Stride+1, segment))
}
