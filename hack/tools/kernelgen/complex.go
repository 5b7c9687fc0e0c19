package main

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
)

// product is ±a·b, or ±a if b is nil.
type product struct {
	a, b     *variable
	negative bool
}

// formula is a complex vector. Its parts stay sums of terms until a loop needs their value, so that products fuse with additions.
type formula struct{ re, im []product }

// pairs makes complex vectors of real and imaginary parts that alternate.
func pairs(parts ...*variable) (list []formula) {
	for pair := range slices.Chunk(parts, 2) {
		list = append(list, formula{[]product{{a: pair[0]}}, []product{{a: pair[1]}}})
	}
	return list
}

func negated(terms []product) []product {
	terms = slices.Clone(terms)
	for k := range terms {
		terms[k].negative = !terms[k].negative
	}
	return terms
}

func (z formula) plus(w formula) formula {
	return formula{slices.Concat(z.re, w.re), slices.Concat(z.im, w.im)}
}

func (z formula) minus(w formula) formula { return z.plus(formula{negated(w.re), negated(w.im)}) }

// total adds terms up, starting from a positive one.
func (l *loop) total(terms []product) *variable {
	first := slices.IndexFunc(terms, func(t product) bool { return !t.negative })
	if first < 0 {
		sum := l.total(negated(terms))
		return l.compute(l.VSUBPD, sum, l.compute(l.VXORPD, sum, sum))
	}
	sum := terms[first].a
	if b := terms[first].b; b != nil {
		sum = l.compute(l.VMULPD, sum, b)
	}
	for _, t := range slices.Concat(terms[:first], terms[first+1:]) {
		plain, fused := l.VADDPD, l.VFMADD231PD
		if t.negative {
			plain, fused = l.VSUBPD, l.VFNMADD231PD
		}
		if t.b == nil {
			sum = l.compute(plain, t.a, sum)
			continue
		}
		sum = l.compute(func(r ...operand.Op) {
			if r[2] != r[3] {
				l.VMOVAPD(r[2], r[3])
			}
			fused(r[0], r[1], r[3])
		}, t.a, t.b, sum)
	}
	return sum
}

// let computes a formula that is used more than once.
func (l *loop) let(z formula) formula { return pairs(l.total(z.re), l.total(z.im))[0] }

func (l *loop) set(to, z formula) {
	re, im := l.total(z.re), l.total(z.im)
	l.store(re, to.re[0].a)
	l.store(im, to.im[0].a)
}

func (l *loop) scale(factor *variable, z formula) formula {
	return formula{[]product{{a: factor, b: l.total(z.re)}}, []product{{a: factor, b: l.total(z.im)}}}
}

func (l *loop) times(z, w formula) formula {
	a, b, c, d := l.total(z.re), l.total(z.im), l.total(w.re), l.total(w.im)
	return formula{[]product{{a, c, false}, {b, d, true}}, []product{{a, d, false}, {b, c, false}}}
}

func (l *loop) square(z formula) formula {
	a, b := l.total(z.re), l.total(z.im)
	return formula{[]product{{a, a, false}, {b, b, true}}, []product{{l.compute(l.VADDPD, a, a), b, false}}}
}

func (l *loop) norm(re, im *variable) *variable {
	return l.total([]product{{a: re, b: re}, {a: im, b: im}})
}

func (l *loop) reciprocal(z formula, one *variable) formula {
	re, im := l.total(z.re), l.total(z.im)
	factor := l.compute(l.VDIVPD, l.norm(re, im), one)
	return l.let(formula{[]product{{a: factor, b: re}}, []product{{a: factor, b: l.total([]product{{a: im, negative: true}})}}})
}

// root is the square root in the upper half-plane. Its larger part is √((|z| + |Re z|)/2), which does not cancel.
func (l *loop) root(z formula, half *variable) formula {
	re, im := l.total(z.re), l.total(z.im)
	size := l.compute(l.VSQRTPD, l.norm(re, im))
	sum := l.compute(l.VMAXPD, l.compute(l.VADDPD, re, size), l.compute(l.VSUBPD, re, size))
	larger := l.compute(l.VSQRTPD, l.compute(l.VMULPD, half, sum))
	smaller := l.compute(l.VDIVPD, larger, l.compute(l.VMULPD, half, im))
	choose := func(r ...operand.Op) { l.VBLENDVPD(r[0], r[1], r[2], r[3]) } // by the first's sign: the second if negative
	return pairs(l.compute(choose, re, smaller, larger), l.compute(choose, re, larger, smaller))[0]
}
