package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/terrafwi/terrafwi/solver/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/kernel/cell"
)

// highPass applies s/(s + rate) to a pair, one half after the other, and advances its memory.
type highPass struct {
	g             *generator
	step          pointer
	decay, memory operand.Mem
	change        value // of the memory per time step, known after half 0
}

func (f *highPass) apply(half int, in value) value {
	g := f.g
	if half == 0 {
		out := g.sub(in, f.memory)
		f.change = g.mul(out, f.decay)
		return out
	}
	out := g.sub(in, f.change)
	memory := g.accumulate(g.copy(f.memory), f.change, f.step.at(cell.Linear))
	g.store(g.accumulate(memory, g.mul(out, f.decay), f.step.at(cell.Quadratic)), f.memory)
	return out
}

// unstretcher divides pairs on a pencil by the PML's stretch along it. A nil one leaves them alone.
type unstretcher struct {
	g             *generator
	memory        records
	stretch, step pointer
	firstNode     int // the Stretch record of the pencil's first point
	filters       [gll.MaxOrder]highPass
}

func (g *generator) unstretcher(stretched bool, axis, firstNode int) *unstretcher {
	if !stretched {
		return nil
	}
	return &unstretcher{
		g: g, firstNode: firstNode, memory: g.records(axis, 3, "Memory", axis),
		stretch: g.pointer("Stretch", axis), step: g.pointer("Step"),
	}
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
		u.g.prefetchRecords(u.memory, 3)
	}
}

// apply filters one half of component i at the k-th point.
func (u *unstretcher) apply(k, i, half int, in value) value {
	if u == nil {
		return in
	}
	record := (u.firstNode + k) * cell.StretchSize
	if half == 0 {
		u.filters[k] = highPass{g: u.g, step: u.step, decay: u.stretch.at(record + cell.Decay), memory: u.memory.point(k, i)}
	}
	gain := [2]int{cell.Gain, cell.RateGain}[half]
	return u.g.mul(u.filters[k].apply(half, in), u.stretch.at(record+gain))
}
