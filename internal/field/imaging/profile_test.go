package imaging

import (
	"math"
	"testing"
)

func TestDepthOf_passesOverALens(t *testing.T) {
	p := profile{
		{Thickness: 2, Vs: [2]float64{180, 180}}, {Thickness: 0.5, Vs: [2]float64{900, 900}},
		{Thickness: 5.5, Vs: [2]float64{250, 250}}, {Thickness: 4, Vs: [2]float64{300, 432}},
	}
	for vs, want := range map[float64]float64{150: 0, 240: 2, 360: 10, 1000: math.Inf(1)} {
		if got := p.depthOf(vs); got != want && !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%g m/s: got %g m, want %g", vs, got, want)
		}
	}
}
