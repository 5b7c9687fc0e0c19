package wave

import "github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"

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
}

// advanceRow computes the stress one chunk ahead of the update, which needs the flux just below it.
func (w *worker[T]) advanceRow(row, field, sweep, time int) {
	within, rowBefore := w.cones.at(w.first[1]+row, time), w.cones.at(w.first[1]+row-1, time)
	if min(within.room[0], within.room[1]) < 0 {
		return
	}
	args, half := &w.args.cells, sweep%2
	for k := range args {
		args[k] = cell.Args{
			StrideX: w.strideX, StrideY: w.strideY, Step: w.steps[half], MemoryGap: w.memorySize,
			Points: w.scratch[k], NextPoints: w.scratch[1-k], Carry: [3]int{cell.Z: w.carryZ}, AheadLines: w.aheadLines(),
		}
	}
	memory, edges := field+w.stateSize+w.rowMemory[row], w.edges[row]
	tile, sizeX, sizeY := cell.TileSize(w.p), w.carrySize(cell.X), w.carrySize(cell.Y)
	depth := within.depth(w.first[0]-1, w.chunks)
	carryX, carriesY := w.carriesX+row*w.chunks*sizeX, w.rowCarries(w.number, sweep)
	for column := range w.cells[0] {
		var top cellTop
		memory = w.findTop(&top, &w.tables[half], column, row, memory)
		columnBefore := depth
		if depth = within.depth(w.first[0]+column, w.chunks); depth == 0 {
			continue
		}
		cellChunk, carryY := w.cellChunk(column, row, 0), carriesY+column*w.chunks*sizeY
		w.dropCarries(cell.X, carryX, columnBefore, depth)
		w.dropCarries(cell.Y, carryY, rowBefore.depth(w.first[0]+column, w.chunks), depth)
		edges = edgesFrom(edges, cellChunk)
		drag, slopes, state := w.dragOf(column, row), w.slopesOf[row*w.cells[0]+column], field+(row*w.strideY+column*w.strideX)*w.p
		for chunk := range depth {
			a := &args[chunk&1]
			w.locate(a, &top, chunk)
			a.State[cell.X], a.State[cell.Y], a.State[cell.Z] = state+chunk*tile, state+chunk*tile, state+chunk*tile
			a.Material = w.material + cellChunk*w.points*cell.MaterialSize
			a.Carry[cell.X], a.Carry[cell.Y] = carryX+chunk*sizeX, carryY
			if a.Drag, a.Slopes, a.Ahead = drag, slopes, state+w.ahead[depth][chunk]; slopes != 0 && chunk >= w.boxChunks {
				a.Drag = w.bottomDrag(slopes, chunk)
			}
			if w.relaxationSize != 0 {
				a.Relaxation = field + w.stateSize + 2*w.memorySize + cellChunk*w.filterSize()*cell.Mechanisms
			}
			w.kernels.Stress(w.memory, a)
			for ; len(edges) > 0 && edges[0].cellChunk == cellChunk; edges = edges[1:] {
				w.coupleJumps(&edges[0], a)
			}
			if slopes != 0 {
				w.kernels.Tilt(w.memory, a)
			}
			if chunk > 0 {
				w.kernels.Advance(w.memory, &args[1-chunk&1])
			}
			cellChunk++
			carryY += sizeY
		}
		last := &args[1-depth&1]
		below := last.NextPoints
		last.NextPoints = w.noStress
		w.kernels.Advance(w.memory, last)
		last.NextPoints = below
	}
}

// dropCarries clears the carries of the chunks from first to before end, which the cell before did not sweep.
func (b *block[T]) dropCarries(axis, carries, first, end int) {
	if first < end {
		clear(b.vectors(carries+first*b.carrySize(axis), (end-first)*b.carrySize(axis)))
	}
}

// tilesAhead gives, for each number of chunks that are swept and each of those, the tile to prefetch, relative to that of the cell's top chunk.
func (s *shape) tilesAhead() [][]int {
	offsets := make([][]int, s.chunks+1)
	for depth := range offsets {
		for n := range depth {
			chunk := n + cell.ChunksAhead(s.p)
			offsets[depth] = append(offsets[depth], chunk/depth*s.p*s.strideX+chunk%depth*cell.TileSize(s.p))
		}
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
