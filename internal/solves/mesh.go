package solves

import (
	"iter"
	"math"

	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Mesh is a box of cubic elements of order 2. Its nodes lie half an element apart, with depth varying fastest and y slowest.
type Mesh struct {
	Origin      [3]float64 // m; its depth is 0
	ElementSize float64    // m
	Elements    [3]int
	PMLElements int
	Surface     *problem.Surface // nil if it is flat
}

// Node is a place in a mesh, along x, y and depth.
type Node [3]int

// Position is in metres.
func (m Mesh) Position(n Node) (at [3]float64) {
	for axis := range at {
		at[axis] = m.Origin[axis] + float64(n[axis])*m.ElementSize/2
	}
	return at
}

// Cell is the stretch of an axis that the n-th node stands for in the quadrature.
func (m Mesh) Cell(axis, n int) stats.Range {
	middle, half := m.Origin[axis]+float64(n)*m.ElementSize/2, m.ElementSize/6*float64(1+n%2)
	return stats.Range{max(middle-half, m.Origin[axis]), middle + half}
}

// Volume is a node's weight in the quadrature, in m³.
func (m Mesh) Volume(n Node) float64 {
	return m.Cell(0, n[0]).Span() * m.Cell(1, n[1]).Span() * m.Cell(2, n[2]).Span()
}

// Window is the nodes from Low to High, both included.
type Window struct{ Low, High Node }

// Whole has every node.
func (m Mesh) Whole() Window {
	return Window{High: Node{2 * m.Elements[0], 2 * m.Elements[1], 2 * m.Elements[2]}}
}

// Around has the elements that touch some stretches of the axes, as far as the mesh goes.
func (m Mesh) Around(extent [3]stats.Range) (w Window) {
	for axis, r := range extent {
		element := func(at float64) int { return int(math.Floor((at - m.Origin[axis]) / m.ElementSize)) }
		w.Low[axis] = 2 * min(max(element(r[0]), 0), m.Elements[axis]-1)
		w.High[axis] = 2 * min(max(element(r[1])+1, 1), m.Elements[axis])
	}
	return w
}

// Count is the number of nodes along an axis.
func (w Window) Count(axis int) int { return w.High[axis] - w.Low[axis] + 1 }

// Len is the number of nodes.
func (w Window) Len() int { return w.Count(0) * w.Count(1) * w.Count(2) }

// Index is a node's place in the window's arrays.
func (w Window) Index(n Node) int {
	return ((n[1]-w.Low[1])*w.Count(0)+n[0]-w.Low[0])*w.Count(2) + n[2] - w.Low[2]
}

// Columns visits the top node of each column, in the order of the arrays.
func (w Window) Columns() iter.Seq[Node] {
	return func(visit func(Node) bool) {
		for y := w.Low[1]; y <= w.High[1]; y++ {
			for x := w.Low[0]; x <= w.High[0]; x++ {
				if !visit(Node{x, y, w.Low[2]}) {
					return
				}
			}
		}
	}
}
