package wave

import (
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// Work is what one sweep does on a rank, padding included.
type Work struct {
	Flops       float64 // at order 2, without attenuation
	MemoryBytes int64   // the field, read and written, and the material
	HaloBytes   int64   // to and from later blocks on other ranks; as much again goes to and from earlier ones
}

// Floating-point operations per node and sweep, counted in the order-2 AVX2 assembly: plain, and more for each stretched axis.
const plainFlops, stretchFlops = 336, 60

// SweepWork counts the work of one sweep.
func SweepWork(s Scheme, decomposition partition.Decomposition, rank int) (w Work) {
	layoutOf := layouts(s, decomposition, tape.Tape{})
	for _, b := range decomposition.Blocks(rank) {
		l := layoutOf(b)
		w.Flops += float64(l.lanes * (plainFlops*l.cellChunks()*l.points + stretchFlops*l.memorySize/3))
		w.MemoryBytes += int64(2*l.fieldSize()+l.cellChunks()*l.points*cell.MaterialSize) * s.vectorBytes()
		for _, link := range links(decomposition, b, layoutOf) {
			sender, _ := decomposition.Owner(link.from)
			if receiver, _ := decomposition.Owner(link.to); sender != receiver {
				w.HaloBytes += int64(link.source.length*link.source.count) * s.vectorBytes()
			}
		}
	}
	return w
}
