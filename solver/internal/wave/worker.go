package wave

import (
	"runtime"
	"time"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
	"github.com/terrafwi/terrafwi/solver/internal/wave/schedule"
)

// worker is one of a block's threads.
type worker[T kernel.Float] struct {
	*block[T]
	workspace
	number int    // among the block's workers, in the order of their rows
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
	return l.workspaces[worker].carriesY + sweep%l.sweepsUnderWay*l.rowCarrySize()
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

// reset, once done by all the block's workers, puts a field at rest. It clears the scratch space and the carries too,
// whose stale values meet zero weights at the boundaries and so must be finite.
func (w *worker[T]) reset(field int) {
	for _, share := range w.fieldShares(field) {
		clear(share)
	}
	clear(w.share(w.carriesX, w.material-w.carriesX))
	clear(w.vectors(w.scratch[0], w.carriesY+w.sweepsUnderWay*w.rowCarrySize()-w.scratch[0]))
}

// batchSize is the number of sweeps whose rows fit in the given bytes of cache, as a power of two.
// All blocks take the same, or they would wait for each other.
func batchSize(s Scheme, d partition.Decomposition, cache int64) int {
	first, cells := d.Extent(partition.Block{})
	sh := newShape(s, first, cells)
	row := int64(sh.fieldSize()+sh.cellChunks()*sh.points*cell.MaterialSize) * s.vectorBytes() / int64(cells[1])
	rows := int64(schedule.RowsBehind)
	if len(d.Cuts[0]) > 2 {
		rows += 2 * partition.RowsPerMessage // the round trip to a neighbour in x
	}
	if row*int64(cells[1]/d.Workers()) <= cache/2 { // a worker's rows stay in the cache anyway
		return 1
	}
	size := schedule.LargestBatch
	for size > 1 && int64(size)*rows*row > cache {
		size /= 2
	}
	return size
}
