package inversion

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Start puts the layers on a mesh. It leaves faults in the domain to the solver, but for a size that could not be allocated.
func Start(e *layers.Estimate, d problem.Domain) (*problem.Grid, error) {
	const mostNodes = 2e8
	down := problem.Range{0, d.Depth}
	if !(nodeCount(d, d.X, 1)*nodeCount(d, d.Y, 1)*nodeCount(d, down, 1) <= mostNodes) {
		return nil, problem.Invalid("domain.elementSize",
			"elements of %g m make a mesh of over %.0e nodes, which is the limit for a model from the records", d.ElementSize, mostNodes)
	}
	return image.Start(e, nodes(d, d.X, 1), nodes(d, d.Y, 1), nodes(d, down, 1)), nil
}

// Surface samples the elevation at the nodes of a mesh, and of one that is so many times finer.
func Surface(elevation func(x, y float64) float64, d problem.Domain, refinement float64) (*problem.Surface, error) {
	const mostColumns = 2e7
	if !(nodeCount(d, d.X, refinement)*nodeCount(d, d.Y, refinement) <= mostColumns) {
		return nil, problem.Invalid("domain.elementSize",
			"elements of %g m make over %.0e nodes on the surface, which is the limit with topography", d.ElementSize, mostColumns)
	}
	axis := func(extent problem.Range) []float64 {
		both := slices.Sorted(slices.Values(slices.Concat(nodes(d, extent, 1), nodes(d, extent, refinement))))
		return slices.CompactFunc(both, func(a, b float64) bool { return math.Abs(a-b) < 1e-6*d.ElementSize })
	}
	return terrain.Sample(elevation, axis(d.X), axis(d.Y)), nil
}

// Bounds leave room for a very soft body, and little for one that is stiffer than the stiffest layer, which would shorten every time step.
// They are zero, and so left to the solver, unless the first parameter is μ or Vs.
func Bounds(start *problem.Grid, first problem.Parameter) (bounds [4]problem.Range) {
	const softest, stiffest = 0.35, 1.2 // of Vs
	const megapascal = 1e6
	switch first {
	case problem.Mu:
		bounds[first] = problem.Range{softest * softest * floats.Min(start.Mu) / megapascal, stiffest * stiffest * floats.Max(start.Mu) / megapascal}
	case problem.Vs:
		low, high := math.Inf(1), 0.0
		for node := range start.Mu {
			vs, _ := start.At(node).Speeds()
			low, high = min(low, softest*vs), max(high, stiffest*vs)
		}
		bounds[first] = problem.Range{low, high}
	}
	return bounds
}

// nodeCount is that of a mesh along one axis. It is a float because a bad element size can overflow an int.
func nodeCount(d problem.Domain, extent problem.Range, refinement float64) float64 {
	return max(math.Round((extent[1]-extent[0])/d.ElementSize), 1)*refinement*float64(d.Order) + 1
}

func nodes(d problem.Domain, extent problem.Range, refinement float64) (positions []float64) {
	within := []float64{0, 0.5}
	if d.Order == 4 {
		within = []float64{0, (1 - math.Sqrt(3.0/7)) / 2, 0.5, (1 + math.Sqrt(3.0/7)) / 2}
	}
	for k := range int(nodeCount(d, extent, refinement)) {
		positions = append(positions, extent[0]+d.ElementSize/refinement*(float64(k/len(within))+within[k%len(within)]))
	}
	return positions
}
