package partition

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
)

var (
	paperMesh = mesh.Mesh{ElementSize: 1.25, Order: 2, Elements: [3]int{32, 32, 36}, PMLElements: 5}
	smallMesh = mesh.Mesh{ElementSize: 2.5, Order: 2, Elements: [3]int{8, 8, 8}, PMLElements: 3}
)

func noSlowdown(Layout) float64 { return 1 }

func TestBest_coversTheMeshOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		m := mesh.Mesh{Order: 2, Elements: [3]int{1 + random.IntN(40), 1 + random.IntN(40), 4}, PMLElements: 2 + random.IntN(4)}
		ranks, threads := 1+random.IntN(12), 1+random.IntN(6)
		d, ok := Best(m, ranks, threads)
		if !ok {
			if ranks*MinCells <= max(Cells(m, 0), Cells(m, 1)) {
				t.Fatalf("%+v: no decomposition for %d ranks, though strips would fit", m, ranks)
			}
			continue
		}
		covered := 0
		for rank := range ranks {
			for number, b := range d.Blocks(rank) {
				_, cells := d.Extent(b)
				covered += cells[0] * cells[1]
				if r, n := d.Owner(b); r != rank || n != number || (number+1)*d.Threads[1] > threads || min(cells[0], cells[1]/d.Threads[1]) < MinCells {
					t.Fatalf("%+v: block %v of rank %d has %v cells and the owner %d, %d", d, b, rank, cells, r, n)
				}
			}
		}
		if covered != Cells(m, 0)*Cells(m, 1) {
			t.Fatalf("%+v covers %d cells of %+v", d, covered, m)
		}
	}
}

func TestBest_cutsBothWaysAndGivesThePMLLess(t *testing.T) {
	m := paperMesh.Refined(2)
	d, _ := Best(m, 16, 1)
	if d.Ranks[0] == 1 || d.Ranks[1] == 1 {
		t.Errorf("16 ranks are cut %v", d.Ranks)
	}
	cuts := cut(m, 0, 8, MinCells)
	var widths []int
	for k := range 8 {
		widths = append(widths, cuts[k+1]-cuts[k])
	}
	if inBox := slices.Max(widths[2:6]); widths[0] >= inBox || widths[7] >= inBox {
		t.Errorf("widths %v: those in the PML should be narrower", widths)
	}
}

func TestChoose(t *testing.T) {
	for name, c := range map[string]struct {
		mesh                             mesh.Mesh
		shots, ranks, threads, groupSize int
		want                             [3]int // groups, their size, and teams
	}{
		"one shot takes every rank":          {paperMesh, 1, 4, 1, 0, [3]int{1, 4, 1}},
		"many shots get a rank each":         {paperMesh, 8, 4, 1, 0, [3]int{4, 1, 1}},
		"two shots get half the ranks each":  {paperMesh, 2, 8, 1, 0, [3]int{2, 4, 1}},
		"many small shots get a thread each": {smallMesh, 8, 1, 2, 0, [3]int{1, 1, 2}},
		"one small shot gets both threads":   {smallMesh, 1, 1, 2, 0, [3]int{1, 1, 1}},
		"a given group size holds":           {paperMesh, 8, 4, 1, 2, [3]int{2, 2, 1}},
	} {
		l, _ := Choose(c.mesh, c.shots, Cores{Ranks: c.ranks, Threads: c.threads, GroupSize: c.groupSize}, noSlowdown)
		if got := [3]int{l.Groups, l.GroupSize(), l.Teams}; got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestChoose_limits(t *testing.T) {
	onlyShared := func(l Layout) float64 {
		if l.GroupSize() < 4 {
			return math.Inf(1)
		}
		return 1
	}
	if l, _ := Choose(paperMesh, 8, Cores{Ranks: 4, Threads: 1}, onlyShared); l.GroupSize() != 4 {
		t.Errorf("with too little memory for less, groups have %d ranks", l.GroupSize())
	}
	if l, ok := Choose(smallMesh, 1, Cores{Ranks: 1000, Threads: 1}, noSlowdown); !ok || l.GroupSize() > 49 {
		t.Errorf("1,000 ranks on a small mesh: %+v, %t", l, ok)
	}
	if _, ok := Choose(smallMesh, 1, Cores{Ranks: 64, Threads: 1, GroupSize: 64}, noSlowdown); ok {
		t.Error("64 ranks cannot share 15 × 15 cells")
	}
}

func TestChoose_sharesABlockOnlyWithinAHost(t *testing.T) {
	for name, c := range map[string]struct {
		shots   int
		cores   Cores
		sharers int
	}{
		"one host":                      {1, Cores{Ranks: 2, Threads: 2, Sharers: 2}, 2},
		"two hosts":                     {1, Cores{Ranks: 4, Threads: 1, Sharers: 2}, 1},
		"a shot on each host":           {2, Cores{Ranks: 4, Threads: 1, Sharers: 2}, 2},
		"a group across two hosts":      {3, Cores{Ranks: 6, Threads: 1, Sharers: 3, GroupSize: 2}, 1},
		"a rank left over on the host":  {2, Cores{Ranks: 5, Threads: 1, Sharers: 5, GroupSize: 2}, 2},
		"too many for the rows to last": {1, Cores{Ranks: 25, Threads: 1, Sharers: 25, GroupSize: 25}, 1},
	} {
		if l, _ := Choose(paperMesh, c.shots, c.cores, noSlowdown); l.Decomposition.Sharers() != c.sharers || l.GroupSize() < 2 {
			t.Errorf("%s: got %+v", name, l)
		}
	}
}
