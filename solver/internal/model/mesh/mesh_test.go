package mesh

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The counts are those of sections 4.2 and 4.5 of Fathi, Kallivokas and Poursartip (2015).
func TestMesh_publishedCounts(t *testing.T) {
	for _, c := range []struct{ side, unknowns, parameters int }{{32, 3_578_136, 616_850}, {64, 9_404_184, 2_429_586}} {
		m := Mesh{ElementSize: 1.25, Order: 2, Elements: [3]int{c.side, c.side, 36}, PMLElements: 5}
		if m.StateUnknowns() != c.unknowns || 2*m.BoxNodes() != c.parameters {
			t.Errorf("%d elements across: %d unknowns and %d parameters, want %d and %d", c.side, m.StateUnknowns(), 2*m.BoxNodes(), c.unknowns, c.parameters)
		}
	}
}

func TestMesh_interpolatesAndIntegratesParabolas(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		m := Mesh{Origin: [3]float64{-3}, ElementSize: 1.5, Order: 2 + 2*random.IntN(2), Elements: [3]int{4, 1, 1}}
		xs := m.Coordinates(0)
		apply := func(weights []Weight) (sum float64) {
			for _, w := range weights {
				sum += w.Share * xs[w.Node] * xs[w.Node]
			}
			return sum
		}
		// Rounding puts many of them on nodes and on the ends.
		lo := min(math.Round(random.Float64()*9)*0.75, 5.9) - 3
		hi := min(lo+0.05+4*random.Float64(), 3)
		if got := apply(m.Interpolation(0, hi)); !(math.Abs(got-hi*hi) <= 1e-12) {
			t.Fatalf("order %d: x² at %v is %v", m.Order, hi, got)
		}
		if got, want := apply(m.Integration(0, lo, hi)), (hi*hi*hi-lo*lo*lo)/3; !(math.Abs(got-want) <= 1e-12) {
			t.Fatalf("order %d: ∫x² from %v to %v is %v, want %v", m.Order, lo, hi, got, want)
		}
	}
}

func TestWindow_extractAndAccumulate(t *testing.T) {
	m := Mesh{ElementSize: 1, Order: 2, Elements: [3]int{3, 2, 1}}
	all := floats.Span(make([]float64, m.BoxNodes()), 1, float64(m.BoxNodes()))
	part := Window{Lo: [2]int{2, 1}, Hi: [2]int{5, 3}, Depths: m.Nodes(Depth)}
	values, back := make([]float64, part.Len()), make([]float64, len(all))
	m.Whole().Extract(part, values, all)
	m.Whole().Accumulate(part, values, back)
	if at := m.Index(4, 2, 1); values[part.Index(4, 2, 1)] != all[at] || back[at] != all[at] || floats.Sum(back) != floats.Sum(values) {
		t.Errorf("the window's values %v came back as %v", values, back)
	}
}
