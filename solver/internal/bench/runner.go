//go:build linux && amd64

package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
)

// runner builds the solver and runs it.
type runner struct{ dir, plain, withMPI string }

func newRunner(dir string) *runner {
	r := &runner{dir: dir, plain: filepath.Join(dir, "solver"), withMPI: filepath.Join(dir, "solver-mpi")}
	run(exec.Command("go", "build", "-o", r.plain, "./cmd/solver"))
	run(exec.Command("go", "build", "-tags", "mpi", "-o", r.withMPI, "./cmd/solver"))
	return r
}

// write replaces the one manifest, and returns its path.
func (r *runner) write(s site) string {
	path := filepath.Join(r.dir, "spec.yaml")
	must(os.WriteFile(path, []byte(s.manifest()), 0o644))
	return path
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

func (r *runner) simulate(s site, threads int, more ...string) usage {
	return run(exec.Command(r.plain, append([]string{"simulate", r.write(s), "--out", r.dir, "--threads", fmt.Sprint(threads)}, more...)...))
}
