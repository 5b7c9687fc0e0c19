package dense

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func normal(random *rand.Rand, count int) []float64 {
	values := make([]float64, count)
	for k := range values {
		values[k] = random.NormFloat64()
	}
	return values
}

func backwards(count int, work func(k int)) {
	for k := range count {
		work(count - 1 - k)
	}
}

// checkKernel compares all of c, so that it also sees a write beyond the product.
func checkKernel[T float64 | complex128](t *testing.T, vector kernel[T], rows, multiple int, sign T, parts func([]T) []float64) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		depth, width := 1+random.IntN(30), multiple*(1+random.IntN(4))
		matrix := func(rows, columns int) Rows[T] {
			m := Rows[T]{Stride: columns + random.IntN(5)}
			m.Data = make([]T, (rows+1)*m.Stride)
			copy(parts(m.Data), normal(random, 2*len(m.Data)))
			return m
		}
		a, b, got := matrix(rows, depth).Plain(), matrix(depth, width), matrix(rows, width)
		if random.IntN(2) == 0 {
			a = matrix(depth, rows).Transposed()
		}
		want := slices.Clone(got.Data)
		for i := range rows {
			for j := range width {
				for k := range depth {
					want[i*got.Stride+j] += sign * a.data[i*a.row+k*a.column] * b.Row(k)[j]
				}
			}
		}
		vector.run(got, a, b, rows, depth, width, sign)
		if !floats.EqualApprox(parts(got.Data), parts(want), 1e-12) {
			t.Fatalf("a depth of %d and a width of %d give %v, want %v", depth, width, got.Data, want)
		}
	}
}

func checkKernels(t *testing.T, ofReal kernel[float64], ofComplex kernel[complex128]) {
	t.Helper()
	checkKernel(t, ofReal, RealRows, RealWidth, 1, func(values []float64) []float64 { return values })
	checkKernel(t, ofComplex, ComplexRows, ComplexWidth, -1, Parts)
}

func TestKernels_giveTheProduct(t *testing.T) {
	checkKernels(t, nil, nil)
	checkKernels(t, addReal, subtractComplex)
}

func TestGramAndInverseRoot_matchGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, size := range []int{1, 5, 6, 17, 131, 200} {
		gram, want := NewGram(size, backwards), mat.NewSymDense(size, nil)
		for _, count := range []int{1, 2 * size, 150} {
			columns := mat.NewDense(size, count, normal(random, size*count))
			gram.Add(columns)
			want.SymRankK(want, 1, columns)
		}
		got := gram.Sum()
		if !mat.EqualApprox(got, want, 1e-10) {
			t.Fatalf("size %d: the sums differ", size)
		}
		var identity mat.Dense
		root := InverseRoot(got)
		identity.Product(root.T(), want, root)
		if !mat.EqualApprox(&identity, mat.NewDiagDense(size, slices.Repeat([]float64{1}, size)), 1e-10) {
			t.Errorf("size %d: that is not the inverse's root", size)
		}
		if got.SetSym(size-1, size-1, -1); InverseRoot(got) != nil {
			t.Errorf("size %d: an indefinite matrix has a root", size)
		}
	}
}
