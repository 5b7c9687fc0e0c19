package wave

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// With the PML's unknowns eliminated and each equation multiplied by Π = SxSySz, the operator is symmetric. So the
// adjoint field w is a forward solve driven by the reversed residual, and for a change C′ in the moduli
//
//	δJ = −∫∫ e(u)(t) : C′ : Π e(w)(T − t) dV dt,
//
// where e is the stretched strain. Along x, Π e is the plain slope of SySz·w, and likewise for the other axes. With
// I = 1/(s + Shift), a product of two stretches is α₁α₂ + (α₁β₂ + β₁α₂)·I + β₁β₂·I²: a blend of w and its first and
// second leaky integrals in time.

// eachNewLine visits the lines of nodes that a row reads and the rows before it do not, as far as the cones need them.
func (b *block[T]) eachNewLine(row, time int, visit func(offset, size int)) {
	line := (row+1)*b.p + 1
	if row == 0 {
		line = 0
	}
	for first, end := b.nodesInUse(row, time); line <= (row+2)*b.p && first < end; line++ {
		visit(line*b.strideY+first*b.strideX, (end-first)*b.strideX)
	}
}

// snapshotRow keeps the displacement and the PML's memory, before the row changes them.
func (w *worker[T]) snapshotRow(row, field, slot, time int) {
	w.eachNewLine(row, time, func(at, size int) {
		w.args.run = cell.Run{State: field + at, Target: w.snapshot(slot) + at/2, Pairs: size / 2}
		w.kernels.Keep(w.memory, &w.args.run)
	})
	within, kept, memory := w.cones.at(w.first[1]+row, time), w.snapshot(slot)+w.stateSize/2, w.rowMemory[row]
	for column := range w.cells[0] {
		start := memory
		if memory = w.findTop(&cellTop{}, &w.plain, column, row, start); within.depth(w.first[0]+column, 1) > 0 {
			copy(w.vectors(kept+start, memory-start), w.vectors(field+w.stateSize+start, memory-start))
		}
	}
}

// fillBlendWeights writes the weights for each pair of levels, given the time steps between snapshots.
//
// At each snapshot, τ apart, the sum kernel sets s₁ ← d·s₁ + w and s₂ ← d·s₂ + s₁, with d = exp(−Shift·τ). The trapezoid
// rule with its first Euler-Maclaurin correction then gives, with an error of about |(s + Shift)τ|⁴/720,
//
//	I w = τ(s₁ − w/2) − τ²(ẇ + Shift·w)/12,   I²w = τ²(s₂ − s₁ + w/12).
//
// The weights are those of w, Δt·ẇ, s₁ and s₂.
func (b *block[T]) fillBlendWeights(stride int) {
	interval := float64(stride) * b.scheme.TimeStep
	leak := b.scheme.PML.Shift * interval
	b.fill(b.sumDecay, math.Exp(-leak))
	weights := func(first, second int) [cell.BlendWeights]float64 {
		alpha1, beta1 := b.stretchAt(first)
		alpha2, beta2 := b.stretchAt(second)
		once, twice := (alpha1*beta2+beta1*alpha2)*interval, beta1*beta2*interval*interval
		return [...]float64{alpha1*alpha2 - once/2 + twice/12 - once*leak/12, -once * float64(stride) / 12, once - twice, twice}
	}
	record := b.p * cell.BlendWeights
	for level := range b.levels() {
		for n := range b.chunks * b.lanes * b.p {
			e := n / b.p
			for k, weight := range weights(level, b.level(cell.Z, n)) {
				b.vector(b.lateralWeights + (level*b.chunks+e/b.lanes)*record + n%b.p*cell.BlendWeights + k)[e%b.lanes] = T(weight)
			}
		}
		for other := range b.levels() {
			for k, weight := range weights(level, other) {
				for z := range b.p {
					b.fill(b.verticalWeights+(level*b.levels()+other)*record+z*cell.BlendWeights+k, weight)
				}
			}
		}
	}
}

// blendPatches pairs the snapshot with the blend of the adjoint field, on the columns that a cell differentiates.
func (w *worker[T]) blendPatches(column, row, field, slot, depth int) {
	p, record := w.p, w.p*cell.BlendWeights
	a := &w.args.blend
	a.Chunks = min(depth+1, w.chunks) // a chunk reads the top of the next
	blend := func(axis, x, y int) {
		at := (row*p+y)*w.strideY + (column*p+x)*w.strideX
		a.Target = w.patches[axis] + (y*w.patchSide()+x)*w.strideX
		a.Snapshot, a.State, a.Sums = w.snapshot(slot)+at/2, field+at, w.sums+at
		w.kernels.Blend(w.memory, a)
	}
	level := func(axis, n int) int { return min(w.level(axis, n), w.levels()-1) }
	for k := 1; k <= p; k++ {
		levelX, levelY := level(cell.X, column*p+k), level(cell.Y, row*p+k)
		a.WeightStride = record
		for along := range w.patchSide() {
			a.Weights = w.lateralWeights + levelY*w.chunks*record
			blend(cell.X, along, k)
			a.Weights = w.lateralWeights + levelX*w.chunks*record
			blend(cell.Y, k, along)
		}
		a.WeightStride = 0
		for x := 1; x <= p; x++ {
			a.Weights = w.verticalWeights + (levelY*w.levels()+level(cell.X, column*p+x))*record
			blend(cell.Z, x, k)
		}
	}
}

// correlateRow adds one snapshot's term to the gradient at a row's points, before the row changes the adjoint field.
func (w *worker[T]) correlateRow(row, field, slot, time int) {
	w.eachNewLine(row, time, func(at, size int) {
		w.args.run = cell.Run{State: field + at, Target: w.sums + at, Pairs: size / 2, Decay: w.sumDecay}
		w.kernels.Sum(w.memory, &w.args.run)
	})

	a := &w.args.cells[0]
	*a = cell.Args{
		StrideX: w.strideX, StrideY: w.patchSide() * w.strideX,
		Points: w.scratch[0], Carry: [3]int{cell.Z: w.carryZ}, Material: w.unitMaterial,
	}
	memory, edges := w.snapshot(slot)+w.stateSize/2+w.rowMemory[row], w.edges[row]
	within := w.cones.at(w.first[1]+row, time)
	for column := range w.cells[0] {
		var top cellTop
		memory, a.Slopes = w.findTop(&top, &w.plain, column, row, memory), w.slopesOf[row*w.cells[0]+column]
		depth, cellChunk := within.depth(w.first[0]+column, w.chunks), w.cellChunk(column, row, 0)
		if depth == 0 {
			continue
		}
		w.blendPatches(column, row, field, slot, depth)
		edges = edgesFrom(edges, cellChunk)
		for chunk := range depth {
			w.locate(a, &top, chunk)
			for axis, patch := range w.patches {
				a.State[axis] = patch + chunk*cell.TileSize(w.p)
			}
			a.Gradient = w.gradient + cellChunk*w.points*2
			w.kernels.Stress(w.memory, a)
			w.kernels.Correlate(w.memory, a)
			for ; len(edges) > 0 && edges[0].cellChunk == cellChunk; edges = edges[1:] {
				w.correlateJumps(&edges[0], a)
			}
			cellChunk++
		}
	}
}

func (w *worker[T]) resetGradient() {
	clear(w.share(w.sums, w.gradient-w.sums))
	clear(w.share(w.gradient, w.snapshots-w.gradient))
	clear(w.vectors(w.patches[0], 3*w.patchSize()))
}

// collectGradient adds the sums of the rows from first to before end, times scale and each point's weight,
// to the nodes whose material the points repeat.
func (b *block[T]) collectGradient(first, end int, scale float64, lambda, mu []float64) {
	offsets, last := b.depthOffsets(2), b.window.Depths-1
	weights := make([]float64, len(offsets))
	for n := range weights {
		weights[n] = b.weight(mesh.Depth, n)
	}
	b.eachPencil(first, end, func(at pencil) {
		x, y := at.x+1, at.y+1
		if b.outermost(x, y) > 0 {
			return
		}
		sums := b.memory[(b.gradient+(at.cellChunk*b.points+at.index)*2)*b.lanes:]
		area := scale * b.weight(cell.X, x) * b.weight(cell.Y, y)
		lambda, mu := b.column(lambda, x, y), b.column(mu, x, y)
		for n, offset := range offsets {
			lambda[min(n, last)] += area * weights[n] * float64(sums[offset+cell.Lambda*b.lanes])
			mu[min(n, last)] += area * weights[n] * float64(sums[offset+cell.Mu*b.lanes])
		}
	})
}
