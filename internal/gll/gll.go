// Package gll provides the Gauss-Lobatto-Legendre basis on the unit interval.
//
// The p + 1 nodes of order p are the two ends and the roots of P′ₚ, the slope of the Legendre polynomial, mapped
// from [−1, 1]. Their quadrature, with weights 1/(p(p + 1)·Pₚ²), is exact up to degree 2p − 1. A spectral element
// uses the same nodes for its basis and its quadrature, which makes the mass matrix diagonal, so that a time step
// solves no system (Komatitsch and Tromp 1999).
package gll

import (
	"fmt"
	"math"
)

// MaxOrder is the highest polynomial order.
const MaxOrder = 4

// Basis is the Lagrange basis on the Gauss-Lobatto-Legendre nodes of [0, 1].
type Basis struct {
	Nodes   []float64
	Weights []float64 // of the quadrature; they sum to 1

	// Gradient[q][k] is the slope of basis function k at node q.
	Gradient [][]float64

	// Divergence is the negative adjoint of Gradient under the quadrature: it takes
	// the flux at an element's nodes to the force per unit weight on them.
	// Divergence[k][q] = −Weights[q]·Gradient[q][k]/Weights[k], from integrating the weak form by parts.
	Divergence [][]float64
}

// New returns the basis of order 2 or 4.
func New(order int) Basis {
	var b Basis
	switch order {
	case 2:
		b.Nodes = []float64{0, 0.5, 1}
		b.Weights = []float64{1.0 / 6, 4.0 / 6, 1.0 / 6}
	case 4:
		r := math.Sqrt(3.0/7) / 2
		b.Nodes = []float64{0, 0.5 - r, 0.5, 0.5 + r, 1}
		b.Weights = []float64{9.0 / 180, 49.0 / 180, 64.0 / 180, 49.0 / 180, 9.0 / 180}
	default:
		panic(fmt.Sprintf("gll: no basis of order %d", order))
	}
	b.Gradient = square(order+1, b.slope)
	b.Divergence = square(order+1, func(k, q int) float64 { return -b.Weights[q] * b.slope(q, k) / b.Weights[k] })
	return b
}

// square tabulates entry. Values within rounding of a whole number become it, so kernels can drop or simplify them.
func square(n int, entry func(row, column int) float64) [][]float64 {
	m := make([][]float64, n)
	for i := range m {
		m[i] = make([]float64, n)
		for j := range m[i] {
			m[i][j] = entry(i, j)
			if whole := math.Round(m[i][j]); math.Abs(m[i][j]-whole) < 1e-13 {
				m[i][j] = whole
			}
		}
	}
	return m
}

func (b Basis) slope(q, k int) float64 { return Slope(b.Nodes, k, b.Nodes[q]) }

// Slope is the derivative at x of the polynomial that is 1 at the k-th of any nodes, and 0 at the others.
// It differentiates the product in Value, one factor after the other.
func Slope(nodes []float64, k int, x float64) float64 {
	sum := 0.0
	for skipped := range nodes {
		if skipped == k {
			continue
		}
		term := 1 / (nodes[k] - nodes[skipped])
		for m, node := range nodes {
			if m != k && m != skipped {
				term *= (x - node) / (nodes[k] - node)
			}
		}
		sum += term
	}
	return sum
}

// Value is basis function k at x: the product of (x − xₘ)/(xₖ − xₘ) over the other nodes.
func (b Basis) Value(k int, x float64) float64 {
	value := 1.0
	for m, node := range b.Nodes {
		if m != k {
			value *= (x - node) / (b.Nodes[k] - node)
		}
	}
	return value
}

// Integral is the exact integral of basis function k from lo to hi. Its degree p is within the quadrature's 2p − 1.
func (b Basis) Integral(k int, lo, hi float64) float64 {
	sum := 0.0
	for q, node := range b.Nodes {
		sum += b.Weights[q] * b.Value(k, lo+node*(hi-lo))
	}
	return sum * (hi - lo)
}
