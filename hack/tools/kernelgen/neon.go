package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The NEON kernels are those of AVX2, translated once their registers are allocated. So they have the same layout and round alike.
// Yn becomes V2n and V2n+1, and the general registers keep their numbers.
const (
	spare                = 30 // and 31, for an operand from memory
	scratch, base, table = "R16", "R25", "R26"
)

// neonMacros are the instructions that Go's assembler lacks. Bit 22 is set for float64.
const neonMacros = `#define VECTOR(code, m, n, d) WORD $(code | %d<<22 | m<<16 | n<<5 | d)
#define V_FADD(m, n, d) VECTOR(0x4e20d400, m, n, d)
#define V_FSUB(m, n, d) VECTOR(0x4ea0d400, m, n, d)
#define V_FMUL(m, n, d) VECTOR(0x6e20dc00, m, n, d)
#define V_FMLA(m, n, d) VECTOR(0x4e20cc00, m, n, d)
#define V_FMLS(m, n, d) VECTOR(0x4ea0cc00, m, n, d)
`

var neonArithmetic = map[string]string{"VADD": "V_FADD", "VSUB": "V_FSUB", "VMUL": "V_FMUL", "VFMADD231": "V_FMLA", "VFNMADD231": "V_FMLS"}

type translator struct {
	bytes.Buffer
	constants []*ir.Global
	addresses []address // in registers, the latest used last
}

// address is a register that holds a sum, since a pair of vectors can only be loaded within 1 KiB of one.
type address struct {
	register string
	sum      operand.Mem
}

func translateToNEON(file *ir.File, double bool) []byte {
	t := &translator{}
	fmt.Fprintf(t, "// %s\n\n#include \"textflag.h\"\n\n"+neonMacros, config.GeneratedWarning(), map[bool]int{true: 1}[double])
	for _, section := range file.Sections {
		if constant, ok := section.(*ir.Global); ok {
			for _, at := range []int{0, 8} {
				fmt.Fprintf(t, "\nDATA constants<>+%d(SB)/8, %s", 16*len(t.constants)+at, constant.Data[0].Value.Asm())
			}
			t.constants = append(t.constants, constant)
		}
	}
	fmt.Fprintf(t, "\nGLOBL constants<>(SB), RODATA|NOPTR, $%d\n", 16*len(t.constants))
	for _, function := range file.Functions() {
		fmt.Fprintf(t, "\n// %s\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", function.Stub(), function.Name, function.ArgumentBytes())
		t.emit("MOVD memory_base+0(FP), %s", base)
		t.emit("MOVD $constants<>(SB), %s", table)
		t.addresses = nil
		for _, node := range function.Nodes {
			switch node := node.(type) {
			case ir.Label:
				t.addresses = nil
				fmt.Fprintf(t, "\n%s:\n", node)
			case *ir.Comment:
				t.emit("// %s", strings.Join(node.Lines, " "))
			case *ir.Instruction:
				if strings.HasPrefix(node.Opcode, "V") {
					t.vectorInstruction(node.Opcode, node.Operands)
				} else {
					t.generalInstruction(node.Opcode, node.Operands)
				}
			}
		}
	}
	return t.Bytes()
}

func (t *translator) emit(format string, args ...any) { fmt.Fprintf(t, "\t"+format+"\n", args...) }

func number(op operand.Op) int { return int(reg.ToPhysical(op.(reg.Register)).PhysicalIndex()) }

func general(op operand.Op) string {
	if operand.IsRegister(op) {
		return fmt.Sprint("R", number(op))
	}
	return op.Asm()
}

// reach returns an address whose offset lies from lowest to lowest + span.
func (t *translator) reach(m operand.Mem, lowest, span int) string {
	sum := m
	if sum.Disp = (m.Disp - lowest) &^ (span - 1); sum.Disp == 0 && m.Index == nil {
		return fmt.Sprintf("%d(%s)", m.Disp, general(m.Base))
	}
	k := slices.IndexFunc(t.addresses, func(a address) bool { return a.sum == sum })
	if k < 0 {
		free := slices.DeleteFunc([]string{"R17", "R19", "R20", "R21", "R22", "R23", "R24"}, func(name string) bool {
			return slices.ContainsFunc(t.addresses, func(a address) bool { return a.register == name })
		})
		if len(free) == 0 {
			free, t.addresses = []string{t.addresses[0].register}, t.addresses[1:]
		}
		t.addUp(sum, free[0])
		k, t.addresses = len(t.addresses), append(t.addresses, address{free[0], sum})
	}
	found := t.addresses[k]
	t.addresses = append(slices.Delete(t.addresses, k, k+1), found)
	return fmt.Sprintf("%d(%s)", m.Disp-sum.Disp, found.register)
}

func (t *translator) addUp(m operand.Mem, into string) {
	from := general(m.Base)
	if m.Index != nil {
		t.emit("ADD %s<<%d, %s, %s", general(m.Index), m.Scale/2, from, into)
		from = into
	}
	if m.Disp != 0 || from != into {
		t.emit("ADD $%d, %s, %s", m.Disp, from, into)
	}
}

func (t *translator) generalInstruction(opcode string, ops []operand.Op) {
	var from operand.Mem
	inMemory := len(ops) > 0 && operand.IsMem(ops[0])
	if inMemory {
		from = ops[0].(operand.Mem)
	}
	switch opcode {
	case "RET":
		t.emit("RET")
	case "SFENCE": // the stores are ordinary ones
	case "JMP", "JE", "JNZ":
		t.emit("%s %s", map[string]string{"JMP": "B", "JE": "BEQ", "JNZ": "BNE"}[opcode], ops[0].Asm())
	case "PREFETCHT1", "PREFETCHT2":
		t.emit("PRFM %s, %s", t.reach(from, 0, 1<<15), map[string]string{"PREFETCHT1": "PLDL2KEEP", "PREFETCHT2": "PSTL1KEEP"}[opcode])
	case "CMPQ":
		t.emit("MOVD %s, %s", t.reach(from, 0, 1<<15), scratch)
		t.emit("CMP %s, %s", ops[1].Asm(), scratch)
	case "TESTQ":
		t.emit("TST %s, %s", general(ops[0]), general(ops[1]))
	case "DECQ":
		t.emit("SUBS $1, %s", general(ops[0]))
	case "LEAQ":
		t.addUp(from, general(ops[1]))
	case "MOVQ", "ADDQ", "SUBQ", "SHLQ":
		source := general(ops[0])
		if from.Symbol.Name == "memory_base" {
			source = base
		} else if inMemory && from.Symbol.Name == "" {
			source = t.reach(from, 0, 1<<15)
		}
		t.emit("%s %s, %s", map[string]string{"MOVQ": "MOVD", "ADDQ": "ADD", "SUBQ": "SUB", "SHLQ": "LSL"}[opcode], source, general(ops[1]))
	default:
		panic("no NEON for " + opcode)
	}
	if len(ops) > 0 && operand.IsRegister(ops[len(ops)-1]) { // it may have changed
		changed := number(ops[len(ops)-1])
		t.addresses = slices.DeleteFunc(t.addresses, func(a address) bool {
			return number(a.sum.Base) == changed || a.sum.Index != nil && number(a.sum.Index) == changed
		})
	}
}

// pair returns the two registers that hold an operand. One in memory is loaded from the given register on.
func (t *translator) pair(op operand.Op, into int) [2]int {
	m, inMemory := op.(operand.Mem)
	switch {
	case !inMemory:
		return [2]int{2 * number(op), 2*number(op) + 1}
	case m.Symbol.Name != "":
		t.emit("FMOVQ %d(%s), F%d", 16*slices.IndexFunc(t.constants, func(c *ir.Global) bool { return c.Symbol == m.Symbol }), table, into)
		return [2]int{into, into}
	}
	t.emit("FLDPQ %s, (F%d, F%d)", t.reach(m, -1024, 2048), into, into+1)
	return [2]int{into, into + 1}
}

// move copies registers, in an order that overwrites neither before it is read.
func (t *translator) move(from, to [2]int) {
	order := [2]int{0, 1}
	if from[1] == to[0] {
		if order = [2]int{1, 0}; from[0] == to[1] {
			panic("the halves of a vector cannot be exchanged in place")
		}
	}
	for _, half := range order {
		if from[half] != to[half] {
			t.emit("VMOV V%d.B16, V%d.B16", from[half], to[half])
		}
	}
}

func (t *translator) vectorInstruction(opcode string, ops []operand.Op) {
	if opcode == "VZEROUPPER" {
		return
	}
	if to, stores := ops[len(ops)-1].(operand.Mem); stores {
		t.emit("FSTPQ (F%d, F%d), %s", 2*number(ops[0]), 2*number(ops[0])+1, t.reach(to, -1024, 2048))
		return
	}
	to := t.pair(ops[len(ops)-1], spare)
	both := func(macro string, m, n, d [2]int) {
		t.emit("%s(%d, %d, %d); %[1]s(%[5]d, %[6]d, %[7]d)", macro, m[0], n[0], d[0], m[1], n[1], d[1])
	}
	switch name := strings.TrimSuffix(strings.TrimSuffix(opcode, "PS"), "PD"); name {
	case "VMOVU":
		t.move(t.pair(ops[0], to[0]), to)
	case "VPERM2F128":
		second, first, choice := t.pair(ops[1], spare), t.pair(ops[2], spare), ops[0].(operand.U8)
		halves := slices.Concat(first[:], second[:])
		t.move([2]int{halves[choice&3], halves[choice>>4&3]}, to)
	case "VPALIGNR":
		low, high := t.pair(ops[1], spare), t.pair(ops[2], spare)
		for half := range to {
			t.emit("VEXT %s, V%d.B16, V%d.B16, V%d.B16", ops[0].Asm(), high[half], low[half], to[half])
		}
	case "VFMADD213": // NEON's sum takes the place of the addend
		sum := [2]int{spare, spare + 1}
		t.move(t.pair(ops[0], spare), sum)
		both("V_FMLA", t.pair(ops[1], spare), to, sum)
		t.move(sum, to)
	default:
		if neonArithmetic[name] == "" {
			panic("no NEON for " + opcode)
		}
		both(neonArithmetic[name], t.pair(ops[0], spare), t.pair(ops[1], spare), to)
	}
	if to[0] == spare {
		panic("Y15 must stay free for NEON")
	}
}
