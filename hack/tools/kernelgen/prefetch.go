package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// A cell reads too many short runs for the processor to foresee. So each loop over pencils fetches
// a little of what a later cell needs, which spreads the misses evenly over the arithmetic.

const cacheLine = 64

// runAhead is how many vectors ahead a loop prefetches if it does little but read memory.
const runAhead = 96

// use says whether prefetched data will be written. If another core has them, a store that has yet to win them is very slow.
type use bool

const (
	toRead  use = false
	toWrite use = true
)

// prefetch fetches so many vectors from an address on.
func (g *generator) prefetch(from operand.Mem, vectors int, u use) {
	for offset := 0; offset < vectors*vectorBytes; offset += cacheLine {
		if u == toWrite {
			g.PREFETCHT2(from.Offset(offset)) // a stand-in: see encodePrefetchW
		} else {
			g.PREFETCHT1(from.Offset(offset))
		}
	}
}

// encodePrefetchW replaces each PREFETCHT2 by the bytes of a PREFETCHW, which Go's assembler lacks.
// Registers must have been allocated.
func encodePrefetchW(file *ir.File) {
	for _, function := range file.Functions() {
		for _, instruction := range function.Instructions() {
			if instruction.Opcode != "PREFETCHT2" {
				continue
			}
			address := instruction.Operands[0].(operand.Mem)
			base := uint32(reg.ToPhysical(address.Base).PhysicalIndex())
			// REX, the opcode 0F 0D /1, a base register and a 32-bit displacement.
			text := fmt.Sprintf("LONG $0x%08x; ", 0x880d0f40|base>>3|base&7<<24)
			if base&7 == 4 {
				text += "BYTE $0x24; " // R12 needs an index byte
			}
			instruction.Opcode = fmt.Sprintf("%sLONG $%d // PREFETCHW %s", text, address.Disp, address.Asm())
			instruction.Operands = nil
		}
	}
}

// prefetchRecords fetches a later chunk's counterpart of the pencil's records, which have the given size.
func (g *generator) prefetchRecords(r records, size, chunks int, u use) {
	ahead := chunks * g.p * g.p * g.p * size
	if r.along == size {
		g.prefetch(r.at(ahead), g.p*size, u)
		return
	}
	for k := range g.p {
		g.prefetch(r.point(k, ahead), size, u)
	}
}

// loops is the number of loops over pencils that share the prefetching of the wavefield: three in stress and two in advance.
const loops = 5

// stateAhead returns the pointers with which the n-th loop fetches its share of the lines, and what to do for each pencil.
func (g *generator) stateAhead(n int) (pointers []pointer, fetch func()) {
	share := cell.TileSize(g.p) / g.p
	for line := n; line <= 2*g.p; line += loops {
		p := g.pointer("Ahead")
		g.ADDQ(g.distance("AheadLines", line), p.GPVirtual)
		p.inner.vectors, p.outer.field = share, "StrideX"
		pointers = append(pointers, p)
	}
	return pointers, func() {
		for k, p := range pointers {
			g.prefetch(p.at(0), share, use(n+k*loops < g.p))
		}
	}
}
