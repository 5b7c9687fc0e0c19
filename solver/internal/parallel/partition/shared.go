package partition

import "github.com/terrafwi/terrafwi/solver/internal/model/mesh"

// DecomposeShared makes the whole mesh one block, for ranks that share memory and have so many threads each.
// It fails if there are too few rows.
func DecomposeShared(m mesh.Mesh, ranks, threads int) (Decomposition, bool) {
	d, fits := Decompose(m, [2]int{1, 1}, [2]int{1, ranks * threads})
	if fits {
		d.Ranks[1], d.Threads[1], d.Homes = ranks, threads, cut(m, 1, ranks, MinCells*threads)
	}
	return d, fits
}

// Sharers is the number of ranks that sweep each block.
func (d Decomposition) Sharers() int { return max(len(d.Homes)-1, 1) }

// Workers is the number of threads that sweep each block.
func (d Decomposition) Workers() int { return d.Sharers() * d.Threads[1] }

// Home is the rows of its blocks whose material a rank fills in, and whose gradient it collects.
func (d Decomposition) Home(rank int) (first, end int) {
	if d.Sharers() > 1 {
		return d.Homes[rank], d.Homes[rank+1]
	}
	_, cells := d.Extent(d.Blocks(rank)[0])
	return 0, cells[1]
}

// Reach is the rows of its blocks that a rank may sweep: its home, and the nearer half of each neighbour's.
// It holds the loads and receivers of all these, so a wider reach would take more memory.
func (d Decomposition) Reach(rank int) (first, end int) {
	first, end = d.Home(rank)
	if d.Sharers() > 1 && rank > 0 {
		first = (d.Homes[rank-1] + first) / 2
	}
	if rank+1 < d.Sharers() {
		end = (end + d.Homes[rank+2]) / 2
	}
	return first, end
}
