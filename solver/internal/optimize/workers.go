package optimize

import (
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
)

// Workers runs work(0) to work(count−1), in any order. Work is cut the same way for any, so no result depends on them.
type Workers func(count int, work func(k int))

// Threads returns so many workers.
func Threads(threads int) Workers {
	return func(count int, work func(k int)) {
		var next atomic.Int64
		take := func() {
			for k := int(next.Add(1)) - 1; k < count; k = int(next.Add(1)) - 1 {
				work(k)
			}
		}
		var all sync.WaitGroup
		for range min(threads, count) - 1 {
			all.Go(take)
		}
		take()
		all.Wait()
	}
}

// pieceLength keeps a piece of several vectors in the second-level cache.
const pieceLength = 1 << 12

// sum adds up what work returns for each piece of a range of the given length.
func (w Workers) sum(length int, work func(lo, hi int) float64) float64 {
	sums := make([]float64, (length+pieceLength-1)/pieceLength)
	w(len(sums), func(k int) { sums[k] = work(k*pieceLength, min((k+1)*pieceLength, length)) })
	return floats.Sum(sums)
}

// pieces runs work on each piece of a range of the given length.
func (w Workers) pieces(length int, work func(lo, hi int)) {
	w.sum(length, func(lo, hi int) float64 {
		work(lo, hi)
		return 0
	})
}

func (w Workers) dot(a, b []float64) float64 {
	return w.sum(len(a), func(lo, hi int) float64 { return floats.Dot(a[lo:hi], b[lo:hi]) })
}

func (w Workers) norm(v []float64) float64 {
	norms := make([]float64, (len(v)+pieceLength-1)/pieceLength) // their squares could underflow
	w.pieces(len(v), func(lo, hi int) { norms[lo/pieceLength] = floats.Norm(v[lo:hi], 2) })
	return floats.Norm(norms, 2)
}

// scaled returns a new vector of factor·v.
func (w Workers) scaled(factor float64, v []float64) []float64 {
	product := make([]float64, len(v))
	w.pieces(len(v), func(lo, hi int) { floats.ScaleTo(product[lo:hi], factor, v[lo:hi]) })
	return product
}

// addScaled sets sum to v + factor·u, and returns it.
func (w Workers) addScaled(sum, v []float64, factor float64, u []float64) []float64 {
	w.pieces(len(v), func(lo, hi int) { floats.AddScaledTo(sum[lo:hi], v[lo:hi], factor, u[lo:hi]) })
	return sum
}
