package layered

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Transform sums the wavenumbers of one frequency, at given offsets. It serves any ground, and any number of goroutines.
type Transform struct {
	s           complex128 // the Laplace variable
	refinement  float64
	nearest     float64 // offset, m
	wavenumbers []float64
	spacings    []float64   // of those wavenumbers at which waves can travel
	weights     [][]float64 // for each offset and wavenumber; the trailing zeros are left out
}

// Sampling says what a Transform must hold.
type Sampling struct {
	Frequency float64   // Hz
	Damping   float64   // 1/s: the spectrum is that of the motion times exp(−Damping·t)
	Slowest   float64   // m/s: no wave's phase is slower
	Offsets   []float64 // m, all positive

	// Without Rough, ground with Q up to 50 errs by under 1 %. With it, by several per cent, in a third of the time.
	Rough bool
}

// NewTransform prepares the midpoint rule, on wavenumbers whose spacing changes smoothly.
//
// Loss moves the poles off the real axis by a fraction of k. A spacing δk repeats the source at 2π/δk, and is chosen
// so that those waves die out on the way. Beyond the slowest wave, kW is smooth and tends to a constant. There it is
// faded out, over a span that is inversely as the offset, so the spacing can grow.
func NewTransform(c Sampling) *Transform {
	if c.Rough {
		return newTransform(c, 2, 0.5)
	}
	return newTransform(c, 5, 1)
}

// newTransform takes the decay of the repeated source's waves, in nepers, and a factor on the number of elements.
func newTransform(c Sampling, decays, refinement float64) *Transform {
	const highestQ = 50
	const fade = 6 // the fade's width times the offset, which leaves an error of exp(−fade²/4)
	omega, nearest, farthest := 2*math.Pi*c.Frequency, slices.Min(c.Offsets), slices.Max(c.Offsets)
	last, width := omega/c.Slowest, 0.5/highestQ+c.Damping/omega
	spacing := func(k float64) float64 {
		among := 2 * math.Pi / (1.3*farthest + decays/(width*math.Hypot(k, last/24)))
		beyond := (k - last + math.Hypot(k-last, 6*among)) / 2
		return math.Hypot(among, beyond/9) / max(refinement, 1)
	}
	advance := func(k, step float64) float64 { // by RK-4 along dk/dj = spacing(k)
		a := spacing(k)
		b := spacing(k + step*a/2)
		c := spacing(k + step*b/2)
		return k + step*(a+2*b+2*c+spacing(k+step*c))/6
	}
	t := &Transform{s: complex(c.Damping, omega), refinement: refinement, nearest: nearest, weights: make([][]float64, len(c.Offsets))}
	for k := advance(0, 0.5); k < last+5*fade/nearest; k = advance(k, 1) {
		dk := spacing(k)
		if t.wavenumbers = append(t.wavenumbers, k); k < last {
			t.spacings = append(t.spacings, dk)
		}
		for n, r := range c.Offsets {
			if beyond := (k - last) * r / fade; beyond < 5 {
				t.weights[n] = append(t.weights[n], k*dk*math.J0(k*r)*math.Erfc(beyond-2.5)/(4*math.Pi))
			}
		}
	}
	for _, weights := range t.weights { // Euler and Maclaurin's correction for the integrand's slope at 0
		weights[0] -= spacing(0) * spacing(0) / 24 / (2 * math.Pi)
	}
	return t
}

// Response is the surface's motion at one frequency, or its derivative along a Direction.
type Response struct {
	Motion []complex128 // m/N, at each offset, in the direction of the force

	// These sum up the strongest waves as if they were one mode.
	Wavenumber float64 // 1/m
	Excitation float64 // the logarithm of its residue, up to a constant
}

// Respond returns the ground's response, and then its derivative along each direction.
func (t *Transform) Respond(ws *Workspace, g Ground, directions []Direction) []Response {
	n := len(t.wavenumbers)
	ws.elements, ws.base = t.mesh(ws.elements[:0], g)
	ws.solve(t.wavenumbers)
	ws.parts = resized(ws.parts, 2*n)
	re, im := ws.parts[:n], ws.parts[n:]
	responses, motions := make([]Response, 1+len(directions)), make([]complex128, (1+len(directions))*len(t.weights))
	sum := func(index int) {
		responses[index].Motion = motions[index*len(t.weights):][:len(t.weights)]
		for r, weights := range t.weights {
			responses[index].Motion[r] = complex(floats.Dot(weights, re[:len(weights)]), floats.Dot(weights, im[:len(weights)]))
		}
	}
	for j, w := range ws.w {
		re[j], im[j] = real(w), imag(w)
	}
	sum(0)
	pulls := t.strongest(ws.w, &responses[0])
	if len(directions) == 0 {
		return responses
	}
	_, lossByQ := g.loss(t.s)
	ws.differentiate(t.wavenumbers, len(g.Slabs), lossByQ)
	for index, direction := range directions {
		clear(ws.parts)
		for _, r := range direction {
			for j, slope := range ws.slopes[r.property*n:][:n] {
				re[j] += r.value * real(slope)
				im[j] += r.value * imag(slope)
			}
		}
		sum(index + 1)
		for j, p := range pulls {
			change := real(p.w)*re[j] + imag(p.w)*im[j]
			responses[index+1].Wavenumber += p.wavenumber * change
			responses[index+1].Excitation += p.excitation * change
		}
	}
	return responses
}

// pull is the derivatives of a Response's Wavenumber and Excitation by the part of a change in W that lies along w.
type pull struct {
	w                      complex128
	wavenumber, excitation float64
}

// strongest takes the mean wavenumber, weighted by |kW|⁴. Around a pole of residue A and width ε, the integral of |kW|ⁿ
// goes as Aⁿ/εⁿ⁻¹, so those of the fourth and the sixth power give A.
func (t *Transform) strongest(kernel []complex128, r *Response) []pull {
	pulls := make([]pull, len(t.spacings))
	var fourth, sixth float64
	for j, dk := range t.spacings {
		k, w := t.wavenumbers[j], kernel[j]
		power := k * k * (real(w)*real(w) + imag(w)*imag(w))
		fourth, sixth, r.Wavenumber = fourth+dk*power*power, sixth+dk*power*power*power, r.Wavenumber+k*dk*power*power
		pulls[j] = pull{w: scale(dk*power*k*k, w), excitation: power}
	}
	r.Wavenumber, r.Excitation = r.Wavenumber/fourth, 2.5*math.Log(fourth)-1.5*math.Log(sixth)
	for j := range pulls {
		p := &pulls[j]
		p.wavenumber, p.excitation = 4*(t.wavenumbers[j]-r.Wavenumber)/fourth, 10/fourth-9*p.excitation/sixth
	}
	return pulls
}
