package wave

import (
	"runtime"
	"time"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// worker is one of a block's threads.
type worker[T kernel.Float] struct {
	*block[T]
	desk
	number int    // in the crew, which is in the order of its rows
	home   [2]int // the rows that it looks after between sweeps, from the first to before the end

	now, yielded time.Duration // on the clock: after the latest row, and when it last yielded

	// The kernels' arguments live here, or each call would allocate them.
	args struct {
		cells [2]cell.Args // for alternate chunks
		blend cell.Blend
		run   cell.Run
	}
	_ [apart]byte
}

var epoch = time.Now()

// clock costs half as much as time.Now, which counts on a small mesh.
func clock() time.Duration { return time.Since(epoch) }

// yield visits the Go scheduler before that would preempt the thread. A thread that is
// preempted while it is locked goes to sleep, and its neighbours then wait for it.
func (w *worker[T]) yield() {
	if w.now-w.yielded > 4*time.Millisecond {
		w.yielded = w.now
		runtime.Gosched()
	}
}

// rowCarries locates the carries that a worker takes from one row to the next in a sweep.
func (l *layout) rowCarries(worker, sweep int) int {
	return l.desks[worker].carriesY + sweep%l.sweepsUnderWay*l.rowCarrySize()
}

// takeOver fetches a sweep's carries from the worker before. Between distant cores, one copy is quicker than working in place.
func (w *worker[T]) takeOver(sweep int) {
	copy(w.vectors(w.rowCarries(w.number, sweep), w.rowCarrySize()), w.vectors(w.rowCarries(w.number-1, sweep), w.rowCarrySize()))
}

// share is the worker's part of an array that is spread evenly over the rows.
func (w *worker[T]) share(offset, count int) []T {
	first, end := count*w.home[0]/w.cells[1], count*w.home[1]/w.cells[1]
	return w.vectors(offset+first, end-first)
}

// fieldShares is the worker's part of each array in a field. It is about what the worker sweeps, so the pages
// that it is first to touch are those that it goes on to use.
func (w *worker[T]) fieldShares(field int) [4][]T {
	memory, first := w.field(field)+w.stateSize, w.rowMemory[w.home[0]]
	count := w.rowMemory[w.home[1]] - first
	return [...][]T{
		w.share(w.field(field), w.stateSize), w.vectors(memory+first, count), w.vectors(memory+w.memorySize+first, count),
		w.share(memory+2*w.memorySize, w.relaxationSize),
	}
}

func (w *worker[T]) copyField(to, from int) {
	for k, share := range w.fieldShares(from) {
		copy(w.fieldShares(to)[k], share)
	}
}

// reset, once done by the whole crew, puts a field at rest. It clears the scratch space and the carries too,
// whose stale values meet zero weights at the boundaries and so must be finite.
func (w *worker[T]) reset(field int) {
	for _, share := range w.fieldShares(field) {
		clear(share)
	}
	clear(w.share(w.carriesX, w.material-w.carriesX))
	clear(w.vectors(w.scratch[0], w.carriesY+w.sweepsUnderWay*w.rowCarrySize()-w.scratch[0]))
}
