package image

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// detail returns the change in ln Vs that a 3D inversion made to Start, anywhere. The median of each level is taken out,
// since that is mostly the mesh's error: the layers were fitted without a mesh. On steep ground their own error is the greater, so it stays.
func detail(e *layers.Estimate, inverted *problem.Grid) func(at fieldsurvey.Point, depth float64) float64 {
	if inverted == nil {
		return func(fieldsurvey.Point, float64) float64 { return 0 }
	}
	g := inverted
	plane := len(g.X) * len(g.Y)
	change := Start(e, g.X, g.Y, g.Depth).Mu
	for node, start := range change {
		change[node] = math.Log(g.Mu[node]/start) / 2
	}
	var underSpread []int
	for top, at := range places(g) {
		if e.Scales.DistanceFromSpread(at) <= g.X[2]-g.X[0] {
			underSpread = append(underSpread, top)
		}
	}
	if !e.Scales.Steep() && underSpread != nil {
		for level := range slices.Chunk(change, plane) {
			under := make([]float64, len(underSpread))
			for k, top := range underSpread {
				under[k] = level[top]
			}
			floats.AddConst(-stats.Median(under), level)
		}
	}
	return func(at fieldsurvey.Point, depth float64) (sum float64) {
		if depth > g.Depth[len(g.Depth)-1] {
			return 0
		}
		for _, level := range (ground.Knots{g.Depth}).Around(depth, 0) {
			for _, top := range (ground.Knots{g.X, g.Y}).Around(at[0], at[1]) {
				sum += level.Weight * top.Weight * change[level.Column*plane+top.Column]
			}
		}
		return sum
	}
}
