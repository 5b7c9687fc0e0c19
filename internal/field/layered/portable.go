package layered

//go:generate go -C ../../../hack/tools/kernelgen run . -layered -dir ../../../internal/field/layered

// The loops in this file take nearly all the time. They specify their twins in assembly, and serve where those cannot run.
// Each runs over its first slice, which must not be empty. The others must be at least as long.
var (
	radiate        = radiateGo
	eliminate      = eliminateGo
	invert         = invertGo
	descend        = descendGo
	leave          = leaveGo
	eliminateShear = eliminateShearGo
	descendShear   = descendShearGo
	addScaled      = addScaledGo
	weigh          = weighGo
)

const (
	lanes       = 4  // wavenumbers in a vector
	rowReadings = 16 // readings that are summed at once
)

type (
	vector       [lanes]float64
	pack         struct{ re, im vector }
	impedances   struct{ uu, uw, ww pack }
	displacement struct{ u, w pack }
	descent      [4]pack // from the displacement of an element's top to that of its bottom, by rows

	weightRow [lanes][rowReadings]float64 // by wavenumber and reading
	motionRow [rowReadings]complex128     // by reading
)

func (p *pack) at(lane int) complex128     { return complex(p.re[lane], p.im[lane]) }
func (p *pack) set(lane int, z complex128) { p.re[lane], p.im[lane] = real(z), imag(z) }
func (p *pack) add(lane int, z complex128) { p.set(lane, p.at(lane)+z) }

func (z *impedances) set(lane int, uu, uw, ww complex128) {
	z.uu.set(lane, uu)
	z.uw.set(lane, uw)
	z.ww.set(lane, ww)
}

// radiateGo starts the elimination with the impedance of a half-space.
func radiateGo(h *halfSpace, ks []vector, below []impedances) {
	for j := range ks {
		for lane, k := range ks[j] {
			uu, uw, ww := h.impedance(k)
			below[j].set(lane, uu, uw, ww)
		}
	}
}

// eliminateGo carries the impedance from an element's bottom to its top.
func eliminateGo(e *element, ks []vector, below []impedances, descents []descent) {
	for j := range ks {
		z := &below[j]
		for lane, k := range ks[j] {
			a, c, p, q := scale(k*k, e.alongM)+e.mass, scale(k*k, e.alongMu)+e.mass, scale(k, e.within), scale(k, e.across)
			// The element's matrix is [radial p; p down] at its top, the same with −p at its bottom, and [x q; −q y] between.
			radial, down, x, y := a+e.downMu, c+e.downM, a-e.downMu, c-e.downM
			b11, b12, b22 := radial+z.uu.at(lane), z.uw.at(lane)-p, down+z.ww.at(lane)
			inverse := reciprocal(b12*b12 - b11*b22)
			b11, b12, b22 = b11*inverse, b12*inverse, b22*inverse
			t := [...]complex128{b22*x - b12*q, -b22*q - b12*y, b11*q - b12*x, b11*y + b12*q}
			z.set(lane, radial+x*t[0]+q*t[2], p+x*t[1]+q*t[3], down-q*t[1]+y*t[3])
			for entry := range t {
				descents[j][entry].set(lane, t[entry])
			}
		}
	}
}

// invertGo turns the surface's impedance into its compliances.
func invertGo(below []impedances, ww, uu, uw []pack) {
	for j := range below {
		for lane := range lanes {
			a, b, c := below[j].uu.at(lane), below[j].uw.at(lane), below[j].ww.at(lane)
			inverse := reciprocal(a*c - b*b)
			ww[j].set(lane, a*inverse)
			uu[j].set(lane, c*inverse)
			uw[j].set(lane, -b*inverse)
		}
	}
}

// share subtracts a modulus's work from the slopes by its values at the top and at the bottom of the slab.
func share(top, bottom *pack, lane int, work, place complex128) {
	lower := work * place
	top.add(lane, lower-work)
	bottom.add(lane, -lower)
}

// descendGo carries the displacement from an element's top to its bottom, and subtracts uᵀ·δK·u from its slab's slopes.
func descendGo(e *element, ks []vector, descents []descent, at []displacement, topMu, bottomMu, topM, bottomM, byDensity, byThickness []pack) {
	for j := range ks {
		t := &descents[j]
		for lane, k := range ks[j] {
			u0, w0 := at[j].u.at(lane), at[j].w.at(lane)
			u1, w1 := t[0].at(lane)*u0+t[1].at(lane)*w0, t[2].at(lane)*u0+t[3].at(lane)*w0
			at[j].u.set(lane, u1)
			at[j].w.set(lane, w1)
			sumU, sumW, stepU, stepW := u0+u1, w0+w1, u1-u0, w1-w0
			squareU, squareW, dilation := sumU*sumU, sumW*sumW, sumU*stepW
			alongU, alongW := scale(k*k, e.alongM*squareU), scale(k*k, e.alongMu*squareW)
			downU, downW, kinetic := e.downMu*stepU*stepU, e.downM*stepW*stepW, e.mass*(squareU+squareW)
			share(&topMu[j], &bottomMu[j], lane, downU+alongW-scale(k, e.mu*(dilation+dilation+stepU*sumW)), e.place)
			share(&topM[j], &bottomM[j], lane, downW+alongU+scale(k, e.m*dilation), e.place)
			byDensity[j].add(lane, -kinetic)
			byThickness[j].add(lane, downU+downW-alongU-alongW-kinetic)
		}
	}
}

// leaveGo ends the descent with the half-space's share in the slopes. With its rates of decay p and s,
//
//	uᵀZu = inertia·(pu² + sw² − 2kuw)/(ps − k²) + 4μkuw.
func leaveGo(h *halfSpace, ks []vector, at []displacement, topMu, bottomMu, topM, bottomM, byDensity []pack) {
	for j := range ks {
		for lane, k := range ks[j] {
			p, s, inverse := h.decays(k)
			u, w := at[j].u.at(lane), at[j].w.at(lane)
			uw := scale(2*k, u*w)
			form, ratio := inverse*(p*u*u+s*w*w-uw), scale(0.5, h.inertia*inverse)
			byP, byS := ratio*h.pressure*reciprocal(p)*(form*s-u*u), ratio*h.shear*reciprocal(s)*(form*p-w*w)
			share(&topMu[j], &bottomMu[j], lane, byS+2*h.mu*uw, h.place)
			share(&topM[j], &bottomM[j], lane, byP, h.place)
			byDensity[j].add(lane, byP+byS-h.inertia*form)
		}
	}
}

// eliminateShearGo is eliminateGo for transverse motion.
func eliminateShearGo(e *element, ks []vector, below, descents []pack) {
	for j := range ks {
		for lane, k := range ks[j] {
			mean := scale(k*k, e.alongMu) + e.mass
			t := (e.downMu - mean) * reciprocal(mean+e.downMu+below[j].at(lane))
			descents[j].set(lane, t)
			below[j].set(lane, mean+e.downMu-(e.downMu-mean)*t)
		}
	}
}

// descendShearGo is descendGo for transverse motion.
func descendShearGo(e *element, ks []vector, descents, at, topMu, bottomMu, byDensity, byThickness []pack) {
	for j := range ks {
		for lane, k := range ks[j] {
			v0 := at[j].at(lane)
			v1 := descents[j].at(lane) * v0
			at[j].set(lane, v1)
			square, step := (v0+v1)*(v0+v1), v1-v0
			along, down, kinetic := scale(k*k, e.alongMu*square), e.downMu*step*step, e.mass*square
			share(&topMu[j], &bottomMu[j], lane, along+down, e.place)
			byDensity[j].add(lane, -kinetic)
			byThickness[j].add(lane, down-along-kinetic)
		}
	}
}

func addScaledGo(factor *complex128, from, to []pack) {
	for j := range from {
		for lane := range lanes {
			to[j].add(lane, *factor*from[j].at(lane))
		}
	}
}

// weighGo adds a kernel's weighted sum over wavenumbers to each reading of a row.
func weighGo(weights []weightRow, kernel []pack, sums *motionRow) {
	for j := range weights {
		w, re, im := &weights[j], &kernel[j].re, &kernel[j].im
		for r := range rowReadings {
			a, b, c, d := w[0][r], w[1][r], w[2][r], w[3][r]
			sums[r] += complex(a*re[0]+b*re[1]+c*re[2]+d*re[3], a*im[0]+b*im[1]+c*im[2]+d*im[3])
		}
	}
}
