package layered

import (
	"math"
	"sync"
)

// table interpolates a smooth function of x ≥ 0 by Hermite's cubics, several times faster than package math computes it.
// It errs by step⁴/384 times the fourth derivative.
type table struct {
	exact   func(float64) float64
	perUnit float64
	cubics  [][4]float64
}

func newTable(exact, slope func(float64) float64, step, end float64) *table {
	t := &table{exact, 1 / step, make([][4]float64, int(end/step))}
	y0, d0 := exact(0), step*slope(0)
	for n := range t.cubics {
		y1, d1 := exact(float64(n+1)*step), step*slope(float64(n+1)*step)
		t.cubics[n] = [4]float64{y0, d0, 3*(y1-y0) - 2*d0 - d1, 2*(y0-y1) + d0 + d1}
		y0, d0 = y1, d1
	}
	return t
}

func (t *table) at(x float64) float64 {
	place := x * t.perUnit
	if !(place < float64(len(t.cubics))) {
		return t.exact(x)
	}
	c, u := &t.cubics[int(place)], place-float64(int(place))
	return c[0] + u*c[1] + u*u*(c[2]+u*c[3])
}

// The steps keep errors below 10⁻⁶. The Bessel functions' end is 160 wavelengths from the source.
const besselStep, besselEnd = 1.0 / 8, 1024

var (
	besselJ0 = sync.OnceValue(func() *table {
		return newTable(math.J0, func(x float64) float64 { return -math.J1(x) }, besselStep, besselEnd)
	})
	besselJ1 = sync.OnceValue(func() *table {
		return newTable(math.J1, func(x float64) float64 { return (math.J0(x) - math.Jn(2, x)) / 2 }, besselStep, besselEnd)
	})
	// fadeOut falls from 1 to 0, and is halfway at fadeStart.
	fadeOut = sync.OnceValue(func() *table {
		slope := func(x float64) float64 { return -math.Exp(-(x-fadeStart)*(x-fadeStart)) / math.SqrtPi }
		return newTable(func(x float64) float64 { return math.Erfc(x-fadeStart) / 2 }, slope, 1.0/32, 2*fadeStart)
	})
)

// fadeStart is the number of widths before its middle at which the fade differs from 1 by 10⁻¹⁰.
const fadeStart = 4.5
