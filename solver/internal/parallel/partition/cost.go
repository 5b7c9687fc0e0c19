package partition

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
)

// Costs in units of the time for one cell in the box, estimated from the vector kernels.
const (
	stretchCost  = 0.25 // added for each of x and y along which the cell is in the PML
	faceCost     = 0.35 // of sending or receiving across one face of a cell
	remoteCost   = 2.0  // the factor on faceCost between ranks
	handoverCost = 0.5  // the factor on faceCost between threads that share a block
	messageCost  = 2.0  // of one message, whatever its size
)

// Best is the fastest grid on exactly so many ranks, each with at most so many threads.
// It ranks the shapes by an even cut, and works out the few best in full.
func Best(m mesh.Mesh, ranks, threads int) (best Grid, found bool) {
	var shapes []Grid
	for rx := 1; rx <= ranks; rx++ {
		if ranks%rx != 0 {
			continue
		}
		for tx := 1; tx <= threads && rx*tx*MinCells <= Cells(m, 0); tx++ {
			g := Grid{Ranks: [2]int{rx, ranks / rx}, Threads: [2]int{tx, min(threads/tx, Cells(m, 1)/(MinCells*ranks/rx))}}
			if g.Threads[1] > 0 {
				g.Cost = g.blockCost([2]side{g.evenSide(m, 0), g.evenSide(m, 1)})
				shapes = append(shapes, g)
			}
		}
	}
	slices.SortStableFunc(shapes, func(a, b Grid) int { return cmp.Compare(a.Cost, b.Cost) })
	const shortlist = 3
	for _, shape := range shapes[:min(len(shapes), shortlist)] {
		if g, _ := NewGrid(m, shape.Ranks, shape.Threads); !found || g.Cost < best.Cost {
			best, found = g, true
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
func cut(m mesh.Mesh, axis, parts, narrowest int) []int {
	cells := Cells(m, axis)
	cost := func(lo, hi int) float64 { return float64(hi-lo) + stretchCost*float64(stretchedCells(m, axis, lo, hi)) }
	// Fill each part up to a limit, and raise the limit until the last part keeps to it as well.
	for limit := math.Floor(cost(0, cells) / float64(parts)); ; limit += stretchCost {
		cuts := make([]int, parts+1)
		for k := 1; k < parts; k++ {
			cuts[k] = cuts[k-1] + narrowest
			for cuts[k] < cells-(parts-k)*narrowest && cost(cuts[k-1], cuts[k]+1) <= limit {
				cuts[k]++
			}
		}
		cuts[parts] = cells
		if cost(cuts[parts-1], cells) <= limit {
			return cuts
		}
	}
}

// side describes one thread's part of a block along one axis.
type side struct {
	cells, stretched float64
	neighbours       float64 // each on another rank counts as remoteCost
}

// perThread shares out a block's side. Along y, its threads hand each sweep on.
func (g Grid) perThread(s side, axis int) side {
	if crew := float64(g.Threads[1]); axis == 1 && crew > 1 {
		return side{s.cells / crew, s.stretched / crew, s.neighbours/crew + handoverCost}
	}
	return s
}

func (g Grid) evenSide(m mesh.Mesh, axis int) side {
	cells, parts := Cells(m, axis), g.Ranks[axis]*g.blocksPerRank(axis)
	remote := float64(min(g.Ranks[axis]-1, 2))
	return g.perThread(side{
		float64(cells) / float64(parts), float64(stretchedCells(m, axis, 0, cells)) / float64(parts),
		float64(min(parts-1, 2)) + (remoteCost-1)*min(remote, 2/float64(min(g.blocksPerRank(axis), 2))),
	}, axis)
}

// sides lists the different sides along an axis.
func (g Grid) sides(m mesh.Mesh, axis int) (distinct []side) {
	cuts := g.Cuts[axis]
	neighbour := func(cut int) float64 {
		switch {
		case cut == 0 || cut == len(cuts)-1:
			return 0
		case cut%g.blocksPerRank(axis) == 0:
			return remoteCost
		}
		return 1
	}
	for k := range len(cuts) - 1 {
		s := g.perThread(side{float64(cuts[k+1] - cuts[k]), float64(stretchedCells(m, axis, cuts[k], cuts[k+1])), neighbour(k) + neighbour(k+1)}, axis)
		if !slices.Contains(distinct, s) {
			distinct = append(distinct, s)
		}
	}
	return distinct
}

// sweepCost is the time of the slowest block.
func (g Grid) sweepCost(m mesh.Mesh) (slowest float64) {
	alongY := g.sides(m, 1)
	for _, x := range g.sides(m, 0) {
		for _, y := range alongY {
			slowest = max(slowest, g.blockCost([2]side{x, y}))
		}
	}
	return slowest
}

// blockCost includes any wait for the block's neighbours.
func (g Grid) blockCost(sides [2]side) float64 {
	x, y := sides[0], sides[1]
	cost := x.cells*y.cells + stretchCost*(x.stretched*y.cells+y.stretched*x.cells) +
		x.neighbours*(faceCost*y.cells+messageCost*math.Ceil(y.cells/RowsPerMessage)) + y.neighbours*(faceCost*x.cells+messageCost)

	// A block's last rows wait for its later neighbours' first rows of the sweep before.
	// With too few rows in between to cover that round trip, it idles.
	roundTrip := 0
	if g.Ranks[1]*g.Threads[1] > 1 {
		roundTrip = 2 * MinCells
	}
	if g.Ranks[0]*g.Threads[0] > 1 {
		roundTrip = max(roundTrip, RowsPerMessage+MinCells) + RowsPerMessage
	}
	return cost * min(max(1, float64(roundTrip)/y.cells), 3)
}
