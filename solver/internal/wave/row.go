package wave

import "github.com/terrafwi/terrafwi/solver/internal/kernel/cell"

// cellTop locates the tables and the PML's memory of a cell, at the top chunk that has them.
type cellTop struct {
	jumpShare       int
	stretch, memory [3]int
}

// findTop takes a cell's memory from the given offset on, and returns where the next cell's begins.
func (b *block[T]) findTop(top *cellTop, t *tables, column, row, memory int) int {
	top.jumpShare = t.jumpShare + b.jumpShares(b.kinds[cell.X][column], b.kinds[cell.Y][row])
	for axis, n := range [2]int{column, row} {
		top.stretch[axis], top.memory[axis] = t.stretch[axis]+n*b.p*cell.StretchSize, 0
		if kinds[b.kinds[axis][n]][0] == inPML {
			top.memory[axis] = memory
			memory += b.chunks * b.filterSize()
		}
	}
	top.stretch[cell.Z], top.memory[cell.Z] = t.stretch[cell.Z], memory
	return memory + (b.chunks-b.boxChunks)*b.filterSize()
}

// locate points the arguments at the tables and the PML's memory of one of a cell's chunks.
func (l *layout) locate(a *cell.Args, top *cellTop, chunk int) {
	for axis := range 2 {
		a.Stretch[axis], a.Memory[axis] = top.stretch[axis], 0
		if top.memory[axis] != 0 {
			a.Memory[axis] = top.memory[axis] + chunk*l.filterSize()
		}
	}
	a.Memory[cell.Z] = 0
	alike := min(chunk, 1) // between the surface and the PML, one chunk's tables serve all, and stay in the cache
	if chunk >= l.boxChunks {
		a.Memory[cell.Z], alike = top.memory[cell.Z]+(chunk-l.boxChunks)*l.filterSize(), chunk
	}
	a.JumpShare, a.Stretch[cell.Z] = top.jumpShare+alike*3*l.points, top.stretch[cell.Z]+alike*l.p*cell.StretchSize
	a.Carry[cell.Z] = l.carry[cell.Z]
}

// advanceRow computes the stress one chunk ahead of the update, which needs the flux just below it.
func (b *block[T]) advanceRow(row, field, sweep int) {
	args, half := &b.args.cells, sweep%2
	for k := range args {
		args[k] = cell.Args{
			StrideX: b.strideX, StrideY: b.strideY, Step: b.steps[half], MemoryGap: b.memorySize,
			Points: b.scratch[k], NextPoints: b.scratch[1-k], AheadLines: b.aheadLines(),
		}
	}
	memory, edges := field+b.stateSize+b.rowMemory[row], b.edges[row]
	cellChunk, tile := b.cellChunk(0, row, 0), cell.TileSize(b.p)
	carryX, carryY := b.carry[cell.X]+row*b.chunks*b.carrySize(cell.X), b.carriesY(sweep)
	for column := range b.cells[0] {
		var top cellTop
		memory = b.findTop(&top, &b.tables[half], column, row, memory)
		state := field + (row*b.strideY+column*b.strideX)*b.p
		for chunk := range b.chunks {
			a := &args[chunk&1]
			b.locate(a, &top, chunk)
			a.State[cell.X], a.State[cell.Y], a.State[cell.Z] = state+chunk*tile, state+chunk*tile, state+chunk*tile
			a.Material = b.material + cellChunk*b.points*cell.MaterialSize
			a.Carry[cell.X], a.Carry[cell.Y] = carryX+chunk*b.carrySize(cell.X), carryY
			a.Ahead = state + b.ahead[chunk]
			if b.relaxationSize != 0 {
				a.Relaxation = field + b.stateSize + 2*b.memorySize + cellChunk*b.filterSize()*cell.Mechanisms
			}
			b.kernels.Stress(b.memory, a)
			for ; len(edges) > 0 && edges[0].cellChunk == cellChunk; edges = edges[1:] {
				b.coupleJumps(&edges[0], a)
			}
			if chunk > 0 {
				b.kernels.Advance(b.memory, &args[1-chunk&1])
			}
			cellChunk++
			carryY += b.carrySize(cell.Y)
		}
		// The last lane is the bottom or padding, so what lies below it does not matter.
		b.kernels.Advance(b.memory, &args[1-b.chunks&1])
	}
}

// AheadChunks is how far ahead the wavefield is fetched.
var AheadChunks = 2

// tilesAhead gives, for each chunk, the tile to prefetch, relative to that of the cell's top chunk.
func (s *shape) tilesAhead() (offsets []int) {
	for chunk := AheadChunks; chunk < s.chunks+AheadChunks; chunk++ {
		offsets = append(offsets, chunk/s.chunks*s.p*s.strideX+chunk%s.chunks*cell.TileSize(s.p))
	}
	return offsets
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
