package layered

import (
	"math"
	"slices"
)

// Modes returns the phase velocities of the first Rayleigh or Love modes at a frequency, in m/s, slowest first.
// Those that leak into the half-space are left out.
func (g Ground) Modes(frequency float64, love bool, most int) (velocities []float64) {
	const perWavelength, bisections = 80, 20
	omega, slowest := 2*math.Pi*frequency, math.Inf(1)
	var elements []realElement
	var base halfSpace
	for _, slab := range g.Slabs {
		slowest = min(slowest, slab.Vs[0], slab.Vs[1])
		loss, _ := slab.loss(complex(math.Log(frequency/g.Reference), 0))
		p, count := slab.properties(), 4+math.Ceil(perWavelength*slab.Thickness*frequency/slowest)
		at := func(place float64) material {
			between := func(first int) complex128 {
				return complex(math.Exp(real(loss)+p[first]+(p[first+1]-p[first])*place), 0)
			}
			return material{mu: between(muTop), m: between(mTop), inertia: complex(-slab.Density*omega*omega, 0)}
		}
		for k := range int(count) {
			elements = append(elements, realElement{at((float64(k) + 0.5) / count), slab.Thickness / count})
		}
		base = newHalfSpace(at(1), 0)
	}
	fastest := (1 - 1e-6) * omega * math.Sqrt(-real(base.mu/base.inertia))
	for mode := range min(most, slowerModes(elements, base, omega/fastest, love)) {
		low, high := slowest/4, fastest
		for range bisections {
			if middle := (low + high) / 2; slowerModes(elements, base, omega/middle, love) > mode {
				high = middle
			} else {
				low = middle
			}
		}
		velocities = append(velocities, high)
	}
	return velocities
}

// realElement has a real length and no loss, so its pivots have signs.
type realElement struct {
	material
	length float64 // m
}

// slowerModes counts those of a greater wavenumber. Each is a negative pivot in the elimination of solveVertical, so none
// is missed, however close two lie (Wittrick and Williams 1971).
func slowerModes(elements []realElement, base halfSpace, k float64, love bool) (count int) {
	radial, crossed, down := base.impedance(k)
	uu, uw, ww := real(radial), real(crossed), real(down)
	if love {
		uu, uw, ww = real(base.mu*base.shearDecay(k)), 0, 1
	}
	negatives := func(a, b, c float64) {
		for _, pivot := range [2]float64{a, c - b*b/a} {
			if pivot < 0 {
				count++
			}
		}
	}
	for _, e := range slices.Backward(elements) {
		h, mu, m, mass := e.length, real(e.mu), real(e.m), e.length*real(e.inertia)/4
		a, c := k*k*h*m/4+mass, k*k*h*mu/4+mass
		if love {
			pivot := c + mu/h + uu
			negatives(pivot, 0, 1)
			uu = c + mu/h - (c-mu/h)*(c-mu/h)/pivot
			continue
		}
		radial, down, x, y, p, q := a+mu/h, c+m/h, a-mu/h, c-m/h, k*(3*mu-m)/2, k*(m-mu)/2
		b11, b12, b22 := radial+uu, uw-p, down+ww
		negatives(b11, b12, b22)
		inverse := 1 / (b12*b12 - b11*b22)
		t0, t1, t2, t3 := (b22*x-b12*q)*inverse, (-b22*q-b12*y)*inverse, (b11*q-b12*x)*inverse, (b11*y+b12*q)*inverse
		uu, uw, ww = radial+x*t0+q*t2, p+x*t1+q*t3, down-q*t1+y*t3
	}
	negatives(uu, uw, ww)
	return count
}
