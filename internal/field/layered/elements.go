package layered

import (
	"math"
	"math/cmplx"
)

// element is linear in depth and integrated at its midpoint. Such elements pass a wave on without reflection
// whatever their length, and do not lock in saturated soil. Only the phase errs, and two elements of conjugate
// complex lengths make that error fourth order (Guddati, Druskin and Vaziri Astaneh 2016).
type element struct {
	slab            int
	place           complex128 // of its midpoint, from 0 at the slab's top to 1 at its bottom
	length, inverse complex128 // m, and 1/m
	solid
}

// solid is a material at one frequency.
type solid struct {
	mu, m   complex128 // Pa
	inertia complex128 // ρs²
}

// loss is the logarithm of the factor (s/ω₀)^2γ on both moduli of a slab, with tan πγ = 1/Q, and its derivative by ln Q.
// s is the Laplace variable.
func (g Ground) loss(slab Slab, s complex128) (factor, byQ complex128) {
	frequency := cmplx.Log(s / complex(2*math.Pi*g.Reference, 0))
	return scale(2*math.Atan(1/slab.Q)/math.Pi, frequency), scale(-2*slab.Q/(1+slab.Q*slab.Q)/math.Pi, frequency)
}

// mesh appends a ground's elements, and returns its half-space too. Elements grow with depth, since neither
// short waves nor the near field reach far down.
func (t *Transform) mesh(elements []element, g Ground) ([]element, solid) {
	s := t.s
	slowest := math.Inf(1)
	for _, slab := range g.Slabs {
		slowest = min(slowest, slab.Vs[0], slab.Vs[1])
	}
	var base solid
	top, shortest := 0.0, min(slowest/cmplx.Abs(s), t.nearest/2) // m: the shortest wavelength over 2π
	for k, slab := range g.Slabs {
		p := slab.properties()
		loss, _ := g.loss(slab, s)
		at := func(place complex128) solid {
			between := func(first int) complex128 {
				return cmplx.Exp(loss + complex(p[first], 0) + scale(p[first+1]-p[first], place))
			}
			return solid{between(muTop), between(mTop), scale(slab.Density, s*s)}
		}
		local, middle := min(slab.Vs[0], slab.Vs[1])/cmplx.Abs(s), top+slab.Thickness/3
		growth := math.Abs(math.Log(slab.Vs[1] / slab.Vs[0])) // it shapes the bending of a stiff slab, however thin
		pairs := math.Ceil(t.refinement * (0.2 + 5*growth + slab.Thickness/min(0.45*shortest+middle/6, 0.6*local+middle/40)))
		first := complex(0.5, 0.5/math.Sqrt(3)) / complex(pairs, 0)
		for pair := range int(pairs) {
			start := complex(float64(pair)/pairs, 0)
			for _, share := range []complex128{first, cmplx.Conj(first)} {
				length := scale(slab.Thickness, share)
				elements = append(elements, element{k, start + share/2, length, 1 / length, at(start + share/2)})
				start += share
			}
		}
		top, base = top+slab.Thickness, at(1)
	}
	return elements, base
}

// impedance is a symmetric matrix from radial and vertical displacement to the force on a horizontal plane.
type impedance struct{ uu, uw, ww complex128 }

// halfSpace is the impedance of the solid's half-space at a wavenumber.
func (m solid) halfSpace(k float64) impedance {
	k2 := complex(k*k, 0)
	p, s := cmplx.Sqrt(k2+m.inertia*reciprocal(m.m)), cmplx.Sqrt(k2+m.inertia*reciprocal(m.mu))
	ratio := m.inertia * reciprocal(p*s-k2)
	return impedance{ratio * p, scale(k, 2*m.mu-ratio), ratio * s}
}

// work is uᵀZu.
func (z impedance) work(u, w complex128) complex128 { return z.uu*u*u + 2*z.uw*u*w + z.ww*w*w }

func scale(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }

// reciprocal is several times faster than Go's division, which guards against an overflow that cannot occur here.
func reciprocal(z complex128) complex128 {
	return scale(1/(real(z)*real(z)+imag(z)*imag(z)), cmplx.Conj(z))
}
