package wave

import "github.com/terrafwi/terrafwi/solver/internal/kernel/cell"

// taps is the part of a list of channels that lies on a block's nodes.
type taps struct {
	channels []int   // the number in the list of each that touches the block
	rows     [][]tap // per row of cells
	traces   [][]float64
}

type tap struct {
	offset, channel int     // of the displacement within a field, in values; into taps.channels
	weight          float64 // for reading
	push            float64 // weight·Δt²/mass, for loading
	kicks           [2]kick // in the row's time step
}

func (b *block[T]) bind(channels []Channel, density []float64) taps {
	t := taps{rows: make([][]tap, b.cells[1])}
	h, dt := b.mesh.ElementSize, b.scheme.TimeStep
	for number, channel := range channels {
		for _, at := range channel {
			x, y := at.X-b.boxNode(cell.X, 0), at.Y-b.boxNode(cell.Y, 0)
			if x < 0 || y < 0 || x >= b.cells[0]*b.p || y >= b.cells[1]*b.p {
				continue
			}
			if n := len(t.channels); n == 0 || t.channels[n-1] != number {
				t.channels = append(t.channels, number)
			}
			mass := b.column(density, x, y)[0] * h * h * h * b.weight(cell.X, x) * b.weight(cell.Y, y) * b.weight(cell.Z, 0)
			t.rows[y/b.p] = append(t.rows[y/b.p], tap{
				offset:  (y*b.strideY + x*b.strideX + cell.Tile(b.p, 0, at.Component, 0)) * b.lanes,
				channel: len(t.channels) - 1, weight: at.Weight, push: at.Weight * dt * dt / mass,
			})
		}
	}
	return t
}

// prepare works out the kicks on a row for a time step.
func (t *taps) prepare(row int, force func(channel, step int) forcing, step int) {
	taps := t.rows[row]
	for k := range taps {
		if k > 0 && taps[k].channel == taps[k-1].channel {
			taps[k].kicks = taps[k-1].kicks
		} else {
			taps[k].kicks = force(t.channels[taps[k].channel], step).kicks()
		}
	}
}

// inject adds the forces on a row's nodes after a sweep. The box's nodes are not stretched, so nothing else changes.
func (b *block[T]) inject(t *taps, row, field, half int) {
	u, v := b.memory[field*b.lanes:], b.memory[(field+cell.Tile(b.p, 1, 0, 0))*b.lanes:]
	for _, tap := range t.rows[row] {
		kick := tap.kicks[half]
		u[tap.offset] += T(tap.push * kick.displacement)
		v[tap.offset] += T(tap.push * kick.velocity)
	}
}

// startTraces gives each channel a trace of zeros.
func (t *taps) startTraces(samples int) {
	all := make([]float64, len(t.channels)*samples)
	t.traces = make([][]float64, len(t.channels))
	for k := range t.traces {
		t.traces[k] = all[k*samples : (k+1)*samples : (k+1)*samples]
	}
}

func (b *block[T]) sample(row, field, sample int) {
	u := b.memory[field*b.lanes:]
	for _, tap := range b.receivers.rows[row] {
		b.receivers.traces[tap.channel][sample] += tap.weight * float64(u[tap.offset])
	}
}
