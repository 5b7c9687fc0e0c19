package wave

import "github.com/terrafwi/terrafwi/solver/internal/parallel/partition"

// Tape says how a forward solve is kept for the adjoint, which reads it backwards.
//
// Snapshot k, counted from 1, is taken k·Stride steps before the end. They come in segments of Slots.
// The forward solve keeps the first segment. Each other is replayed when needed, from a checkpoint or from rest.
type Tape struct {
	Stride      int
	Slots       int
	Replay      bool // the snapshots do not all fit
	Checkpoints int
}

// The fields in a block's memory.
const (
	mainField = iota
	replayField
	firstCheckpoint
)

func (t Tape) fields() int {
	if t.Replay {
		return firstCheckpoint + t.Checkpoints
	}
	return 1
}

func (t Tape) snapshots(steps int) int { return (steps - 1) / t.Stride }
func (t Tape) segments(steps int) int  { return (t.snapshots(steps) + t.Slots - 1) / t.Slots }

// span is the number of a segment's first snapshot and its last.
func (t Tape) span(steps, segment int) (first, last int) {
	return segment*t.Slots + 1, min((segment+1)*t.Slots, t.snapshots(steps))
}

// slot is where a segment keeps the snapshot taken so many steps before the end, or −1.
func (t Tape) slot(steps, segment, beforeEnd int) int {
	first, last := t.span(steps, segment)
	if k := beforeEnd / t.Stride; beforeEnd%t.Stride == 0 && k >= first && k <= last {
		return k - first
	}
	return -1
}

// origin is the checkpoint from which a segment is replayed, and its time step.
// The replayed segments form Checkpoints + 1 even groups; the earliest starts from rest, at step 0.
func (t Tape) origin(steps, segment int) (checkpoint, step int) {
	checkpoint = (segment - 1) * (t.Checkpoints + 1) / (t.segments(steps) - 1)
	return checkpoint, t.checkpointStep(steps, checkpoint)
}

func (t Tape) checkpointStep(steps, checkpoint int) int {
	if checkpoint == t.Checkpoints {
		return 0
	}
	replayed, groups := t.segments(steps)-1, t.Checkpoints+1
	_, last := t.span(steps, ((checkpoint+1)*replayed+groups-1)/groups)
	return steps - last*t.Stride
}

// ReplayedSteps is the number of time steps that an adjoint solve repeats.
func (t Tape) ReplayedSteps(steps int) int {
	total := 0
	for segment := 1; segment < t.segments(steps); segment++ {
		first, _ := t.span(steps, segment)
		_, from := t.origin(steps, segment)
		total += steps - first*t.Stride + 1 - from
	}
	return total
}

// PlanTape returns the tape with least replay whose snapshots and spare fields take at most budget bytes on
// any rank. If the budget is too small for any tape, it returns the smallest.
func PlanTape(s Scheme, grid partition.Grid, stride int, budget int64) Tape {
	var snapshot, field int64
	for _, rank := range grid.TypicalRanks(s.Mesh) {
		var snapshots, fields int
		for _, b := range grid.Blocks(rank) {
			first, cells := grid.Extent(b)
			sh := newShape(s, first, cells)
			snapshots, fields = snapshots+sh.snapshotSize(), fields+sh.fieldSize()
		}
		snapshot, field = max(snapshot, int64(snapshots)*s.vectorBytes()), max(field, int64(fields)*s.vectorBytes())
	}
	budget *= int64(grid.Sharers())
	tape := Tape{Stride: stride}
	tape.Slots = tape.snapshots(s.Steps)
	least := min(int64(tape.Slots)*snapshot, field+snapshot)
	if budget = max(budget, least); int64(tape.Slots)*snapshot <= budget {
		return tape
	}
	fewest := 0
	for checkpoints := 0; ; checkpoints += 1 + checkpoints/16 { // larger strides keep long tapes quick to plan
		slots := int((budget - int64(1+checkpoints)*field) / snapshot)
		if slots < 1 {
			return tape
		}
		candidate := Tape{stride, slots, true, checkpoints}
		if steps := candidate.ReplayedSteps(s.Steps); checkpoints == 0 || steps < fewest {
			tape, fewest = candidate, steps
		}
		if checkpoints >= candidate.segments(s.Steps)-2 { // every segment has its own
			return tape
		}
	}
}
