// Package partition divides the work of a survey among ranks and threads.
//
// The mesh is cut in x and y into blocks of cells. A cell is a column of elements; each axis has
// one more at its low end, outside the mesh, for the stress on the outer boundary.
package partition

import "github.com/terrafwi/terrafwi/solver/internal/model/mesh"

// MinCells is the narrowest block, and the fewest rows for each of its threads. A block reads that many cells of its neighbours.
const MinCells = 2

// RowsPerMessage is how many rows of cells share a message between neighbours in x. Fewer let the
// neighbour start sooner, and more save messages.
const RowsPerMessage = 3

// Decomposition is the cut of a mesh into blocks. A rank has Threads[0] blocks side by side in x,
// and Threads[1] threads share the rows of each.
type Decomposition struct {
	Cuts    [2][]int // the first cell of each block along x and y, then the number of cells
	Ranks   [2]int
	Threads [2]int

	// Homes is set if the ranks all sweep one block, in memory that they share. It has the first of
	// each rank's own rows, then the number of rows.
	Homes []int

	// Cost is the time of one sweep, in units of the time for one cell in the box.
	Cost float64
}

// Cells is the number of cells along x or y.
func Cells(m mesh.Mesh, axis int) int { return m.AllElements(axis) + 1 }

// Stretched reports whether a cell lies in the PML along x or y.
func Stretched(m mesh.Mesh, axis, cell int) bool {
	return cell <= m.PMLElements || cell > m.PMLElements+m.Elements[axis]
}

// Block is the place of a block in the decomposition, along x and y.
type Block [2]int

// Contains reports whether the decomposition has the block.
func (d Decomposition) Contains(b Block) bool {
	return b[0] >= 0 && b[1] >= 0 && b[0] < len(d.Cuts[0])-1 && b[1] < len(d.Cuts[1])-1
}

// Owner is the rank that holds a block, and the block's number there.
func (d Decomposition) Owner(b Block) (rank, number int) {
	return b[1]*d.Ranks[0] + b[0]/d.Threads[0], b[0] % d.Threads[0]
}

// blocksPerRank counts along x or y.
func (d Decomposition) blocksPerRank(axis int) int { return [2]int{d.Threads[0], 1}[axis] }

// Blocks lists a rank's blocks.
func (d Decomposition) Blocks(rank int) []Block {
	var blocks []Block
	for x := range d.Threads[0] {
		blocks = append(blocks, Block{rank%d.Ranks[0]*d.Threads[0] + x, rank / d.Ranks[0] / d.Sharers()})
	}
	return blocks
}

// Extent is a block's first cell and its number of cells, along x and y.
func (d Decomposition) Extent(b Block) (first, cells [2]int) {
	for axis := range 2 {
		first[axis] = d.Cuts[axis][b[axis]]
		cells[axis] = d.Cuts[axis][b[axis]+1] - first[axis]
	}
	return first, cells
}

// Window is the nodes of the box whose material a rank needs.
func (d Decomposition) Window(m mesh.Mesh, rank int) mesh.Window {
	blocks := d.Blocks(rank)
	w, row := m.Whole(), d.Cuts[1][blocks[0][1]]
	firstRow, endRow := d.Reach(rank)
	for axis, cells := range [2][2]int{{d.Cuts[0][blocks[0][0]], d.Cuts[0][blocks[len(blocks)-1][0]+1]}, {row + firstRow, row + endRow}} {
		boxNode := func(cell int) int { return min(max((cell-1-m.PMLElements)*m.Order, 0), m.Nodes(axis)-1) }
		w.Lo[axis], w.Hi[axis] = boxNode(cells[0]), boxNode(cells[1])+1
	}
	return w
}

// Decompose cuts the mesh among the given ranks and threads along x and y. It fails if blocks would be too narrow.
func Decompose(m mesh.Mesh, ranks, threads [2]int) (Decomposition, bool) {
	d := Decomposition{Ranks: ranks, Threads: threads}
	for axis := range 2 {
		if ranks[axis]*threads[axis]*MinCells > Cells(m, axis) {
			return Decomposition{}, false
		}
		d.Cuts[axis] = cut(m, axis, ranks[axis]*d.blocksPerRank(axis), MinCells*threads[axis]/d.blocksPerRank(axis))
	}
	d.Cost = d.sweepCost(m)
	return d, true
}

// TypicalRanks lists one rank of each size, which is enough to find the largest of anything.
func (d Decomposition) TypicalRanks(m mesh.Mesh) (ranks []int) {
	if d.Sharers() > 1 {
		for rank := range d.Sharers() {
			ranks = append(ranks, rank)
		}
		return ranks
	}
	var typical [2][]int
	for axis := range 2 {
		seen := map[[2]int]bool{}
		for k := range d.Ranks[axis] {
			lo, hi := d.Cuts[axis][k*d.blocksPerRank(axis)], d.Cuts[axis][(k+1)*d.blocksPerRank(axis)]
			if size := [2]int{hi - lo, stretchedCells(m, axis, lo, hi)}; !seen[size] {
				seen[size], typical[axis] = true, append(typical[axis], k)
			}
		}
	}
	for _, y := range typical[1] {
		for _, x := range typical[0] {
			ranks = append(ranks, y*d.Ranks[0]+x)
		}
	}
	return ranks
}
