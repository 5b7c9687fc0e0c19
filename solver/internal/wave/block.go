package wave

import (
	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/machine"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
	"github.com/terrafwi/terrafwi/solver/internal/wave/schedule"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// block is the part of the mesh that some threads sweep together. They are one rank's, or those of several on a host.
type block[T kernel.Float] struct {
	layout
	scheme  Scheme
	basis   gll.Basis
	kernels kernel.Set[T]
	memory  []T
	mapped  []byte      // the memory, if ranks share it
	window  mesh.Window // the rank's
	reach   [2]int      // the rows that the rank may sweep, from the first to before the end

	kinds [2][]int      // of each column and row of cells
	edges [][]edgePoint // per row
	ahead [][]int       // by the chunks that are swept, and per chunk

	slopesOf []int // per cell: its Slope records, or 0

	incoming [][]incoming // per row: needed before it
	outgoing [][]outgoing // per row: ready after it

	load, receivers taps
	cones           cones
	energy          [EnergySamples]float64

	batch   int // the sweeps that cross the block together
	tracker *schedule.Tracker
}

func newBlock[T kernel.Float](c Config, at partition.Block, kernels kernel.Set[T]) (*block[T], error) {
	first, cells := c.Decomposition.Extent(at)
	rank := c.Group.Rank()
	b := &block[T]{
		layout: newLayout(newShape(c.Scheme, first, cells), c.Tape, c.Decomposition.Workers()),
		scheme: c.Scheme, basis: gll.New(c.Mesh.Order), kernels: kernels, window: c.Decomposition.Window(c.Mesh, rank),
		batch:    batchSize(c.Scheme, c.Decomposition, machine.Cache()),
		incoming: make([][]incoming, cells[1]), outgoing: make([][]outgoing, cells[1]),
	}
	if c.Decomposition.Ranks == [2]int{1, 1} && c.Decomposition.Threads == [2]int{1, 1} {
		b.sweepsUnderWay = min(b.sweepsUnderWay, b.batch) // it never waits, and more carries would only crowd the cache
	}
	words, err := b.allocate(c)
	if err != nil {
		return nil, err
	}
	reaches, place := make([][2]int, len(b.workspaces)), rank%c.Decomposition.Sharers()
	for k := range reaches {
		reaches[k][0], reaches[k][1] = c.Decomposition.Reach(rank - place + k/c.Decomposition.Threads[1])
	}
	b.reach, b.tracker = reaches[place*c.Decomposition.Threads[1]], schedule.NewTracker(words, reaches, c.Decomposition.Sharers() > 1)
	b.edges, b.ahead = make([][]edgePoint, cells[1]), b.tilesAhead()
	if c.PML.published() {
		b.edges = b.findEdges()
	}
	for axis := range b.kinds {
		for n := range cells[axis] {
			b.kinds[axis] = append(b.kinds[axis], b.kind(axis, n))
		}
	}
	if b.findSlopes(place == 0); place == 0 {
		b.fillConstants(c.Tape)
	}
	return b, nil
}

// fillConstants writes all that depends on the scheme alone.
func (b *block[T]) fillConstants(tape tape.Tape) {
	for sweep, factor := range rk4Factors {
		b.fill(b.steps[sweep]+cell.Linear, factor.linear)
		b.fill(b.steps[sweep]+cell.Quadratic, factor.quadratic)
		for k, mechanism := range b.scheme.Attenuation.Mechanisms {
			for entry, value := range factor.filter(mechanism.Strength, mechanism.Rate*b.scheme.TimeStep) {
				b.fill(b.steps[sweep]+cell.Relax+k*cell.FilterSize+entry, value)
			}
		}
		b.fillTables(b.tables[sweep], &factor)
	}
	b.fillDrag()
	if tape.Stride != 0 {
		b.fillTables(b.plain, nil)
		b.fillBlendWeights(tape.Stride)
		for point := range b.points {
			b.fill(b.unitMaterial+point*cell.MaterialSize+cell.Mu, 1)
		}
	}
}

func (b *block[T]) vectors(offset, count int) []T {
	return b.memory[offset*b.lanes : (offset+count)*b.lanes]
}

func (b *block[T]) vector(offset int) []T { return b.vectors(offset, 1) }

func (b *block[T]) fill(offset int, value float64) {
	v := b.vector(offset)
	for lane := range v {
		v[lane] = T(value)
	}
}

// pencil is one line of points or nodes down through a cell.
type pencil struct {
	x, y      int // the block's numbers of its node; its point is the next in both
	cellChunk int // of its first chunk
	index     int // of its top point in the cell
}

// eachPencil visits the rows of cells from first to before end.
func (s *shape) eachPencil(first, end int, visit func(pencil)) {
	for y := first * s.p; y < end*s.p; y++ {
		for x := range s.cells[0] * s.p {
			visit(pencil{x, y, s.cellChunk(x/s.p, y/s.p, 0), cell.Index(s.p, x%s.p, y%s.p, 0)})
		}
	}
}

// depthOffsets gives, for each node in depth, the place of its value relative to the pencil's first,
// in an array with records of the given size for each point.
func (s *shape) depthOffsets(recordSize int) []int {
	offsets := make([]int, s.mesh.AllElements(cell.Z)*s.p+1)
	for n := range offsets {
		e := n / s.p
		offsets[n] = (e/s.lanes*s.points+n%s.p)*recordSize*s.lanes + e%s.lanes
	}
	return offsets
}

// column is the part of a window's array whose material the block's node (x, y) repeats.
func (b *block[T]) column(values []float64, x, y int) []float64 {
	nearest := func(axis, n int) int { return min(max(b.boxNode(axis, n), 0), b.mesh.Nodes(axis)-1) }
	return values[b.window.Index(nearest(cell.X, x), nearest(cell.Y, y), 0):][:b.window.Depths]
}

// outermost is how many nodes beyond the outer boundary the node (x, y) lies: negative inside it.
func (s *shape) outermost(x, y int) int {
	return max(s.level(cell.X, x), s.level(cell.Y, y)) - (s.levels() - 1)
}

// setMaterial fills the rows from first to before end. It leaves zeros in the padding, and no mobility on the outer boundary.
func (b *block[T]) setMaterial(first, end int, lambda, mu, density []float64) {
	h, dt := b.mesh.ElementSize, b.scheme.TimeStep
	mobility := b.scheme.Attenuation.relaxed() * dt * dt / (h * h)
	offsets, last := b.depthOffsets(cell.MaterialSize), b.window.Depths-1
	b.eachPencil(first, end, func(at pencil) {
		records := b.memory[(b.material+(at.cellChunk*b.points+at.index)*cell.MaterialSize)*b.lanes:]
		if b.outermost(at.x+1, at.y+1) <= 0 {
			lambda, mu := b.column(lambda, at.x+1, at.y+1), b.column(mu, at.x+1, at.y+1)
			for n, offset := range offsets {
				records[offset+cell.Lambda*b.lanes], records[offset+cell.Mu*b.lanes] = T(lambda[min(n, last)]), T(mu[min(n, last)])
			}
		}
		if b.outermost(at.x, at.y) < 0 {
			density := b.column(density, at.x, at.y)
			for n, offset := range offsets[:len(offsets)-1] {
				records[offset+cell.Mobility*b.lanes] = T(mobility / density[min(n, last)])
			}
		}
	})
}

// weight is the quadrature weight of the block's n-th node along an axis, in element lengths.
func (b *block[T]) weight(axis, n int) float64 {
	if n%b.p != 0 || b.level(axis, n) == b.levels()-1 || (axis == cell.Z && n == 0) {
		return b.basis.Weights[n%b.p]
	}
	return 2 * b.basis.Weights[0]
}
