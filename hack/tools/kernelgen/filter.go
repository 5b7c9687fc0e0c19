package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// filter gives the entries of a Filter record.
type filter func(entry int) value

// filter loads the record ahead of a loop, if there are registers to spare.
func (g *generator) filter(table pointer, record int) filter {
	read := func(entry int) value {
		if entry < cell.ByExcess {
			return table.at(record + entry)
		}
		return g.shared(table.at(record + entry))
	}
	if !g.set.paired || g.p > 2 {
		return read
	}
	var loaded [cell.FilterSize]value
	for _, entry := range []int{cell.Direct, cell.Through, cell.ByExcess, cell.ByRate} {
		loaded[entry] = g.load(read(entry))
	}
	return func(entry int) value { return loaded[entry] }
}

// highPass applies a filter to a pair, one register after the other, and advances its memory.
type highPass struct {
	g       *generator
	filter  filter
	memory  operand.Mem
	shifted bool  // half 0 of Direct may be other than zero
	excess  value // of half 0 over the memory
}

func (f *highPass) apply(half int, in value) value {
	g := f.g
	if half < g.halves()-1 {
		f.excess = g.sub(in, f.memory)
		out := g.mul(f.excess, f.filter(cell.Through))
		if f.shifted {
			g.accumulate(out, in, f.filter(cell.Direct))
		}
		return out
	}
	memory := g.load(g.shared(f.memory))
	if g.set.paired {
		f.excess = g.sub(g.join(in, 0, in, 0), memory)
	}
	g.accumulate(g.accumulate(memory, in, f.filter(cell.ByRate)), f.excess, f.filter(cell.ByExcess))
	g.storeLast(memory, f.memory)
	return g.accumulate(g.mul(in, f.filter(cell.Direct+half)), f.excess, f.filter(cell.Through+half))
}

// unstretcher divides pairs on a pencil by the PML's stretch along it. A nil one leaves them alone.
type unstretcher struct {
	g       *generator
	memory  records
	stretch pointer
	passes  []highPass // per point
}

// unstretcher takes the number of the Stretch record of the pencil's first point.
func (g *generator) unstretcher(stretched bool, axis, firstNode int) *unstretcher {
	if !stretched {
		return nil
	}
	u := &unstretcher{g: g, memory: g.records(axis, 3, "Memory", axis), stretch: g.pointer("Stretch", axis)}
	for k := range g.p {
		u.passes = append(u.passes, highPass{g: g, shifted: true, filter: g.filter(u.stretch, (firstNode+k)*cell.StretchSize)})
	}
	return u
}

// forDivergence turns from the slopes' memory to that of the divergence.
func (u *unstretcher) forDivergence() *unstretcher {
	if u != nil {
		u.g.ADDQ(u.g.distance("MemoryGap"), u.memory.GPVirtual)
	}
	return u
}

// moving adds the unstretcher's own moving pointer to a list.
func (u *unstretcher) moving(pointers ...pointer) []pointer {
	if u == nil {
		return pointers
	}
	return append(pointers, u.memory.pointer)
}

// prefetch is called once for each pencil.
func (u *unstretcher) prefetch() {
	if u != nil {
		u.g.prefetchRecords(u.memory, 3, cell.ChunksAhead(u.g.p), toWrite)
	}
}

// apply filters one register of component i at the k-th point.
func (u *unstretcher) apply(k, i, half int, in value) value {
	if u == nil {
		return in
	}
	u.passes[k].memory = u.memory.point(k, i)
	return u.passes[k].apply(half, in)
}
