package ground

import (
	"math"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// dipping is soil on rock whose top falls from 3 to 6 m along a line of some length.
func dipping(length float64) Model {
	line := [2]stats.Range{{0, length}}
	s := &scales.Scales{
		Band: stats.Range{8, 50}, Wavelengths: stats.Range{3.5, 40}, Spacing: 2, Spread: line, Stations: line,
		Picks: dispersion.Curve{{Frequency: 8, Velocity: 320}, {Frequency: 50, Velocity: 175}},
	}
	return Model{Scales: s, Knots: Knots{{0, length}}, Layers: []Layer{
		{Vs: 190, Increase: 1, Span: stats.Range{0, 3}, DryRatio: 2, Density: 1800, Q: 20, Factors: [][2]float64{{1, 1}, {1, 1}}},
		{Top: 3, Vs: 400, Increase: 1, Span: stats.Range{3, 9}, DryRatio: 2, Density: 2000, Q: 20, Factors: [][2]float64{{1, 1}, {2, 1}}},
	}}
}

func TestAsSection_keepsTheGroundAndLimitsItsSize(t *testing.T) {
	for length, wholeBand := range map[float64]bool{46: true, 400: false} {
		m := dipping(length)
		section := m.AsSection()
		for _, x := range []float64{0, length / 3, length} {
			at := fieldsurvey.Point{x, 0}
			if got, want := section.ProfileAt(at).Average(2, 7), m.ProfileAt(at).Average(2, 7); math.Abs(got/want-1) > 1e-9 {
				t.Errorf("at %g m the section has %g m/s, and the layers %g", x, got, want)
			}
		}
		if (section.Band() == m.Band()) != wholeBand || section.Columns() > 72 {
			t.Errorf("%g m have %d knots, and a band of %g Hz", length, section.Columns(), section.Band())
		}
	}
}

func TestSection_leavesAKnownVsAlone(t *testing.T) {
	m := dipping(46).AsSection()
	m.Layers[1].Known.Vs = stats.Range{400, 400}
	for _, factors := range m.Section.Factors {
		factors[0] = 0.5
	}
	if p := m.Column(0); math.Abs(p.Average(1, 2)-95) > 1e-9 || math.Abs(p.Average(4, 5)-400) > 1e-9 {
		t.Errorf("got %+v", p)
	}
}

func TestVaryingLike_movesOnlyANearInterfaceAlike(t *testing.T) {
	section := dipping(46).AsSection()
	other := section.Flattened()
	if top := other.Layers[1].Top; math.Abs(top-4.5) > 1e-9 || other.Columns() != 1 {
		t.Fatalf("the flat rock lies at %g m", top)
	}
	for flat, want := range map[float64]float64{4.5: 6, 4.5 * math.Sqrt2: 4.5 * math.Sqrt(2*6/4.5), 12: 12} {
		other.Layers[1].Top = flat
		if got := other.VaryingLike(section).LayersAt(fieldsurvey.Point{46, 0})[1].Top; !(math.Abs(got-want) < 1e-9) {
			t.Errorf("rock at %g m goes to %g m at the deep end, want %g", flat, got, want)
		}
	}
}
