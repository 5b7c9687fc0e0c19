package sectional

import (
	"cmp"
	"slices"

	"github.com/terrafwi/terrafwi/internal/dense"
)

// front is a rectangle of elements in a nested dissection (George 1973). Its matrix is dense, and couples the nodes that its
// halves have left. It eliminates those that no element outside it touches, which for one element condenses its inner nodes.
//
// The loads are taken as further nodes, three to each, that are never eliminated. What is left of them at the end is −fᵀK⁻¹f.
type front struct {
	nodes  []int // in the order of elimination
	pivots int   // the first so many are eliminated here
	halves []*front
	runs   []run // where its other nodes stand in its parent

	first   int // its first pivot's place in the order of elimination
	storage int // where its rows of the factor begin

	// Of a single element:
	element   element
	ofElement [elementNodes]int // the places of its nodes in the front
	taps      []tap
}

// run is neighbouring rows of a front that stay neighbours in its parent.
type run struct{ from, to, count int }

// tap is a load's share in one motion of one node.
type tap struct {
	node, axis int // in the element
	load       int
	weight     float64
}

func (f *front) size() int { return axes * len(f.nodes) }

// stride leaves room for a product that starts at any column.
func (f *front) stride() int { return f.size() + dense.ComplexWidth - 1 }

// dissection is the order in which a mesh's nodes are eliminated.
type dissection struct {
	*Mesh
	root    *front
	leaves  []*front // by element, with depth varying fastest
	ranks   []int    // by node
	pivots  int
	storage int
}

func dissect(m *Mesh, taps map[element][]tap, loads int) *dissection {
	d := &dissection{Mesh: m, leaves: make([]*front, m.Elements()), ranks: make([]int, m.nodes()+loads/axes)}
	for node := m.nodes(); node < len(d.ranks); node++ {
		d.ranks[node] = node
	}
	d.root = d.divide(element{0, 0}, element{m.columns, m.rows}, taps)
	d.sort(d.root)
	return d
}

func (d *dissection) index(e element) int { return e.column*d.rows + e.row }

// divide cuts a rectangle across its longer side.
func (d *dissection) divide(from, to element, taps map[element][]tap) *front {
	f := &front{}
	switch columns, rows := to.column-from.column, to.row-from.row; {
	case columns*rows == 1:
		f.element, f.taps, d.leaves[d.index(from)] = from, taps[from], f
		for k := range elementNodes {
			f.nodes = append(f.nodes, d.node(from, k/side, k%side))
		}
		for _, t := range f.taps {
			f.nodes = append(f.nodes, d.loadNode(t.load))
		}
	case columns >= rows:
		cut := from.column + columns/2
		f.halves = []*front{d.divide(from, element{cut, to.row}, taps), d.divide(element{cut, from.row}, to, taps)}
	default:
		cut := from.row + rows/2
		f.halves = []*front{d.divide(from, element{to.column, cut}, taps), d.divide(element{from.column, cut}, to, taps)}
	}
	for _, half := range f.halves {
		f.nodes = append(f.nodes, half.nodes[half.pivots:]...)
	}
	slices.Sort(f.nodes)
	var pivots, others []int
	for _, node := range slices.Compact(f.nodes) {
		if node < d.nodes() && encloses(node/d.levels(), from.column, to.column, d.columns) && encloses(node%d.levels(), from.row, to.row, d.rows) {
			d.ranks[node] = d.pivots + len(pivots)
			pivots = append(pivots, node)
		} else {
			others = append(others, node)
		}
	}
	f.nodes, f.pivots, f.first, f.storage = append(pivots, others...), len(pivots), d.pivots, d.storage
	d.pivots += f.pivots
	d.storage += axes * f.pivots * f.stride()
	return f
}

func (d *dissection) loadNode(load int) int { return d.nodes() + load/axes }

// encloses reports whether a node is touched only by some of the elements along an axis.
func encloses(node, from, to, count int) bool {
	return (node > order*from || from == 0) && (node < order*to || to == count)
}

// sort puts each front's nodes in the order of elimination, so that upper triangles add up to an upper triangle.
func (d *dissection) sort(f *front) {
	byRank := func(a, b int) int { return cmp.Compare(d.ranks[a], d.ranks[b]) }
	slices.SortFunc(f.nodes, byRank)
	place := func(node int) int {
		k, _ := slices.BinarySearchFunc(f.nodes, node, byRank)
		return k
	}
	for _, half := range f.halves {
		d.sort(half)
		for k := half.pivots; k < len(half.nodes); k++ {
			to := axes * place(half.nodes[k])
			if last := len(half.runs) - 1; last >= 0 && half.runs[last].to+half.runs[last].count == to {
				half.runs[last].count += axes
			} else {
				half.runs = append(half.runs, run{axes * k, to, axes})
			}
		}
	}
	if f.halves == nil {
		for k := range f.ofElement {
			f.ofElement[k] = place(d.node(f.element, k/side, k%side))
		}
	}
}

// multiplyAdds counts the complex ones that the factorisation of a front and of all within it needs.
func (f *front) multiplyAdds() (count int) {
	for pivot := range axes * f.pivots {
		left := f.size() - pivot
		count += left * (left + 1) / 2
	}
	for _, half := range f.halves {
		count += half.multiplyAdds()
	}
	return count
}
