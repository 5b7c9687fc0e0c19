package main

import (
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// loop emits a function that does the same arithmetic on each item of some slices, in AVX2 vectors of float64.
// The body is recorded first, and then given registers here, because avo cannot spill.
type loop struct {
	*build.Context
	steps   []step
	advance []func() // moves each slice's pointer to its next item
}

// variable is a vector that is computed once.
type variable struct {
	home  operand.Op // where memory holds it, if anywhere
	fetch func(...operand.Op)
}

// step is an instruction. Its operands are the inputs' registers and then the result's, if it has one.
type step struct {
	emit   func(...operand.Op)
	inputs []*variable
	result *variable
}

func (l *loop) compute(emit func(...operand.Op), inputs ...*variable) *variable {
	result := &variable{fetch: l.VMOVUPD}
	l.steps = append(l.steps, step{emit, inputs, result})
	return result
}

// scalars gives the float64 behind a pointer argument, one after the other, each in every lane.
func (l *loop) scalars(name string) func() *variable {
	next := operand.Mem{Base: l.Load(l.Param(name), l.GP64())}
	return func() *variable {
		n := &variable{next, l.VBROADCASTSD}
		next = next.Offset(8)
		return n
	}
}

// items gives the vectors in the current item of a slice argument. One must not be used after it has been stored to.
func (l *loop) items(name string, vectors int) []*variable {
	pointer := l.Load(l.Param(name).Base(), l.GP64())
	l.advance = append(l.advance, func() { l.ADDQ(operand.U32(vectors*vectorBytes), pointer) })
	variables := make([]*variable, vectors)
	for k := range variables {
		variables[k] = &variable{operand.Mem{Base: pointer, Disp: k * vectorBytes}, l.VMOVUPD}
	}
	return variables
}

func (l *loop) store(n, to *variable) {
	l.steps = append(l.steps, step{emit: func(from ...operand.Op) { l.VMOVUPD(from[0], to.home) }, inputs: []*variable{n}})
}

// finish emits the steps, to run once for each item of a slice, which must not be empty.
func (l *loop) finish(slice string) {
	left := l.Load(l.Param(slice).Len(), l.GP64())
	l.Label("item")
	l.allocate()
	for _, advance := range l.advance {
		advance()
	}
	l.DECQ(left)
	l.JNZ(operand.LabelRef("item"))
	l.VZEROUPPER()
	l.RET()
}

var vectorRegisters = [...]reg.VecPhysical{
	reg.Y0, reg.Y1, reg.Y2, reg.Y3, reg.Y4, reg.Y5, reg.Y6, reg.Y7, reg.Y8, reg.Y9, reg.Y10, reg.Y11, reg.Y12, reg.Y13, reg.Y14, reg.Y15,
}

// allocate emits the steps. When it needs a register, it takes the one whose variable is needed last (Belady 1966).
func (l *loop) allocate() {
	held := make([]*variable, len(vectorRegisters))
	nextUse := func(n *variable, from int) int {
		for from < len(l.steps) && !slices.Contains(l.steps[from].inputs, n) {
			from++
		}
		return from
	}
	take := func(n *variable, now int) operand.Op {
		best := 0
		for r := range held {
			if nextUse(held[r], now) > nextUse(held[best], now) {
				best = r
			}
		}
		if old := held[best]; nextUse(old, now) < len(l.steps) && old.home == nil {
			old.home = l.AllocLocal(vectorBytes)
			l.VMOVUPD(vectorRegisters[best], old.home)
		}
		held[best] = n
		return vectorRegisters[best]
	}
	for now, s := range l.steps {
		var operands []operand.Op
		for _, n := range s.inputs {
			if !slices.Contains(held, n) {
				n.fetch(n.home, take(n, now))
			}
			operands = append(operands, vectorRegisters[slices.Index(held, n)])
		}
		switch last := len(operands) - 1; {
		case s.result == nil:
		case nextUse(s.inputs[last], now+1) == len(l.steps): // which spares a fused multiply-add its copy
			held[slices.Index(held, s.inputs[last])] = s.result
			operands = append(operands, operands[last])
		default:
			operands = append(operands, take(s.result, now))
		}
		s.emit(operands...)
	}
}
