package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type instructionSet struct {
	name   string
	double bool // the lanes are float64
	paired bool // a register holds both halves of a pair
	arm    bool // the instructions are translated
}

const vectorBytes = 32

var (
	avx2       = instructionSet{name: "AVX2"}
	avx2Double = instructionSet{name: "AVX2Double", double: true}
	avx512     = instructionSet{name: "AVX512", paired: true}
	neon       = instructionSet{name: "NEON", arm: true}
	neonDouble = instructionSet{name: "NEONDouble", double: true, arm: true}
)

// halves is the number of registers that a pair takes.
func (g *generator) halves() int {
	if g.set.paired {
		return 1
	}
	return 2
}

// arithmetic emits whichever of two instructions suits the precision.
func (g *generator) arithmetic(single, double func(...operand.Op), operands ...operand.Op) {
	if g.set.double {
		double(operands...)
	} else {
		single(operands...)
	}
}

// laneBytes is the size of one value.
func (g *generator) laneBytes() operand.U8 {
	if g.set.double {
		return 8
	}
	return 4
}

// value is a vector, or a pair if the set is paired, in a register or in memory.
type value = operand.Op

func (g *generator) vector() reg.VecVirtual {
	if g.set.paired {
		return g.ZMM()
	}
	return g.YMM()
}

// copy returns v in a new register.
func (g *generator) copy(v value) value {
	r := g.vector()
	g.VMOVUPS(v, r)
	return r
}

// load returns v in a register, which must not be changed.
func (g *generator) load(v value) value {
	if operand.IsMem(v) {
		return g.copy(v)
	}
	return v
}

// shared returns a single vector, for use with either half of a pair.
func (g *generator) shared(v operand.Mem) value {
	if !g.set.paired {
		return v
	}
	r := g.vector()
	g.VBROADCASTF64X4(v, r)
	return r
}

// join returns the pair of one half of first and one half of second. The set must be paired.
func (g *generator) join(first value, firstHalf int, second value, secondHalf int) value {
	const lower, upper = 0b0100, 0b1110 // two of a register's four quarters
	quarters, r := [2]operand.U8{lower, upper}, g.vector()
	g.VSHUFF64X2(quarters[firstHalf]|quarters[secondHalf]<<4, second, g.load(first), r)
	return r
}

func (g *generator) store(v value, to operand.Mem) { g.VMOVUPS(g.load(v), to) }

// storeLast stores a single vector: half 1, if the register holds a pair.
func (g *generator) storeLast(v value, to operand.Mem) {
	if g.set.paired {
		g.VEXTRACTF64X4(operand.U8(1), v, to)
	} else {
		g.store(v, to)
	}
}

// commute orders two operands so that the second is in a register.
func (g *generator) commute(a, b value) (value, value) {
	if operand.IsMem(b) {
		return b, g.load(a)
	}
	return a, b
}

func (g *generator) add(a, b value) value {
	a, b = g.commute(a, b)
	r := g.vector()
	g.arithmetic(g.VADDPS, g.VADDPD, a, b, r)
	return r
}

func (g *generator) sub(a, b value) value {
	r := g.vector()
	g.arithmetic(g.VSUBPS, g.VSUBPD, b, g.load(a), r)
	return r
}

func (g *generator) mul(a, b value) value {
	a, b = g.commute(a, b)
	r := g.vector()
	g.arithmetic(g.VMULPS, g.VMULPD, a, b, r)
	return r
}

// accumulate adds a·b to the register sum.
func (g *generator) accumulate(sum, a, b value) value {
	a, b = g.commute(a, b)
	g.arithmetic(g.VFMADD231PS, g.VFMADD231PD, a, b, sum)
	return sum
}

// deduct subtracts a·b from the register sum.
func (g *generator) deduct(sum, a, b value) value {
	a, b = g.commute(a, b)
	g.arithmetic(g.VFNMADD231PS, g.VFNMADD231PD, a, b, sum)
	return sum
}

// deeper returns v moved by one lane, with the first lane of next entering last.
func (g *generator) deeper(v, next value) value {
	if g.set.paired {
		return g.shift(v, next, +1)
	}
	v, r := g.load(v), g.vector()
	g.VPERM2F128(operand.U8(0x21), next, v, r)
	g.VPALIGNR(g.laneBytes(), v, r, r)
	return r
}

// shallower returns v moved by one lane, with the last lane of previous entering first.
func (g *generator) shallower(previous, v value) value {
	if g.set.paired {
		return g.shift(v, previous, -1)
	}
	v, r := g.load(v), g.vector()
	g.VPERM2F128(operand.U8(0x03), previous, v, r)
	g.VPALIGNR(16-g.laneBytes(), r, v, r)
	return r
}

// shift moves both halves of a pair by one lane, filling up from another pair. It needs pinShifts.
func (g *generator) shift(v, entering value, by int) value {
	r := g.copy(v)
	g.VPERMT2PS(entering, g.shifts[by], r)
	return r
}

// pinShifts loads the lane numbers that shift needs. Numbers from 16 on pick from the second operand.
func (g *generator) pinShifts() {
	const lanes = 8
	if !g.set.paired {
		return
	}
	g.shifts = map[int]value{}
	for _, by := range []int{+1, -1} {
		var words []uint64
		for n := range 2 * lanes {
			from := n/lanes*lanes + (n+by+lanes)%lanes
			if from != n+by {
				from += 2 * lanes
			}
			if n%2 == 0 {
				words = append(words, 0)
			}
			words[n/2] |= uint64(from) << (n % 2 * 32)
		}
		g.shifts[by] = g.copy(g.data(map[int]string{+1: "deeper", -1: "shallower"}[by], words))
	}
}

// data returns the address of read-only words, which it emits the first time.
func (g *generator) data(name string, words []uint64) operand.Mem {
	if _, ok := g.symbols[name]; !ok {
		g.symbols[name] = g.StaticGlobal(name)
		g.DataAttributes(attr.RODATA | attr.NOPTR)
		for _, word := range words {
			g.AppendDatum(operand.U64(word))
		}
	}
	return g.symbols[name]
}

// constant returns c in every lane: in a register if it is pinned, or else in memory.
func (g *generator) constant(c float64) value {
	if r, ok := g.pinned[c]; ok {
		return r
	}
	bits := uint64(math.Float32bits(float32(c)))
	name, word := fmt.Sprintf("c%08x", bits), bits<<32|bits
	if g.set.double {
		bits = math.Float64bits(c)
		name, word = fmt.Sprintf("c%016x", bits), bits
	}
	if !g.set.paired {
		return g.data(name, slices.Repeat([]uint64{word}, vectorBytes/8))
	}
	r := g.vector() // broadcast on loading, since the linker does not align to 64 bytes
	g.VBROADCASTSS(g.data(name, []uint64{word}), r)
	return r
}

// pin keeps constants in registers for the rest of the function.
func (g *generator) pin(constants ...float64) {
	for _, c := range constants {
		g.pinned[c] = g.load(g.constant(c))
	}
}

type term struct {
	coefficient float64
	value       value
}

// terms pairs a matrix row, times a scale, with values.
func terms(scale float64, row []float64, values []value) []term {
	var list []term
	for k, c := range row {
		if c != 0 {
			list = append(list, term{scale * c, values[k]})
		}
	}
	return list
}

// combine returns the sum of two or more terms in a new register, with no multiplication by ±1.
func (g *generator) combine(list ...term) value {
	list = slices.Clone(list)
	rank := func(t term) int {
		switch {
		case t.coefficient == 1:
			return 0
		case t.coefficient == -1:
			return 2
		case t.coefficient > 0:
			return 1
		}
		return 3
	}
	slices.SortStableFunc(list, func(a, b term) int { return cmp.Compare(rank(a), rank(b)) })

	sum, owned := list[0].value, false
	if first := list[0].coefficient; first != 1 {
		sum, owned = g.mul(g.constant(first), sum), true
	}
	for _, t := range list[1:] {
		switch t.coefficient {
		case 1:
			sum = g.add(sum, t.value)
		case -1:
			sum = g.sub(sum, t.value)
		default:
			if !owned {
				sum = g.copy(sum)
			}
			if t.coefficient > 0 {
				g.accumulate(sum, g.constant(t.coefficient), t.value)
			} else {
				g.deduct(sum, g.constant(-t.coefficient), t.value)
			}
		}
		owned = true
	}
	return sum
}
