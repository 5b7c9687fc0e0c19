package setup

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func (s *Setup) checkSurface() error {
	const field = "topography"
	surface := s.Domain.Surface
	if surface == nil {
		return nil
	}
	for axis, positions := range [2][]float64{surface.X, surface.Y} {
		if err := checkAxis(field, axis, positions); err != nil {
			return err
		}
	}
	if n := len(surface.X) * len(surface.Y); len(surface.Elevation) != n || !(floats.Norm(surface.Elevation, 1) <= 1e5*float64(n)) {
		return problem.Invalid(field, "needs an elevation within 100 km of zero at all %d points", n)
	}
	s.Mesh.Surface = surface
	meshes := []mesh.Mesh{s.Mesh}
	if s.Synthetic != nil {
		meshes = append(meshes, s.Mesh.Refined(s.Synthetic.Refinement))
	}
	for _, m := range meshes {
		if degrees, at := steepestChord(m); degrees > problem.SteepestSlope+1e-6 {
			return problem.Invalid(field, "the surface slopes by %.1f° at x = %.4g, y = %.4g, and the limit is %d°: check the elevations there, or end the domain before that place",
				degrees, at[0], at[1], problem.SteepestSlope)
		}
	}
	return nil
}

// steepestChord is the largest mean slope of the surface between four neighbouring nodes, and its place.
func steepestChord(m mesh.Mesh) (degrees float64, at [2]float64) {
	xs, ys, relief := m.Coordinates(0), m.Coordinates(1), m.Relief()
	for j := 1; j < len(ys); j++ {
		for i := 1; i < len(xs); i++ {
			corner := func(di, dj int) float64 { return relief.Elevation([2]int{i - di, j - dj}) }
			rising, falling := corner(0, 0)-corner(1, 1), corner(0, 1)-corner(1, 0) // the diagonals
			slope := math.Hypot((rising+falling)/(xs[i]-xs[i-1]), (rising-falling)/(ys[j]-ys[j-1])) / 2
			if angle := math.Atan(slope) * 180 / math.Pi; angle > degrees+1e-9 {
				degrees, at = angle, [2]float64{(xs[i-1] + xs[i]) / 2, (ys[j-1] + ys[j]) / 2}
			}
		}
	}
	return degrees, at
}
