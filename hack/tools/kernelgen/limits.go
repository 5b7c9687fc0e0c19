package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// limits generates the loops with which the benchmark finds the machine's limits.
func limits() *build.Context {
	c := build.NewContext()
	for _, set := range []instructionSet{avx2, avx512} {
		g := &generator{Context: c, set: set}
		g.loop("multiplyAdd", "func(twelves int)", func() {
			// Twelve independent sums hide the latency. Zeros keep them from overflowing.
			zero, sums := g.vector(), make([]value, 12)
			g.VXORPS(zero.AsX(), zero.AsX(), zero.AsX())
			for k := range sums {
				sums[k] = g.copy(zero)
			}
			g.repeat(operand.NewParamAddr("twelves", 0), func() {
				for _, sum := range sums {
					g.accumulate(sum, zero, zero)
				}
			})
		})
		g.loop("triad", "func(a, b, c *float32, vectors int)", func() {
			var arrays [3]pointer
			for k, name := range []string{"a", "b", "c"} {
				arrays[k] = pointer{GPVirtual: g.GP64()}
				g.Load(g.Param(name), arrays[k].GPVirtual)
			}
			scale := g.copy(arrays[2].at(0))
			g.repeat(operand.NewParamAddr("vectors", 24), func() {
				g.store(g.accumulate(g.copy(arrays[1].at(0)), scale, arrays[2].at(0)), arrays[0].at(0))
				for _, array := range arrays {
					g.move(array, 2/g.halves())
				}
			})
		})
	}
	return c
}

func (g *generator) loop(name, signature string, body func()) {
	g.Function(name + g.set.name)
	g.Attributes(attr.NOSPLIT)
	g.SignatureExpr(signature)
	body()
	g.VZEROUPPER()
	g.RET()
}
