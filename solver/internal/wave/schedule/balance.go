package schedule

import (
	"cmp"
	"sort"
	"time"
)

// Charge notes how long a row took. Times far above the usual are interruptions, and count for less.
func (t *Tracker) Charge(row int, took time.Duration) {
	const memory = 4 // sweeps; a shared core changes speed by a third within a few
	cost := t.costs[row].Load()
	if cost == 0 {
		cost = int64(took)
	}
	t.costs[row].Store(cost + (min(int64(took), 2*cost)-cost)/memory)
}

// lags is how many sweeps each worker is behind the one before it. Next is the first sweep that has not started.
func (t *Tracker) lags(next int) []float64 {
	workers := len(t.waiters)
	lags := make([]float64, workers+1)
	for sweep := next - 1; !t.reached(mark{sweep, t.rows}); sweep-- {
		p := t.progress(sweep)
		row := p.reached.Load() - t.ordinal(mark{sweep, 0})
		holder := sort.Search(workers-1, func(k int) bool { return p.cuts[k+1].Load() > row })
		first, end := p.cuts[holder].Load(), p.cuts[holder+1].Load()
		done := float64(row-first) / float64(end-first)
		lags[holder] += 1 - done
		lags[holder+1] += done
	}
	return lags[:workers]
}

// corrections is how far to move each worker's first row, in shares of the cost. A worker waits if it comes within a batch of
// the one before, and makes that one wait if it falls nearly all the sweeps under way behind. Equal shares alone let it
// drift to either end, since cuts fall between rows and cores change speed.
func (t *Tracker) corrections(next, batch, underWay int) []float64 {
	const gain = 1.0 / 16 // half and one and a half times this measured about the same
	corrections := t.lags(next)
	for k, lag := range corrections {
		corrections[k] = gain * (lag - float64(2*batch+underWay)/3)
	}
	return corrections
}

// balance gives each worker at least a row, and about an equal share of the cost. A slow worker makes its rows dear, and so gets fewer.
func (t *Tracker) balance(corrections []float64) []int {
	before, cost := make([]float64, t.rows+1), int64(1)
	for row := range t.costs {
		cost = cmp.Or(t.costs[row].Load(), cost) // a row not yet swept is like the one before
		before[row+1] = before[row] + float64(cost)
	}
	workers := len(t.waiters)
	cuts := make([]int, workers+1)
	for k := 1; k < workers; k++ {
		share, cut := before[t.rows]*(float64(k)+corrections[k])/float64(workers), cuts[k-1]+1
		for cut < t.rows-(workers-k) && before[cut]+before[cut+1] < 2*share {
			cut++
		}
		cuts[k] = cut
	}
	cuts[workers] = t.rows
	return cuts
}
