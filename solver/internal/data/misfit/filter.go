package misfit

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// operator is a linear map of a trace onto itself.
type operator interface {
	apply(trace []float64)
	transpose(trace []float64)
}

// chain applies its operators in order.
type chain []operator

func (c chain) apply(trace []float64) {
	for _, op := range c {
		op.apply(trace)
	}
}

func (c chain) transpose(trace []float64) {
	for _, op := range slices.Backward(c) {
		op.transpose(trace)
	}
}

// biquad is a causal second-order filter, so cutting a trace short changes nothing before the cut.
type biquad struct{ b0, b1, b2, a1, a2 float64 }

// secondOrder is s²/D if highPass and ω²/D otherwise, with D = s² + 2·damping·ω·s + ω²,
// by the bilinear transform that keeps the corner frequency (Hz) in place:
// s/ω = (1 − z⁻¹)/(k·(1 + z⁻¹)), with k = tan(ωΔt/2). A geophone is the high-pass.
func secondOrder(highPass bool, corner, damping, dt float64) biquad {
	k := math.Tan(math.Pi * corner * dt)
	a0 := 1 + 2*damping*k + k*k
	f := biquad{a1: 2 * (k*k - 1) / a0, a2: (1 - 2*damping*k + k*k) / a0}
	if highPass {
		f.b0, f.b1, f.b2 = 1/a0, -2/a0, 1/a0
	} else {
		f.b0, f.b1, f.b2 = k*k/a0, 2*k*k/a0, k*k/a0
	}
	return f
}

func (f biquad) apply(trace []float64) {
	var first, second float64
	for n, in := range trace {
		out := f.b0*in + first
		first, second = f.b1*in-f.a1*out+second, f.b2*in-f.a2*out
		trace[n] = out
	}
}

// transpose is the same filter backwards in time, since the transpose of a convolution is a correlation.
func (f biquad) transpose(trace []float64) {
	slices.Reverse(trace)
	f.apply(trace)
	slices.Reverse(trace)
}

// bandPass is a fourth-order Butterworth filter at each limit that is not zero. Its poles lie
// on a circle at π/8 and 3π/8 from the negative real axis, and the cosine of that angle is a pair's damping.
func bandPass(band problem.Range, dt float64) (c chain) {
	for side, corner := range band {
		if corner > 0 {
			for _, angle := range []float64{math.Pi / 8, 3 * math.Pi / 8} {
				c = append(c, secondOrder(side == 0, corner, math.Cos(angle), dt))
			}
		}
	}
	return c
}

// derivative is a five-point difference of fourth order. A trace is at rest before its start; near its end the difference is one-sided.
type derivative struct{ dt float64 }

// differences are for the third, fourth and fifth of the points.
var differences = [3][5]float64{{1, -8, 0, 8, -1}, {-1, 6, -18, 10, 3}, {3, -16, 36, -48, 25}}

func (d derivative) each(trace []float64, visit func(in []float64, row, column int, weight float64)) {
	in := slices.Clone(trace)
	clear(trace)
	for row := range trace {
		first := min(row-2, len(trace)-5)
		for k, weight := range &differences[row-first-2] {
			if first+k >= 0 {
				visit(in, row, first+k, weight/(12*d.dt))
			}
		}
	}
}

func (d derivative) apply(trace []float64) {
	d.each(trace, func(in []float64, row, column int, weight float64) { trace[row] += weight * in[column] })
}

func (d derivative) transpose(trace []float64) {
	d.each(trace, func(in []float64, row, column int, weight float64) { trace[column] += weight * in[row] })
}

// instrument turns displacement into what the receivers record.
func instrument(r problem.Receivers, dt float64) (c chain) {
	for range int(r.Quantity) {
		c = append(c, derivative{dt})
	}
	if g := r.Geophone; g != nil {
		c = append(c, secondOrder(true, g.Frequency, g.Damping, dt))
	}
	return c
}

// Record turns traces of displacement, dt apart, into what the receivers record.
func Record(traces [][]float64, r problem.Receivers, dt float64) {
	response := instrument(r, dt)
	for _, trace := range traces {
		response.apply(trace)
	}
}

// window is a weight for each sample.
type window []float64

// newWindow is 1 from start to end (s), except that it falls to 0 over the last taper seconds.
// If start is positive, it rises likewise over the taper seconds before it.
func newWindow(samples int, dt, start, end, taper float64) window {
	ramp := func(x float64) float64 {
		x = min(max(x, 0), 1)
		return x - math.Sin(2*math.Pi*x)/(2*math.Pi) // its first two derivatives vanish at both ends
	}
	w := make(window, samples)
	for n := range w {
		t := float64(n) * dt
		w[n] = ramp((end - t) / taper)
		if start > 0 {
			w[n] *= ramp((t-start)/taper + 1)
		}
	}
	return w
}

func (w window) apply(trace []float64) {
	for n := range trace {
		trace[n] *= w[n]
	}
}

func (w window) transpose(trace []float64) { w.apply(trace) }
