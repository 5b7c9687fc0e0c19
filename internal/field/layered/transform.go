package layered

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Transform sums the wavenumbers of one frequency, for given readings. It serves any ground, and any number of goroutines.
type Transform struct {
	s           complex128 // the Laplace variable
	refinement  float64
	nearest     float64 // offset, m
	wavenumbers []float64
	spacings    []float64 // of those wavenumbers at which waves can travel
	readings    int
	waves       [2]bool // that some reading mostly holds

	// weights has, for each kernel that is needed, those of each reading and wavenumber. Trailing zeros are left out.
	weights [kernels][][]float64
}

// Sampling says what a Transform must hold.
type Sampling struct {
	Frequency float64 // Hz
	Damping   float64 // 1/s: the spectrum is that of the motion times exp(−Damping·t)
	Slowest   float64 // m/s: no wave's phase is slower
	Readings  []Reading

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
	omega, nearest, farthest := 2*math.Pi*c.Frequency, math.Inf(1), 0.0
	for _, term := range slices.Concat(c.Readings...) {
		nearest, farthest = min(nearest, term.Offset), max(farthest, term.Offset)
	}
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
	t := &Transform{s: complex(c.Damping, omega), refinement: refinement, nearest: nearest, readings: len(c.Readings)}
	var widths []float64
	for k := advance(0, 0.5); k < last+5*fade/nearest; k = advance(k, 1) {
		if t.wavenumbers, widths = append(t.wavenumbers, k), append(widths, spacing(k)); k < last {
			t.spacings = widths
		}
	}
	for n, reading := range c.Readings {
		t.waves[reading.Wave()] = true
		for _, term := range reading {
			for j, k := range t.wavenumbers {
				if beyond := (k - last) * term.Offset / fade; beyond < 5 {
					t.add(n, j, k*widths[j]*math.Erfc(beyond-2.5)/(4*math.Pi), term.bessel(k*term.Offset))
				}
			}
			t.add(n, 0, -spacing(0)*spacing(0)/24/(2*math.Pi), term.bessel(0)) // Euler and Maclaurin's correction for the integrand's slope at 0
		}
	}
	return t
}

func (t *Transform) add(reading, wavenumber int, weight float64, factors [kernels]float64) {
	for kernel, factor := range factors {
		if factor == 0 {
			continue
		}
		if t.weights[kernel] == nil {
			t.weights[kernel] = make([][]float64, t.readings)
		}
		weights := &t.weights[kernel][reading]
		for len(*weights) <= wavenumber {
			*weights = append(*weights, 0)
		}
		(*weights)[wavenumber] += weight * factor
	}
}

// Response is the surface's motion at one frequency, or its derivative along a Direction.
type Response struct {
	Motion []complex128 // m/N, for each reading
	Waves  [2]Strongest // of each Wave that some reading mostly holds
}

// Strongest sums up the strongest waves of a family as if they were one mode.
type Strongest struct {
	Wavenumber float64 // 1/m
	Excitation float64 // the logarithm of its residue, up to a constant
}

// Respond returns the ground's response, and then its derivative along each direction.
func (t *Transform) Respond(ws *Workspace, g Ground, directions []Direction) []Response {
	n := len(t.wavenumbers)
	ws.elements, ws.base = t.mesh(ws.elements[:0], g)
	ws.u, ws.w, ws.parts = resized(ws.u, n), resized(ws.w, n), resized(ws.parts, 2*n)
	for kernel := range ws.values {
		ws.values[kernel] = resized(ws.values[kernel], n)
	}
	if ws.solve(t.wavenumbers); t.weights[vv] != nil {
		ws.solveTransverse(t.wavenumbers)
	}
	responses, motions := make([]Response, 1+len(directions)), make([]complex128, (1+len(directions))*t.readings)
	for index := range responses {
		responses[index].Motion = motions[index*t.readings:][:t.readings]
	}
	lossByQ := make([]complex128, len(g.Slabs))
	for k, slab := range g.Slabs {
		_, lossByQ[k] = g.loss(slab, t.s)
	}
	for kernel, weights := range t.weights {
		if weights == nil && (kernel != ww || !t.waves[Rayleigh]) && (kernel > uw || t.weights[uw] == nil) {
			continue
		}
		switch {
		case len(directions) == 0:
		case kernel == vv:
			ws.differentiateTransverse(t.wavenumbers, lossByQ)
		default:
			ws.differentiate(kernel, t.wavenumbers, lossByQ)
		}
		t.sum(ws, kernel, directions, responses)
	}
	return responses
}

// sum adds a kernel's share to the responses.
func (t *Transform) sum(ws *Workspace, kernel int, directions []Direction, responses []Response) {
	n := len(t.wavenumbers)
	re, im := ws.parts[:n], ws.parts[n:]
	sum := func(motion []complex128) {
		for r, weights := range t.weights[kernel] {
			motion[r] += complex(floats.Dot(weights, re[:len(weights)]), floats.Dot(weights, im[:len(weights)]))
		}
	}
	for j, value := range ws.values[kernel] {
		re[j], im[j] = real(value), imag(value)
	}
	sum(responses[0].Motion)
	var pulls []pull
	wave := Rayleigh
	if kernel == vv {
		wave = Love
	}
	if (kernel == ww || kernel == vv) && t.waves[wave] {
		pulls = t.strongest(ws.values[kernel], &responses[0].Waves[wave])
	}
	for index, direction := range directions {
		clear(ws.parts)
		for _, r := range direction {
			for j, slope := range ws.slopes[kernel][r.property*n:][:n] {
				re[j] += r.value * real(slope)
				im[j] += r.value * imag(slope)
			}
		}
		sum(responses[index+1].Motion)
		strongest := &responses[index+1].Waves[wave]
		for j, p := range pulls {
			change := real(p.w)*re[j] + imag(p.w)*im[j]
			strongest.Wavenumber += p.wavenumber * change
			strongest.Excitation += p.excitation * change
		}
	}
}

// pull is the derivatives of a Strongest's Wavenumber and Excitation by the part of a change in W that lies along w.
type pull struct {
	w                      complex128
	wavenumber, excitation float64
}

// strongest takes the mean wavenumber, weighted by |kW|⁴. Around a pole of residue A and width ε, the integral of |kW|ⁿ
// goes as Aⁿ/εⁿ⁻¹, so those of the fourth and the sixth power give A.
func (t *Transform) strongest(kernel []complex128, r *Strongest) []pull {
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
