package layered

import "slices"

// Workspace is the memory for one computation at a time. Its zero value is ready.
type Workspace struct {
	elements []element
	base     solid
	below    []impedance     // for each wavenumber
	descents [][4]complex128 // for each element and wavenumber: from its top's displacement to its bottom's
	shears   []complex128    // the same for transverse displacement
	u, w     []complex128    // displacements on their way down, for each wavenumber

	values [kernels][]complex128 // for each wavenumber
	slopes [kernels][]complex128 // for each property and wavenumber: the values' derivatives
	parts  []float64             // the real and the imaginary parts of one kernel
}

func resized[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

// solve finds the kernels of the motion in the vertical plane. With the motion U(z)·J₁(kr) outward and W(z)·J₀(kr) down,
// twice the energy in a metre of depth is
//
//	M(k²U² + W′²) + 2λkUW′ + μ(U′ − kW)² + ρs²(U² + W²).
//
// It eliminates the nodes from the bottom up. Wavenumbers are the inner loop, so that their arithmetic overlaps.
func (ws *Workspace) solve(wavenumbers []float64) {
	n := len(wavenumbers)
	ws.below, ws.descents = resized(ws.below, n), resized(ws.descents, n*len(ws.elements))
	for j, k := range wavenumbers {
		ws.below[j] = ws.base.halfSpace(k)
	}
	for index, e := range slices.Backward(ws.elements) {
		quarter := scale(0.25, e.length)
		alongM, alongMu, mass, downMu, downM := quarter*e.m, quarter*e.mu, quarter*e.inertia, e.mu*e.inverse, e.m*e.inverse
		within, across := scale(0.5, 3*e.mu-e.m), scale(0.5, e.m-e.mu)
		descents, below := ws.descents[index*n:][:n], ws.below[:n]
		for j, k := range wavenumbers {
			a, c, p, q := scale(k*k, alongM)+mass, scale(k*k, alongMu)+mass, scale(k, within), scale(k, across)
			// The element's matrix is [radial p; p down] at its top, the same with −p at its bottom, and [x q; −q y] between.
			radial, down, x, y := a+downMu, c+downM, a-downMu, c-downM
			z := &below[j]
			b11, b12, b22 := radial+z.uu, z.uw-p, down+z.ww
			inverse := reciprocal(b12*b12 - b11*b22)
			b11, b12, b22 = b11*inverse, b12*inverse, b22*inverse
			t := &descents[j]
			t[0], t[1], t[2], t[3] = b22*x-b12*q, -b22*q-b12*y, b11*q-b12*x, b11*y+b12*q
			z.uu, z.uw, z.ww = radial+x*t[0]+q*t[2], p+x*t[1]+q*t[3], down-q*t[1]+y*t[3]
		}
	}
	for j, z := range ws.below {
		inverse := reciprocal(z.uu*z.ww - z.uw*z.uw)
		ws.values[ww][j], ws.values[uu][j], ws.values[uw][j] = z.uu*inverse, z.ww*inverse, -z.uw*inverse
	}
}

// slopesOf clears a kernel's derivatives, and gives those by each property.
func (ws *Workspace) slopesOf(kernel, slabs int) func(slab, property int) []complex128 {
	n := len(ws.values[kernel])
	ws.slopes[kernel] = resized(ws.slopes[kernel], n*slabs*perSlab)
	clear(ws.slopes[kernel])
	return func(slab, property int) []complex128 { return ws.slopes[kernel][(slab*perSlab+property)*n:][:n] }
}

// slopesByQ follows from those by the moduli, since the loss multiplies all of a slab's alike.
func slopesByQ(of func(slab, property int) []complex128, lossByQ []complex128) {
	for slab, factor := range lossByQ {
		byQ, topMu, bottomMu, topM, bottomM := of(slab, quality), of(slab, muTop), of(slab, muBottom), of(slab, mTop), of(slab, mBottom)
		for j := range byQ {
			byQ[j] = factor * (topMu[j] + bottomMu[j] + topM[j] + bottomM[j])
		}
	}
}

// differentiate follows solve. If a load and a receiver are alike, a change δK in the stiffness changes the reading by −uᵀ·δK·u.
// For uw both are diagonal, which gives ww + uu + 2·uw, so the other two must come first.
func (ws *Workspace) differentiate(kernel int, wavenumbers []float64, lossByQ []complex128) {
	slabs := len(lossByQ)
	n, of, load := len(wavenumbers), ws.slopesOf(kernel, slabs), [...][2]float64{ww: {0, 1}, uu: {1, 0}, uw: {1, 1}}[kernel]
	for j := range wavenumbers {
		ws.u[j], ws.w[j] = scale(load[0], ws.values[uu][j])+scale(load[1], ws.values[uw][j]), scale(load[0], ws.values[uw][j])+scale(load[1], ws.values[ww][j])
	}
	for index, e := range ws.elements {
		quarter, descents := scale(0.25, e.length), ws.descents[index*n:][:n]
		topMu, bottomMu, topM, bottomM := of(e.slab, muTop), of(e.slab, muBottom), of(e.slab, mTop), of(e.slab, mBottom)
		byDensity, byThickness, mass := of(e.slab, density), of(e.slab, thickness), quarter*e.inertia
		for j, k := range wavenumbers {
			t, u0, w0 := &descents[j], ws.u[j], ws.w[j]
			u1, w1 := t[0]*u0+t[1]*w0, t[2]*u0+t[3]*w0
			ws.u[j], ws.w[j] = u1, w1
			sumU, sumW, stepU, stepW := u0+u1, w0+w1, u1-u0, w1-w0
			squareU, squareW, along := sumU*sumU, sumW*sumW, scale(k*k, quarter)
			alongU, alongW, downU, downW := along*squareU, along*squareW, stepU*stepU*e.inverse, stepW*stepW*e.inverse
			dilation, kinetic := scale(k, sumU*stepW), mass*(squareU+squareW)
			mu, m := e.mu*(downU+alongW-dilation-dilation-scale(k, stepU*sumW)), e.m*(alongU+downW+dilation)
			lowerMu, lowerM := mu*e.place, m*e.place
			topMu[j] -= mu - lowerMu
			bottomMu[j] -= lowerMu
			topM[j] -= m - lowerM
			bottomM[j] -= lowerM
			byDensity[j] -= kinetic
			byThickness[j] -= kinetic + e.mu*(alongW-downU) + e.m*(alongU-downW)
		}
	}
	// The half-space's impedance is of degree one in its three properties, so two differences give the third.
	const step = 1e-7
	stifferMu, stifferM := ws.base, ws.base
	stifferMu.mu, stifferM.m = scale(1+step, ws.base.mu), scale(1+step, ws.base.m)
	for j, k := range wavenumbers {
		work := func(s solid) complex128 { return s.halfSpace(k).work(ws.u[j], ws.w[j]) }
		whole := work(ws.base)
		mu, m := scale(1/step, work(stifferMu)-whole), scale(1/step, work(stifferM)-whole)
		of(slabs-1, muBottom)[j] -= mu
		of(slabs-1, mBottom)[j] -= m
		of(slabs-1, density)[j] -= whole - mu - m
	}
	slopesByQ(of, lossByQ)
	for k := 0; kernel == uw && k < len(ws.slopes[uw]); k++ {
		ws.slopes[uw][k] = scale(0.5, ws.slopes[uw][k]-ws.slopes[ww][k]-ws.slopes[uu][k])
	}
}
