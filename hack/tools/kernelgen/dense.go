package main

import (
	"path/filepath"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// generateDense writes the kernels of internal/dense. Its file kernel.go specifies them.
func generateDense(dir string) error {
	c := build.NewContext()
	c.StaticGlobal("signs")
	c.DataAttributes(attr.RODATA | attr.NOPTR)
	for range 4 {
		c.AppendDatum(operand.F64(1))
		c.AppendDatum(operand.F64(-1))
	}
	for _, set := range []instructionSet{avx2, avx512} {
		g := &generator{Context: c, set: set}
		g.product("addReal", "float64", false)
		g.product("subtractComplex", "complex128", true)
	}
	return write(filepath.Join(dir, "gen_amd64"), "dense", c, printAMD64)
}

// product keeps a tile of six rows by two registers in twelve sums. A complex row takes two: for a's real and imaginary parts.
func (g *generator) product(name, element string, isComplex bool) {
	const rows, registers = 6, 2
	bytes := vectorBytes * 2 / g.halves()
	g.loop(name, "func(c, a, b *"+element+", cRow, aRow, aColumn, bRow, depth, width int)", func() {
		load := func(name string) reg.GPVirtual {
			r := g.GP64()
			g.Load(g.Param(name), r)
			return r
		}
		c, b, width := load("c"), load("b"), load("width")
		cRow, aRow, aColumn, bRow := load("cRow"), load("aRow"), load("aColumn"), load("bRow")
		g.Label("tile")
		var sums [rows][registers]reg.VecVirtual
		for row := range sums {
			for k := range sums[row] {
				sums[row][k] = g.vector()
				g.VXORPD(sums[row][k].AsX(), sums[row][k].AsX(), sums[row][k].AsX())
			}
		}
		a, inB := pointer{GPVirtual: load("a")}, g.GP64()
		g.MOVQ(b, inB)
		g.repeat(operand.NewParamAddr("depth", 56), func() {
			var ofB [registers]value
			for k := range ofB {
				ofB[k] = g.copy(operand.Mem{Base: inB, Disp: k * bytes})
			}
			ofA := g.tileRows(a, aRow, isComplex)
			for row := range sums {
				factor := g.vector()
				g.VBROADCASTSD(ofA(row), factor)
				for k, sum := range sums[row] {
					g.VFMADD231PD(factor, ofB[k], sum)
				}
			}
			g.ADDQ(aColumn, a.GPVirtual)
			g.ADDQ(bRow, inB)
		})
		ofC := g.tileRows(pointer{GPVirtual: c}, cRow, isComplex)
		for row := range sums {
			for k, sum := range sums[row] {
				to := ofC(row).Offset(k * bytes)
				switch {
				case !isComplex:
					g.VADDPD(to, sum, sum)
					g.VMOVUPD(sum, to)
				case row%2 == 0: // c − Re a·(Re b, Im b) + Im a·(Im b, −Re b)
					result, turned := g.copy(to), sums[row+1][k]
					g.VSUBPD(sum, result, result)
					g.VPERMILPD(operand.U8(0x55), turned, turned)
					g.VFMADD231PD(operand.NewDataAddr(operand.NewStaticSymbol("signs"), 0), turned, result)
					g.VMOVUPD(result, to)
				}
			}
		}
		g.ADDQ(operand.U32(registers*bytes), c)
		g.ADDQ(operand.U32(registers*bytes), b)
		g.SUBQ(operand.U32(registers*bytes), width)
		g.JG(operand.LabelRef("tile"))
	})
}

// tileRows addresses the first value of each of a tile's six rows.
func (g *generator) tileRows(first pointer, stride reg.GPVirtual, isComplex bool) func(row int) operand.Mem {
	if isComplex {
		at := g.line(first, stride, 3)
		return func(row int) operand.Mem { return at(row/2, 0).Offset(8 * (row % 2)) }
	}
	at := g.line(first, stride, 6)
	return func(row int) operand.Mem { return at(row, 0) }
}
