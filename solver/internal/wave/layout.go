package wave

import (
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
	"github.com/terrafwi/terrafwi/solver/internal/wave/schedule"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// shape is the size of a block and of its arrays. Sizes and offsets count vectors.
type shape struct {
	mesh         mesh.Mesh
	p, lanes     int    // the order, and the values in a vector
	first, cells [2]int // along x and y
	chunks       int    // vectors of elements in depth, the bottom face included
	boxChunks    int    // of those, the ones above the PML
	points       int    // in a cell

	// The state has a column for each of the block's nodes, and for p + 1 more in x and in y.
	strideX, strideY int

	// A field is the state, the PML's memory for the slopes and then for the divergence, and attenuation's memory.
	stateSize, memorySize, relaxationSize int
	rowMemory                             []int // where each row of cells starts in the PML's memory, and its end
}

func newShape(s Scheme, first, cells [2]int) shape {
	m, p, lanes := s.Mesh, s.Mesh.Order, s.Path.Lanes()
	sh := shape{mesh: m, p: p, lanes: lanes, first: first, cells: cells, points: p * p * p}
	sh.chunks = s.Chunks()
	sh.boxChunks = m.Elements[mesh.Depth] / lanes
	sh.strideX = sh.chunks * cell.TileSize(p)
	sh.strideY = sh.columns(cell.X) * sh.strideX
	sh.stateSize = sh.columns(cell.Y) * sh.strideY

	filtersInRow := cells[0] * (sh.chunks - sh.boxChunks)
	for column := range cells[0] {
		if sh.stretched(cell.X, column) {
			filtersInRow += sh.chunks
		}
	}
	for row := range cells[1] {
		sh.rowMemory = append(sh.rowMemory, sh.memorySize)
		sh.memorySize += filtersInRow * sh.filterSize()
		if sh.stretched(cell.Y, row) {
			sh.memorySize += cells[0] * sh.chunks * sh.filterSize()
		}
	}
	sh.rowMemory = append(sh.rowMemory, sh.memorySize)
	if s.Attenuation.active() {
		sh.relaxationSize = sh.cellChunks() * sh.filterSize() * cell.Mechanisms
	}
	return sh
}

func (s *shape) columns(axis int) int { return (s.cells[axis]+1)*s.p + 1 }
func (s *shape) cellChunks() int      { return s.cells[0] * s.cells[1] * s.chunks }
func (s *shape) filterSize() int      { return 3 * s.points }
func (s *shape) fieldSize() int       { return s.stateSize + 2*s.memorySize + s.relaxationSize }

// snapshotSize covers the displacement and the PML's memory for the slopes.
func (s *shape) snapshotSize() int { return s.stateSize/2 + s.memorySize }

// carrySize is the size of the carries along x or y for one chunk of one cell.
func (s *shape) carrySize(axis int) int { return s.p * s.p * cell.CarryStride(axis) }

// rowCarrySize is the size of the carries from one row to the next.
func (s *shape) rowCarrySize() int { return s.cells[0] * s.chunks * s.carrySize(cell.Y) }

// cellChunk numbers the chunks of cells in the order of a sweep.
func (s *shape) cellChunk(column, row, chunk int) int {
	return (row*s.cells[0]+column)*s.chunks + chunk
}

// stretched reports whether the block's n-th cell along x or y lies in the PML.
func (s *shape) stretched(axis, n int) bool {
	return partition.Stretched(s.mesh, axis, s.first[axis]+n)
}

// boxNode converts the block's n-th node along an axis to the box's numbering. The PML's lie outside 0..Nodes−1.
func (s *shape) boxNode(axis, n int) int {
	if axis == cell.Z {
		return n
	}
	return n + (s.first[axis]-1-s.mesh.PMLElements)*s.p
}

// layout places a block's arrays in its memory.
type layout struct {
	shape
	steps            [2]int      // a Step record for each sweep
	tables           [2]tables   // for each sweep
	workspaces       []workspace // for each worker
	noStress         int         // Point records that stay zero
	drag             int         // for each cell
	slopes           int         // for each cell, if the ground is not flat: see slopesSize
	carriesX         int         // for each row
	sweepsUnderWay   int         // at most, for one worker
	material, fields int         // fields are the one in use, one for replay if the tape needs it, and its restarts

	// For the gradient:
	plain                           tables // for the slopes alone
	unitMaterial, sums, gradient    int
	snapshots                       int
	lateralWeights, verticalWeights int
	sumDecay                        int

	size int
}

// The fields in a block's memory.
const (
	mainField = iota
	replayField
	firstRestart
)

// apart is the bytes between what one thread writes and what another uses. Processors prefetch up to the end of a page.
const apart = 4096

// workspace locates a worker's own space.
type workspace struct {
	scratch  [2]int // Point records, for alternate chunks
	carryZ   int
	carriesY int    // for each sweep under way, and column
	patches  [3]int // for the gradient: per axis, the columns that one cell differentiates along it
}

// tables locates the Stretch records along each axis, and the jump shares for each kind of cell.
type tables struct {
	stretch   [3]int
	jumpShare int
}

func newLayout(sh shape, tape tape.Tape, workers int) layout {
	l := layout{shape: sh, size: 2} // offset 0 means "none" to the kernels
	take := func(size int) int {
		l.size += size + size%2 // keeps 32-byte vectors in step with cache lines
		return l.size - size - size%2
	}
	takeTables := func() (t tables) {
		for axis, nodes := range [3]int{sh.cells[0]*sh.p + 1, sh.cells[1]*sh.p + 1, sh.chunks * sh.p} {
			t.stretch[axis] = take(nodes * cell.StretchSize)
		}
		t.jumpShare = take(cellKinds * cellKinds * sh.chunks * 3 * sh.points)
		return t
	}
	l.steps, l.tables = [2]int{take(cell.StepSize), take(cell.StepSize)}, [2]tables{takeTables(), takeTables()}
	l.noStress = take(sh.points * cell.PointSize)
	l.drag = take(sh.cells[0] * sh.cells[1] * sh.points)
	if sh.mesh.Surface != nil {
		l.slopes = take(sh.cells[0] * sh.cells[1] * sh.slopesSize())
	}
	l.sweepsUnderWay = min(schedule.MaxSweeps, sh.cells[1]/workers/(schedule.RowsBehind-1)+1)
	gap := apart / (4 * sh.lanes)
	for range workers {
		take(gap)
		d := workspace{scratch: [2]int{take(sh.points * cell.PointSize), take(sh.points * cell.PointSize)}, carryZ: take(sh.carrySize(cell.Z))}
		d.carriesY = take(l.sweepsUnderWay * sh.rowCarrySize())
		if tape.Stride != 0 {
			d.patches = [3]int{take(sh.patchSize()), take(sh.patchSize()), take(sh.patchSize())}
		}
		l.workspaces = append(l.workspaces, d)
	}
	take(gap)
	l.carriesX = take(sh.cells[1] * sh.chunks * sh.carrySize(cell.X))
	l.material = take(sh.cellChunks() * sh.points * cell.MaterialSize)
	l.fields = take((1 + tape.SpareFields()) * sh.fieldSize())
	if tape.Stride == 0 {
		return l
	}
	l.plain = takeTables()
	l.unitMaterial = take(sh.points * cell.MaterialSize)
	l.sumDecay = take(1)
	levels := sh.levels()
	l.lateralWeights = take(levels * sh.chunks * sh.p * cell.BlendWeights)
	l.verticalWeights = take(levels * levels * sh.p * cell.BlendWeights)
	l.sums, l.gradient = take(sh.stateSize), take(sh.cellChunks()*sh.points*2)
	l.snapshots = take(tape.Slots * sh.snapshotSize())
	return l
}

// levels counts the distances into the PML at which nodes lie, zero included.
func (s *shape) levels() int { return s.mesh.PMLElements*s.p + 1 }

// patchSide is the number of nodes along x or y that a cell reads.
func (s *shape) patchSide() int { return 2*s.p + 1 }
func (s *shape) patchSize() int { return s.patchSide() * s.patchSide() * s.strideX }

func (l *layout) field(n int) int       { return l.fields + n*l.fieldSize() }
func (l *layout) snapshot(slot int) int { return l.snapshots + slot*l.snapshotSize() }
