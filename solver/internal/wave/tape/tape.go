// Package tape plans how a forward solve is stored for its adjoint, within a budget of memory.
package tape

// Tape says how a forward solve is kept for the adjoint, which reads it backwards.
//
// Snapshot k, counted from 1, is taken k·Stride steps before the end. They come in segments of Slots.
// The forward solve keeps the first segment. Each other is replayed when needed, from a restart, which is a copy of
// the whole wavefield, or from rest.
type Tape struct {
	Stride   int
	Slots    int
	Replay   bool // the snapshots do not all fit
	Restarts int
}

// SpareFields is the number of whole wavefields that the tape needs: one to replay in, and the restarts.
func (t Tape) SpareFields() int {
	if t.Replay {
		return 1 + t.Restarts
	}
	return 0
}

func (t Tape) snapshots(steps int) int { return (steps - 1) / t.Stride }

// Segments is the number of times that the slots are filled in a solve of so many steps.
func (t Tape) Segments(steps int) int { return (t.snapshots(steps) + t.Slots - 1) / t.Slots }

// Span is the number of a segment's first snapshot and its last.
func (t Tape) Span(steps, segment int) (first, last int) {
	return segment*t.Slots + 1, min((segment+1)*t.Slots, t.snapshots(steps))
}

// Slot is where a segment keeps the snapshot taken so many steps before the end, or −1.
func (t Tape) Slot(steps, segment, beforeEnd int) int {
	first, last := t.Span(steps, segment)
	if k := beforeEnd / t.Stride; beforeEnd%t.Stride == 0 && k >= first && k <= last {
		return k - first
	}
	return -1
}

// Origin is the restart from which a segment is replayed, and its time step.
// The replayed segments form Restarts + 1 even groups; the earliest starts from rest, at step 0.
func (t Tape) Origin(steps, segment int) (restart, step int) {
	restart = (segment - 1) * (t.Restarts + 1) / (t.Segments(steps) - 1)
	return restart, t.RestartStep(steps, restart)
}

// RestartStep is the time step at which a restart is kept. They are numbered from the latest.
func (t Tape) RestartStep(steps, restart int) int {
	if restart == t.Restarts {
		return 0
	}
	replayed, groups := t.Segments(steps)-1, t.Restarts+1
	_, last := t.Span(steps, ((restart+1)*replayed+groups-1)/groups)
	return steps - last*t.Stride
}

// ReplayedSteps is the number of time steps that an adjoint solve repeats.
func (t Tape) ReplayedSteps(steps int) int {
	total := 0
	for segment := 1; segment < t.Segments(steps); segment++ {
		first, _ := t.Span(steps, segment)
		_, from := t.Origin(steps, segment)
		total += steps - first*t.Stride + 1 - from
	}
	return total
}

// Plan returns the tape with least replay, for a solve of so many steps, whose snapshots and spare fields take at most
// the budget. Sizes are in bytes. If the budget is too small for any tape, it returns the smallest.
func Plan(steps, stride int, snapshot, field, budget int64) Tape {
	tape := Tape{Stride: stride}
	tape.Slots = tape.snapshots(steps)
	least := min(int64(tape.Slots)*snapshot, field+snapshot)
	if budget = max(budget, least); int64(tape.Slots)*snapshot <= budget {
		return tape
	}
	fewest := 0
	for restarts := 0; ; restarts += 1 + restarts/16 { // larger strides keep long tapes quick to plan
		slots := int((budget - int64(1+restarts)*field) / snapshot)
		if slots < 1 {
			return tape
		}
		candidate := Tape{stride, slots, true, restarts}
		if replayed := candidate.ReplayedSteps(steps); restarts == 0 || replayed < fewest {
			tape, fewest = candidate, replayed
		}
		if restarts >= candidate.Segments(steps)-2 { // every segment has its own
			return tape
		}
	}
}
