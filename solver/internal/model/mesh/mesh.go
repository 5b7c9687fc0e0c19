// Package mesh describes the box of cubic spectral elements and the PML around it.
//
// Axes 0, 1 and 2 are x, y and depth. Nodal arrays cover the box without its PML,
// with depth varying fastest and y slowest.
package mesh

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Depth is the vertical axis. It points down.
const Depth = 2

// Mesh is a box of elements with a PML on its sides and bottom.
type Mesh struct {
	Origin      [3]float64 // m; the lowest x, y and depth
	ElementSize float64    // m
	Order       int
	Elements    [3]int // in the box
	PMLElements int    // across the PML

	Surface *problem.Surface // what each column hangs from; nil if the ground is flat
}

// Refined is the same box and PML with each element edge cut into parts.
func (m Mesh) Refined(parts int) Mesh {
	m.ElementSize /= float64(parts)
	m.PMLElements *= parts
	for axis := range m.Elements {
		m.Elements[axis] *= parts
	}
	return m
}

// Nodes is the number of the box's nodes along an axis.
func (m Mesh) Nodes(axis int) int { return m.Elements[axis]*m.Order + 1 }

// BoxNodes is the length of a nodal array.
func (m Mesh) BoxNodes() int { return m.Nodes(0) * m.Nodes(1) * m.Nodes(Depth) }

// Index is a node's place in a nodal array.
func (m Mesh) Index(x, y, z int) int { return (y*m.Nodes(0)+x)*m.Nodes(Depth) + z }

// AllElements is the number of elements along an axis, the PML's included.
func (m Mesh) AllElements(axis int) int {
	if axis == Depth {
		return m.Elements[axis] + m.PMLElements
	}
	return m.Elements[axis] + 2*m.PMLElements
}

// AllNodes counts the nodes of the box and the PML.
func (m Mesh) AllNodes() int {
	return (m.AllElements(0)*m.Order + 1) * (m.AllElements(1)*m.Order + 1) * (m.AllElements(Depth)*m.Order + 1)
}

// StateUnknowns counts three displacements on every node off the outer boundary,
// and six stresses on every node of a PML element.
func (m Mesh) StateUnknowns() int {
	free := (m.AllElements(0)*m.Order - 1) * (m.AllElements(1)*m.Order - 1) * (m.AllElements(Depth) * m.Order)
	inside := (m.Nodes(0) - 2) * (m.Nodes(1) - 2) * (m.Nodes(Depth) - 1)
	return 3*free + 6*(m.AllNodes()-inside)
}

// Coordinates lists the positions of the box's nodes along an axis, in metres.
func (m Mesh) Coordinates(axis int) []float64 {
	basis := gll.New(m.Order)
	positions := make([]float64, m.Nodes(axis))
	for n := range positions {
		positions[n] = m.Origin[axis] + m.ElementSize*(float64(n/m.Order)+basis.Nodes[n%m.Order])
	}
	return positions
}

// Lengths lists the length that each of the box's nodes stands for along an axis, in metres.
// With the PML, a node on the interface also gets the thickness through which its material is repeated.
func (m Mesh) Lengths(axis int, withPML bool) []float64 {
	basis := gll.New(m.Order)
	lengths := make([]float64, m.Nodes(axis))
	for e := range m.Elements[axis] {
		for k, weight := range basis.Weights {
			lengths[e*m.Order+k] += weight * m.ElementSize
		}
	}
	if thickness := float64(m.PMLElements) * m.ElementSize; withPML {
		lengths[len(lengths)-1] += thickness
		if axis != Depth {
			lengths[0] += thickness
		}
	}
	return lengths
}

// Volumes is the nodal array of quadrature weights, in m³.
func (m Mesh) Volumes() []float64 {
	lengths := [3][]float64{m.Lengths(0, false), m.Lengths(1, false), m.Lengths(Depth, false)}
	volumes := make([]float64, 0, m.BoxNodes())
	for _, dy := range lengths[1] {
		for _, dx := range lengths[0] {
			for _, dz := range lengths[Depth] {
				volumes = append(volumes, dx*dy*dz)
			}
		}
	}
	return volumes
}

// Weight is a node along one axis, and its share in a value or an integral.
type Weight struct {
	Node  int
	Share float64
}

// Interpolation gives the nodes and shares that interpolate at a position within the box along an axis.
func (m Mesh) Interpolation(axis int, position float64) []Weight {
	const onNode = 1e-12 // shares below this are rounding
	along := (position - m.Origin[axis]) / m.ElementSize
	e := min(max(int(math.Floor(along)), 0), m.Elements[axis]-1)
	basis := gll.New(m.Order)
	var weights []Weight
	for k := range m.Order + 1 {
		if share := basis.Value(k, along-float64(e)); math.Abs(share) > onNode {
			weights = append(weights, Weight{e*m.Order + k, share})
		}
	}
	return weights
}

// Differentiation gives the nodes and shares of the derivative at a position along an axis, per metre.
// It is that of the polynomial through the nearest nodes, of two orders more than an element's, whose own would be too rough.
func (m Mesh) Differentiation(axis int, position float64) []Weight {
	nodes := m.Coordinates(axis)
	count := min(m.Order+3, len(nodes))
	nearest, _ := slices.BinarySearch(nodes, position-1e-9*m.ElementSize)
	first := min(max(nearest-count/2, 0), len(nodes)-count)
	weights := make([]Weight, count)
	for k := range weights {
		weights[k] = Weight{first + k, gll.Slope(nodes[first:first+count], k, position)}
	}
	return weights
}

// Integration gives each node's basis function integrated from lo to hi along an axis, in metres.
func (m Mesh) Integration(axis int, lo, hi float64) []Weight {
	lo, hi = (lo-m.Origin[axis])/m.ElementSize, (hi-m.Origin[axis])/m.ElementSize
	basis := gll.New(m.Order)
	var weights []Weight
	for e := max(int(lo), 0); e < m.Elements[axis] && float64(e) < hi; e++ {
		for k := range m.Order + 1 {
			share := m.ElementSize * basis.Integral(k, max(lo-float64(e), 0), min(hi-float64(e), 1))
			if k == 0 && len(weights) > 0 {
				weights[len(weights)-1].Share += share
			} else {
				weights = append(weights, Weight{e*m.Order + k, share})
			}
		}
	}
	return weights
}
