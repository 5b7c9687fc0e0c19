package kernel

import (
	"unsafe"

	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

const lanes = 8

type vec[T Float] = [lanes]T

// element holds a value at each node of an element along one axis.
type element[T Float] = [gll.MaxOrder + 1]*vec[T]

// stencil is one row of a matrix that acts on an element.
type stencil[T Float] = [gll.MaxOrder + 1]T

// portable is the pure Go kernels. Its p is the order.
type portable[T Float] struct {
	p                    int
	gradient, divergence [gll.MaxOrder + 1]stencil[T]
}

func newPortable[T Float](order int) *portable[T] {
	g := &portable[T]{p: order}
	basis := gll.New(order)
	for row := range order + 1 {
		for k := range order + 1 {
			g.gradient[row][k] = T(basis.Gradient[row][k])
			g.divergence[row][k] = T(basis.Divergence[row][k])
			if row == 0 || row == order {
				g.divergence[row][k] /= 2 // two elements share a face's weight
			}
		}
	}
	return g
}

func (g *portable[T]) set() Set[T] {
	return Set[T]{
		Stress:    func(m []T, a *cell.Args) { g.stress(vectors(m), a) },
		Tilt:      func(m []T, a *cell.Args) { g.tilt(vectors(m), a) },
		Advance:   func(m []T, a *cell.Args) { g.advance(vectors(m), a) },
		Correlate: func(m []T, a *cell.Args) { g.correlate(vectors(m), a) },
		Blend:     func(m []T, a *cell.Blend) { g.blend(vectors(m), a) },
		Keep:      func(m []T, a *cell.Run) { keep(vectors(m), a) },
		Sum:       func(m []T, a *cell.Run) { sum(vectors(m), a) },
	}
}

func vectors[T Float](memory []T) []vec[T] {
	return unsafe.Slice((*vec[T])(unsafe.Pointer(&memory[0])), len(memory)/lanes)
}

// pencil is a line of p points through a cell along one axis.
type pencil struct {
	first, step int // of the points' indices
	x, y, z     int // of the first point
}

// pencil returns the n-th of a cell's p² pencils along an axis.
func (g *portable[T]) pencil(axis, n int) pencil {
	p := g.p
	outer, inner := n/p, n%p
	switch axis {
	case cell.X:
		return pencil{cell.Index(p, 0, outer, inner), p * p, 0, outer, inner}
	case cell.Y:
		return pencil{cell.Index(p, outer, 0, inner), p, outer, 0, inner}
	}
	return pencil{cell.Index(p, outer, inner, 0), 1, outer, inner, 0}
}

// apply sets out to a stencil applied to an element.
func (g *portable[T]) apply(out *vec[T], s *stencil[T], e *element[T]) {
	s0, s1, s2, e0, e1, e2 := s[0], s[1], s[2], e[0], e[1], e[2]
	if g.p == 2 {
		for l := range lanes {
			out[l] = s0*e0[l] + s1*e1[l] + s2*e2[l]
		}
		return
	}
	s3, s4, e3, e4 := s[3], s[4], e[3], e[4]
	for l := range lanes {
		out[l] = s0*e0[l] + s1*e1[l] + s2*e2[l] + s3*e3[l] + s4*e4[l]
	}
}

// highPass applies a Filter record to a pair, and advances the filter's memory.
func highPass[T Float](pair *[2]vec[T], memory *vec[T], filter []vec[T]) {
	f := (*[cell.FilterSize]vec[T])(filter)
	for l := range lanes {
		excess, rate := pair[0][l]-memory[l], pair[1][l]
		memory[l] += f[cell.ByExcess][l]*excess + f[cell.ByRate][l]*rate
		pair[0][l] = f[cell.Direct][l]*pair[0][l] + f[cell.Through][l]*excess
		pair[1][l] = f[cell.Direct+1][l]*rate + f[cell.Through+1][l]*excess
	}
}

// pairAt views two consecutive vectors as a pair.
func pairAt[T Float](m []vec[T], offset int) *[2]vec[T] { return (*[2]vec[T])(m[offset:]) }

// deeper returns v moved by one element, so that each lane holds the value of the element below.
func deeper[T Float](v, next *vec[T]) vec[T] {
	return vec[T]{v[1], v[2], v[3], v[4], v[5], v[6], v[7], next[0]}
}

// shallower returns v moved by one element, so that each lane holds the value of the element above.
func shallower[T Float](previous, v *vec[T]) vec[T] {
	return vec[T]{previous[7], v[0], v[1], v[2], v[3], v[4], v[5], v[6]}
}
