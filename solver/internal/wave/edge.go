package wave

import "github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"

// edgePoint is a point on an edge or corner of the box. There the box fills a quarter or an eighth of
// the space, so jumps along different axes do not average out against each other as they do elsewhere.
// The kernels know only each axis's own jump; the few cross terms are added here. Only the published PML has them.
type edgePoint struct {
	cellChunk, point, lane int
	side                   [3]int // +1 or −1 for the side on which the box lies; 0 if not on that interface
}

// findEdges lists the block's edge points for each row, in the order of a sweep.
func (s *shape) findEdges() [][]edgePoint {
	side := func(axis, n int) int {
		switch {
		case s.place(axis, n) != onInterface:
			return 0
		case s.boxNode(axis, n) == 0:
			return 1
		}
		return -1
	}
	p := s.p
	rows := make([][]edgePoint, s.cells[1])
	for row := range rows {
		for column := range s.cells[0] {
			if side(cell.X, (column+1)*p) == 0 && side(cell.Y, (row+1)*p) == 0 {
				continue
			}
			for n := range s.mesh.Nodes(cell.Z) {
				for pencil := range p * p {
					x, y := pencil/p, pencil%p
					nx, ny := column*p+x+1, row*p+y+1
					e := edgePoint{
						cellChunk: s.cellChunk(column, row, n/p/s.lanes), point: cell.Index(p, x, y, n%p), lane: n / p % s.lanes,
						side: [3]int{side(cell.X, nx), side(cell.Y, ny), side(cell.Z, n)},
					}
					interfaces := e.side[0]*e.side[0] + e.side[1]*e.side[1] + e.side[2]*e.side[2]
					if interfaces >= 2 && s.place(cell.X, nx) != inPML && s.place(cell.Y, ny) != inPML {
						rows[row] = append(rows[row], e)
					}
				}
			}
		}
	}
	return rows
}

// jumps reads an edge point's jumps as [half][axis][component], signed by the side on which the box lies.
func (b *block[T]) jumps(e *edgePoint, points int) (j [2][3][3]T) {
	record := b.memory[(points+e.point*cell.PointSize)*b.lanes+e.lane:]
	for axis, side := range e.side {
		if side == 0 {
			continue
		}
		for i := range 3 {
			at := cell.Jump(axis, i) * b.lanes
			j[0][axis][i], j[1][axis][i] = T(side)*record[at], T(side)*record[at+b.lanes]
		}
	}
	return j
}

// coupleJumps adds to the flux across each interface the stress that the jumps across the others cause.
func (b *block[T]) coupleJumps(e *edgePoint, a *cell.Args) {
	material := b.memory[(a.Material+e.point*cell.MaterialSize)*b.lanes+e.lane:]
	lambda, mu := material[cell.Lambda*b.lanes], material[cell.Mu*b.lanes]
	lateral := lambda / (lambda + 2*mu) // of a normal stress, the part that acts across it
	j := b.jumps(e, a.Points)
	record := b.memory[(a.Points+e.point*cell.PointSize)*b.lanes+e.lane:]
	for axis, side := range e.side {
		for other := range 3 {
			if side == 0 || other == axis || e.side[other] == 0 {
				continue
			}
			for half := range 2 {
				record[(cell.Jump(axis, axis)+half)*b.lanes] += T(side) * lateral * j[half][other][other]
				record[(cell.Jump(axis, other)+half)*b.lanes] += T(side) * j[half][other][axis]
			}
		}
	}
}

// correlateJumps adds the derivative of coupleJumps to the gradient, in the units of kernel.Set.Correlate.
func (b *block[T]) correlateJumps(e *edgePoint, a *cell.Args) {
	j := b.jumps(e, a.Points)
	sums := b.memory[(a.Gradient+2*e.point)*b.lanes+e.lane:]
	for axis := range 3 {
		for other := range 3 {
			if other != axis {
				sums[cell.Lambda*b.lanes] += j[0][axis][axis] * j[1][other][other] / 4
				sums[cell.Mu*b.lanes] += j[0][axis][other] * j[1][other][axis]
			}
		}
	}
}

// edgesFrom drops the points before a cell's chunk.
func edgesFrom(edges []edgePoint, cellChunk int) []edgePoint {
	for len(edges) > 0 && edges[0].cellChunk < cellChunk {
		edges = edges[1:]
	}
	return edges
}
