package dispersion

import (
	"math"
	"slices"
)

// Layer is uniform elastic ground. The last layer of a model is a half-space, whatever its thickness.
type Layer struct {
	Thickness float64 // m
	Vs, Vp    float64 // m/s, with Vp above Vs
	Density   float64 // kg/m³
}

// RayleighVelocity returns the phase velocity of the fundamental mode of layers under a free surface, in m/s.
// ok is false if no mode is slower than the half-space's shear waves, so that none stays near the surface.
func RayleighVelocity(layers []Layer, frequency float64) (velocity float64, ok bool) {
	slowest := math.Inf(1)
	for _, layer := range layers {
		slowest = min(slowest, layer.Vs)
	}
	// Rayleigh waves travel at over 0.87 Vs in uniform ground, and a dense crust can slow them a little more.
	return firstRoot(layers, frequency, 0.75*slowest)
}

// firstRoot returns the slowest mode that is faster than from.
func firstRoot(layers []Layer, frequency, from float64) (velocity float64, ok bool) {
	const ratio = 1.005 // two modes closer than this are both missed
	limit := layers[len(layers)-1].Vs
	low, atLow := from, secular(layers, frequency, from)
	for low < limit {
		high := min(low*ratio, limit)
		if atHigh := secular(layers, frequency, high); atLow*atHigh > 0 {
			low, atLow = high, atHigh
			continue
		}
		for high-low > 1e-9*low {
			if middle := (low + high) / 2; atLow*secular(layers, frequency, middle) > 0 {
				low = middle
			} else {
				high = middle
			}
		}
		return (low + high) / 2, true
	}
	return 0, false
}

// motion is horizontal and vertical displacement, then shear and normal traction (Aki and Richards 2002, §7.2).
// Lengths are in units of 1/k, for wavenumber k, and moduli in units of the half-space's μ.
type motion [4]float64

// secular changes sign at the modes. It carries the two motions that decay into the half-space up to the surface,
// where a mode is a mix of them that has no traction.
func secular(layers []Layer, frequency, velocity float64) float64 {
	base := layers[len(layers)-1]
	rigidity := base.Density * base.Vs * base.Vs
	m := newMedium(base, velocity, rigidity)
	p, s := math.Sqrt(m.p2), math.Sqrt(max(m.s2, 0))
	a, b := motion{1, p, -2 * p, m.inertia - 2}, motion{s, 1, m.inertia - 2, -2 * s}

	wavenumber := 2 * math.Pi * frequency / velocity
	for _, layer := range slices.Backward(layers[:len(layers)-1]) {
		// The faster-growing motion would swamp the other, so both are made orthonormal again after each short step.
		const maxStep = 4
		steps := math.Ceil(wavenumber * layer.Thickness / maxStep)
		m := newMedium(layer, velocity, rigidity)
		up := m.propagator(-wavenumber * layer.Thickness / steps)
		for range int(steps) {
			a, b = orthonormal(m.apply(up, a), m.apply(up, b))
		}
	}
	return a[2]*b[3] - a[3]*b[2]
}

// medium holds the matrix A of d motion / dz = A motion. Its eigenvalues are ±√p2 and ±√s2.
type medium struct {
	mu, modulus float64 // μ and λ + 2μ
	inertia     float64 // ρc²
	p2, s2      float64
}

func newMedium(l Layer, velocity, rigidity float64) medium {
	scaled := func(v float64) float64 { return l.Density * v * v / rigidity }
	m := medium{mu: scaled(l.Vs), modulus: scaled(l.Vp), inertia: scaled(velocity)}
	m.p2, m.s2 = 1-m.inertia/m.modulus, 1-m.inertia/m.mu
	return m
}

func (m medium) slope(r motion) motion {
	coupling := 1 - 2*m.mu/m.modulus
	return motion{
		r[1] + r[2]/m.mu,
		-coupling*r[0] + r[3]/m.modulus,
		(4*m.mu*(1-m.mu/m.modulus)-m.inertia)*r[0] + coupling*r[3],
		-m.inertia*r[1] - r[2],
	}
}

// propagator returns exp(A z) as the coefficients of a cubic in A, by the Cayley–Hamilton theorem.
func (m medium) propagator(z float64) [4]float64 {
	evenP, oddP := hyperbolic(m.p2, z)
	evenS, oddS := hyperbolic(m.s2, z)
	gap := m.p2 - m.s2
	return [4]float64{(m.p2*evenS - m.s2*evenP) / gap, (m.p2*oddS - m.s2*oddP) / gap, (evenP - evenS) / gap, (oddP - oddS) / gap}
}

func (m medium) apply(cubic [4]float64, r motion) motion {
	var sum motion
	for _, coefficient := range slices.Backward(cubic[:]) {
		sum = m.slope(sum).plus(coefficient, r)
	}
	return sum
}

// hyperbolic returns cosh(νz) and sinh(νz)/ν, which are real for either sign of ν².
func hyperbolic(nu2, z float64) (even, odd float64) {
	nu := math.Sqrt(math.Abs(nu2))
	switch {
	case nu2 > 0:
		return math.Cosh(nu * z), math.Sinh(nu*z) / nu
	case nu2 < 0:
		return math.Cos(nu * z), math.Sin(nu*z) / nu
	}
	return 1, z
}

// orthonormal keeps the plane that a and b span, and its orientation.
func orthonormal(a, b motion) (motion, motion) {
	a = a.unit()
	return a, b.plus(-a.dot(b), a).unit()
}

func (r motion) dot(q motion) float64 { return r[0]*q[0] + r[1]*q[1] + r[2]*q[2] + r[3]*q[3] }
func (r motion) unit() motion         { return motion{}.plus(1/math.Sqrt(r.dot(r)), r) }

func (r motion) plus(factor float64, q motion) motion {
	return motion{r[0] + factor*q[0], r[1] + factor*q[1], r[2] + factor*q[2], r[3] + factor*q[3]}
}
