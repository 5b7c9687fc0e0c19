package layered

import (
	"math"
	"math/cmplx"
)

// loss is the logarithm of the factor (s/ω₀)^2γ on both moduli of a slab, with tan πγ = 1/Q, and its derivative by ln Q.
// It takes ln(s/ω₀), where s is the Laplace variable.
func (s Slab) loss(frequency complex128) (factor, byQ complex128) {
	return scale(2*math.Atan(1/s.Q)/math.Pi, frequency), scale(-2*s.Q/(1+s.Q*s.Q)/math.Pi, frequency)
}

// mesh sets the workspace's elements and half-space.
func (t *Transform) mesh(ws *Workspace, g Ground) {
	ws.elements, ws.lossByQ = ws.elements[:0], resized(ws.lossByQ, len(g.Slabs))
	frequency := cmplx.Log(scale(1/(2*math.Pi*g.Reference), t.s))
	if t.lossless {
		frequency = complex(math.Log(imag(t.s)/(2*math.Pi*g.Reference)), 0)
	}
	for k, pairs := range t.pairs(ws, g) {
		slab := g.Slabs[k]
		loss, byQ := slab.loss(frequency)
		ws.lossByQ[k] = byQ
		top := scale(slab.Density, cmplx.Exp(loss))
		// As shares of the slab, a pair's lengths are first and its conjugate. So all midpoints lie a real step apart.
		first := scale(1/pairs, complex(0.5, 0.5/math.Sqrt(3)))
		mu, byMu := graded(top, slab.Vs, first)
		m, byM := graded(top, slab.Vp, first)
		at := material{mu, m, scale(slab.Density, t.s*t.s), first / 2}
		length := scale(slab.Thickness, first)
		for range 2 * int(pairs) {
			ws.elements = append(ws.elements, newElement(at, k, length))
			at.mu, at.m, at.place = scale(byMu, at.mu), scale(byM, at.m), at.place+complex(real(first), 0)
			length = cmplx.Conj(length)
		}
		if k == len(g.Slabs)-1 {
			ws.base = newHalfSpace(material{scale(slab.Vs[1]*slab.Vs[1], top), scale(slab.Vp[1]*slab.Vp[1], top), at.inertia, 1}, k)
		}
	}
}

// graded gives a modulus at the first element's midpoint, and its factor from each element to the next.
func graded(perSquare complex128, speeds [2]float64, first complex128) (modulus complex128, factor float64) {
	modulus = scale(speeds[0]*speeds[0], perSquare)
	if speeds[0] == speeds[1] {
		return modulus, 1
	}
	half := cmplx.Exp(scale(math.Log(speeds[1]/speeds[0]), first))
	return modulus * half, real(half)*real(half) + imag(half)*imag(half)
}

// These were fitted for the least work at which grounds like those of accuracy_test.go seldom err by over 1 %.
// Each pair's error goes as the fourth power of its length.
const (
	fewestPairs    = 0.1 // so that a finer mesh refines even the thinnest slab
	pairsPerGrowth = 10  // per unit of ln Vs, whose gradient shapes the bending of a stiff slab, however thin

	// A pair's length for the near field, as shares of the shortest scale at the surface and of the depth.
	nearPerScale, nearPerDepth = 0.4, 0.25

	// A pair's length for waves grows by these shares per neper that they lose above the slab and within it,
	// and by a share of the depth, since they spread too.
	perLostAbove, perLostWithin, wavePerDepth = 0.5, 0.7, 0.007

	guidedShare = 0.02 // of the farthest offset: the thickness that errs as much as a guided wave on its way there
)

// pairs gives the number of pairs of elements in each slab. Elements grow with depth, since neither short waves nor the near field
// reach far down. The error in a wave's phase adds up across a slab, so many wavelengths need more elements in each.
func (t *Transform) pairs(ws *Workspace, g Ground) []float64 {
	size, slowest := cmplx.Abs(t.s), math.Inf(1)
	for _, slab := range g.Slabs {
		slowest = min(slowest, slab.Vs[0], slab.Vs[1])
	}
	shortest := min(slowest/size, t.nearest/2) // m
	var top float64
	var lost [2]float64 // nepers, by S and P waves on their way down to the top
	ws.pairs = ws.pairs[:0]
	for _, slab := range g.Slabs {
		depth := top + slab.Thickness/3
		length := nearPerScale*shortest + nearPerDepth*depth
		for wave, speeds := range [...][2]float64{slab.Vs, slab.Vp} {
			radian := min(speeds[0], speeds[1]) / size // m: the wavelength over 2π
			within := (imag(t.s)/(2*slab.Q) + real(t.s)) * 2 * slab.Thickness / (speeds[0] + speeds[1])
			lossless := radian / math.Sqrt(math.Sqrt(1+(slab.Thickness+guidedShare*t.farthest)/radian))
			length = min(length, lossless*(1+perLostAbove*lost[wave]+perLostWithin*within)+wavePerDepth*depth)
			lost[wave] += within
		}
		growth := math.Abs(math.Log(slab.Vs[1] / slab.Vs[0]))
		ws.pairs = append(ws.pairs, math.Ceil(t.refinement*(fewestPairs+pairsPerGrowth*growth+slab.Thickness/length)))
		top += slab.Thickness
	}
	return ws.pairs
}
