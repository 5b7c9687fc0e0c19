package wave

import (
	"math"
	"math/cmplx"
	"testing"
)

func TestConstantQ_holdsOverTheBand(t *testing.T) {
	for _, q := range []float64{5, 20, 300} {
		for _, band := range [][2]float64{{15, 45}, {3, 30}, {200, 220}} {
			a := ConstantQ(q, band[0], band[1])
			for f := band[0]; f <= band[1]; f *= 1.02 {
				if m := a.factor(2 * math.Pi * f); !(math.Abs(real(m)/imag(m)/q-1) <= 0.05) {
					t.Fatalf("Q %v over %v Hz is %.3g at %.3g Hz", q, band, real(m)/imag(m), f)
				}
			}
			if slowness := real(1 / cmplx.Sqrt(a.factor(2*math.Pi*math.Sqrt(band[0]*band[1])))); !(math.Abs(slowness-1) <= 1e-12) {
				t.Errorf("Q %v over %v Hz changes the slowness at the centre by the factor %v", q, band, slowness)
			}
		}
	}
}
