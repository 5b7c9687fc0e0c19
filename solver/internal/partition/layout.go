package partition

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/mesh"
)

// Layout runs shots side by side. Ranks form groups that each hold the whole mesh, cut by Grid.
// Where a group is one rank, its threads may form teams that do the same. Ranks left over are idle.
type Layout struct {
	Groups, Teams int
	Grid          Grid
}

// GroupSize is the number of ranks in a group.
func (l Layout) GroupSize() int { return l.Grid.Ranks[0] * l.Grid.Ranks[1] }

// Lanes is the number of shots that run at once.
func (l Layout) Lanes() int { return l.Groups * l.Teams }

// Place is the group and team that run the n-th shot of a list.
func (l Layout) Place(n int) (group, team int) { return n % l.Groups, n / l.Groups % l.Teams }

// Cost is the time of one sweep for each of so many shots, in the units of Grid.Cost.
func (l Layout) Cost(shots int) float64 {
	return float64((shots+l.Lanes()-1)/l.Lanes()) * l.Grid.Cost
}

// Choose returns the fastest layout on at most so many ranks and threads. If groupSize is not zero, groups
// have that many ranks. Slowdown scales a layout's cost for what its memory allows; it may be infinite.
// Choose fails only if no group of groupSize fits the mesh.
func Choose(m mesh.Mesh, shots, ranks, threads, groupSize int, slowdown func(Layout) float64) (best Layout, found bool) {
	least := math.Inf(1)
	consider := func(size, teams int) bool {
		grid, ok := Best(m, size, threads/teams)
		if !ok {
			return false
		}
		l := Layout{Groups: min(ranks/size, shots), Teams: teams, Grid: grid}
		if cost := l.Cost(shots); cost < least {
			if cost *= slowdown(l); cost < least || !found {
				best, least, found = l, cost, true
			}
		}
		return true
	}
	// For each number of groups, try the few largest sizes: the very largest may factor badly.
	const triesPerCount = 4
	tries := map[int]int{}
	for size := min(ranks, Cells(m, 0)*Cells(m, 1)); size >= 1; size-- {
		groups := min(ranks/size, shots)
		if (groupSize != 0 && size != groupSize) || (size > 1 && tries[groups] == triesPerCount) || !consider(size, 1) {
			continue
		}
		tries[groups]++
		for teams := 2; size == 1 && teams <= threads && (teams-1)*groups < shots; teams++ {
			consider(1, teams)
		}
	}
	return best, found
}
