package wave

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unsafe"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// Many processors lack AVX-512, so its kernels are also run from their text, by this emulator of the few
// instructions that they use. Unlike a processor, it checks every access against the bounds of the memory.
func TestAVX512_emulated(t *testing.T) {
	for seed, c := range []struct{ order, depth, pml int }{{2, 3, 2}, {2, 6, 2}, {2, 24, 2}, {4, 7, 1}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			s := roughSite(uint64(seed), c.order, [3]int{2 - seed/2, 1, c.depth}, c.pml, 12/c.order+3)
			if seed > 1 {
				s = s.stabilized()
			}
			if seed%2 == 1 {
				s = s.hilly(uint64(seed), 0.3)
				s.Attenuation = ConstantQ(15, 10, 60)
				s.TimeStep *= 0.8
			}
			// Loads at the surface take too long to reach the last lanes, so a second solve starts everywhere at once.
			start := func(solver Solver) (traces, gradient, field []float64) {
				traces, gradient = s.solve(t, solver)
				return traces, gradient, stirred(t, solver)
			}
			s.Double = true
			wantTraces, wantGradient, wantField := start(s.solver(t, oneBlock, wholeTape(s, 4)))
			s.Double, s.Path = false, kernel.AVX512
			onEmulator, err := newSolver(s.config(t, oneBlock, wholeTape(s, 4)), emulated(t, c.order))
			if err != nil {
				t.Fatal(err)
			}
			traces, gradient, field := start(onEmulator)
			checkClose(t, "traces", traces, wantTraces, 2e-6)
			checkClose(t, "gradient", gradient, wantGradient, 1e-5)
			checkClose(t, "field", field, wantField, 2e-6)
		})
	}
}

func stirred(t *testing.T, s Solver) []float64 {
	if double, ok := s.(*solver[float64]); ok {
		return stir(t, double)
	}
	return stir(t, s.(*solver[float32]))
}

// stir displaces every free node, takes three steps, and returns the displacements.
func stir[T kernel.Float](t *testing.T, s *solver[T]) (field []float64) {
	b := s.workers[0]
	b.reset(mainField)
	each := func(visit func(value *T, n int)) {
		b.eachPencil(0, b.cells[1], func(at pencil) {
			for n := 0; n < 3*b.mesh.AllElements(cell.Z)*b.p && b.outermost(at.x, at.y) < 0; n++ {
				e := n / 3 / b.p
				tile := b.field(mainField) + at.y*b.strideY + at.x*b.strideX + e/b.lanes*cell.TileSize(b.p)
				visit(&b.vector(tile + cell.Tile(b.p, 0, n%3, n/3%b.p))[e%b.lanes], n+31*at.x+57*at.y)
			}
		})
	}
	each(func(value *T, n int) { *value = T(n * n % 17) })
	j := s.loadJob(mainField, 0, 3, -1)
	j.force = func(_, _ int) forcing { return forcing{} }
	if err := s.run(t.Context(), j); err != nil {
		t.Fatal(err)
	}
	each(func(value *T, _ int) { field = append(field, float64(*value)) })
	return field
}

func emulated(t *testing.T, order int) kernel.Set[float32] {
	text, err := os.ReadFile(fmt.Sprintf("kernel/gen_order%d_avx512_amd64.s", order))
	if err != nil {
		t.Fatal(err)
	}
	function := func(name string) *emulator {
		return newEmulator(string(text), fmt.Sprintf("%sOrder%dAVX512", name, order))
	}
	set, err := kernel.New[float32](kernel.Go, order) // for the kernels that AVX-512 borrows
	if err != nil {
		t.Fatal(err)
	}
	set.Stress, set.Tilt = asKernel[cell.Args](function("stress")), asKernel[cell.Args](function("tilt"))
	set.Advance, set.Blend = asKernel[cell.Args](function("advance")), asKernel[cell.Blend](function("blend"))
	return set
}

func asKernel[A any](e *emulator) func([]float32, *A) {
	return func(memory []float32, args *A) {
		e.memory, e.args = memory, unsafe.Slice((*int)(unsafe.Pointer(args)), unsafe.Sizeof(*args)/8)
		for e.next = 0; e.next < len(e.program); {
			e.next++
			e.program[e.next-1]()
		}
	}
}

// emulator takes both the memory and the arguments to start at address 0: vectors are read from one, and integers from the other.
type emulator struct {
	program   []func()
	next      int
	zero      bool
	labels    map[string]int
	integers  map[string]*int
	vectors   map[string]*[16]float32
	constants map[string][]float32
	memory    []float32
	args      []int
}

var (
	dataLine = regexp.MustCompile(`(?m)^DATA (\w+<>)\+\d+\(SB\)/8, \$0x([0-9a-f]{8})([0-9a-f]{8})$`)
	address  = regexp.MustCompile(`^(-?\d*)\((\w+)\)(?:\((\w+)\*(\d)\))?$`)
)

func newEmulator(text, name string) *emulator {
	e := &emulator{labels: map[string]int{}, integers: map[string]*int{}, vectors: map[string]*[16]float32{}, constants: map[string][]float32{}}
	for _, match := range dataLine.FindAllStringSubmatch(text, -1) {
		for _, word := range []string{match[3], match[2]} {
			e.constants[match[1]+"+0(SB)"] = append(e.constants[match[1]+"+0(SB)"], math.Float32frombits(uint32(number("0x"+word))))
		}
	}
	_, body, _ := strings.Cut(text, "TEXT ·"+name+"(SB)")
	body, _, _ = strings.Cut(body, "\tRET\n")
	for _, line := range strings.Split(body, "\n")[1:] {
		switch words := strings.Fields(strings.ReplaceAll(line, ",", " ")); {
		case len(words) == 0 || words[0] == "//":
		case strings.HasSuffix(words[0], ":"):
			e.labels[strings.TrimSuffix(words[0], ":")] = len(e.program)
		case strings.Contains(line, "PREFETCH") || words[0] == "VZEROUPPER":
		case words[0][0] == 'V':
			e.program = append(e.program, e.vectorInstruction(words[0], words[1:]))
		default:
			e.program = append(e.program, e.integerInstruction(words[0], words[1:]))
		}
	}
	return e
}

func number(text string) int {
	n, err := strconv.ParseInt(strings.TrimPrefix(text, "$"), 0, 64)
	if err != nil && text != "" {
		panic(err)
	}
	return int(n)
}

func register[T any](file map[string]*T, name string) *T {
	if file[name] == nil {
		file[name] = new(T)
	}
	return file[name]
}

// address is nil if the operand is not in memory.
func (e *emulator) address(operand string) func() int {
	match := address.FindStringSubmatch(operand)
	if match == nil {
		return nil
	}
	offset, base, index, scale := number(match[1]), register(e.integers, match[2]), register(e.integers, match[3]), number(match[4])
	return func() int { return offset + *base + *index*scale }
}

func (e *emulator) integer(operand string) func() *int {
	if at := e.address(operand); at != nil {
		return func() *int { return &e.args[at()/8] }
	}
	value := register(e.integers, operand) // the two parameters stay 0
	if operand[0] == '$' {
		*value = number(operand)
	}
	return func() *int { return value }
}

func (e *emulator) integerInstruction(name string, operands []string) func() {
	if name[0] == 'J' {
		when := map[string][2]bool{"JMP": {true, true}, "JE": {false, true}, "JNZ": {true, false}}[name]
		return func() {
			if (when[0] && !e.zero) || (when[1] && e.zero) {
				e.next = e.labels[operands[0]]
			}
		}
	}
	from, to, at := e.integer(operands[0]), e.integer(operands[len(operands)-1]), e.address(operands[0])
	set := func(value int) { *to(), e.zero = value, value == 0 }
	instruction := map[string]func(){
		"MOVQ": func() { *to() = *from() }, "LEAQ": func() { *to() = at() },
		"ADDQ": func() { set(*to() + *from()) }, "SUBQ": func() { set(*to() - *from()) },
		"SHLQ": func() { set(*to() << *from()) }, "DECQ": func() { set(*to() - 1) },
		"TESTQ": func() { e.zero = *to()&*from() == 0 }, "CMPQ": func() { e.zero = *to() == *from() },
	}[name]
	if instruction == nil {
		panic("unknown instruction " + name)
	}
	return instruction
}

func (e *emulator) vector(operand string) func() []float32 {
	if at := e.address(operand); at != nil {
		return func() []float32 { return e.memory[at()/4:] }
	}
	value := register(e.vectors, operand)
	if constant, ok := e.constants[operand]; ok {
		copy(value[:], constant)
	} else if operand[0] != 'Z' {
		panic("unknown operand " + operand)
	}
	return func() []float32 { return value[:] }
}

// vectorInstruction names the operands as Intel's manual does. Go writes them in the reverse order.
func (e *emulator) vectorInstruction(name string, operands []string) func() {
	immediate := 0
	if operands[0][0] == '$' {
		immediate, operands = number(operands[0]), operands[1:]
	}
	first, second, third := e.vector(operands[len(operands)-1]), e.vector(operands[len(operands)-2]), e.vector(operands[0])
	lane := map[string]func(l int, a, b, c []float32) float32{
		"VMOVUPS":         func(l int, _, b, _ []float32) float32 { return b[l] },
		"VBROADCASTSS":    func(_ int, _, b, _ []float32) float32 { return b[0] },
		"VADDPS":          func(l int, _, b, c []float32) float32 { return b[l] + c[l] },
		"VSUBPS":          func(l int, _, b, c []float32) float32 { return b[l] - c[l] },
		"VMULPS":          func(l int, _, b, c []float32) float32 { return b[l] * c[l] },
		"VFMADD231PS":     func(l int, a, b, c []float32) float32 { return b[l]*c[l] + a[l] },
		"VFNMADD231PS":    func(l int, a, b, c []float32) float32 { return a[l] - b[l]*c[l] },
		"VFMADD213PS":     func(l int, a, b, c []float32) float32 { return b[l]*a[l] + c[l] },
		"VBROADCASTF64X4": func(l int, _, b, _ []float32) float32 { return b[l%8] },
		"VSHUFF64X2": func(l int, _, b, c []float32) float32 {
			return [2][]float32{b, c}[l/8][immediate>>(l/4*2)&3*4+l%4]
		},
		"VEXTRACTF64X4": func(l int, _, b, _ []float32) float32 { return b[8*immediate+l%8] },
		"VPERMT2PS": func(l int, a, b, c []float32) float32 {
			from := math.Float32bits(b[l])
			return [2][]float32{a, c}[from/16%2][from%16]
		},
	}[name]
	if lane == nil {
		panic("unknown instruction " + name)
	}
	written := 16
	if name == "VEXTRACTF64X4" {
		written = 8
	}
	return func() {
		a, b, c := first(), second(), third()
		var result [16]float32
		for l := range result {
			result[l] = lane(l, a, b, c)
		}
		copy(a[:written], result[:])
	}
}
