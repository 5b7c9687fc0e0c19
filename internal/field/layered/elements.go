package layered

import "math/cmplx"

// element is linear in depth and integrated at its midpoint. Such elements pass a wave on without reflection
// whatever their length, and do not lock in saturated soil. Only the phase errs, and two elements of conjugate
// complex lengths make that error fourth order (Guddati, Druskin and Vaziri Astaneh 2016).
//
// The assembly reads the complex fields of this type and of halfSpace by their order.
type element struct {
	material
	alongMu, alongM, mass complex128 // a quarter of the length times μ, M and the inertia
	downMu, downM         complex128 // μ and M over the length
	within, across        complex128 // (3μ − M)/2 and (M − μ)/2

	slab   int
	span   float64 // m: the thickness of its pair
	cutoff float64 // 1/m²: the squared wavenumber beyond which shear waves decay with depth
}

// material is the ground at one place and frequency.
type material struct {
	mu, m   complex128 // Pa
	inertia complex128 // ρs²
	place   complex128 // from 0 at the slab's top to 1 at its bottom
}

func newElement(m material, slab int, length complex128) element {
	quarter, inverse := scale(0.25, length), reciprocal(length)
	return element{
		material: m, alongMu: quarter * m.mu, alongM: quarter * m.m, mass: quarter * m.inertia, downMu: m.mu * inverse, downM: m.m * inverse,
		within: scale(0.5, scale(3, m.mu)-m.m), across: scale(0.5, m.m-m.mu),
		slab: slab, span: 2 * real(length), cutoff: -real(m.inertia * reciprocal(m.mu)),
	}
}

// halfSpace continues a material downward without end.
type halfSpace struct {
	material
	shear, pressure complex128 // 1/m²: the inertia over μ and over M
	slab            int
}

func newHalfSpace(m material, slab int) halfSpace {
	return halfSpace{m, m.inertia * reciprocal(m.mu), m.inertia * reciprocal(m.m), slab}
}

// shearDecay is the rate at which a shear wave dies out with depth, in 1/m.
func (h *halfSpace) shearDecay(k float64) complex128 { return cmplx.Sqrt(complex(k*k, 0) + h.shear) }

// decays gives the rates of both wave types, and 1/(ps − k²).
func (h *halfSpace) decays(k float64) (p, s, inverse complex128) {
	p, s = cmplx.Sqrt(complex(k*k, 0)+h.pressure), h.shearDecay(k)
	return p, s, reciprocal(p*s - complex(k*k, 0))
}

// impedance is the symmetric matrix from radial and vertical displacement to the force on a horizontal plane.
func (h *halfSpace) impedance(k float64) (uu, uw, ww complex128) {
	p, s, inverse := h.decays(k)
	ratio := h.inertia * inverse
	return ratio * p, scale(k, 2*h.mu-ratio), ratio * s
}

func scale(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }

// reciprocal is several times faster than Go's division, which guards against an overflow that cannot occur here.
func reciprocal(z complex128) complex128 {
	return scale(1/(real(z)*real(z)+imag(z)*imag(z)), cmplx.Conj(z))
}
