package wave

import (
	"context"
	"sync/atomic"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
)

// relay hands each sweep from one of a block's workers to the next. Each has a stretch of rows in the same memory,
// so no halo lies between them, and the stretches can follow the workers' speeds.
type relay struct {
	rows int

	// In the block's memory, which other processes may share:
	passages []passage      // a ring, for the sweeps under way
	costs    []atomic.Int64 // the recent time of each row, in ns

	shared          bool
	waiters         []waiter // per worker
	cuts            []int    // for the next sweep to start
	lowest, highest []int    // for each cut
}

// mark is a sweep, and the number of rows that it has done.
type mark struct{ sweep, rows int }

// passage is one sweep's way across the block.
type passage struct {
	reached *atomic.Int64  // the rank of a mark
	cuts    []atomic.Int64 // the first row of each worker, then the number of rows
}

type waiter struct {
	wanted atomic.Int64 // the rank of a mark
	*comm.Notifier
}

// passageWords gives each passage two cache lines of its own, or more.
func passageWords(workers int) int { return (workers + 2 + 15) &^ 15 }

// relayWords is the size of a relay's part of the block's memory.
func relayWords(rows, workers int) int { return workers*maxSweeps*passageWords(workers) + rows }

// newRelay takes the rows that each worker may sweep, from the first to before the end.
func newRelay(words []atomic.Int64, reaches [][2]int, shared bool) *relay {
	workers := len(reaches)
	r := &relay{
		rows: reaches[workers-1][1], shared: shared, waiters: make([]waiter, workers),
		lowest: make([]int, workers+1), highest: make([]int, workers+1),
	}
	for range workers * maxSweeps {
		r.passages, words = append(r.passages, passage{&words[0], words[1 : workers+2]}), words[passageWords(workers):]
	}
	r.costs = words[:r.rows]
	for k := range r.waiters {
		r.waiters[k].Notifier = comm.NewNotifier()
	}
	r.lowest[workers], r.highest[workers] = r.rows, r.rows
	for k := 1; k < workers; k++ {
		r.lowest[k] = max(reaches[k][0], r.lowest[k-1]+1)
		r.highest[workers-k] = min(reaches[workers-k-1][1], r.highest[workers-k+1]-1)
	}
	return r
}

// rank orders marks, from 1.
func (r *relay) rank(m mark) int64 { return int64(m.sweep)*int64(r.rows+1) + int64(m.rows) + 1 }

func (r *relay) passage(sweep int) *passage { return &r.passages[sweep%len(r.passages)] }

// restart makes all sweeps before the given one count as done. No worker may be running.
func (r *relay) restart(sweep int) {
	for k := range r.passages {
		r.passages[k].reached.Store(r.rank(mark{sweep - 1, r.rows}))
	}
	r.cuts = r.balance(make([]float64, len(r.waiters)))
}

func (r *relay) reached(m mark) bool {
	return m.sweep < 0 || r.passage(m.sweep).reached.Load() >= r.rank(m)
}

// lacks returns the first of the marks that has not been reached.
func (r *relay) lacks(marks ...mark) (mark, bool) {
	for _, m := range marks {
		if !r.reached(m) {
			return m, true
		}
	}
	return mark{}, false
}

func (r *relay) reach(m mark) {
	rank := r.rank(m)
	r.passage(m.sweep).reached.Store(rank)
	for k := range r.waiters {
		if r.waiters[k].wanted.Load() == rank {
			r.waiters[k].Notify()
		}
	}
}

func (r *relay) await(ctx context.Context, worker int, m mark) error {
	reached := func() bool { return r.reached(m) }
	if r.shared {
		return r.waiters[worker].Poll(ctx, reached)
	}
	r.waiters[worker].wanted.Store(r.rank(m))
	return r.waiters[worker].Wait(ctx, reached)
}

// entry is what a worker needs before it can enter a sweep. The first needs room in the ring, and starts it for the others.
func (r *relay) entry(worker, sweep int) mark {
	if worker == 0 {
		return mark{sweep - len(r.passages), r.rows}
	}
	return mark{sweep, 0}
}

// enter returns a worker's rows in a sweep. Within a pack the cuts lean back as the sweeps trail each other,
// so a worker finishes its part of the pack without waiting for the next worker.
func (r *relay) enter(worker, sweep, pack, underWay int) (first, end int) {
	p := r.passage(sweep)
	if worker == 0 {
		if sweep%largestPack == 0 && len(r.waiters) > 1 {
			r.cuts = r.balance(r.nudges(sweep, pack, underWay))
		}
		lean := (rowsBehind - 1) * (pack - 1 - 2*(sweep%pack)) / 2
		for k, cut := range r.cuts {
			p.cuts[k].Store(int64(min(max(cut+lean, r.lowest[k]), r.highest[k])))
		}
		r.reach(mark{sweep, 0})
	}
	return int(p.cuts[worker].Load()), int(p.cuts[worker+1].Load())
}
