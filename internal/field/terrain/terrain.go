// Package terrain interpolates elevations: along a line, between scattered points, and in a raster.
package terrain

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Terrain gives the elevation at a place, and how far outside its data that lies. There it is the nearest known. All are in metres.
type Terrain func(x, y float64) (elevation, outside float64)

// Profile varies along x alone. Its points are a distance and an elevation, in any order.
// Those at one place are averaged.
func Profile(points [][2]float64) Terrain {
	points = slices.SortedStableFunc(slices.Values(points), func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	s, count := &problem.Surface{Y: []float64{0}}, 0.0
	const samePlace = 0.05 // m
	for _, p := range points {
		if last := len(s.X) - 1; last >= 0 && p[0]-s.X[last] < samePlace {
			count++
			s.Elevation[last] += (p[1] - s.Elevation[last]) / count
		} else {
			s.X, s.Elevation, count = append(s.X, p[0]), append(s.Elevation, p[1]), 1
		}
	}
	return func(x, _ float64) (float64, float64) { return s.At(x, 0), max(s.X[0]-x, x-s.X[len(s.X)-1], 0) }
}

// MaxPoints limits scattered points.
const MaxPoints = 1 << 21

// FromPoints takes x, y and elevation. Points in single file give a surface that is level across their line.
// Any others are joined by triangles.
func FromPoints(points [][3]float64) (Terrain, error) {
	if len(points) == 0 || len(points) > MaxPoints {
		return nil, errors.New("there must be from one to two million points")
	}
	xs, ys, first := make([]float64, len(points)), make([]float64, len(points)), points[0]
	for k, p := range points {
		xs[k], ys[k] = p[0]-first[0], p[1]-first[1]
	}
	sin, cos := 0.0, 1.0
	if len(points) > 1 {
		sin, cos = math.Sincos(math.Atan2(2*stat.Covariance(xs, ys, nil), stat.Variance(xs, nil)-stat.Variance(ys, nil)) / 2)
	}
	along := func(x, y float64) float64 { return cos*(x-first[0]) + sin*(y-first[1]) }
	points = slices.SortedStableFunc(slices.Values(points), func(a, b [3]float64) int { return cmp.Compare(along(a[0], a[1]), along(b[0], b[1])) })
	profile, sideways := make([][2]float64, len(points)), 0.0
	for k, p := range points {
		before := points[max(k-1, 0)]
		profile[k], sideways = [2]float64{along(p[0], p[1]), p[2]}, sideways+math.Abs(cos*(p[1]-before[1])-sin*(p[0]-before[0]))
	}
	length := profile[len(profile)-1][0] - profile[0][0]
	if sideways > length/2 {
		return triangulate(points)
	}
	line := Profile(profile)
	return func(x, y float64) (float64, float64) { // the line stands for as much to each side as it is long
		elevation, outside := line(along(x, y), 0)
		return elevation, math.Hypot(outside, max(math.Abs(cos*(y-first[1])-sin*(x-first[0]))-length, 0))
	}, nil
}

// Sample evaluates an elevation at the points of a grid.
func Sample(elevation func(x, y float64) float64, xs, ys []float64) *problem.Surface {
	s := &problem.Surface{X: xs, Y: ys, Elevation: make([]float64, 0, len(xs)*len(ys))}
	for _, y := range ys {
		for _, x := range xs {
			s.Elevation = append(s.Elevation, math.Round(1e6*elevation(x, y))/1e6) // so that any processor gives the same fingerprint
		}
	}
	return s
}
