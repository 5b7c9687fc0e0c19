package layered

import (
	"math"
	"slices"
)

// Transform sums the wavenumbers of one frequency, for given readings. It serves any ground, and any number of goroutines.
type Transform struct {
	s           complex128 // the Laplace variable
	refinement  float64
	depth       float64 // nepers of decay, below which the ground is not felt
	nearest     float64 // offset, m
	wavenumbers []vector
	spacings    []float64 // of those wavenumbers at which waves can travel
	readings    int
	waves       [2]bool // whose Strongest is wanted
	needed      [kernels]bool

	// weights are by kernel, row of readings and vector of wavenumbers. Trailing zeros are left out.
	weights [kernels][][]weightRow
}

// Sampling says what a Transform must hold.
type Sampling struct {
	Frequency float64 // Hz
	Damping   float64 // 1/s: the spectrum is that of the motion times exp(−Damping·t)
	Slowest   float64 // m/s: no wave's phase is slower
	Readings  []Reading

	// Without Rough, ground with Q up to 50 errs by under 1 %. With it, by several per cent, in a third of the time.
	Rough bool

	MotionOnly bool // leaves each Response's Waves zero, which saves time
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
	t := &Transform{s: complex(c.Damping, omega), refinement: refinement, depth: 3 + 5*refinement, nearest: nearest, readings: len(c.Readings)}
	var wavenumbers, widths []float64
	for k := advance(0, 0.5); k < last+5*fade/nearest || len(widths)%lanes != 0; k = advance(k, 1) {
		wavenumbers, widths = append(wavenumbers, k), append(widths, spacing(k))
		if k < last {
			t.spacings = widths
		}
	}
	for ks := range slices.Chunk(wavenumbers, lanes) {
		t.wavenumbers = append(t.wavenumbers, vector(ks))
	}
	for n, reading := range c.Readings {
		t.waves[reading.Wave()] = !c.MotionOnly
		for _, term := range reading {
			for j, k := range wavenumbers {
				if beyond := (k - last) * term.Offset / fade; beyond < 5 {
					t.add(n, j, k*widths[j]*math.Erfc(beyond-2.5)/(4*math.Pi), term.bessel(k*term.Offset))
				}
			}
			t.add(n, 0, -spacing(0)*spacing(0)/24/(2*math.Pi), term.bessel(0)) // Euler and Maclaurin's correction for the integrand's slope at 0
		}
	}
	t.needed[ww] = t.needed[ww] || t.needed[uw] || t.waves[Rayleigh]
	t.needed[uu] = t.needed[uu] || t.needed[uw]
	return t
}

func (t *Transform) add(reading, wavenumber int, weight float64, factors [kernels]float64) {
	for kernel, factor := range factors {
		if factor == 0 {
			continue
		}
		if !t.needed[kernel] {
			t.needed[kernel], t.weights[kernel] = true, make([][]weightRow, (t.readings+rowReadings-1)/rowReadings)
		}
		weights := &t.weights[kernel][reading/rowReadings]
		for len(*weights) <= wavenumber/lanes {
			*weights = append(*weights, weightRow{})
		}
		(*weights)[wavenumber/lanes][wavenumber%lanes][reading%rowReadings] += weight * factor
	}
}
