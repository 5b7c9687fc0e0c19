package layered

import (
	"math/cmplx"
	"slices"
)

// solveTransverse is solve for the motion V(z) across the plane. Twice its energy in a metre of depth is μ(k²V² + V′²) + ρs²V².
func (ws *Workspace) solveTransverse(wavenumbers []float64) {
	n, below := len(wavenumbers), ws.values[vv]
	ws.shears = resized(ws.shears, n*len(ws.elements))
	for j, k := range wavenumbers {
		below[j] = ws.base.mu * ws.base.shearDecay(k)
	}
	for index, e := range slices.Backward(ws.elements) {
		along, mass, down := scale(0.25, e.length*e.mu), scale(0.25, e.length*e.inertia), e.mu*e.inverse
		for j, k := range wavenumbers {
			mean := scale(k*k, along) + mass
			descent := (down - mean) * reciprocal(mean+down+below[j])
			ws.shears[index*n+j], below[j] = descent, mean+down+(mean-down)*descent
		}
	}
	for j, z := range below {
		below[j] = reciprocal(z)
	}
}

// shearDecay is the rate at which a shear wave dies out with depth, in 1/m.
func (m solid) shearDecay(k float64) complex128 {
	return cmplx.Sqrt(complex(k*k, 0) + m.inertia*reciprocal(m.mu))
}

func (ws *Workspace) differentiateTransverse(wavenumbers []float64, lossByQ []complex128) {
	slabs := len(lossByQ)
	n, of, v := len(wavenumbers), ws.slopesOf(vv, slabs), ws.u
	copy(v, ws.values[vv])
	for index, e := range ws.elements {
		top, bottom, byDensity, byThickness := of(e.slab, muTop), of(e.slab, muBottom), of(e.slab, density), of(e.slab, thickness)
		for j, k := range wavenumbers {
			lower := ws.shears[index*n+j] * v[j]
			square, step := scale(0.25, e.length*(v[j]+lower)*(v[j]+lower)), lower-v[j]
			along, down, kinetic := scale(k*k, e.mu*square), e.mu*e.inverse*step*step, e.inertia*square
			top[j] -= (along + down) * (1 - e.place)
			bottom[j] -= (along + down) * e.place
			byDensity[j] -= kinetic
			byThickness[j] -= kinetic + along - down
			v[j] = lower
		}
	}
	for j, k := range wavenumbers {
		decay := ws.base.shearDecay(k)
		byDensity := scale(0.5, ws.base.inertia*reciprocal(decay)*v[j]*v[j])
		byMu := ws.base.mu*decay*v[j]*v[j] - byDensity
		of(slabs-1, muBottom)[j] -= byMu
		of(slabs-1, density)[j] -= byDensity
	}
	slopesByQ(of, lossByQ)
}
