package engine

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
)

// residual is one shot's traces on their way from the forward solve to the adjoint.
type residual struct {
	traces   [][]float64
	unstable bool
	peak     float64 // of the residuals

	// Outside gather and scatter the first rank has whole traces. Otherwise they are the channels', and each has an owner.
	owners []int

	// The traces that touch each rank of the group. A rank other than the first knows only its own.
	shares [][]float64
}

func newTraces(count, samples int) [][]float64 {
	all, traces := make([]float64, count*samples), make([][]float64, count)
	for k := range traces {
		traces[k] = all[k*samples : (k+1)*samples : (k+1)*samples]
	}
	return traces
}

// tracesPerMessage bounds the buffers, and keeps messages large enough to be cheap.
const tracesPerMessage = 256

// pass sends or receives the traces with the given numbers, in batches.
func pass(numbers []float64, samples int, batch func(numbers, buffer []float64)) {
	buffer := make([]float64, min(len(numbers), tracesPerMessage)*samples)
	for len(numbers) > 0 {
		count := min(len(numbers), tracesPerMessage)
		batch(numbers[:count], buffer[:count*samples])
		numbers = numbers[count:]
	}
}

func (r *residual) send(g comm.Group, to int, numbers []float64, samples int) {
	pass(numbers, samples, func(numbers, buffer []float64) {
		for k, number := range numbers {
			copy(buffer[k*samples:], r.traces[int(number)])
		}
		g.Send(to, buffer)
	})
}

// receive combines each incoming trace with the one held, which is zero if there is none yet.
func (r *residual) receive(g comm.Group, from int, numbers []float64, samples int, combine func(held, incoming []float64)) {
	pass(numbers, samples, func(numbers, buffer []float64) {
		g.Receive(from, buffer)
		for k, number := range numbers {
			held := &r.traces[int(number)]
			if *held == nil {
				*held = make([]float64, samples)
			}
			combine(*held, buffer[k*samples:(k+1)*samples])
		}
	})
}

func replace(held, incoming []float64) { copy(held, incoming) }

// gather sums the ranks' shares of the traces on the group's first rank.
func (r *residual) gather(group comm.Group, samples int) {
	r.shares = make([][]float64, group.Size())
	if rank := group.Rank(); rank != 0 {
		for number, trace := range r.traces {
			if trace != nil {
				r.shares[rank] = append(r.shares[rank], float64(number))
			}
		}
		group.Send(0, []float64{float64(len(r.shares[rank]))})
		group.Send(0, r.shares[rank])
		r.send(group, 0, r.shares[rank], samples)
		return
	}
	for rank := 1; rank < group.Size(); rank++ {
		count := []float64{0}
		group.Receive(rank, count)
		r.shares[rank] = make([]float64, int(count[0]))
		group.Receive(rank, r.shares[rank])
		r.receive(group, rank, r.shares[rank], samples, floats.Add)
	}
	var whole [][]float64
	for channel, owner := range r.owners {
		if owner == len(whole) {
			whole = append(whole, r.traces[channel])
		} else {
			floats.Add(whole[owner], r.traces[channel])
		}
	}
	r.traces = whole
}

// scatter gives each rank the first rank's version of the traces that touch it, and their peak.
func (r *residual) scatter(group comm.Group, samples int) {
	peak := []float64{r.peak}
	group.Broadcast(peak)
	r.peak = peak[0]
	if rank := group.Rank(); rank != 0 {
		r.receive(group, 0, r.shares[rank], samples, replace)
		return
	}
	channels := make([][]float64, len(r.owners))
	for channel, owner := range r.owners {
		if channels[channel] = r.traces[owner]; channel > 0 && owner == r.owners[channel-1] {
			channels[channel] = slices.Clone(r.traces[owner]) // the adjoint overwrites each
		}
	}
	r.traces = channels
	for rank := 1; rank < group.Size(); rank++ {
		r.send(group, rank, r.shares[rank], samples)
	}
}

func allNumbers(count int) []float64 {
	numbers := make([]float64, count)
	for k := range numbers {
		numbers[k] = float64(k)
	}
	return numbers
}

// sendShot passes a whole shot to a rank that calls receiveShot.
func sendShot(g comm.Group, to int, r *residual) {
	flag := []float64{0}
	if r.unstable {
		flag[0] = 1
	}
	g.Send(to, flag)
	r.send(g, to, allNumbers(len(r.traces)), len(r.traces[0]))
}

func receiveShot(g comm.Group, from, count, samples int) *residual {
	flag := []float64{0}
	g.Receive(from, flag)
	r := &residual{traces: newTraces(count, samples), unstable: flag[0] != 0}
	r.receive(g, from, allNumbers(count), samples, replace)
	return r
}
