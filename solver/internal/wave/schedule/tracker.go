package schedule

import (
	"context"
	"sync/atomic"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
)

// Tracker records how far each sweep has come, and so hands it from one of a block's workers to the next. Each worker
// has a range of rows in the same memory, so no halo lies between them, and the ranges can follow the workers' speeds.
type Tracker struct {
	rows int

	// In the block's memory, which other processes may share:
	sweeps []sweepProgress // a ring, for the sweeps under way
	costs  []atomic.Int64  // the recent time of each row, in ns

	shared          bool
	waiters         []waiter // per worker
	cuts            []int    // for the next sweep to start
	lowest, highest []int    // for each cut
}

// mark is a sweep, and the number of rows that it has done.
type mark struct{ sweep, rows int }

// sweepProgress is how far one sweep has come, and who sweeps which of its rows.
type sweepProgress struct {
	reached *atomic.Int64  // the ordinal of a mark
	cuts    []atomic.Int64 // the first row of each worker, then the number of rows
}

type waiter struct {
	wanted atomic.Int64 // the ordinal of a mark
	*comm.Notifier
}

// sweepWords gives each sweep's progress two cache lines of its own, or more.
func sweepWords(workers int) int { return (workers + 2 + 15) &^ 15 }

// TrackerWords is the size of a Tracker's part of the block's memory.
func TrackerWords(rows, workers int) int { return workers*MaxSweeps*sweepWords(workers) + rows }

// NewTracker takes the rows that each worker may sweep, from the first to before the end.
func NewTracker(words []atomic.Int64, reaches [][2]int, shared bool) *Tracker {
	workers := len(reaches)
	t := &Tracker{
		rows: reaches[workers-1][1], shared: shared, waiters: make([]waiter, workers),
		lowest: make([]int, workers+1), highest: make([]int, workers+1),
	}
	for range workers * MaxSweeps {
		t.sweeps, words = append(t.sweeps, sweepProgress{&words[0], words[1 : workers+2]}), words[sweepWords(workers):]
	}
	t.costs = words[:t.rows]
	for k := range t.waiters {
		t.waiters[k].Notifier = comm.NewNotifier()
	}
	t.lowest[workers], t.highest[workers] = t.rows, t.rows
	for k := 1; k < workers; k++ {
		t.lowest[k] = max(reaches[k][0], t.lowest[k-1]+1)
		t.highest[workers-k] = min(reaches[workers-k-1][1], t.highest[workers-k+1]-1)
	}
	return t
}

// ordinal orders marks, from 1.
func (t *Tracker) ordinal(m mark) int64 { return int64(m.sweep)*int64(t.rows+1) + int64(m.rows) + 1 }

func (t *Tracker) progress(sweep int) *sweepProgress { return &t.sweeps[sweep%len(t.sweeps)] }

// Restart makes all sweeps before the given one count as done. No worker may be running.
func (t *Tracker) Restart(sweep int) {
	for k := range t.sweeps {
		t.sweeps[k].reached.Store(t.ordinal(mark{sweep - 1, t.rows}))
	}
	t.cuts = t.balance(make([]float64, len(t.waiters)))
}

func (t *Tracker) reached(m mark) bool {
	return m.sweep < 0 || t.progress(m.sweep).reached.Load() >= t.ordinal(m)
}

// lacks returns the first of the marks that has not been reached.
func (t *Tracker) lacks(marks ...mark) (mark, bool) {
	for _, m := range marks {
		if !t.reached(m) {
			return m, true
		}
	}
	return mark{}, false
}

func (t *Tracker) reach(m mark) {
	ordinal := t.ordinal(m)
	t.progress(m.sweep).reached.Store(ordinal)
	for k := range t.waiters {
		if t.waiters[k].wanted.Load() == ordinal {
			t.waiters[k].Notify()
		}
	}
}

func (t *Tracker) await(ctx context.Context, worker int, m mark) error {
	reached := func() bool { return t.reached(m) }
	if t.shared {
		return t.waiters[worker].Poll(ctx, reached)
	}
	t.waiters[worker].wanted.Store(t.ordinal(m))
	return t.waiters[worker].Wait(ctx, reached)
}

// entry is what a worker needs before it can enter a sweep. The first needs room in the ring, and starts it for the others.
func (t *Tracker) entry(worker, sweep int) mark {
	if worker == 0 {
		return mark{sweep - len(t.sweeps), t.rows}
	}
	return mark{sweep, 0}
}

// enter returns a worker's rows in a sweep. Within a batch the cuts lean back as the sweeps trail each other,
// so a worker finishes its part of the batch without waiting for the next worker.
func (t *Tracker) enter(worker, sweep, batch, underWay int) (first, end int) {
	p := t.progress(sweep)
	if worker == 0 {
		if sweep%LargestBatch == 0 && len(t.waiters) > 1 {
			t.cuts = t.balance(t.corrections(sweep, batch, underWay))
		}
		lean := (RowsBehind - 1) * (batch - 1 - 2*(sweep%batch)) / 2
		for k, cut := range t.cuts {
			p.cuts[k].Store(int64(min(max(cut+lean, t.lowest[k]), t.highest[k])))
		}
		t.reach(mark{sweep, 0})
	}
	return int(p.cuts[worker].Load()), int(p.cuts[worker+1].Load())
}
