package wave

import (
	"context"

	"github.com/terrafwi/terrafwi/solver/internal/kernel"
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

	stride int // between samples at the receivers; 0 for none, and no probes of the energy either
}

// sweepRow takes one row through a sweep, once its messages have come.
func (b *block[T]) sweepRow(ctx context.Context, j *job, sweep, row int) error {
	if err := b.receive(ctx, j, sweep, row); err != nil {
		return err
	}
	field, sources, step, half := b.field(j.field), &b.load, sweep/2, sweep%2
	if j.adjoint {
		sources = &b.receivers
	}
	mode := kernel.FlushDenormals()
	if half == 0 {
		if row == 0 {
			sources.prepare(j.force, step)
		}
		switch slot := j.slot(step); {
		case slot >= 0 && j.adjoint:
			b.correlateRow(row, field, slot)
		case slot >= 0:
			b.snapshotRow(row, field, slot)
		}
	}
	b.advanceRow(row, field, sweep)
	b.inject(sources, row, field, sweep)
	if half == 1 && j.stride != 0 {
		if (step+1)%j.stride == 0 {
			b.sample(row, field, (step+1)/j.stride)
		}
		if probe := probeAt(b.scheme.Steps, step+1); probe >= 0 {
			b.energy[probe] += b.kineticEnergy(row, field)
		}
	}
	mode.Restore()
	b.send(j, sweep, row)
	return nil
}
