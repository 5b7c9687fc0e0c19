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
	bytes  int  // in a vector
	double bool // the lanes are float64
}

var (
	avx2       = instructionSet{"AVX2", 32, false}
	avx2Double = instructionSet{"AVX2Double", 32, true}
	avx512     = instructionSet{"AVX512", 64, false}
)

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

// value is a vector in a register or in memory.
type value = operand.Op

func (g *generator) vector() reg.VecVirtual {
	if g.set == avx512 {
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

func (g *generator) store(v value, to operand.Mem) { g.VMOVUPS(g.load(v), to) }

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

// deeper returns v moved by one lane, with the first lane of next entering last.
func (g *generator) deeper(v, next value) value {
	v, r := g.load(v), g.vector()
	if g.set == avx512 {
		g.VALIGND(operand.U8(1), v, g.load(next), r)
		return r
	}
	g.VPERM2F128(operand.U8(0x21), next, v, r)
	g.VPALIGNR(g.laneBytes(), v, r, r)
	return r
}

// shallower returns v moved by one lane, with the last lane of previous entering first.
func (g *generator) shallower(previous, v value) value {
	v, r := g.load(v), g.vector()
	if g.set == avx512 {
		g.VALIGND(operand.U8(15), previous, v, r)
		return r
	}
	g.VPERM2F128(operand.U8(0x03), previous, v, r)
	g.VPALIGNR(16-g.laneBytes(), r, v, r)
	return r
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
	symbol, ok := g.constants[bits]
	if !ok {
		symbol = g.StaticGlobal(name)
		g.DataAttributes(attr.RODATA | attr.NOPTR)
		words := 4
		if g.set == avx512 {
			words = 1 // broadcast on loading, since the linker does not align to 64 bytes
		}
		for range words {
			g.AppendDatum(operand.U64(word))
		}
		if g.constants == nil {
			g.constants = map[uint64]operand.Mem{}
		}
		g.constants[bits] = symbol
	}
	if g.set == avx512 {
		r := g.vector()
		g.VBROADCASTSS(symbol, r)
		return r
	}
	return symbol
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
			a, b := g.commute(g.constant(math.Abs(t.coefficient)), t.value)
			if t.coefficient > 0 {
				g.arithmetic(g.VFMADD231PS, g.VFMADD231PD, a, b, sum)
			} else {
				g.arithmetic(g.VFNMADD231PS, g.VFNMADD231PD, a, b, sum)
			}
		}
		owned = true
	}
	return sum
}
