package material

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

var box = mesh.Mesh{Origin: [3]float64{-0.2, 0}, ElementSize: 0.2, Order: 2, Elements: [3]int{2, 1, 3}}

func level(depth, mu float64) problem.Level {
	return problem.Level{Depth: depth, Material: problem.Material{Mu: mu}}
}

func TestSample(t *testing.T) {
	inclusion := problem.Inclusion{Center: [3]float64{0, 0, 0.3}, Radii: [3]float64{0.05, 1, 0.1}, Material: problem.Material{Mu: 9}}
	for name, c := range map[string]struct {
		model problem.Model
		want  []float64 // at x = y = 0, every 0.1 m
	}{
		"a boundary belongs to the upper layer": {problem.Model{Layers: []problem.Level{level(0, 1), level(0.3, 2)}}, []float64{1, 1, 1, 1, 2, 2, 2}},
		"a profile is constant beyond its ends": {problem.Model{Profile: []problem.Level{level(0.1, 1), level(0.5, 5)}}, []float64{1, 1, 2, 3, 4, 5, 5}},
		"an inclusion holds its surface":        {problem.Model{Layers: []problem.Level{level(0, 1)}, Inclusions: []problem.Inclusion{inclusion}}, []float64{1, 1, 9, 9, 9, 1, 1}},
	} {
		if got := Sample(c.model, box, box.Whole()).Mu[box.Index(2, 0, 0):][:7]; !floats.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestGrid_movesBetweenMeshes(t *testing.T) {
	linear := func(m mesh.Mesh) Nodal {
		var values []float64
		for _, y := range m.Coordinates(1) {
			for _, x := range m.Coordinates(0) {
				for _, depth := range m.Coordinates(mesh.Depth) {
					values = append(values, 5+x+2*y+3*depth+x*y*depth)
				}
			}
		}
		return Nodal{values, values, values}
	}
	model, other := problem.Model{Grid: linear(box).Grid(box)}, box.Refined(3)
	other.Order = 4
	if got := Sample(model, box, box.Whole()); !slices.Equal(got.Mu, linear(box).Mu) {
		t.Error("a model changes on its own mesh")
	}
	if got := Sample(model, other, other.Whole()); !floats.EqualApprox(got.Lambda, linear(other).Lambda, 1e-12) {
		t.Error("a trilinear model changes on another mesh")
	}
}
