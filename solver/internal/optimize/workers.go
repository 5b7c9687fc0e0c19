package optimize

import (
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
)

// workers is a number of threads. Work is cut the same way for any number, so no result depends on it.
type workers int

// each runs work(0) to work(count−1), in any order.
func (w workers) each(count int, work func(k int)) {
	var next atomic.Int64
	take := func() {
		for k := int(next.Add(1)) - 1; k < count; k = int(next.Add(1)) - 1 {
			work(k)
		}
	}
	var all sync.WaitGroup
	for range min(int(w), count) - 1 {
		all.Go(take)
	}
	take()
	all.Wait()
}

// pieceLength keeps a piece of several vectors in the second-level cache.
const pieceLength = 1 << 13

// sum adds up what work returns for each piece of a range of the given length.
func (w workers) sum(length int, work func(lo, hi int) float64) float64 {
	sums := make([]float64, (length+pieceLength-1)/pieceLength)
	w.each(len(sums), func(k int) { sums[k] = work(k*pieceLength, min((k+1)*pieceLength, length)) })
	return floats.Sum(sums)
}

// pieces runs work on each piece of a range of the given length.
func (w workers) pieces(length int, work func(lo, hi int)) {
	w.sum(length, func(lo, hi int) float64 {
		work(lo, hi)
		return 0
	})
}
