package wave

import (
	"context"
	"runtime"
	"time"

	"github.com/terrafwi/terrafwi/solver/internal/kernel/cell"
	"github.com/terrafwi/terrafwi/solver/internal/partition"
)

// A sweep needs the one before it to be only a few rows ahead. So several cross a block together, as a pack,
// and share each row while it is in the cache. A block that waits for a neighbour goes on with later sweeps.
// The order changes no result.

const (
	rowsBehind  = 3               // a row reads nodes that the next two rows update
	largestPack = 4               // more measured slower
	maxSweeps   = largestPack + 2 // under way at once
)

// packSize is the number of sweeps whose rows fit in the given bytes of cache, as a power of two.
// All blocks take the same, or they would wait for each other.
func packSize(s Scheme, grid partition.Grid, cache int64) int {
	first, cells := grid.Extent(partition.Block{})
	sh := newShape(s, first, cells)
	row := int64(sh.fieldSize()+sh.cellChunks()*sh.points*cell.MaterialSize) * s.vectorBytes() / int64(cells[1])
	rows := int64(rowsBehind)
	if len(grid.Cuts[0]) > 2 {
		rows += 2 * partition.RowsPerMessage // the round trip to a neighbour in x
	}
	if row*int64(cells[1]) <= cache/2 { // the block stays in the cache anyway
		return 1
	}
	size := largestPack
	for size > 1 && int64(size)*rows*row > cache {
		size /= 2
	}
	return size
}

// wavefront is the sweeps of a job that are under way. Sweep n is half n%2 of time step n/2.
type wavefront struct {
	oldest, end int
	rows        [maxSweeps]int // the next of each, from the oldest on
}

// run takes the block through a job. It calls progress after each row, and stepped after each time step.
func (b *block[T]) run(ctx context.Context, j *job, progress, stepped func()) error {
	for w := (wavefront{oldest: 2 * j.from, end: 2 * j.to}); w.oldest < w.end; {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		k := b.choose(j, &w)
		if err := b.sweepRow(ctx, j, w.oldest+k, w.rows[k]); err != nil {
			return err
		}
		progress()
		b.yield()
		if w.rows[k]++; w.rows[0] == b.cells[1] {
			copy(w.rows[:], w.rows[1:])
			w.rows[maxSweeps-1] = 0
			if w.oldest++; w.oldest%2 == 0 {
				stepped()
			}
		}
	}
	// The halo is brought up to date for the next job.
	for row := range b.cells[1] {
		if err := b.receive(ctx, j, 2*j.to, row); err != nil {
			return err
		}
	}
	return nil
}

// choose returns the sweep to go on with, counted from the oldest: of the first pack that can move, the last that can.
// If none can, it is the oldest, whose neighbours need nothing more from this block.
func (b *block[T]) choose(j *job, w *wavefront) int {
	chosen := -1
	for k, row := range w.rows[:min(maxSweeps, w.end-w.oldest)] {
		sweep := w.oldest + k
		if chosen >= 0 && sweep%b.pack == 0 {
			break
		}
		if (k == 0 || w.rows[k-1] >= min(row+rowsBehind, b.cells[1])) && b.arrived(j, sweep, row) {
			chosen = k
		}
	}
	return max(chosen, 0)
}

// yield visits the Go scheduler before that would preempt the thread. A thread that is
// preempted while it is locked goes to sleep, and its neighbours then wait for it.
func (b *block[T]) yield() {
	if now := time.Now(); now.Sub(b.yielded) > 4*time.Millisecond {
		b.yielded = now
		runtime.Gosched()
	}
}
