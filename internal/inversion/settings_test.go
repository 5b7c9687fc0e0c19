package inversion

import (
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// underSoil is 1.5 m of soil on ground of 400 m/s, whose surface waves were measured from 10 to 50 Hz.
func underSoil(vs float64) *layers.Estimate {
	s := &scales.Scales{
		Band: stats.Range{10, 50}, Wavelengths: stats.Range{6, 38}, Slowest: 300, Offsets: stats.Range{4.5, 50}, Duration: 0.4, Spacing: 2,
		Spread: [2]stats.Range{{0, 46}}, Stations: [2]stats.Range{{-4, 50}},
	}
	layer := func(top, vs float64) ground.Layer {
		return ground.Layer{Top: top, Vs: vs, Increase: 1, Span: stats.Range{0, 1}, DryRatio: 1.8, Density: 1800, Q: 20}
	}
	best := ground.Model{Scales: s, Layers: []ground.Layer{layer(0, vs), layer(1.5, 400)}}
	part := &layers.Part{Scales: s, Posterior: fit.Posterior{Best: best, Residual: fit.Residual{Whole: 0.1, Systematic: 0.04}}}
	return &layers.Estimate{Scales: s, Parts: []*layers.Part{part}}
}

func TestFromLayers_resolvesTheSoftestLayer(t *testing.T) {
	for _, c := range []struct{ vs, elementSize, top float64 }{
		{320, 1.75, 50},   // the surface waves decide
		{150, 1.75, 31.2}, // the band gives way
		{60, 1.2, 18.2},   // and then the mesh
	} {
		e := underSoil(c.vs)
		s := FromLayers(e)
		if got := s.Stages[0].Comparison.Band[1]; s.Domain.ElementSize != c.elementSize || got != c.top {
			t.Errorf("%g m/s: got elements of %g m up to %g Hz", c.vs, s.Domain.ElementSize, got)
		}
		start, err := Start(e, s.Domain)
		if err != nil {
			t.Fatal(err)
		}
		warnings, err := solver.Check(problem.Problem{
			Domain: s.Domain, Initial: problem.Model{Grid: start}, Attenuation: &s.Attenuation, Stages: s.Stages, Regularization: s.Regularization,
			Shots:     []problem.Shot{{Name: "blow", Point: &problem.Point{Force: 1}}},
			Receivers: problem.Receivers{Points: [][2]float64{{20, 0}}},
		})
		if err != nil || warnings != nil {
			t.Errorf("%g m/s: got %q and %v", c.vs, warnings, err)
		}
	}
}

func TestFromLayers_leavesLambdaToTheWater(t *testing.T) {
	wet := underSoil(200)
	wet.Parts[0].Best.WaterTable = 1
	if dry, wet := FromLayers(underSoil(200)).Parameter, FromLayers(wet).Parameter; dry != problem.Vs || wet != problem.Mu {
		t.Errorf("got %v in dry ground and %v in wet", dry, wet)
	}
}
