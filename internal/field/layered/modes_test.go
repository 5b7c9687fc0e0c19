package layered

import (
	"math"
	"testing"
)

func uniform(thickness, vs, vp, density float64) Slab {
	return Slab{thickness, [2]float64{vs, vs}, [2]float64{vp, vp}, density, 1e9}
}

func TestModes_rayleighOnAHalfSpace(t *testing.T) {
	got := Ground{[]Slab{uniform(10, 200, 200*math.Sqrt(3), 1900)}, 20}.Modes(20, false, 5)
	if want := 200 * math.Sqrt(2-2/math.Sqrt(3)); len(got) != 1 || math.Abs(got[0]/want-1) > 1e-3 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestModes_loveOnALayer(t *testing.T) {
	const frequency, thickness, slow, fast = 45, 5, 150.0, 400.0
	got := Ground{[]Slab{uniform(thickness, slow, 300, 1800), uniform(1, fast, 800, 2000)}, 20}.Modes(frequency, true, 5)
	if len(got) != 3 {
		t.Fatalf("got %v", got)
	}
	for mode, c := range got {
		inside, below := math.Sqrt(1/(slow*slow)-1/(c*c)), math.Sqrt(1/(c*c)-1/(fast*fast))
		if miss := 2*math.Pi*frequency*thickness*inside - math.Atan(2000*fast*fast*below/(1800*slow*slow*inside)) - math.Pi*float64(mode); math.Abs(miss) > 0.01 {
			t.Errorf("mode %d, at %g m/s, misses the dispersion relation by %g rad", mode, c, miss)
		}
	}
}
