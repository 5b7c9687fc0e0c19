package wave

import (
	"context"
	"runtime"
	"time"

	"github.com/terrafwi/terrafwi/solver/internal/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/kernel/cell"
)

// job is a run of time steps on one field.
type job struct {
	field    int
	from, to int // time steps

	force func(channel, step int) forcing
	// adjoint drives the receivers instead of the load, and correlates with snapshots instead of taking them.
	adjoint bool
	// slot gives the snapshot that belongs to the start of a step, or −1.
	slot func(step int) int

	stride int // between samples at the receivers; 0 for none
}

// sweep runs the first or second half of a time step over the block, row by row.
func (b *block[T]) sweep(ctx context.Context, j *job, step, half int, progress func()) error {
	field, sources := b.field(j.field), &b.load
	if j.adjoint {
		sources = &b.receivers
	}
	slot := -1
	if half == 0 {
		sources.prepare(j.force, step)
		slot = j.slot(step)
	}
	sampling := half == 1 && j.stride != 0 && (step+1)%j.stride == 0

	for row := range b.cells[1] {
		// A job starts with its halo in place.
		if err := b.receive(ctx, row, field, true, step != j.from || half != 0); err != nil {
			return err
		}
		mode := kernel.FlushDenormals()
		switch {
		case slot >= 0 && j.adjoint:
			b.correlateRow(row, field, slot)
		case slot >= 0:
			b.snapshotRow(row, field, slot)
		}
		b.advanceRow(row, field, half)
		b.inject(sources, row, field, half)
		if sampling {
			b.sample(row, field, (step+1)/j.stride)
		}
		mode.Restore()
		b.send(row, field)
		progress()
		b.yield()
	}
	return nil
}

// yield visits the Go scheduler before that would preempt the thread. A thread that is
// preempted while it is locked goes to sleep, and its neighbours then wait for it.
func (b *block[T]) yield() {
	if now := time.Now(); now.Sub(b.yielded) > 4*time.Millisecond {
		b.yielded = now
		runtime.Gosched()
	}
}

// finish brings the halo up to date after a job's last sweep.
func (b *block[T]) finish(ctx context.Context, j *job) error {
	for row := range b.cells[1] {
		if err := b.receive(ctx, row, b.field(j.field), false, true); err != nil {
			return err
		}
	}
	return nil
}

// startCell points the arguments at the top chunk of a cell, in the given tables.
// The PML's memory is taken from the offset memory on; startCell returns where the next cell's begins.
func (b *block[T]) startCell(a *cell.Args, t *tables, column, row, memory int) int {
	a.JumpShare = t.jumpShare + b.jumpShares(b.kinds[cell.X][column], b.kinds[cell.Y][row])
	a.Stretch[cell.Z], a.Carry[cell.Z] = t.stretch[cell.Z], b.carry[cell.Z]
	for axis, n := range [2]int{column, row} {
		a.Stretch[axis], a.Memory[axis] = t.stretch[axis]+n*b.p*cell.StretchSize, 0
		if kinds[b.kinds[axis][n]][0] == inPML {
			a.Memory[axis] = memory
			memory += b.chunks * b.filterSize()
		}
	}
	a.Memory[cell.Z] = 0
	if b.boxChunks == 0 {
		a.Memory[cell.Z] = memory
	}
	return memory + (b.chunks-b.boxChunks)*b.filterSize()
}

// nextChunk moves the arguments down to the given chunk from the one above. The cell's memory ends at end.
func (b *block[T]) nextChunk(a *cell.Args, chunk, end int) {
	filter := b.filterSize()
	for axis := range 3 {
		a.State[axis] += cell.TileSize(b.p)
		if a.Memory[axis] != 0 {
			a.Memory[axis] += filter
		}
	}
	if chunk == b.boxChunks {
		a.Memory[cell.Z] = end - (b.chunks-b.boxChunks)*filter
	}
	a.JumpShare += 3 * b.points
	a.Stretch[cell.Z] += b.p * cell.StretchSize
}

// advanceRow computes the stress one chunk ahead of the update, which needs the flux just below it.
func (b *block[T]) advanceRow(row, field, half int) {
	stress, update := &b.args.stress, &b.args.update
	*stress = cell.Args{StrideX: b.strideX, StrideY: b.strideY, Step: b.steps[half], Points: b.scratch[0], NextPoints: b.scratch[1]}
	stress.AheadLines = b.aheadLines()
	memory, edges := field+b.stateSize+b.rowMemory[row], b.edges[row]
	cellChunk := b.cellChunk(0, row, 0)
	for column := range b.cells[0] {
		state := field + (row*b.strideY+column*b.strideX)*b.p
		stress.State = [3]int{state, state, state}
		memory = b.startCell(stress, &b.tables, column, row, memory)
		for chunk := range b.chunks {
			stress.Ahead, update.Ahead = b.ahead(state, chunk), b.ahead(state, chunk)
			stress.Material = b.material + cellChunk*b.points*cell.MaterialSize
			b.kernels.Stress(b.memory, stress)
			for ; len(edges) > 0 && edges[0].cellChunk == cellChunk; edges = edges[1:] {
				b.coupleJumps(&edges[0], stress)
			}
			if chunk > 0 {
				b.kernels.Advance(b.memory, update)
			}

			*update = *stress
			update.Carry[cell.X] = b.carry[cell.X] + (row*b.chunks+chunk)*b.carrySize(cell.X)
			update.Carry[cell.Y] = b.carry[cell.Y] + (column*b.chunks+chunk)*b.carrySize(cell.Y)
			for axis := range 3 {
				if update.Memory[axis] != 0 {
					update.Memory[axis] += b.memorySize
				}
			}
			if b.relaxationSize != 0 {
				update.Relaxation = field + b.stateSize + 2*b.memorySize + cellChunk*b.filterSize()*cell.Mechanisms
			}
			stress.Points, stress.NextPoints = stress.NextPoints, stress.Points
			b.nextChunk(stress, chunk+1, memory)
			cellChunk++
		}
		// The last lane is the bottom or padding, so what lies below it does not matter.
		b.kernels.Advance(b.memory, update)
	}
}

// ahead is the tile that follows a chunk in the sweep, given that of the cell's top chunk.
func (s *shape) ahead(state, chunk int) int {
	if chunk+1 == s.chunks {
		return state + s.p*s.strideX
	}
	return state + (chunk+1)*cell.TileSize(s.p)
}

// aheadLines locates the nodes that a cell is the first in its row to read.
func (s *shape) aheadLines() (lines [len(cell.Args{}.AheadLines)]int) {
	for y := range s.patchSide() {
		lines[y] = y*s.strideY + s.strideX
		if y >= 1 && y <= s.p {
			lines[y] += s.p * s.strideX
		}
	}
	return lines
}
