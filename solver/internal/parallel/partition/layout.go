package partition

import (
	"cmp"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
)

// Layout runs shots side by side. Ranks form groups that each hold the whole mesh, cut by Decomposition.
// Where a group is one rank, its threads may form teams that do the same. Ranks left over are idle.
type Layout struct {
	Groups, Teams int
	Decomposition Decomposition
}

// GroupSize is the number of ranks in a group.
func (l Layout) GroupSize() int { return l.Decomposition.Ranks[0] * l.Decomposition.Ranks[1] }

// ShotsAtOnce is the number of shots that run at once.
func (l Layout) ShotsAtOnce() int { return l.Groups * l.Teams }

// Place is the group and team that run the n-th shot of a list.
func (l Layout) Place(n int) (group, team int) { return n % l.Groups, n / l.Groups % l.Teams }

// Cost is the time of one sweep for each of so many shots, in the units of Decomposition.Cost.
func (l Layout) Cost(shots int) float64 {
	return float64((shots+l.ShotsAtOnce()-1)/l.ShotsAtOnce()) * l.Decomposition.Cost
}

// Cores are what a layout may use.
type Cores struct {
	Ranks, Threads int
	GroupSize      int // the ranks that share a shot; 0 to choose
	Sharers        int // the ranks come in runs of so many that can share memory; 0 is as 1
}

// Choose returns the fastest layout. Slowdown, at least 1, is the factor on a layout's cost for what its
// memory allows; it may be infinite. Choose fails only if no group of the given size fits the mesh.
func Choose(m mesh.Mesh, shots int, c Cores, slowdown func(Layout) float64) (Layout, bool) {
	layouts := c.candidates(m, shots)
	if len(layouts) == 0 {
		return Layout{}, false
	}
	// The first has the largest groups, and so needs the least memory on a rank.
	best := layouts[0]
	least := best.Cost(shots) * slowdown(best)
	slices.SortStableFunc(layouts, func(a, b Layout) int { return cmp.Compare(a.Cost(shots), b.Cost(shots)) })
	lean := Layout{Teams: c.Threads + 1} // the leanest yet that memory has slowed
	for _, l := range layouts {
		if l.Cost(shots) >= least {
			break
		}
		if l.GroupSize() < lean.GroupSize()*5/4 || (l.GroupSize() == 1 && l.Teams >= lean.Teams) {
			continue // it costs more, and would hardly be slowed less
		}
		if cost := l.Cost(shots) * slowdown(l); cost < least {
			best, least = l, cost
		}
		lean = l
	}
	return best, true
}

// decomposition is the fastest for a group of so many ranks. They may share a block if every such group lies on one host.
func (c Cores) decomposition(m mesh.Mesh, size, threads int) (Decomposition, bool) {
	best, found := Best(m, size, threads)
	if size == 1 || size > c.Sharers || (c.Sharers%size != 0 && c.Sharers < c.Ranks) {
		return best, found
	}
	if shared, fits := DecomposeShared(m, size, max(min(threads, Cells(m, 1)/(MinCells*size)), 1)); fits && shared.Cost < best.Cost {
		return shared, true
	}
	return best, found
}

func (c Cores) candidates(m mesh.Mesh, shots int) (layouts []Layout) {
	ranks, threads, groupSize := c.Ranks, c.Threads, c.GroupSize
	add := func(size, teams int) bool {
		decomposition, ok := c.decomposition(m, size, threads/teams)
		if ok {
			layouts = append(layouts, Layout{Groups: min(ranks/size, shots), Teams: teams, Decomposition: decomposition})
		}
		return ok
	}
	// For each number of groups, try the few largest sizes: the very largest may factor badly.
	const triesPerCount = 3
	tries := map[int]int{}
	for size := min(ranks, Cells(m, 0)*Cells(m, 1)/(MinCells*MinCells)); size >= 1; size-- {
		groups := min(ranks/size, shots)
		if (groupSize != 0 && size != groupSize) || (size > 1 && tries[groups] == triesPerCount) || !add(size, 1) {
			continue
		}
		tries[groups]++
		for teams := 2; size == 1 && teams <= threads && (teams-1)*groups < shots; teams++ {
			add(1, teams)
		}
	}
	return layouts
}
