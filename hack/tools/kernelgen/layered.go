package main

import (
	"go/token"
	"go/types"
	"path/filepath"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// layered emits the kernels of internal/field/layered. Its file portable.go specifies them, and describes their data.
type layered struct {
	*loop
	one, half *variable
}

func generateLayered(dir string) error {
	c, pkg := build.NewContext(), types.NewPackage("layered", "layered")
	for _, name := range []string{"element", "halfSpace", "vector", "pack", "impedances", "descent", "displacement", "weightRow", "motionRow"} {
		named := types.NewNamed(types.NewTypeName(token.NoPos, nil, name, nil), types.NewStruct(nil, nil), nil)
		pkg.Scope().Insert(types.NewTypeName(token.NoPos, pkg, name, named))
	}
	one, half := &variable{c.ConstData("one", operand.F64(1)), c.VBROADCASTSD}, &variable{c.ConstData("half", operand.F64(0.5)), c.VBROADCASTSD}
	for _, kernel := range []struct {
		name, parameters string
		body             func(layered)
	}{
		{"radiate", "h *halfSpace, ks []vector, below []impedances", layered.radiate},
		{"eliminate", "e *element, ks []vector, below []impedances, descents []descent", layered.eliminate},
		{"invert", "below []impedances, ww, uu, uw []pack", layered.invert},
		{"descend", "e *element, ks []vector, descents []descent, at []displacement, " + slopeRows + ", byThickness []pack", layered.descend},
		{"leave", "h *halfSpace, ks []vector, at []displacement, " + slopeRows + " []pack", layered.leave},
		{"eliminateShear", "e *element, ks []vector, below, descents []pack", layered.eliminateShear},
		{"descendShear", "e *element, ks []vector, descents, at, topMu, bottomMu, byDensity, byThickness []pack", layered.descendShear},
		{"addScaled", "factor *complex128, from, to []pack", layered.addScaled},
		{"weigh", "weights []weightRow, kernel []pack, sums *motionRow", layered.weigh},
	} {
		signature, err := gotypes.ParseSignatureInPackage(pkg, "func("+kernel.parameters+")")
		if err != nil {
			return err
		}
		c.Function(kernel.name + "AVX2")
		c.Signature(signature)
		kernel.body(layered{&loop{Context: c}, one, half})
	}
	return write(filepath.Join(dir, "gen_avx2_amd64"), "layered", c, printAMD64)
}

const slopeRows = "topMu, bottomMu, topM, bottomM, byDensity"

func (l layered) packs(name string, count int) []formula { return pairs(l.items(name, 2*count)...) }

func (l layered) wavenumbers() (k, k2 *variable) {
	k = l.items("ks", 1)[0]
	return k, l.compute(l.VMULPD, k, k)
}

// fields reads the first fields of a struct, which are all complex.
func (l layered) fields(name string, fields ...*formula) {
	next := l.scalars(name)
	for _, field := range fields {
		*field = pairs(next(), next())[0]
	}
}

type element struct{ mu, m, inertia, place, alongMu, alongM, mass, downMu, downM, within, across formula }

func (l layered) element() (e element) {
	l.fields("e", &e.mu, &e.m, &e.inertia, &e.place, &e.alongMu, &e.alongM, &e.mass, &e.downMu, &e.downM, &e.within, &e.across)
	return e
}

type halfSpace struct{ mu, m, inertia, place, shear, pressure formula }

func (l layered) halfSpace() (h halfSpace) {
	l.fields("h", &h.mu, &h.m, &h.inertia, &h.place, &h.shear, &h.pressure)
	return h
}

func (l layered) decays(h halfSpace, k2 *variable) (p, s, inverse formula) {
	squared := formula{re: []product{{a: k2}}}
	p, s = l.root(h.pressure.plus(squared), l.half), l.root(h.shear.plus(squared), l.half)
	return p, s, l.reciprocal(l.times(p, s).minus(squared), l.one)
}

func (l layered) radiate() {
	h, z := l.halfSpace(), l.packs("below", 3)
	k, k2 := l.wavenumbers()
	p, s, inverse := l.decays(h, k2)
	ratio := l.let(l.times(h.inertia, inverse))
	l.set(z[0], l.times(ratio, p))
	l.set(z[1], l.scale(k, h.mu.plus(h.mu).minus(ratio)))
	l.set(z[2], l.times(ratio, s))
	l.finish("ks")
}

func (l layered) eliminate() {
	e, z, t := l.element(), l.packs("below", 3), l.packs("descents", 4)
	k, k2 := l.wavenumbers()
	a, c := l.let(e.mass.plus(l.scale(k2, e.alongM))), l.let(e.mass.plus(l.scale(k2, e.alongMu)))
	radial, x, down, y := l.let(a.plus(e.downMu)), l.let(a.minus(e.downMu)), l.let(c.plus(e.downM)), l.let(c.minus(e.downM))
	p := l.let(l.scale(k, e.within))
	b11, b12, b22 := l.let(radial.plus(z[0])), l.let(z[1].minus(p)), l.let(down.plus(z[2]))
	inverse := l.reciprocal(l.square(b12).minus(l.times(b11, b22)), l.one)
	q := l.let(l.scale(k, e.across))
	// The products do not wait for the division.
	t0, t1 := l.let(l.times(b22, x).minus(l.times(b12, q))), l.let(formula{}.minus(l.times(b22, q)).minus(l.times(b12, y)))
	t2, t3 := l.let(l.times(b11, q).minus(l.times(b12, x))), l.let(l.times(b11, y).plus(l.times(b12, q)))
	t0, t2 = l.let(l.times(t0, inverse)), l.let(l.times(t2, inverse))
	l.set(t[0], t0)
	l.set(t[2], t2)
	l.set(z[0], radial.plus(l.times(x, t0)).plus(l.times(q, t2)))
	t1, t3 = l.let(l.times(t1, inverse)), l.let(l.times(t3, inverse))
	l.set(t[1], t1)
	l.set(t[3], t3)
	l.set(z[1], p.plus(l.times(x, t1)).plus(l.times(q, t3)))
	l.set(z[2], down.minus(l.times(q, t1)).plus(l.times(y, t3)))
	l.finish("ks")
}

func (l layered) invert() {
	z := l.packs("below", 3)
	inverse := l.reciprocal(l.times(z[0], z[2]).minus(l.square(z[1])), l.one)
	l.set(l.packs("ww", 1)[0], l.times(z[0], inverse))
	l.set(l.packs("uu", 1)[0], l.times(z[2], inverse))
	l.set(l.packs("uw", 1)[0], formula{}.minus(l.times(z[1], inverse)))
	l.finish("below")
}

func (l layered) subtract(row string, z formula) {
	slope := l.packs(row, 1)[0]
	l.set(slope, slope.minus(z))
}

// share subtracts a modulus's work from the slopes by its values at the top and at the bottom of the slab.
func (l layered) share(top, bottom string, work, place formula) {
	work = l.let(work)
	lower := l.let(l.times(work, place))
	l.subtract(top, work.minus(lower))
	l.subtract(bottom, lower)
}

func (l layered) descend() {
	e, t, at := l.element(), l.packs("descents", 4), l.packs("at", 2)
	u, w := l.let(l.times(t[0], at[0]).plus(l.times(t[1], at[1]))), l.let(l.times(t[2], at[0]).plus(l.times(t[3], at[1])))
	sumU, stepU, sumW, stepW := l.let(u.plus(at[0])), l.let(u.minus(at[0])), l.let(w.plus(at[1])), l.let(w.minus(at[1]))
	l.set(at[0], u)
	l.set(at[1], w)
	dilation := l.let(l.times(sumU, stepW))
	shear := l.let(dilation.plus(dilation).plus(l.times(stepU, sumW)))
	downU, downW := l.let(l.times(e.downMu, l.square(stepU))), l.let(l.times(e.downM, l.square(stepW)))
	squareU, squareW := l.let(l.square(sumU)), l.let(l.square(sumW))
	kinetic := l.let(l.times(e.mass, squareU.plus(squareW)))
	l.subtract("byDensity", kinetic)
	k, k2 := l.wavenumbers()
	alongU, alongW := l.scale(k2, l.times(e.alongM, squareU)), l.scale(k2, l.times(e.alongMu, squareW))
	l.subtract("byThickness", kinetic.plus(alongW).minus(downU).plus(alongU).minus(downW))
	l.share("topMu", "bottomMu", downU.plus(alongW).minus(l.scale(k, l.times(e.mu, shear))), e.place)
	l.share("topM", "bottomM", downW.plus(alongU).plus(l.scale(k, l.times(e.m, dilation))), e.place)
	l.finish("ks")
}

func (l layered) leave() {
	h, at := l.halfSpace(), l.packs("at", 2)
	k, k2 := l.wavenumbers()
	p, s, inverse := l.decays(h, k2)
	uu, ww, uw := l.let(l.square(at[0])), l.let(l.square(at[1])), l.let(l.scale(l.compute(l.VADDPD, k, k), l.times(at[0], at[1])))
	form := l.let(l.times(inverse, l.times(p, uu).plus(l.times(s, ww)).minus(uw)))
	ratio := l.let(l.scale(l.half, l.times(h.inertia, inverse)))
	byP := l.let(l.times(l.times(ratio, h.pressure), l.times(l.reciprocal(p, l.one), l.times(form, s).minus(uu))))
	byS := l.let(l.times(l.times(ratio, h.shear), l.times(l.reciprocal(s, l.one), l.times(form, p).minus(ww))))
	l.subtract("byDensity", l.times(h.inertia, form).minus(byP).minus(byS))
	l.share("topMu", "bottomMu", byS.plus(l.times(h.mu.plus(h.mu), uw)), h.place)
	l.share("topM", "bottomM", byP, h.place)
	l.finish("ks")
}

func (l layered) eliminateShear() {
	e, below := l.element(), l.packs("below", 1)[0]
	_, k2 := l.wavenumbers()
	mean := l.let(e.mass.plus(l.scale(k2, e.alongMu)))
	sum, difference := l.let(e.downMu.plus(mean)), l.let(e.downMu.minus(mean))
	t := l.let(l.times(difference, l.reciprocal(sum.plus(below), l.one)))
	l.set(l.packs("descents", 1)[0], t)
	l.set(below, sum.minus(l.times(difference, t)))
	l.finish("ks")
}

func (l layered) descendShear() {
	e, at := l.element(), l.packs("at", 1)[0]
	_, k2 := l.wavenumbers()
	v := l.let(l.times(l.packs("descents", 1)[0], at))
	square, down := l.let(l.square(v.plus(at))), l.let(l.times(e.downMu, l.square(v.minus(at))))
	l.set(at, v)
	along, kinetic := l.scale(k2, l.times(e.alongMu, square)), l.let(l.times(e.mass, square))
	l.share("topMu", "bottomMu", down.plus(along), e.place)
	l.subtract("byDensity", kinetic)
	l.subtract("byThickness", kinetic.plus(along).minus(down))
	l.finish("ks")
}

func (l layered) addScaled() {
	var factor formula
	l.fields("factor", &factor)
	to := l.packs("to", 1)[0]
	l.set(to, to.plus(l.times(factor, l.packs("from", 1)[0])))
	l.finish("from")
}

// weigh keeps the sums of all its readings in registers, which is enough to hide the latency of a multiply-add.
func (l layered) weigh() {
	const lanes, vectors = 4, 4 // of wavenumbers in a pack, and of readings in a row
	weights, kernel := l.Load(l.Param("weights").Base(), l.GP64()), l.Load(l.Param("kernel").Base(), l.GP64())
	left, result := l.Load(l.Param("weights").Len(), l.GP64()), l.Load(l.Param("sums"), l.GP64())
	var sums [2 * vectors]reg.VecVirtual // real and imaginary parts alternate
	for k := range sums {
		sums[k] = l.YMM()
		l.VXORPD(sums[k], sums[k], sums[k])
	}
	l.Label("item")
	for lane := range lanes {
		re, im := l.YMM(), l.YMM()
		l.VBROADCASTSD(operand.Mem{Base: kernel, Disp: 8 * lane}, re)
		l.VBROADCASTSD(operand.Mem{Base: kernel, Disp: 8*lane + vectorBytes}, im)
		for v := range vectors {
			weight := l.YMM()
			l.VMOVUPD(operand.Mem{Base: weights, Disp: (lane*vectors + v) * vectorBytes}, weight)
			l.VFMADD231PD(weight, re, sums[2*v])
			l.VFMADD231PD(weight, im, sums[2*v+1])
		}
	}
	l.ADDQ(operand.U32(lanes*vectors*vectorBytes), weights)
	l.ADDQ(operand.U32(2*vectorBytes), kernel)
	l.DECQ(left)
	l.JNZ(operand.LabelRef("item"))
	for v := range vectors { // interleave the parts, as complex128 has them
		even, odd := l.YMM(), l.YMM()
		l.VUNPCKLPD(sums[2*v+1], sums[2*v], even)
		l.VUNPCKHPD(sums[2*v+1], sums[2*v], odd)
		for half, lowerOrUpper := range []operand.U8{0x20, 0x31} {
			two, to := l.YMM(), operand.Mem{Base: result, Disp: (2*v + half) * vectorBytes}
			l.VPERM2F128(lowerOrUpper, odd, even, two)
			l.VADDPD(to, two, two)
			l.VMOVUPD(two, to)
		}
	}
	l.VZEROUPPER()
	l.RET()
}
