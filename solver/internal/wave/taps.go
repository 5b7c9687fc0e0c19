package wave

import (
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// taps is the part of a list of channels that lies on a block's nodes, within the rank's reach.
type taps struct {
	channels []int    // the number in the list of each that touches the block
	rows     [][]tap  // per row of cells
	prepared []moment // per row: what its kicks are for
	traces   [][]float64
}

type moment struct {
	job  *job
	step int
}

type tap struct {
	offset, channel int     // of the displacement within a field, in values; into taps.channels
	weight          float64 // for reading
	push            float64 // weight·Δt²/mass, for loading
	kicks           [2]kick // in the row's time step
}

func (b *block[T]) bind(channels []mesh.Channel, density []float64) taps {
	t := taps{rows: make([][]tap, b.cells[1]), prepared: make([]moment, b.cells[1])}
	h, dt := b.mesh.ElementSize, b.scheme.TimeStep
	for number, channel := range channels {
		for _, at := range channel {
			x, y := at.X-b.boxNode(cell.X, 0), at.Y-b.boxNode(cell.Y, 0)
			if x < 0 || y < b.reach[0]*b.p || x >= b.cells[0]*b.p || y >= b.reach[1]*b.p {
				continue
			}
			if n := len(t.channels); n == 0 || t.channels[n-1] != number {
				t.channels = append(t.channels, number)
			}
			mass := b.column(density, x, y)[at.Z] * h * h * h * b.weight(cell.X, x) * b.weight(cell.Y, y) * b.weight(cell.Z, at.Z)
			t.rows[y/b.p] = append(t.rows[y/b.p], tap{
				offset:  b.columnOffset(x, y) + b.offsetInColumn(at.Z, at.Component),
				channel: len(t.channels) - 1, weight: at.Weight, push: at.Weight * dt * dt / mass,
			})
		}
	}
	return t
}

// A displacement's offset in a field is the sum of these two, in values.
func (s *shape) columnOffset(x, y int) int { return (y*s.strideY + x*s.strideX) * s.lanes }

func (s *shape) offsetInColumn(z, component int) int {
	element := z / s.p
	return (element/s.lanes*cell.TileSize(s.p)+cell.Tile(s.p, 0, component, z%s.p))*s.lanes + element%s.lanes
}

// readDisplacement fills in the block's part of Solver.Displacement.
func (b *block[T]) readDisplacement(low, high [3]int, unit float64, into []float32) {
	var offsets []int
	for z := low[cell.Z]; z <= high[cell.Z]; z++ {
		offsets = append(offsets, b.offsetInColumn(z, cell.X), b.offsetInColumn(z, cell.Y), b.offsetInColumn(z, cell.Z))
	}
	firstX, firstY := b.boxNode(cell.X, 0), b.boxNode(cell.Y, 0)
	for y := max(low[cell.Y], firstY); y <= min(high[cell.Y], firstY+b.cells[1]*b.p-1); y++ {
		for x := max(low[cell.X], firstX); x <= min(high[cell.X], firstX+b.cells[0]*b.p-1); x++ {
			from := b.memory[b.field(mainField)*b.lanes+b.columnOffset(x-firstX, y-firstY):]
			to := into[((y-low[cell.Y])*(high[cell.X]-low[cell.X]+1)+x-low[cell.X])*len(offsets):]
			for k, offset := range offsets {
				to[k] = float32(unit * float64(from[offset]))
			}
		}
	}
}

// prepare works out the kicks on a row for a time step. A step's second sweep finds them ready, unless its first was another rank's.
func (t *taps) prepare(row int, j *job, step int) {
	taps := t.rows[row]
	if len(taps) == 0 || t.prepared[row] == (moment{j, step}) {
		return
	}
	t.prepared[row] = moment{j, step}
	for k := range taps {
		if k > 0 && taps[k].channel == taps[k-1].channel {
			taps[k].kicks = taps[k-1].kicks
		} else {
			taps[k].kicks = j.force(t.channels[taps[k].channel], step).kicks()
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

// sample adds each receiver's sum over a row to its trace. One within an element has two rows at most,
// so its trace has the same bits whichever ranks sweep them.
func (b *block[T]) sample(row, field, sample int, unit float64) {
	u, taps, sum := b.memory[field*b.lanes:], b.receivers.rows[row], 0.0
	for k, tap := range taps {
		sum += tap.weight * float64(u[tap.offset])
		if k+1 == len(taps) || taps[k+1].channel != tap.channel {
			b.receivers.traces[tap.channel][sample] += float64(unit * sum) // the conversion forbids a fused multiply-add
			sum = 0
		}
	}
}
