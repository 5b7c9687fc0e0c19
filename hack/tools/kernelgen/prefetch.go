package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/terrafwi/terrafwi/solver/internal/kernel/cell"
)

// A cell reads too many short runs for the processor to foresee. So each loop over pencils fetches
// a little of what a later cell needs, which spreads the misses evenly over the arithmetic.

const cacheLine = 64

// chunksAhead is how far ahead data are fetched. More measured slower: it crowds the first-level cache.
const chunksAhead = 2

// runAhead is the same, in vectors, for loops that do little but read memory.
const runAhead = 96

// prefetch fetches so many vectors from an address on.
func (g *generator) prefetch(from operand.Mem, vectors int) {
	for offset := 0; offset < vectors*vectorBytes; offset += cacheLine {
		g.PREFETCHT1(from.Offset(offset))
	}
}

// prefetchRecords fetches a later chunk's counterpart of the pencil's records, which have the given size.
func (g *generator) prefetchRecords(r records, size, chunks int) {
	ahead := chunks * g.p * g.p * g.p * size
	if r.along == size {
		g.prefetch(r.at(ahead), g.p*size)
		return
	}
	for k := range g.p {
		g.prefetch(r.point(k, ahead), size)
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
		for _, p := range pointers {
			g.prefetch(p.at(0), share)
		}
	}
}
