package partition

import "github.com/terrafwi/terrafwi/solver/internal/model/mesh"

// NewSharedGrid makes the whole mesh one block, for ranks that share memory and have so many threads each.
// It fails if there are too few rows.
func NewSharedGrid(m mesh.Mesh, ranks, threads int) (Grid, bool) {
	g, fits := NewGrid(m, [2]int{1, 1}, [2]int{1, ranks * threads})
	if fits {
		g.Ranks[1], g.Threads[1], g.Homes = ranks, threads, cut(m, 1, ranks, MinCells*threads)
	}
	return g, fits
}

// Sharers is the number of ranks that sweep each block.
func (g Grid) Sharers() int { return max(len(g.Homes)-1, 1) }

// Crew is the number of threads that sweep each block.
func (g Grid) Crew() int { return g.Sharers() * g.Threads[1] }

// Home is the rows of its blocks whose material a rank fills in, and whose gradient it collects.
func (g Grid) Home(rank int) (first, end int) {
	if g.Sharers() > 1 {
		return g.Homes[rank], g.Homes[rank+1]
	}
	_, cells := g.Extent(g.Blocks(rank)[0])
	return 0, cells[1]
}

// Reach is the rows of its blocks that a rank may sweep: its home, and the nearer half of each neighbour's.
// It holds the loads and receivers of all these, so a wider reach would take more memory.
func (g Grid) Reach(rank int) (first, end int) {
	first, end = g.Home(rank)
	if g.Sharers() > 1 && rank > 0 {
		first = (g.Homes[rank-1] + first) / 2
	}
	if rank+1 < g.Sharers() {
		end = (end + g.Homes[rank+2]) / 2
	}
	return first, end
}
