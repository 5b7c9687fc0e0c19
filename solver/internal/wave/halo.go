package wave

import (
	"context"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// Blocks form a pipeline. Carries go to the later neighbour in x or y, for use in the same sweep, and that
// neighbour's first p + 1 nodes come back for use in the next. Each message is sent as soon as its rows are
// done and awaited only when a row needs it, so exchange overlaps computation and nothing is computed twice.
// Every link has one the other way that acknowledges it, so one buffer is enough.

// region is equally spaced runs of vectors in a block's memory.
type region struct {
	start, length int // of the first run
	count, stride int
	content       content
}

// content is the array that a region lies in, and that its start counts from.
type content int

const (
	haloNodes content = iota
	carriesAlongX
	carriesAlongY
)

type incoming struct {
	region
	comm.Inbox
}

type outgoing struct {
	region
	comm.Outbox
}

// link is a message that passes between two blocks in every sweep.
type link struct {
	from, to             partition.Block
	source, target       region
	readyAfter, neededBy int // rows of the sender and of the receiver
}

// links lists the messages between a block and its later neighbours.
func links(decomposition partition.Decomposition, at partition.Block, layoutOf func(partition.Block) *layout) []link {
	var list []link
	own := layoutOf(at)
	p, rows := own.p, own.cells[1]
	nodes := func(l *layout, x, y, columns, lines int) region {
		return region{y*l.strideY + x*l.strideX, columns * l.strideX, lines, l.strideY, haloNodes}
	}
	endX, endY := own.cells[0]*p, rows*p

	if east := (partition.Block{at[0] + 1, at[1]}); decomposition.Contains(east) {
		other := layoutOf(east)
		for first := 0; first < rows; first += partition.RowsPerMessage {
			count := min(partition.RowsPerMessage, rows-first)
			pencils, stride := own.chunks*p*p, cell.CarryStride(cell.X)
			carry := region{first * pencils * stride, cell.CarryXStart + cell.CarrySize, count * pencils, stride, carriesAlongX}
			last := first + count - 1
			list = append(list,
				link{at, east, carry, carry, last, first},
				link{east, at, nodes(other, 0, first*p, p+1, count*p), nodes(own, endX, first*p, p+1, count*p), last, max(first-2, 0)})
		}
	}
	if north := (partition.Block{at[0], at[1] + 1}); decomposition.Contains(north) {
		other := layoutOf(north)
		carry := region{length: own.rowCarrySize(), count: 1, content: carriesAlongY}
		list = append(list,
			link{at, north, carry, carry, rows - 1, 0},
			link{north, at, nodes(other, 0, 0, endX, p+1), nodes(own, 0, endY, endX, p+1), 1, rows - 2})
	}
	if corner := (partition.Block{at[0] + 1, at[1] + 1}); decomposition.Contains(corner) {
		list = append(list, link{corner, at, nodes(layoutOf(corner), 0, 0, p+1, p+1), nodes(own, endX, endY, p+1, p+1), 1, rows - 2})
	}
	return list
}

// layouts returns a function that gives any block's layout, whichever rank holds it.
func layouts(s Scheme, decomposition partition.Decomposition, tape tape.Tape) func(partition.Block) *layout {
	known := map[partition.Block]*layout{}
	return func(at partition.Block) *layout {
		if known[at] == nil {
			first, cells := decomposition.Extent(at)
			known[at] = new(newLayout(newShape(s, first, cells), tape, decomposition.Workers()))
		}
		return known[at]
	}
}

// connect opens the links of a rank's blocks.
func connect[T kernel.Float](c Config, blocks []*block[T]) {
	layoutOf := layouts(c.Scheme, c.Decomposition, c.Tape)
	// Both ends of a link meet it at the same place in this order, so counting gives them the same tag.
	tags := map[[2]int]int{}
	rank, own := c.Group.Rank(), c.Decomposition.Blocks(c.Group.Rank())
	for y := max(own[0][1]-1, 0); y <= own[len(own)-1][1]; y++ {
		for x := max(own[0][0]-1, 0); x <= own[len(own)-1][0]; x++ {
			for _, l := range links(c.Decomposition, partition.Block{x, y}, layoutOf) {
				sender, from := c.Decomposition.Owner(l.from)
				receiver, to := c.Decomposition.Owner(l.to)
				size, pair := l.source.length*l.source.count*int(c.vectorBytes()), [2]int{sender, receiver}
				var out comm.Outbox
				var in comm.Inbox
				switch {
				case sender == rank && receiver == rank:
					out, in = comm.NewLocalLink(size)
				case sender == rank:
					out = c.Group.Outbox(receiver, tags[pair], size)
				case receiver == rank:
					in = c.Group.Inbox(sender, tags[pair], size)
				}
				tags[pair]++
				if out != nil {
					blocks[from].outgoing[l.readyAfter] = append(blocks[from].outgoing[l.readyAfter], outgoing{l.source, out})
				}
				if in != nil {
					blocks[to].incoming[l.neededBy] = append(blocks[to].incoming[l.neededBy], incoming{l.target, in})
				}
			}
		}
	}
}

// runs visits a region's memory beside the matching part of its message.
func (w *worker[T]) runs(r region, j *job, sweep int, message []byte, visit func(memory, message []byte)) {
	r.start += [...]int{haloNodes: w.field(j.field), carriesAlongX: w.carriesX, carriesAlongY: w.rowCarries(w.number, sweep)}[r.content]
	for k := range r.count {
		memory := bytesOf(w.vectors(r.start+k*r.stride, r.length))
		visit(memory, message[k*len(memory):])
	}
}

// awaits reports whether a sweep takes in a message. A job starts with its halo in place,
// and ends with the nodes for the sweep after its last.
func (j *job) awaits(c content, sweep int) bool {
	if c == haloNodes {
		return sweep > 2*j.from
	}
	return sweep < 2*j.to
}

// arrived reports whether receive would return at once.
func (b *block[T]) arrived(j *job, sweep, row int) bool {
	for _, in := range b.incoming[row] {
		if j.awaits(in.content, sweep) && !in.Arrived() {
			return false
		}
	}
	return true
}

// receive takes in the carries and the nodes that a row needs.
func (w *worker[T]) receive(ctx context.Context, j *job, sweep, row int) error {
	for _, in := range w.incoming[row] {
		if !j.awaits(in.content, sweep) {
			continue
		}
		err := in.Receive(ctx, func(message []byte) {
			w.runs(in.region, j, sweep, message, func(memory, message []byte) { copy(memory, message) })
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// finish, once done by all the block's workers, brings the halo up to date after a job's last sweep.
func (w *worker[T]) finish(ctx context.Context, j *job) error {
	for row := w.home[0]; row < w.home[1]; row++ {
		if err := w.receive(ctx, j, 2*j.to, row); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker[T]) send(j *job, sweep, row int) {
	for _, out := range w.outgoing[row] {
		w.runs(out.region, j, sweep, out.Buffer(), func(memory, message []byte) { copy(message, memory) })
		out.Send()
	}
}

func (b *block[T]) closeLinks() {
	for row := range b.cells[1] {
		for _, in := range b.incoming[row] {
			in.Close()
		}
		for _, out := range b.outgoing[row] {
			out.Close()
		}
	}
}
