package wave

import (
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// Footprint is the memory in bytes that New allocates on a rank. Ranks that share a block each count an equal part.
func Footprint(s Scheme, decomposition partition.Decomposition, rank int, tape tape.Tape) int64 {
	var vectors int64
	for _, b := range decomposition.Blocks(rank) {
		first, cells := decomposition.Extent(b)
		vectors += int64(newLayout(newShape(s, first, cells), tape, decomposition.Workers()).size)
	}
	return vectors * s.vectorBytes() / int64(decomposition.Sharers())
}

func (s Scheme) vectorBytes() int64 {
	if s.Double {
		return 8 * int64(s.Path.Lanes())
	}
	return 4 * int64(s.Path.Lanes())
}

// PlanTape returns the tape with least replay that takes at most budget bytes on any rank, or else the smallest.
func PlanTape(s Scheme, d partition.Decomposition, stride int, budget int64) tape.Tape {
	var snapshot, field int64
	for _, rank := range d.TypicalRanks(s.Mesh) {
		var snapshots, fields int
		for _, b := range d.Blocks(rank) {
			first, cells := d.Extent(b)
			sh := newShape(s, first, cells)
			snapshots, fields = snapshots+sh.snapshotSize(), fields+sh.fieldSize()
		}
		snapshot, field = max(snapshot, int64(snapshots)*s.vectorBytes()), max(field, int64(fields)*s.vectorBytes())
	}
	return tape.Plan(s.Steps, stride, snapshot, field, budget*int64(d.Sharers()))
}
