// Package material puts models on a mesh.
package material

import (
	"math"
	"sort"

	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/machine"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// MPa is a megapascal in pascals.
const MPa = 1e6

// Nodal is a model at the nodes of a window: moduli in Pa, and density in kg/m³.
type Nodal struct{ Lambda, Mu, Density []float64 }

// At is the material at one node.
func (n Nodal) At(node int) problem.Material {
	return problem.Material{Lambda: n.Lambda[node], Mu: n.Mu[node], Density: n.Density[node]}
}

// Value is one parameter of a material, in MPa or m/s.
func Value(m problem.Material, p problem.Parameter) float64 {
	switch p {
	case problem.Lambda:
		return m.Lambda / MPa
	case problem.Mu:
		return m.Mu / MPa
	}
	vs, vp := m.Speeds()
	if p == problem.Vs {
		return vs
	}
	return vp
}

// Extent is the lowest and highest of a measure over the materials that a model names, but for its voids.
func Extent(model problem.Model, measure func(problem.Material) float64) problem.Range {
	extent := problem.Range{math.Inf(1), math.Inf(-1)}
	visit := func(m problem.Material) {
		value := measure(m)
		extent = problem.Range{min(extent[0], value), max(extent[1], value)}
	}
	for _, levels := range [][]problem.Level{model.Layers, model.Profile} {
		for _, level := range levels {
			visit(level.Material)
		}
	}
	for _, inclusion := range model.Inclusions {
		visit(inclusion.Material)
	}
	if g := model.Grid; g != nil {
		for k := range g.Mu {
			visit(g.At(k))
		}
	}
	return extent
}

// Span is the lowest and highest value of a parameter in a model.
func Span(model problem.Model, p problem.Parameter) problem.Range {
	return Extent(model, func(m problem.Material) float64 { return Value(m, p) })
}

// onBoundary absorbs rounding where a node lies on a layer's top (m) or an inclusion's surface (relative).
const onBoundary = 1e-9

// Sample evaluates a model at the nodes of a window.
func Sample(model problem.Model, m mesh.Mesh, w mesh.Window) Nodal {
	size := w.Len()
	all := make([]float64, 3*size)
	machine.AdviseHugePages(all)
	n := Nodal{all[:size:size], all[size : 2*size : 2*size], all[2*size:]}
	xs, ys, depths := m.Coordinates(0), m.Coordinates(1), m.Coordinates(mesh.Depth)
	level, column := make([]problem.Material, len(depths)), make([]problem.Material, len(depths))
	if model.Grid == nil {
		for z, depth := range depths {
			level[z] = atDepth(model, depth)
		}
	}
	for y := w.Lo[1]; y < w.Hi[1]; y++ {
		for x := w.Lo[0]; x < w.Hi[0]; x++ {
			copy(column, level)
			for z := 0; model.Grid != nil && z < len(depths); z++ {
				column[z] = interpolate(model.Grid, xs[x], ys[y], depths[z])
			}
			include(column, model.Inclusions, xs[x], ys[y], depths)
			for z, material := range column {
				material = hollowed(material, model.Voids, [3]float64{xs[x], ys[y], depths[z]}, solves.WallNodes*m.ElementSize/float64(m.Order))
				node := w.Index(x, y, z)
				n.Lambda[node], n.Mu[node], n.Density[node] = material.Lambda, material.Mu, material.Density
			}
		}
	}
	return n
}

// atDepth evaluates a model's profile or layers.
func atDepth(model problem.Model, depth float64) problem.Material {
	if model.Profile != nil {
		lo, hi, share := bracket(len(model.Profile), func(k int) float64 { return model.Profile[k].Depth }, depth)
		return mix(model.Profile[lo].Material, model.Profile[hi].Material, share)
	}
	below := sort.Search(len(model.Layers), func(k int) bool { return model.Layers[k].Depth+onBoundary >= depth })
	return model.Layers[max(below-1, 0)].Material
}

// include overwrites the parts of a column that lie in inclusions.
func include(column []problem.Material, inclusions []problem.Inclusion, x, y float64, depths []float64) {
	for _, inclusion := range inclusions {
		reach := func(axis int, position float64) float64 {
			r := (position - inclusion.Center[axis]) / inclusion.Radii[axis]
			return r * r
		}
		left := 1 + onBoundary - reach(0, x) - reach(1, y)
		for z := 0; left >= 0 && z < len(depths); z++ {
			if reach(mesh.Depth, depths[z]) <= left {
				column[z] = inclusion.Material
			}
		}
	}
}

// hollowed is the material at a point, once some voids have taken their share. Their walls have a width in metres.
func hollowed(m problem.Material, voids []problem.Void, at [3]float64, wall float64) problem.Material {
	for _, void := range voids {
		if share := (solves.Ellipsoid{Center: void.Center, Radii: void.Radii}).Share(at, wall); share > 0 {
			m = solves.WithVoid(m, share, void.Flooded)
		}
	}
	return m
}

// bracket finds the two of n increasing positions around a position, and the share of the second.
func bracket(n int, at func(int) float64, position float64) (lo, hi int, share float64) {
	hi = sort.Search(n, func(k int) bool { return at(k) > position })
	if hi == 0 || hi == n {
		return min(hi, n-1), min(hi, n-1), 0
	}
	return hi - 1, hi, (position - at(hi-1)) / (at(hi) - at(hi-1))
}

func mix(a, b problem.Material, share float64) problem.Material {
	return problem.Material{
		Lambda:  a.Lambda + share*(b.Lambda-a.Lambda),
		Mu:      a.Mu + share*(b.Mu-a.Mu),
		Density: a.Density + share*(b.Density-a.Density),
	}
}

func interpolate(g *problem.Grid, x, y, depth float64) problem.Material {
	along := func(positions []float64, position float64, at func(int) problem.Material) problem.Material {
		lo, hi, share := bracket(len(positions), func(k int) float64 { return positions[k] }, position)
		if share == 0 {
			return at(lo)
		}
		return mix(at(lo), at(hi), share)
	}
	return along(g.Depth, depth, func(k int) problem.Material {
		return along(g.Y, y, func(j int) problem.Material {
			return along(g.X, x, func(i int) problem.Material {
				return g.At((k*len(g.Y)+j)*len(g.X) + i)
			})
		})
	})
}

// Transpose reorders a nodal array as problem.Grid's are: [depth][y][x].
func Transpose(m mesh.Mesh, nodal []float64) []float64 {
	depths := m.Nodes(mesh.Depth)
	columns := len(nodal) / depths
	values := make([]float64, len(nodal))
	for node, value := range nodal {
		values[node%depths*columns+node/depths] = value
	}
	return values
}

// Grid is the whole model as a grid.
func (n Nodal) Grid(m mesh.Mesh) *problem.Grid {
	return &problem.Grid{
		X: m.Coordinates(0), Y: m.Coordinates(1), Depth: m.Coordinates(mesh.Depth),
		Lambda: Transpose(m, n.Lambda), Mu: Transpose(m, n.Mu), Density: Transpose(m, n.Density),
	}
}

// RelativeError is ‖values − truth‖ / ‖truth‖ with the nodes' volumes as weights. It is 0 if the truth is 0.
func RelativeError(values, truth, volumes []float64) float64 {
	var difference, size float64
	for k, volume := range volumes {
		difference += volume * (values[k] - truth[k]) * (values[k] - truth[k])
		size += volume * truth[k] * truth[k]
	}
	if size == 0 {
		return 0
	}
	return math.Sqrt(difference / size)
}

// Fastest is the highest Vp, in m/s.
func (n Nodal) Fastest() float64 {
	square := 0.0
	for node, density := range n.Density {
		if modulus := n.Lambda[node] + 2*n.Mu[node]; modulus > square*density {
			square = modulus / density
		}
	}
	return math.Sqrt(square)
}
