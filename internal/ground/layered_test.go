package ground

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/layered"
)

func uniformSlab(thickness, vs, q float64) layered.Slab {
	return layered.Slab{Thickness: thickness, Vs: [2]float64{vs, vs}, Vp: [2]float64{2 * vs, 2 * vs}, Density: 1800, Q: q}
}

func TestLayered_keepsTravelTimesAndLoss(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		blend, time, loss := make(Blend, 1+random.IntN(3)), 0.0, 0.0
		for k := range blend {
			for range 1 + random.IntN(40) {
				blend[k] = append(blend[k], uniformSlab(3*random.Float64(), 80+900*random.Float64(), 5+40*random.Float64()))
			}
			own := 30 / blend[k].Average(0, 30) / float64(len(blend))
			time, loss = time+own, loss+own/blend[k].Q(0, 30)
		}
		layers := blend.Layered(floats.Span(make([]float64, 200), 0, 45), []float64{30})
		if !(math.Abs(30/layers.Average(0, 30)/time-1) <= 1e-12 && math.Abs(layers.Q(0, 30)*loss/time-1) <= 1e-12) {
			t.Fatalf("Vs30 is %g and Q %g, but the layers have %g and %g", 30/time, time/loss, layers.Average(0, 30), layers.Q(0, 30))
		}
		if len(layers) > 16 || layers[len(layers)-1].Thickness != 0 {
			t.Fatalf("there are %d layers, and the last is %+v", len(layers), layers[len(layers)-1])
		}
	}
}

func TestLayered_findsUniformLayersAgain(t *testing.T) {
	layers := Blend{{uniformSlab(2.5, 140, 10), uniformSlab(6, 260, 20), uniformSlab(1, 700, 30)}}.Layered(floats.Span(make([]float64, 121), 0, 30), nil)
	var got []float64
	for _, l := range layers {
		got = append(got, l.Thickness, l.Vs[0])
	}
	if want := []float64{2.5, 140, 6, 260, 21.5, 700, 0, 700}; len(got) != len(want) || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got the thicknesses and speeds %v", got)
	}
}
