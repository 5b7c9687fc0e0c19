package wave

import (
	"context"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
	"github.com/terrafwi/terrafwi/solver/internal/wave/schedule"
)

// job is a run of time steps on one field.
type job struct {
	field    int
	from, to int // time steps

	force func(channel, step int) forcing
	// adjoint drives the receivers instead of the load, and correlates with snapshots instead of taking them.
	adjoint bool
	// slot gives the snapshot that belongs to the start of a step, or −1.
	slot func(step int) int

	stride int     // between samples at the receivers; 0 for none, and no samples of the energy either
	unit   float64 // metres per unit of the wavefield
}

// assignment is a worker's part in a job. It implements schedule.Rows, for which sweep n is half n%2 of time step n/2.
type assignment[T kernel.Float] struct {
	*worker[T]
	job      *job
	progress func() // lets MPI move its messages
	stepped  func() // if set, called when the worker has done its part of a time step
}

// run takes the worker's rows through the job.
func (a *assignment[T]) run(ctx context.Context) error {
	front := schedule.Wavefront{
		Tracker: a.tracker, Worker: a.number, Batch: a.batch, UnderWay: a.sweepsUnderWay,
		Followed: a.first[1]+a.cells[1] < partition.Cells(a.mesh, cell.Y),
	}
	return front.Run(ctx, a, 2*a.job.from, 2*a.job.to)
}

func (a *assignment[T]) Arrived(sweep, row int) bool { return a.arrived(a.job, sweep, row) }

func (a *assignment[T]) Sweep(ctx context.Context, sweep, row int, first bool) error {
	if first && a.number > 0 {
		a.takeOver(sweep)
	}
	return a.sweepRow(ctx, a.job, sweep, row)
}

func (a *assignment[T]) Swept(sweep int, last bool) {
	if last && sweep%2 == 1 && a.stepped != nil {
		a.stepped()
	}
	a.progress()
	a.yield()
}

// sweepRow takes one row through a sweep, once its messages have come.
func (w *worker[T]) sweepRow(ctx context.Context, j *job, sweep, row int) error {
	if err := w.receive(ctx, j, sweep, row); err != nil {
		return err
	}
	field, sources, step, half := w.field(j.field), &w.load, sweep/2, sweep%2
	time := step // as the forward solve counts it
	if j.adjoint {
		sources, time = &w.receivers, w.scheme.Steps-step
	}
	mode := kernel.FlushDenormals()
	sources.prepare(row, j, step)
	if half == 0 {
		switch slot := j.slot(step); {
		case slot >= 0 && j.adjoint:
			w.correlateRow(row, field, slot, time)
		case slot >= 0:
			w.snapshotRow(row, field, slot, time)
		}
	}
	start := clock()
	w.advanceRow(row, field, sweep, time)
	w.now = clock()
	w.tracker.Charge(row, w.now-start)
	w.inject(sources, row, field, half)
	if half == 1 && j.stride != 0 {
		if (step+1)%j.stride == 0 {
			w.sample(row, field, (step+1)/j.stride, j.unit)
		}
		if sample := energySampleAt(w.scheme.Steps, step+1); sample >= 0 {
			w.energy[sample] += w.kineticEnergy(row, field, time)
		}
	}
	mode.Restore()
	w.send(j, sweep, row)
	return nil
}
