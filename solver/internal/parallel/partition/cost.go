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

// Best is the fastest decomposition on exactly so many ranks, each with at most so many threads.
// It ranks the shapes by an even cut, and works out the few best in full.
func Best(m mesh.Mesh, ranks, threads int) (best Decomposition, found bool) {
	var shapes []Decomposition
	for rx := 1; rx <= ranks; rx++ {
		if ranks%rx != 0 {
			continue
		}
		for tx := 1; tx <= threads && rx*tx*MinCells <= Cells(m, 0); tx++ {
			d := Decomposition{Ranks: [2]int{rx, ranks / rx}, Threads: [2]int{tx, min(threads/tx, Cells(m, 1)/(MinCells*ranks/rx))}}
			if d.Threads[1] > 0 {
				d.Cost = d.blockCost([2]side{d.evenSide(m, 0), d.evenSide(m, 1)})
				shapes = append(shapes, d)
			}
		}
	}
	slices.SortStableFunc(shapes, func(a, b Decomposition) int { return cmp.Compare(a.Cost, b.Cost) })
	const shortlist = 3
	for _, shape := range shapes[:min(len(shapes), shortlist)] {
		if d, _ := Decompose(m, shape.Ranks, shape.Threads); !found || d.Cost < best.Cost {
			best, found = d, true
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
	cost := func(lo, hi int) float64 {
		own := float64(hi-lo) + stretchCost*float64(stretchedCells(m, axis, lo, hi))
		if axis == 0 && lo > 0 && hi < cells { // each row has a second halo
			own += faceCost + messageCost/RowsPerMessage
		}
		return own
	}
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
func (d Decomposition) perThread(s side, axis int) side {
	if threads := float64(d.Threads[1]); axis == 1 && threads > 1 {
		return side{s.cells / threads, s.stretched / threads, s.neighbours/threads + handoverCost}
	}
	return s
}

func (d Decomposition) evenSide(m mesh.Mesh, axis int) side {
	cells, parts := Cells(m, axis), d.Ranks[axis]*d.blocksPerRank(axis)
	remote := float64(min(d.Ranks[axis]-1, 2))
	return d.perThread(side{
		float64(cells) / float64(parts), float64(stretchedCells(m, axis, 0, cells)) / float64(parts),
		float64(min(parts-1, 2)) + (remoteCost-1)*min(remote, 2/float64(min(d.blocksPerRank(axis), 2))),
	}, axis)
}

// sides lists the different sides along an axis.
func (d Decomposition) sides(m mesh.Mesh, axis int) (distinct []side) {
	cuts := d.Cuts[axis]
	neighbour := func(cut int) float64 {
		switch {
		case cut == 0 || cut == len(cuts)-1:
			return 0
		case cut%d.blocksPerRank(axis) == 0:
			return remoteCost
		}
		return 1
	}
	for k := range len(cuts) - 1 {
		s := d.perThread(side{float64(cuts[k+1] - cuts[k]), float64(stretchedCells(m, axis, cuts[k], cuts[k+1])), neighbour(k) + neighbour(k+1)}, axis)
		if !slices.Contains(distinct, s) {
			distinct = append(distinct, s)
		}
	}
	return distinct
}

// sweepCost is the time of the slowest block.
func (d Decomposition) sweepCost(m mesh.Mesh) (slowest float64) {
	alongY := d.sides(m, 1)
	for _, x := range d.sides(m, 0) {
		for _, y := range alongY {
			slowest = max(slowest, d.blockCost([2]side{x, y}))
		}
	}
	return slowest
}

// blockCost includes any wait for the block's neighbours.
func (d Decomposition) blockCost(sides [2]side) float64 {
	x, y := sides[0], sides[1]
	cost := x.cells*y.cells + stretchCost*(x.stretched*y.cells+y.stretched*x.cells) +
		x.neighbours*(faceCost*y.cells+messageCost*math.Ceil(y.cells/RowsPerMessage)) + y.neighbours*(faceCost*x.cells+messageCost)

	// A block's last rows wait for its later neighbours' first rows of the sweep before.
	// With too few rows in between to cover that round trip, it idles.
	roundTrip := 0
	if d.Ranks[1]*d.Threads[1] > 1 {
		roundTrip = 2 * MinCells
	}
	if d.Ranks[0]*d.Threads[0] > 1 {
		roundTrip = max(roundTrip, RowsPerMessage+MinCells) + RowsPerMessage
	}
	return cost * min(max(1, float64(roundTrip)/y.cells), 3)
}

// Busiest is the cost of the dearest block, where each cell has a weight.
func (d Decomposition) Busiest(m mesh.Mesh, weight func(column, row int) float64) (dearest float64) {
	for y, endRow := range d.Cuts[1][1:] {
		for x, endColumn := range d.Cuts[0][1:] {
			cost := 0.0
			for row := d.Cuts[1][y]; row < endRow; row++ {
				for column := d.Cuts[0][x]; column < endColumn; column++ {
					cost += weight(column, row) * (1 + stretchCost*float64(stretchedCells(m, 0, column, column+1)+stretchedCells(m, 1, row, row+1)))
				}
			}
			dearest = max(dearest, cost)
		}
	}
	return dearest
}
