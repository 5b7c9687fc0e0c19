package layered

import (
	"math"
	"slices"
)

// Transform sums the wavenumbers of one frequency, for given readings. It serves any ground, and any number of goroutines.
type Transform struct {
	s        complex128 // the Laplace variable
	lossless bool       // the slabs have their speeds at this frequency, and lose nothing
	accuracy
	nearest, farthest float64 // offsets, m
	rule              rule
	wavenumbers       []vector
	spacings          []float64 // of those wavenumbers at which waves can travel
	readings          int
	waves             [2]bool // whose Strongest is wanted
	needed            [kernels]bool

	// weights are by kernel, row of readings and vector of wavenumbers. Trailing zeros are left out.
	weights [kernels][][]weightRow
}

// Sampling says what a Transform must hold.
type Sampling struct {
	Frequency float64 // Hz
	Damping   float64 // 1/s: the spectrum is that of the motion times exp(−Damping·t)
	Slowest   float64 // m/s: no wave's phase is slower
	Readings  []Reading

	// With Q up to 100, the motion seldom errs by over 1 %. Rough errs ten times as much, in 40 % of the time.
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
		return newTransform(c, rough, 0)
	}
	return newTransform(c, fine, 0)
}

// accuracy trades error for time. On soil over rock, kW beyond the slowest wave is a thousand times the motion far away,
// so the fade and the spacing under it need a wide margin.
type accuracy struct {
	decays    float64 // nepers: of the repeated source's waves
	distance  float64 // the least to the repeated source, in farthest offsets
	fastest   float64 // m/s: faster waves decay less. They are weak, unless nothing is slower.
	growth    float64 // the most spacing among the waves, as a share of the wavenumber
	tail      float64 // the spacing beyond them, as a share of the way beyond
	fadeWidth float64 // the fade's width times the offset, which leaves an error of exp(−fadeWidth²/4)
	fadeEdge  float64 // widths from the fade's middle to its ends, which leaves an error of erfc(fadeEdge)/2

	refinement float64 // a factor on the number of elements
	depth      float64 // nepers of decay, below which the ground is not felt
}

var (
	fine = accuracy{
		decays: 4.5, distance: 2.4, fastest: 2500, growth: 0.14, tail: 0.09, fadeWidth: 6.4, fadeEdge: 2.9, refinement: 1, depth: 7,
	}
	rough = accuracy{
		decays: 2.2, distance: 1.9, fastest: 2000, growth: 0.23, tail: 0.1, fadeWidth: 6, fadeEdge: 2.55, refinement: 0.5, depth: 4.5,
	}
)

// designQ sets the width of the poles. The margin in accuracy resolves a Q of 100 too.
const designQ = 70

// newTransform leaves out the near field of any offset below a least one, in metres.
func newTransform(c Sampling, a accuracy, leastOffset float64) *Transform {
	omega, nearest, farthest := 2*math.Pi*c.Frequency, math.Inf(1), 0.0
	for _, reading := range c.Readings {
		for _, term := range reading {
			nearest, farthest = min(nearest, max(term.Offset, leastOffset)), max(farthest, term.Offset)
		}
	}
	last, width := omega/c.Slowest, 0.5/designQ+c.Damping/omega
	least := math.Hypot(omega, c.Damping) / a.fastest
	radians := math.Hypot(a.decays/width, 2*math.Pi/a.growth) // of a wave, on its way from the repeated source
	spacing := func(k float64) float64 {
		among := 2 * math.Pi / (a.distance*farthest + radians/math.Hypot(k, least))
		beyond := (k - last + math.Hypot(k-last, 6*among)) / 2
		return math.Hypot(among, beyond*a.tail)
	}
	advance := func(k, step float64) float64 { // by RK-4 along dk/dj = spacing(k)
		a := spacing(k)
		b := spacing(k + step*a/2)
		c := spacing(k + step*b/2)
		return k + step*(a+2*b+2*c+spacing(k+step*c))/6
	}
	t := &Transform{s: complex(c.Damping, omega), accuracy: a, nearest: nearest, farthest: farthest, readings: len(c.Readings)}
	r := rule{accuracy: a, last: last, leastOffset: leastOffset, origin: -spacing(0) * spacing(0) / 24}
	for k := advance(0, 0.5); k < r.end(nearest) || len(r.wavenumbers)%lanes != 0; k = advance(k, 1) {
		r.wavenumbers, r.widths = append(r.wavenumbers, k), append(r.widths, spacing(k))
		if k < last {
			t.spacings = r.widths
		}
	}
	t.rule = r
	for ks := range slices.Chunk(r.wavenumbers, lanes) {
		t.wavenumbers = append(t.wavenumbers, vector(ks))
	}
	for row := range slices.Chunk(c.Readings, rowReadings) {
		for kernel := range kernels {
			weights := r.weights(row, kernel)
			t.weights[kernel] = append(t.weights[kernel], weights)
			t.needed[kernel] = t.needed[kernel] || weights != nil
		}
	}
	for _, reading := range c.Readings {
		t.waves[reading.Wave()] = !c.MotionOnly
	}
	t.needed[ww] = t.needed[ww] || t.needed[uw] || t.waves[Rayleigh]
	t.needed[uu] = t.needed[uu] || t.needed[uw]
	return t
}
