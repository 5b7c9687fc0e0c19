package wave

import (
	"context"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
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

	stride int     // between samples at the receivers; 0 for none, and no probes of the energy either
	unit   float64 // metres per unit of the wavefield
}

// sweepRow takes one row through a sweep, once its messages have come.
func (w *worker[T]) sweepRow(ctx context.Context, j *job, sweep, row int) error {
	if err := w.receive(ctx, j, sweep, row); err != nil {
		return err
	}
	field, sources, step, half := w.field(j.field), &w.load, sweep/2, sweep%2
	if j.adjoint {
		sources = &w.receivers
	}
	mode := kernel.FlushDenormals()
	sources.prepare(row, j, step)
	if half == 0 {
		switch slot := j.slot(step); {
		case slot >= 0 && j.adjoint:
			w.correlateRow(row, field, slot)
		case slot >= 0:
			w.snapshotRow(row, field, slot)
		}
	}
	start := clock()
	w.advanceRow(row, field, sweep)
	w.now = clock()
	w.relay.charge(row, w.now-start)
	w.inject(sources, row, field, half)
	if half == 1 && j.stride != 0 {
		if (step+1)%j.stride == 0 {
			w.sample(row, field, (step+1)/j.stride, j.unit)
		}
		if probe := probeAt(w.scheme.Steps, step+1); probe >= 0 {
			w.energy[probe] += w.kineticEnergy(row, field)
		}
	}
	mode.Restore()
	w.send(j, sweep, row)
	return nil
}
