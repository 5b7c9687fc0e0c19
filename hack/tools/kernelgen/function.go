package main

import (
	"fmt"
	"go/token"
	"go/types"
	"math/bits"
	"reflect"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// generator emits the kernels for one instruction set and order p.
type generator struct {
	*build.Context
	set     instructionSet
	p       int
	basis   gll.Basis
	symbols map[string]operand.Mem

	// Of the function being emitted:
	argsType reflect.Type
	args     reg.Register
	pinned   map[float64]value
	shifts   map[int]value
	labels   int
}

// function emits func(memory []T, args *A), where T is the lanes' type and A that of args.
func (g *generator) function(name string, args any, body func()) {
	g.Function(fmt.Sprintf("%sOrder%d%s", name, g.p, g.set.name))
	g.Attributes(attr.NOSPLIT)
	g.argsType, g.pinned, g.labels = reflect.TypeOf(args), map[float64]value{}, 0

	typeName := types.NewTypeName(token.NoPos, types.NewPackage("cell", "cell"), g.argsType.Name(), nil)
	lane := types.Typ[types.Float32]
	if g.set.double {
		lane = types.Typ[types.Float64]
	}
	parameters := types.NewTuple(
		types.NewParam(token.NoPos, nil, "memory", types.NewSlice(lane)),
		types.NewParam(token.NoPos, nil, "args", types.NewPointer(types.NewNamed(typeName, types.NewStruct(nil, nil), nil))))
	g.Signature(gotypes.NewSignature(nil, types.NewSignatureType(nil, nil, nil, parameters, nil, false)))

	g.args = g.Load(g.Param("args"), g.GP64())
	body()
	g.VZEROUPPER()
	g.RET()
}

// field is an int in the arguments, or an element of an array of them.
func (g *generator) field(name string, index ...int) operand.Mem {
	f, ok := g.argsType.FieldByName(name)
	if !ok {
		panic("no field " + name + " in " + g.argsType.String())
	}
	offset := int(f.Offset)
	for _, i := range index {
		offset += 8 * i
	}
	return operand.Mem{Base: g.args, Disp: offset}
}

// distance converts a field from vectors to bytes.
func (g *generator) distance(name string, index ...int) reg.GPVirtual {
	r := g.GP64()
	g.MOVQ(g.field(name, index...), r)
	g.SHLQ(operand.U8(bits.TrailingZeros(vectorBytes)), r)
	return r
}

// pointer is an address in a register. It moves by inner from one pencil to the next,
// and by outer from one group of p pencils to the next.
type pointer struct {
	reg.GPVirtual
	inner, outer stride
}

// stride is a number of vectors, the bytes in a register, or (to spare a register) the vectors in a field.
type stride struct {
	vectors int
	bytes   reg.GPVirtual
	field   string
}

// at is the vector so many places beyond the pointer.
func (p pointer) at(vectors int) operand.Mem {
	return operand.Mem{Base: p.GPVirtual, Disp: vectors * vectorBytes}
}

// pointer is the address of the offset in a field.
func (g *generator) pointer(name string, index ...int) pointer {
	r := g.distance(name, index...)
	g.ADDQ(operand.NewParamAddr("memory_base", 0), r)
	return pointer{GPVirtual: r}
}

// indexSteps gives the change in a point's index along a pencil, to the next pencil, and to the next group.
func (g *generator) indexSteps(axis int) (along, inner, outer int) {
	x, y, z := cell.Index(g.p, 1, 0, 0), cell.Index(g.p, 0, 1, 0), cell.Index(g.p, 0, 0, 1)
	switch axis {
	case cell.X:
		return x, z, y
	case cell.Y:
		return y, z, x
	}
	return z, y, x
}

// records points to one record of the given size per point, and follows the pencils along an axis.
type records struct {
	pointer
	along int
}

func (g *generator) records(axis, size int, name string, index ...int) records {
	along, inner, outer := g.indexSteps(axis)
	p := g.pointer(name, index...)
	p.inner.vectors, p.outer.vectors = inner*size, outer*size
	return records{p, along * size}
}

// point is an entry of the record of the pencil's k-th point.
func (r records) point(k, entry int) operand.Mem { return r.at(k*r.along + entry) }

// line addresses equally spaced tiles. An address can add the stride once or twice, so every third tile needs a register.
func (g *generator) line(first pointer, stride reg.GPVirtual, tiles int) func(k, offset int) operand.Mem {
	bases := []reg.Register{first.GPVirtual}
	at := func(k, offset int) operand.Mem {
		address := operand.Mem{Base: bases[k/3], Disp: offset * vectorBytes}
		if k%3 != 0 {
			address = address.Idx(stride, uint8(k%3))
		}
		return address
	}
	for k := 3; k < tiles; k += 3 {
		base := g.GP64()
		g.LEAQ(at(k-1, 0), base)
		g.ADDQ(stride, base)
		bases = append(bases, base)
	}
	return at
}

// carry points to the carries along an axis.
func (g *generator) carry(axis int) pointer {
	p := g.pointer("Carry", axis)
	p.inner.vectors, p.outer.vectors = cell.CarryStride(axis), g.p*cell.CarryStride(axis)
	return p
}

func (g *generator) move(p pointer, vectors int) {
	if vectors != 0 {
		g.ADDQ(operand.I32(vectors*vectorBytes), p.GPVirtual)
	}
}

func (g *generator) label(name string) string {
	g.labels++
	return fmt.Sprintf("%s%d", name, g.labels)
}

// pencils runs body for each of a cell's p² pencils, moving the pointers along.
// If not nil, regroup runs after the pointers have moved to a new group.
func (g *generator) pencils(pointers []pointer, body, regroup func()) {
	left, top := g.GP64(), g.label("pencil")
	g.MOVQ(operand.U32(g.p*g.p), left)
	g.Label(top)
	body()
	for _, p := range pointers {
		g.move(p, p.inner.vectors)
		if p.inner.bytes != nil {
			g.ADDQ(p.inner.bytes, p.GPVirtual)
		}
	}
	g.DECQ(left)
	g.TESTQ(operand.U32(g.p-1), left) // p is a power of two
	g.JNZ(operand.LabelRef(top))
	for _, p := range pointers {
		g.move(p, p.outer.vectors-g.p*p.inner.vectors)
		if p.inner.bytes != nil {
			for range g.p {
				g.SUBQ(p.inner.bytes, p.GPVirtual)
			}
		}
		if p.outer.bytes != nil {
			g.ADDQ(p.outer.bytes, p.GPVirtual)
		}
		if p.outer.field != "" {
			g.ADDQ(g.distance(p.outer.field), p.GPVirtual)
		}
	}
	if regroup != nil {
		regroup()
	}
	g.TESTQ(left, left)
	g.JNZ(operand.LabelRef(top))
}

// repeat runs body as many times as the field says, which must be at least once.
func (g *generator) repeat(count operand.Op, body func()) {
	left, top := g.GP64(), g.label("repeat")
	g.MOVQ(count, left)
	g.Label(top)
	body()
	g.DECQ(left)
	g.JNZ(operand.LabelRef(top))
}

// either emits body twice, and runs the one that matches whether the field is non-zero.
func (g *generator) either(field operand.Mem, body func(set bool)) {
	unset, done := g.label("unset"), g.label("done")
	g.CMPQ(field, operand.U8(0))
	g.JE(operand.LabelRef(unset))
	body(true)
	g.JMP(operand.LabelRef(done))
	g.Label(unset)
	body(false)
	g.Label(done)
}
