package dense

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// square has room for whole products from any row and column of a matrix of some size.
func square(rows, size int) Rows[float64] {
	stride := Padded(size, RealWidth) + RealWidth + RealWidth/2 // an odd number of cache lines spreads a column over the cache
	return Rows[float64]{make([]float64, Padded(rows, RealRows)*stride), stride}
}

// Gram sums the outer products of many vectors, as in JᵀJ.
type Gram struct {
	size    int
	sum     Rows[float64]
	vectors Rows[float64]
	count   int // of those that are waiting
	each    func(count int, work func(k int))
}

// batch is the number of vectors that are multiplied at once. They must fit in the second-level cache.
const batch = 96

// NewGram takes vectors of some size. Each runs independent tasks, and the sum does not depend on their order.
func NewGram(size int, each func(count int, work func(k int))) *Gram {
	return &Gram{size: size, sum: square(size, size), vectors: square(batch, size), each: each}
}

// Add takes each column of a matrix.
func (g *Gram) Add(columns *mat.Dense) {
	_, count := columns.Dims()
	for first := 0; first < count; {
		taken := min(count-first, batch-g.count)
		for i := range g.size {
			for k, value := range columns.RawRowView(i)[first : first+taken] {
				g.vectors.Data[(g.count+k)*g.vectors.Stride+i] = value
			}
		}
		first, g.count = first+taken, g.count+taken
		if g.count == batch {
			g.flush()
		}
	}
}

func (g *Gram) flush() {
	const tasks = 8
	g.each(tasks, func(task int) {
		for i := task * RealRows; i < g.size; i += tasks * RealRows {
			first := i / RealWidth * RealWidth
			AddReal(g.sum.From(i, first), g.vectors.From(0, i).Transposed(), g.vectors.From(0, first), g.count, g.size-first)
		}
	})
	g.count = 0
}

// Sum shares the Gram's memory.
func (g *Gram) Sum() *mat.SymDense {
	g.flush()
	var sum mat.SymDense
	sum.SetRawSymmetric(blas64.Symmetric{N: g.size, Stride: g.sum.Stride, Data: g.sum.Data, Uplo: blas.Upper})
	return &sum
}

// InverseRoot returns the upper triangle W for which W·Wᵀ is a matrix's inverse, or nil if that is not positive definite.
func InverseRoot(a *mat.SymDense) *mat.Dense {
	size := a.SymmetricDim()
	u := cholesky(a)
	if u.Data == nil {
		return nil
	}
	// From U·W = I, upwards.
	w, negated := square(size, size), Rows[float64]{make([]float64, RealRows*size), size}
	for first := (size - 1) / RealRows * RealRows; first >= 0; first -= RealRows {
		end := min(first+RealRows, size)
		for i := first; i < end; i++ {
			floats.ScaleTo(negated.Row(i - first)[end:], -1, u.Row(i)[end:size])
		}
		for k := end; k < size; k += batch {
			AddReal(w.From(first, k), negated.From(0, k).Plain(), w.From(k, k), min(batch, size-k), size-k)
		}
		for i := end - 1; i >= first; i-- {
			row := w.Row(i)[i:size]
			row[0] = 1
			for k := i + 1; k < end; k++ {
				floats.AddScaled(row, -u.Row(i)[k], w.Row(k)[i:size])
			}
			floats.Scale(1/u.Row(i)[i], row)
		}
	}
	var root mat.Dense
	root.SetRawMatrix(blas64.General{Rows: size, Cols: size, Stride: w.Stride, Data: w.Data})
	return &root
}

// cholesky returns U, for which UᵀU is the matrix. Only its upper triangle means anything.
func cholesky(a *mat.SymDense) Rows[float64] {
	size, raw := a.SymmetricDim(), a.RawSymmetric()
	u, negated := square(size, size), Rows[float64]{make([]float64, RealRows*size), RealRows}
	for first := 0; first < size; first += RealRows {
		end := min(first+RealRows, size)
		for i := first; i < end; i++ {
			copy(u.Row(i)[i:size], raw.Data[i*raw.Stride+i:])
		}
		for k := range first {
			floats.ScaleTo(negated.Row(k), -1, u.Row(k)[first:first+RealRows])
		}
		for k := 0; k < first; k += batch {
			AddReal(u.From(first, first), negated.From(k, 0).Transposed(), u.From(k, first), min(batch, first-k), size-first)
		}
		for i := first; i < end; i++ {
			row := u.Row(i)[i:size]
			for k := first; k < i; k++ {
				floats.AddScaled(row, -u.Row(k)[i], u.Row(k)[i:size])
			}
			if !(row[0] > 0) {
				return Rows[float64]{}
			}
			floats.Scale(1/math.Sqrt(row[0]), row)
		}
	}
	return u
}
