// Command kernelgen writes the assembly kernels of solver/internal/wave/kernel, for each order and instruction set.
// The portable Go kernels in that package are the specification, and package cell describes the data.
// With -layered or -dense, it writes those of internal/field/layered or internal/dense instead.
package main

import (
	"flag"
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"

	"github.com/terrafwi/terrafwi/internal/gll"
)

var config = printer.Config{Name: "kernelgen"}

func main() {
	dir := flag.String("dir", ".", "the folder solver/internal")
	layered := flag.Bool("layered", false, "the folder is internal/field/layered")
	dense := flag.Bool("dense", false, "the folder is internal/dense")
	flag.Parse()
	run := generate
	switch {
	case *layered:
		run = generateLayered
	case *dense:
		run = generateDense
	}
	if err := run(*dir); err != nil {
		log.Fatal(err)
	}
}

func generate(dir string) error {
	if err := write(filepath.Join(dir, "bench", "gen_limits_linux_amd64"), "main", limits(), printAMD64); err != nil {
		return err
	}
	stem := filepath.Join(dir, "wave", "kernel", "gen_")
	if err := write(stem+"mxcsr_amd64", "kernel", controlRegister(), printAMD64); err != nil {
		return err
	}
	for _, set := range []instructionSet{avx2, avx2Double, avx512, neon, neonDouble} {
		for _, order := range []int{2, 4} {
			g := &generator{Context: build.NewContext(), set: set, p: order, basis: gll.New(order), symbols: map[string]operand.Mem{}}
			g.stress()
			g.tilt()
			g.advance()
			g.blend()
			if !set.paired { // these mix the halves, or wait for memory, so AVX-512 uses those of AVX2
				g.correlate()
				g.keep()
				g.sum()
			}
			architecture, printer := "amd64", printAMD64
			if set.arm {
				architecture, printer = "arm64", func(file *ir.File) ([]byte, error) { return translateToNEON(file, set.double), nil }
			}
			name := fmt.Sprintf("order%d_%s_%s", order, strings.ToLower(set.name), architecture)
			if err := write(stem+name, "kernel", g.Context, printer); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

func printAMD64(file *ir.File) ([]byte, error) {
	encodePrefetchW(file)
	return printer.NewGoAsm(config).Print(file)
}

// write compiles a context into stem.s, and declares its functions in stem.go.
func write(stem, pkg string, context *build.Context, printer func(*ir.File) ([]byte, error)) error {
	file, err := context.Result()
	if err != nil {
		return err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return err
	}
	assembly, err := printer(file)
	if err != nil {
		return err
	}
	stubs, err := declarations(pkg, file)
	if err != nil {
		return err
	}
	if err := os.WriteFile(stem+".s", assembly, 0o644); err != nil {
		return err
	}
	return os.WriteFile(stem+".go", stubs, 0o644)
}

// declarations stands in for avo's stub printer, which cannot import a package.
func declarations(pkg string, file *ir.File) ([]byte, error) {
	var functions, imports string
	for _, function := range file.Functions() {
		functions += "\n//go:noescape\n" + function.Stub() + "\n"
	}
	if strings.Contains(functions, "cell.") {
		imports = `import "github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"`
	}
	return format.Source(fmt.Appendf(nil, "// %s\n\npackage %s\n\n%s\n%s", config.GeneratedWarning(), pkg, imports, functions))
}

// controlRegister generates access to MXCSR, which governs the treatment of denormal numbers.
func controlRegister() *build.Context {
	c := build.NewContext()
	address := func(name string, function func(operand.Op), signature string) {
		c.Function(name)
		c.Attributes(attr.NOSPLIT)
		c.SignatureExpr(signature)
		function(operand.NewParamAddr("value", 0))
		c.RET()
	}
	address("getMXCSR", c.STMXCSR, "func() (value uint32)")
	address("setMXCSR", c.LDMXCSR, "func(value uint32)")
	return c
}
