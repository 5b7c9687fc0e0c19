package layered

import (
	"math"
	"math/cmplx"
)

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

// loss is the logarithm of the factor (s/ω₀)^2γ on both moduli of a slab, with tan πγ = 1/Q, and its derivative by ln Q.
// s is the Laplace variable.
func (g Ground) loss(slab Slab, s complex128) (factor, byQ complex128) {
	frequency := cmplx.Log(s / complex(2*math.Pi*g.Reference, 0))
	return scale(2*math.Atan(1/slab.Q)/math.Pi, frequency), scale(-2*slab.Q/(1+slab.Q*slab.Q)/math.Pi, frequency)
}

// mesh sets the workspace's elements and half-space. Elements grow with depth, since neither
// short waves nor the near field reach far down.
func (t *Transform) mesh(ws *Workspace, g Ground) {
	s := t.s
	ws.elements, ws.lossByQ = ws.elements[:0], resized(ws.lossByQ, len(g.Slabs))
	slowest := math.Inf(1)
	for _, slab := range g.Slabs {
		slowest = min(slowest, slab.Vs[0], slab.Vs[1])
	}
	var base material
	top, shortest := 0.0, min(slowest/cmplx.Abs(s), t.nearest/2) // m: the shortest wavelength over 2π
	for k, slab := range g.Slabs {
		p := slab.properties()
		loss, byQ := g.loss(slab, s)
		ws.lossByQ[k] = byQ
		at := func(place complex128) material {
			between := func(first int) complex128 {
				return cmplx.Exp(loss + complex(p[first], 0) + scale(p[first+1]-p[first], place))
			}
			return material{between(muTop), between(mTop), scale(slab.Density, s*s), place}
		}
		local, middle := min(slab.Vs[0], slab.Vs[1])/cmplx.Abs(s), top+slab.Thickness/3
		growth := math.Abs(math.Log(slab.Vs[1] / slab.Vs[0])) // it shapes the bending of a stiff slab, however thin
		pairs := math.Ceil(t.refinement * (0.2 + 5*growth + slab.Thickness/min(0.45*shortest+middle/6, 0.6*local+middle/40)))
		first := complex(0.5, 0.5/math.Sqrt(3)) / complex(pairs, 0)
		for pair := range int(pairs) {
			start := complex(float64(pair)/pairs, 0)
			for _, share := range []complex128{first, cmplx.Conj(first)} {
				length := scale(slab.Thickness, share)
				ws.elements = append(ws.elements, newElement(at(start+share/2), k, length))
				start += share
			}
		}
		top, base = top+slab.Thickness, at(1)
	}
	ws.base = newHalfSpace(base, len(g.Slabs)-1)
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
