// Package sectional computes how ground that varies along a line and with depth, but not across the line, moves under point forces.
//
// The motion is a sum over wavenumbers across the line. For each, spectral elements of order 4 give (K + s²M)·u = f in the
// vertical plane, with s the Laplace variable. At a wavenumber of zero that is plane strain. The matrix is complex and symmetric,
// so one factorisation serves every station, and by reciprocity their fields give every derivative.
package sectional

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// An element has side × side nodes.
const (
	order = 4
	side  = order + 1
)

var basis = gll.New(order)

// Design says what a mesh must hold. Lengths are in metres.
type Design struct {
	X     stats.Range // of the stations
	Width float64     // of an element, at most

	// Edges gives the depths between which the rows of elements lie over a stretch of x, from 0 down. Rows may thus follow
	// interfaces. Their number and the last depth are the same everywhere, and below that the ground is taken to be uniform.
	Edges     func(stretch stats.Range) []float64
	Elevation func(x float64) float64

	// Deep is the length of shear waves at the bottom, and Longest that of compression waves in the stiffest ground.
	Deep, Longest float64
}

// Mesh is rows and columns of elements, with a perfectly matched layer (PML) at its sides and its bottom.
// The PML's elements have complex sizes, and all their nodes stand where it begins.
type Mesh struct {
	x            stats.Range // without the PML
	width        float64
	sides, floor []complex128 // the PML's sizes, outwards
	columns      int          // of elements, with the PML's
	rows         int

	edges      [][]float64 // by column of nodes
	elevations []float64
}

type element struct{ column, row int }

// NewMesh lays out a design.
func NewMesh(d Design) *Mesh {
	const margin = 0.3 // elements beyond the stations
	count := math.Ceil(d.X.Span()/d.Width + 2*margin)
	m := &Mesh{width: max(d.X.Span()/(count-2*margin), d.Width/2), floor: absorbing(d.Deep/2, d.Longest)}
	middle := (d.X[0] + d.X[1]) / 2
	m.x, m.sides = stats.Range{middle - count*m.width/2, middle + count*m.width/2}, absorbing(m.width, d.Longest)
	m.columns = int(count) + 2*len(m.sides)
	for column := range m.Columns() {
		m.edges = append(m.edges, d.Edges(m.Stretch(column)))
		m.elevations = append(m.elevations, d.Elevation(m.at(column/order, basis.Nodes[column%order])))
	}
	m.rows = len(m.edges[0]) - 1 + len(m.floor)
	return m
}

// absorbing gives the sizes of a PML's elements. They are turned by 45° into the complex plane, so that travelling and evanescent
// waves die alike. Each takes out the waves about as long as itself, and leaves the longer ones to the next.
func absorbing(first, longest float64) (sizes []complex128) {
	const growth, enough = 5, 0.45 // the second is in longest waves: there and back, they lose 98 %
	for size, total := first, 0.0; total < enough*longest; size *= growth {
		sizes = append(sizes, cmplx.Rect(size, -math.Pi/4))
		total += size
	}
	return sizes
}

// Columns counts the columns of nodes.
func (m *Mesh) Columns() int { return order*m.columns + 1 }

// levels counts the nodes in one column.
func (m *Mesh) levels() int { return order*m.rows + 1 }

func (m *Mesh) nodes() int { return m.Columns() * m.levels() }

// Elements counts those of the PML too.
func (m *Mesh) Elements() int { return m.columns * m.rows }

// node numbers the mesh's nodes, with depth varying fastest.
func (m *Mesh) node(e element, i, j int) int {
	return (order*e.column+i)*m.levels() + order*e.row + j
}

// at is the x at a share of a column of elements.
func (m *Mesh) at(column int, share float64) float64 {
	return m.x.Clamp(m.x[0] + (float64(column-len(m.sides))+share)*m.width)
}

// cell is the share of an element that one of its nodes stands for in the quadrature.
func cell(node int) (from, to float64) {
	for _, weight := range basis.Weights[:node] {
		from += weight
	}
	return from, from + basis.Weights[node]
}

// Stretch is the x that a column of nodes stands for. In the PML it has no length.
func (m *Mesh) Stretch(column int) stats.Range {
	from, to := cell(column % order)
	if column%order == 0 {
		from = -to
	}
	return stats.Range{m.at(column/order, from), m.at(column/order, to)}
}

// Cells are the depths that the nodes of a column stand for. Where two elements meet, each has its own. The PML repeats the last.
func (m *Mesh) Cells(column int) (cells []stats.Range) {
	edges := m.edges[column]
	for row, top := range edges[:len(edges)-1] {
		for node := range side {
			from, to := cell(node)
			cells = append(cells, stats.Range{top + from*(edges[row+1]-top), top + to*(edges[row+1]-top)})
		}
	}
	return append(cells, slices.Repeat(cells[len(cells)-1:], side*len(m.floor))...)
}

// locate gives the element that holds a place, and the shares of its width and its height at which that lies.
func (m *Mesh) locate(x, depth float64) (e element, xi, eta float64) {
	whole, xi := math.Modf((x - m.x[0]) / m.width)
	e.column = len(m.sides) + int(whole)
	edge := func(row int) (depth float64) {
		for i := range side {
			depth += basis.Value(i, xi) * m.edges[order*e.column+i][row]
		}
		return depth
	}
	for e.row+1 < m.rows-len(m.floor) && edge(e.row+1) <= depth {
		e.row++
	}
	return e, xi, (depth - edge(e.row)) / (edge(e.row+1) - edge(e.row))
}

// metric turns slopes along an element's own axes, ξ and η, into ∂/∂x = byXi·∂/∂ξ + tilt·∂/∂η and ∂/∂z = byEta·∂/∂η.
// The area is that which a node stands for.
type metric struct{ byXi, tilt, byEta, area complex128 }

func (m *Mesh) metric(e element, i, j int) metric {
	first, last := order*e.column, m.rows-len(m.floor)
	top, bottom := min(e.row, last), min(e.row+1, last)
	height := complex(m.edges[first+i][bottom]-m.edges[first+i][top], 0)
	if e.row >= last {
		height = m.floor[e.row-last]
	}
	width, rise := complex(m.width, 0), 0.0 // the rise is that of the node's level, over an element's width
	if inner := min(max(e.column, len(m.sides)), m.columns-len(m.sides)-1); inner != e.column {
		// The PML keeps the slope of the last element, since a bend would scatter.
		width = m.sides[max(inner-e.column, e.column-inner)-1]
		rise = m.elevations[order*(inner+1)] - m.elevations[order*inner]
	} else {
		for k, slope := range basis.Gradient[i] {
			edges := m.edges[first+k]
			rise += slope * (m.elevations[first+k] - edges[top] - basis.Nodes[j]*(edges[bottom]-edges[top]))
		}
	}
	byEta := reciprocal(height)
	return metric{reciprocal(width), scale(rise/m.width, byEta), byEta, scale(basis.Weights[i]*basis.Weights[j], width*height)}
}
