package wave

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// The bottom of the mesh slopes as the surface does. A wave that rises a little can then still enter the PML there,
// with its phase running out of it, and the stretch amplifies such a wave at a rate of up to β·(|n| − 1)/2,
// where |n|² = 1 + slope². So each column gets a drag that takes away as much.

// slopesSize is that of a cell's Slope records, and then of its drag in each chunk that reaches the bottom's PML.
func (s *shape) slopesSize() int { return s.p*s.p*cell.SlopeSize + (s.chunks-s.boxChunks)*s.points }

// bottomDrag locates the drag of a chunk in the PML, given the cell's Slope records.
func (s *shape) bottomDrag(slopes, chunk int) int {
	return slopes + s.p*s.p*cell.SlopeSize + (chunk-s.boxChunks)*s.points
}

// findSlopes locates each cell's Slope records. A cell under a level surface has none, and costs no more than in flat ground.
func (b *block[T]) findSlopes(fill bool) {
	b.slopesOf = make([]int, b.cells[0]*b.cells[1])
	if b.mesh.Surface == nil {
		return
	}
	relief := b.mesh.Relief()
	surface := func(x, y int) (record [cell.SlopeSize]float64) {
		for axis := range 2 {
			record[cell.Rise+axis], record[cell.Kink+axis] = relief.Rise(axis, [2]int{b.boxNode(cell.X, x), b.boxNode(cell.Y, y)})
		}
		return record
	}
	b.eachPencil(0, b.cells[1], func(at pencil) {
		number := at.cellChunk / b.chunks
		slopes, atPoint, atNode := b.slopes+number*b.slopesSize(), surface(at.x+1, at.y+1), surface(at.x, at.y)
		if atPoint != ([cell.SlopeSize]float64{}) || atNode != atPoint {
			b.slopesOf[number] = slopes
		}
		if !fill {
			return
		}
		for entry, value := range atPoint {
			b.fill(slopes+at.index/b.p*cell.SlopeSize+entry, value)
		}
		steepest := func(axis int) float64 { return math.Abs(atNode[cell.Rise+axis]) + math.Abs(atNode[cell.Kink+axis]) }
		side, excess := b.sideDrag(at.x, at.y), math.Hypot(1, math.Hypot(steepest(cell.X), steepest(cell.Y)))-1
		for n := b.depthNode(b.boxChunks, 0, 0); n < b.depthNode(b.chunks, 0, 0); n++ {
			element := n / b.p
			_, beta := b.stretchAt(b.level(cell.Z, n))
			b.vector(b.bottomDrag(slopes, element/b.lanes) + at.index + n%b.p)[element%b.lanes] = T(side - excess*beta*b.scheme.TimeStep)
		}
	})
}
