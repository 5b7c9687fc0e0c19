// Package partition divides the work of a survey among ranks and threads.
//
// The mesh is cut in x and y into blocks of cells. A cell is a column of elements; each axis has
// one more at its low end, outside the mesh, for the stress on the outer boundary.
package partition

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/mesh"
)

// MinCells is the narrowest block. A block reads that many cells of its neighbours.
const MinCells = 2

// RowsPerMessage is how many rows of cells share a message between neighbours in x. Fewer let the
// neighbour start sooner, and more save messages.
const RowsPerMessage = 3

// Costs in units of the time for one cell in the box, as measured with the AVX2 kernels.
const (
	stretchCost = 0.25 // added for each of x and y along which the cell is in the PML
	faceCost    = 0.35 // of sending or receiving across one face of a cell
	remoteCost  = 2.0  // the factor on faceCost between ranks
	messageCost = 2.0  // of one message, whatever its size
)

// Grid is the cut of a mesh into blocks. Each rank has a rectangle of blocks, one for each thread.
type Grid struct {
	Cuts    [2][]int // the first cell of each block along x and y, then the number of cells
	Ranks   [2]int
	Threads [2]int

	// Cost is the time of one sweep, in units of the time for one cell in the box.
	Cost float64
}

// Cells is the number of cells along x or y.
func Cells(m mesh.Mesh, axis int) int { return m.AllElements(axis) + 1 }

// Stretched reports whether a cell lies in the PML along x or y.
func Stretched(m mesh.Mesh, axis, cell int) bool {
	return cell <= m.PMLElements || cell > m.PMLElements+m.Elements[axis]
}

// Block is the place of a block in the grid, along x and y.
type Block [2]int

// Contains reports whether the grid has the block.
func (g Grid) Contains(b Block) bool {
	return b[0] >= 0 && b[1] >= 0 && b[0] < len(g.Cuts[0])-1 && b[1] < len(g.Cuts[1])-1
}

// Owner is the rank that holds a block, and the thread that sweeps it.
func (g Grid) Owner(b Block) (rank, thread int) {
	return b[1]/g.Threads[1]*g.Ranks[0] + b[0]/g.Threads[0], b[1]%g.Threads[1]*g.Threads[0] + b[0]%g.Threads[0]
}

// Blocks lists a rank's blocks in the order of its threads.
func (g Grid) Blocks(rank int) []Block {
	var blocks []Block
	for y := range g.Threads[1] {
		for x := range g.Threads[0] {
			blocks = append(blocks, Block{rank%g.Ranks[0]*g.Threads[0] + x, rank/g.Ranks[0]*g.Threads[1] + y})
		}
	}
	return blocks
}

// Extent is a block's first cell and its number of cells, along x and y.
func (g Grid) Extent(b Block) (first, cells [2]int) {
	for axis := range 2 {
		first[axis] = g.Cuts[axis][b[axis]]
		cells[axis] = g.Cuts[axis][b[axis]+1] - first[axis]
	}
	return first, cells
}

// Window is the nodes of the box whose material a rank needs.
func (g Grid) Window(m mesh.Mesh, rank int) mesh.Window {
	blocks := g.Blocks(rank)
	w := m.Whole()
	for axis := range 2 {
		boxNode := func(cut int) int {
			return min(max((g.Cuts[axis][cut]-1-m.PMLElements)*m.Order, 0), m.Nodes(axis)-1)
		}
		w.Lo[axis], w.Hi[axis] = boxNode(blocks[0][axis]), boxNode(blocks[len(blocks)-1][axis]+1)+1
	}
	return w
}

// NewGrid cuts the mesh among the given ranks and threads along x and y. It fails if blocks would be too narrow.
func NewGrid(m mesh.Mesh, ranks, threads [2]int) (Grid, bool) {
	g := Grid{Ranks: ranks, Threads: threads}
	for axis := range 2 {
		parts := ranks[axis] * threads[axis]
		if parts*MinCells > Cells(m, axis) {
			return Grid{}, false
		}
		g.Cuts[axis] = cut(m, axis, parts)
	}
	g.Cost = g.sweepCost(m)
	return g, true
}

// Best is the fastest grid on exactly so many ranks, each with at most so many threads.
func Best(m mesh.Mesh, ranks, threads int) (best Grid, found bool) {
	for rx := 1; rx <= ranks; rx++ {
		if ranks%rx != 0 {
			continue
		}
		for tx := 1; tx <= threads; tx++ {
			ty := min(threads/tx, Cells(m, 1)/(MinCells*ranks/rx))
			if ty == 0 {
				continue
			}
			if g, ok := NewGrid(m, [2]int{rx, ranks / rx}, [2]int{tx, ty}); ok && (!found || g.Cost < best.Cost) {
				best, found = g, true
			}
		}
	}
	return best, found
}

// stretchedCells counts the cells from lo to before hi that lie in the PML along an axis.
func stretchedCells(m mesh.Mesh, axis, lo, hi int) int {
	inBox := min(hi, m.PMLElements+m.Elements[axis]+1) - max(lo, m.PMLElements+1)
	return hi - lo - max(inBox, 0)
}

// cut divides the cells along an axis into parts, the dearest of which is as cheap as it can be.
func cut(m mesh.Mesh, axis, parts int) []int {
	cells := Cells(m, axis)
	cost := func(lo, hi int) float64 { return float64(hi-lo) + stretchCost*float64(stretchedCells(m, axis, lo, hi)) }
	// Fill each part up to a limit, and raise the limit until the last part keeps to it as well.
	for limit := math.Floor(cost(0, cells) / float64(parts)); ; limit += stretchCost {
		cuts := make([]int, parts+1)
		for k := 1; k < parts; k++ {
			cuts[k] = cuts[k-1] + MinCells
			for cuts[k] < cells-(parts-k)*MinCells && cost(cuts[k-1], cuts[k]+1) <= limit {
				cuts[k]++
			}
		}
		cuts[parts] = cells
		if cost(cuts[parts-1], cells) <= limit {
			return cuts
		}
	}
}

// sweepCost is the time of the slowest block, with any wait for its neighbours.
func (g Grid) sweepCost(m mesh.Mesh) float64 {
	slowest := 0.0
	for by := range len(g.Cuts[1]) - 1 {
		for bx := range len(g.Cuts[0]) - 1 {
			slowest = max(slowest, g.blockCost(m, Block{bx, by}))
		}
	}
	return slowest
}

func (g Grid) blockCost(m mesh.Mesh, b Block) float64 {
	first, cells := g.Extent(b)
	cost := float64(cells[0] * cells[1])
	rank, _ := g.Owner(b)
	for axis := range 2 {
		side := float64(cells[1-axis])
		cost += stretchCost * side * float64(stretchedCells(m, axis, first[axis], first[axis]+cells[axis]))
		messages := 1.0
		if axis == 0 {
			messages = math.Ceil(side / RowsPerMessage)
		}
		for _, direction := range []int{-1, 1} {
			neighbour := b
			neighbour[axis] += direction
			if !g.Contains(neighbour) {
				continue
			}
			exchange := faceCost*side + messageCost*messages
			if other, _ := g.Owner(neighbour); other != rank {
				exchange *= remoteCost
			}
			cost += exchange
		}
	}
	// A block's last rows wait for its later neighbours' first rows of the sweep before.
	// With too few rows in between to cover that round trip, it idles.
	roundTrip := 0
	if len(g.Cuts[1]) > 2 {
		roundTrip = 2 * MinCells
	}
	if len(g.Cuts[0]) > 2 {
		roundTrip = max(roundTrip, RowsPerMessage+MinCells) + RowsPerMessage
	}
	return cost * min(max(1, float64(roundTrip)/float64(cells[1])), 3)
}
