package wave

import (
	"context"
	"runtime"
	"time"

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

	stride int // between samples at the receivers; 0 for none
}

// sweep runs the first or second half of a time step over the block, row by row.
func (b *block[T]) sweep(ctx context.Context, j *job, step, half int, progress func()) error {
	field, sources := b.field(j.field), &b.load
	if j.adjoint {
		sources = &b.receivers
	}
	slot := -1
	if half == 0 {
		sources.prepare(j.force, step)
		slot = j.slot(step)
	}
	sampling := half == 1 && j.stride != 0 && (step+1)%j.stride == 0

	for row := range b.cells[1] {
		// A job starts with its halo in place.
		if err := b.receive(ctx, row, field, true, step != j.from || half != 0); err != nil {
			return err
		}
		mode := kernel.FlushDenormals()
		switch {
		case slot >= 0 && j.adjoint:
			b.correlateRow(row, field, slot)
		case slot >= 0:
			b.snapshotRow(row, field, slot)
		}
		b.advanceRow(row, field, half)
		b.inject(sources, row, field, half)
		if sampling {
			b.sample(row, field, (step+1)/j.stride)
		}
		mode.Restore()
		b.send(row, field)
		progress()
		b.yield()
	}
	return nil
}

// yield visits the Go scheduler before that would preempt the thread. A thread that is
// preempted while it is locked goes to sleep, and its neighbours then wait for it.
func (b *block[T]) yield() {
	if now := time.Now(); now.Sub(b.yielded) > 4*time.Millisecond {
		b.yielded = now
		runtime.Gosched()
	}
}

// finish brings the halo up to date after a job's last sweep.
func (b *block[T]) finish(ctx context.Context, j *job) error {
	for row := range b.cells[1] {
		if err := b.receive(ctx, row, b.field(j.field), false, true); err != nil {
			return err
		}
	}
	return nil
}
