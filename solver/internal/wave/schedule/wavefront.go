// Package schedule decides which thread takes which row of a block through which sweep, and when.
// It knows nothing of the physics, and its order changes no result.
//
// A sweep needs the one before it to be only a few rows ahead. So several cross a block together, as a batch,
// and share each row while it is in the cache (temporal blocking). A thread that waits for a neighbour goes on
// with later sweeps.
package schedule

import "context"

// The limits on how closely sweeps follow each other.
const (
	RowsBehind   = 3                // a row reads nodes that the next two rows update
	LargestBatch = 4                // more measured slower
	MaxSweeps    = 2 * LargestBatch // under way at once, for one worker
)

// Rows is the work that a Wavefront orders.
type Rows interface {
	// Arrived reports whether the messages that a row needs from other blocks have come.
	Arrived(sweep, row int) bool

	// Sweep takes a row through a sweep, and first waits for its messages. First is set on the worker's first row.
	Sweep(ctx context.Context, sweep, row int, first bool) error

	// Swept is called once the other workers can see that a row is done. Last is set on the worker's last row.
	Swept(sweep int, last bool)
}

// Wavefront is one worker's sweeps under way.
type Wavefront struct {
	Tracker  *Tracker
	Worker   int  // workers are numbered in the order of their rows
	Batch    int  // the sweeps that cross the block together: a power of two up to LargestBatch
	UnderWay int  // the most sweeps that the worker has room for, up to MaxSweeps
	Followed bool // another block has the rows after this one's

	oldest, end int // the first sweep that is not finished, and the one before which Run stops
	entered     int
	ranges      [MaxSweeps]rowRange
	vacated     [MaxSweeps]mark // for each place for carries, when the next worker will have taken them
}

// rowRange is a worker's rows in a sweep, and the one that is next.
type rowRange struct{ first, row, end int }

// Run takes the worker's rows through the sweeps from first to before end.
func (f *Wavefront) Run(ctx context.Context, rows Rows, first, end int) error {
	f.oldest, f.end, f.entered = first, end, 0
	for k := range f.vacated {
		f.vacated[k] = mark{sweep: -1}
	}
	for f.oldest < end {
		k, err := f.next(ctx, rows)
		if err != nil {
			return err
		}
		sweep, r := f.oldest+k, &f.ranges[k]
		if err := rows.Sweep(ctx, sweep, r.row, r.row == r.first); err != nil {
			return err
		}
		r.row++
		f.Tracker.reach(mark{sweep, r.row})
		rows.Swept(sweep, r.row == r.end)
		for ; f.entered > 0 && f.ranges[0].row == f.ranges[0].end; f.oldest++ {
			f.entered = copy(f.ranges[:], f.ranges[1:f.entered])
		}
	}
	return nil
}

// next returns the sweep to go on with, counted from the oldest.
// If none can move, it waits for the oldest, which needs nothing more from this worker.
func (f *Wavefront) next(ctx context.Context, rows Rows) (int, error) {
	for idle := false; ctx.Err() == nil; idle = true {
		entered := f.entered
		wanted := f.enter(idle)
		if k := f.choose(rows); k >= 0 {
			return k, nil
		}
		if !idle || f.entered > entered {
			continue
		}
		if f.entered > 0 {
			var lacking bool
			if wanted, lacking = f.lacks(f.oldest, f.ranges[0].row); !lacking {
				return 0, nil // it waits for its messages as it takes them in
			}
		}
		if err := f.Tracker.await(ctx, f.Worker, wanted); err != nil {
			return 0, err
		}
	}
	return 0, context.Cause(ctx)
}

// enter adds sweeps to the wavefront, up to the end of a batch. If a mark holds up the next, it returns that.
// Only an idle worker starts a new batch, so that its cuts follow the latest timings.
func (f *Wavefront) enter(idle bool) mark {
	t := f.Tracker
	for sweep := f.oldest + f.entered; f.entered < f.UnderWay && sweep < f.end && (idle || sweep%f.Batch != 0); sweep, idle = sweep+1, false {
		vacated := &f.vacated[sweep%f.UnderWay]
		if wanted, lacking := t.lacks(t.entry(f.Worker, sweep), *vacated); lacking {
			return wanted
		}
		first, end := t.enter(f.Worker, sweep, f.Batch, f.UnderWay)
		f.ranges[f.entered], *vacated = rowRange{first, first, end}, mark{sweep, min(end+1, t.rows)}
		f.entered++
	}
	return mark{}
}

// choose takes, of the first batch that can move, the last sweep that can, which keeps the batch together.
// A sweep goes first, though, if a neighbour waits for its last rows.
func (f *Wavefront) choose(rows Rows) int {
	chosen := -1
	for k, r := range f.ranges[:f.entered] {
		sweep := f.oldest + k
		if chosen >= 0 && sweep%f.Batch == 0 {
			break
		}
		if _, lacking := f.lacks(sweep, r.row); r.row == r.end || lacking || !rows.Arrived(sweep, r.row) {
			continue
		}
		if r.end-r.row < RowsBehind && (f.Followed || r.end < f.Tracker.rows) {
			return k
		}
		chosen = k
	}
	return chosen
}

// lacks returns a mark that the block has yet to reach before it can take a row through a sweep.
func (f *Wavefront) lacks(sweep, row int) (mark, bool) {
	return f.Tracker.lacks(mark{sweep, row}, mark{sweep - 1, min(row+RowsBehind, f.Tracker.rows)})
}
