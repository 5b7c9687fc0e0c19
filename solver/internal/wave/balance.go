package wave

import (
	"cmp"
	"sort"
	"time"
)

// charge notes how long a row took. Times far above the usual are interruptions, and count for less.
func (r *relay) charge(row int, took time.Duration) {
	const memory = 4 // sweeps; a shared core changes speed by a third within a few
	cost := r.costs[row].Load()
	if cost == 0 {
		cost = int64(took)
	}
	r.costs[row].Store(cost + (min(int64(took), 2*cost)-cost)/memory)
}

// lags is how many sweeps each worker is behind the one before it. Next is the first sweep that has not started.
func (r *relay) lags(next int) []float64 {
	workers := len(r.waiters)
	lags := make([]float64, workers+1)
	for sweep := next - 1; !r.reached(mark{sweep, r.rows}); sweep-- {
		p := r.passage(sweep)
		row := p.reached.Load() - r.rank(mark{sweep, 0})
		holder := sort.Search(workers-1, func(k int) bool { return p.cuts[k+1].Load() > row })
		first, end := p.cuts[holder].Load(), p.cuts[holder+1].Load()
		done := float64(row-first) / float64(end-first)
		lags[holder] += 1 - done
		lags[holder+1] += done
	}
	return lags[:workers]
}

// nudges is how far to move each worker's first row, in shares of the cost. A worker waits if it comes within a pack of
// the one before, and makes that one wait if it falls nearly all the sweeps under way behind. Equal shares alone let it
// drift to either end, since cuts fall between rows and cores change speed.
func (r *relay) nudges(next, pack, underWay int) []float64 {
	const gain = 1.0 / 16 // half and one and a half times this measured about the same
	nudges := r.lags(next)
	for k, lag := range nudges {
		nudges[k] = gain * (lag - float64(2*pack+underWay)/3)
	}
	return nudges
}

// balance gives each worker at least a row, and about an equal share of the cost. A slow worker makes its rows dear, and so gets fewer.
func (r *relay) balance(nudges []float64) []int {
	before, cost := make([]float64, r.rows+1), int64(1)
	for row := range r.costs {
		cost = cmp.Or(r.costs[row].Load(), cost) // a row not yet swept is like the one before
		before[row+1] = before[row] + float64(cost)
	}
	workers := len(r.waiters)
	cuts := make([]int, workers+1)
	for k := 1; k < workers; k++ {
		share, cut := before[r.rows]*(float64(k)+nudges[k])/float64(workers), cuts[k-1]+1
		for cut < r.rows-(workers-k) && before[cut]+before[cut+1] < 2*share {
			cut++
		}
		cuts[k] = cut
	}
	cuts[workers] = r.rows
	return cuts
}
