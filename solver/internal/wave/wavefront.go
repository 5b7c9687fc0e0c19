package wave

import (
	"context"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// A sweep needs the one before it to be only a few rows ahead. So several cross a block together, as a pack,
// and share each row while it is in the cache. A thread that waits for a neighbour goes on with later sweeps.
// The order changes no result.

const (
	rowsBehind  = 3               // a row reads nodes that the next two rows update
	largestPack = 4               // more measured slower
	maxSweeps   = 2 * largestPack // under way at once, for one worker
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
	if row*int64(cells[1]/grid.Crew()) <= cache/2 { // a worker's rows stay in the cache anyway
		return 1
	}
	size := largestPack
	for size > 1 && int64(size)*rows*row > cache {
		size /= 2
	}
	return size
}

// wavefront is the sweeps that a worker has entered and not finished. Sweep n is half n%2 of time step n/2.
type wavefront struct {
	oldest  int
	stints  [maxSweeps]stint
	entered int
	vacated [maxSweeps]mark // for each place for carries, when the next worker will have taken them
}

// stint is a worker's rows in a sweep, and the one that is next.
type stint struct{ first, row, end int }

// run takes the worker's rows through a job. It calls progress after each row, and stepped if that completes its part of a time step.
func (w *worker[T]) run(ctx context.Context, j *job, progress, stepped func()) error {
	f := wavefront{oldest: 2 * j.from}
	for k := range f.vacated {
		f.vacated[k].sweep = -1
	}
	for f.oldest < 2*j.to {
		k, err := w.next(ctx, j, &f)
		if err != nil {
			return err
		}
		sweep, s := f.oldest+k, &f.stints[k]
		if s.row == s.first && w.number > 0 {
			w.takeOver(sweep)
		}
		if err := w.sweepRow(ctx, j, sweep, s.row); err != nil {
			return err
		}
		s.row++
		w.relay.reach(mark{sweep, s.row})
		if s.row == s.end && sweep%2 == 1 {
			stepped()
		}
		for ; f.entered > 0 && f.stints[0].row == f.stints[0].end; f.oldest++ {
			f.entered = copy(f.stints[:], f.stints[1:f.entered])
		}
		progress()
		w.yield()
	}
	return nil
}

// next returns the sweep to go on with, counted from the oldest.
// If none can move, it waits for the oldest, which needs nothing more from this worker.
func (w *worker[T]) next(ctx context.Context, j *job, f *wavefront) (int, error) {
	for idle := false; ctx.Err() == nil; idle = true {
		entered := f.entered
		wanted := w.enter(j, f, idle)
		if k := w.choose(j, f); k >= 0 {
			return k, nil
		}
		if !idle || f.entered > entered {
			continue
		}
		if f.entered > 0 {
			var lacking bool
			if wanted, lacking = w.lacks(f.oldest, f.stints[0].row); !lacking {
				return 0, nil // it waits for its messages as it takes them in
			}
		}
		if err := w.relay.await(ctx, w.number, wanted); err != nil {
			return 0, err
		}
	}
	return 0, context.Cause(ctx)
}

// enter adds sweeps to the wavefront, up to the end of a pack. If a mark holds up the next, it returns that.
// Only an idle worker starts a new pack, so that its cuts follow the latest news.
func (w *worker[T]) enter(j *job, f *wavefront, idle bool) mark {
	for sweep := f.oldest + f.entered; f.entered < w.sweepsUnderWay && sweep < 2*j.to && (idle || sweep%w.pack != 0); sweep, idle = sweep+1, false {
		vacated := &f.vacated[sweep%w.sweepsUnderWay]
		if wanted, lacking := w.relay.lacks(w.relay.entry(w.number, sweep), *vacated); lacking {
			return wanted
		}
		first, end := w.relay.enter(w.number, sweep, w.pack, w.sweepsUnderWay)
		f.stints[f.entered], *vacated = stint{first, first, end}, mark{sweep, min(end+1, w.cells[1])}
		f.entered++
	}
	return mark{}
}

// choose takes, of the first pack that can move, the last sweep that can, which keeps the pack together.
// A sweep goes first, though, if a neighbour waits for its last rows.
func (w *worker[T]) choose(j *job, f *wavefront) int {
	chosen := -1
	for k, s := range f.stints[:f.entered] {
		sweep := f.oldest + k
		if chosen >= 0 && sweep%w.pack == 0 {
			break
		}
		if _, lacking := w.lacks(sweep, s.row); s.row == s.end || lacking || !w.arrived(j, sweep, s.row) {
			continue
		}
		if s.end-s.row < rowsBehind && w.first[1]+s.end < partition.Cells(w.mesh, cell.Y) {
			return k
		}
		chosen = k
	}
	return chosen
}

// lacks returns a mark that the block has yet to reach before it can take a row through a sweep.
func (b *block[T]) lacks(sweep, row int) (mark, bool) {
	return b.relay.lacks(mark{sweep, row}, mark{sweep - 1, min(row+rowsBehind, b.cells[1])})
}
