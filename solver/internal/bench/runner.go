//go:build linux && amd64

package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
)

// runner builds the solver and runs it on variants of Lamb's problem.
type runner struct {
	dir, plain, withMPI string
	lamb                string
	files               int
}

func newRunner(dir string) *runner {
	text, err := os.ReadFile("test/solver/testdata/lamb.yaml")
	must(err)
	r := &runner{dir: dir, plain: filepath.Join(dir, "solver"), withMPI: filepath.Join(dir, "solver-mpi"), lamb: string(text)}
	run(exec.Command("go", "build", "-o", r.plain, "./cmd/solver"))
	run(exec.Command("go", "build", "-tags", "mpi", "-o", r.withMPI, "./cmd/solver"))
	return r
}

// variant writes Lamb's problem with pairs of old and new text replaced, and returns its file.
func (r *runner) variant(edits ...string) string {
	r.files++
	path := filepath.Join(r.dir, fmt.Sprint("spec", r.files, ".yaml"))
	must(os.WriteFile(path, []byte(strings.NewReplacer(edits...).Replace(r.lamb)), 0o644))
	return path
}

func load(path string) *setup.Setup {
	manifest, err := spec.Load(path)
	must(err)
	converted, err := spec.Convert(manifest, spec.Files{})
	must(err)
	s, err := setup.New(converted.Problem)
	must(err)
	return s
}

// usage is what a whole process took.
type usage struct {
	seconds, bytes float64
	output         string
}

func run(cmd *exec.Cmd) (u usage) {
	u.seconds = seconds(func() {
		output, err := cmd.CombinedOutput()
		if u.output = string(output); err != nil {
			log.Panicf("%v: %v\n%s", cmd.Args, err, output)
		}
	})
	u.bytes = 1024 * float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	return u
}

func (r *runner) simulate(path string, threads int, more ...string) usage {
	return run(exec.Command(r.plain, append([]string{"simulate", path, "--out", r.dir, "--threads", fmt.Sprint(threads)}, more...)...))
}
