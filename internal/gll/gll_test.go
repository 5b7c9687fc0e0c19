package gll

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func TestBasis_exactForPolynomials(t *testing.T) {
	for _, order := range []int{2, 4} {
		b := New(order)
		for degree := range 2 * order {
			integral := 0.0
			for q, x := range b.Nodes {
				integral += b.Weights[q] * math.Pow(x, float64(degree))
			}
			if want := 1 / float64(degree+1); !(math.Abs(integral-want) <= 1e-15) {
				t.Errorf("order %d: ∫x^%d = %v, want %v", order, degree, integral, want)
			}
		}
		for q, at := range b.Nodes {
			slope := 0.0
			for k, x := range b.Nodes {
				slope += b.Gradient[q][k] * math.Pow(x, float64(order))
			}
			if want := float64(order) * math.Pow(at, float64(order-1)); !(math.Abs(slope-want) <= 1e-13) {
				t.Errorf("order %d: the slope at node %d is %v, want %v", order, q, slope, want)
			}
		}
	}
}

func TestBasis_Integral_matchesGauss(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		b := New(2 + 2*random.IntN(2))
		k, lo := random.IntN(len(b.Nodes)), random.Float64()
		hi := lo + (1-lo)*random.Float64()
		want := quad.Fixed(func(x float64) float64 { return b.Value(k, x) }, lo, hi, 8, quad.Legendre{}, 0)
		if got := b.Integral(k, lo, hi); !(math.Abs(got-want) <= 1e-14) {
			t.Errorf("function %d of %d from %v to %v: got %v, want %v", k, len(b.Nodes), lo, hi, got, want)
		}
	}
}
