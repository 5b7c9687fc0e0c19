package ground

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/stats"
)

func priorUnder(slowest float64) Prior {
	return Prior{Scales: &scales.Scales{
		Band: stats.Range{10, 60}, Wavelengths: stats.Range{slowest / 60, slowest / 5}, Slowest: slowest, Spacing: 2,
		Picks: dispersion.Curve{{Frequency: 10, Velocity: 2 * slowest}, {Frequency: 60, Velocity: slowest}},
	}}
}

func TestContrasts_keepLayersInOrderAndTheirSourceWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		p := priorUnder(between(80, 1500, random))
		m := p.Draw(Kind(random.IntN(int(Kinds))), random)
		for range random.IntN(8) {
			m, _ = p.Unknowns(p.Jump(m, random))
		}
		before := m.Clone()
		for k, contrast := range p.Contrasts() {
			for _, changed := range contrast(m, random) {
				ordered := changed.Layers[0].Top == 0 && len(changed.Layers) <= MostLayers
				for n := 1; n < len(changed.Layers); n++ {
					ordered = ordered && changed.Layers[n].Top > changed.Layers[n-1].Top
				}
				if !ordered {
					t.Fatalf("contrast %d makes %+v of %+v", k, changed.Layers, m.Layers)
				}
			}
		}
		if !reflect.DeepEqual(m, before) {
			t.Fatalf("%+v has become %+v", before.Layers, m.Layers)
		}
	}
}

// The picks may hold both the soil's waves and the rock's, while the best ground so far is bare rock.
func TestContrasts_laySoilOnRockThoughSomePicksAreSlow(t *testing.T) {
	p, random := priorUnder(180), rand.New(rand.NewPCG(1, 2))
	hasSoil := func(m Model) bool { return m.Layers[0].Vs <= 300 }
	if !slices.ContainsFunc(p.underSoil(p.fromSketch(sketch{{0, 2200}}), random), hasSoil) {
		t.Error("bare rock gets no soil")
	}
	if models := p.underSoil(p.fromSketch(sketch{{0, 190}}), random); models != nil {
		t.Errorf("soil gets %d covers", len(models))
	}
}
