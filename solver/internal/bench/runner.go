//go:build linux && amd64

package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"time"

	"github.com/terrafwi/terrafwi/internal/testkit/mpitest"
)

// runner builds the solver and runs it.
type runner struct{ dir, plain, withMPI, release string }

func newRunner(dir string) *runner {
	r := &runner{dir: dir, plain: filepath.Join(dir, "solver"), withMPI: filepath.Join(dir, "solver-mpi"), release: filepath.Join(dir, "solver-release")}
	run(exec.Command("go", "build", "-o", r.plain, "./cmd/solver"))
	run(exec.Command("go", "build", "-tags", "mpi", "-o", r.withMPI, "./cmd/solver"))
	r.buildRelease()
	return r
}

// write replaces the one manifest, and returns its path.
func (r *runner) write(s site) string {
	path := filepath.Join(r.dir, "spec.yaml")
	must(os.WriteFile(path, []byte(s.manifest()), 0o644))
	return path
}

// usage is what a whole process took.
type usage struct{ seconds, cpu, bytes float64 }

func cpuSeconds(ended *exec.Cmd) float64 {
	return (ended.ProcessState.UserTime() + ended.ProcessState.SystemTime()).Seconds()
}

var peakMemory = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// run polls for the peak memory, since a child's rusage starts from its parent's peak.
func run(cmd *exec.Cmd) (u usage) {
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	u.seconds = seconds(func() {
		must(cmd.Start())
		ended := make(chan error)
		go func() { ended <- cmd.Wait() }()
		for ticks := time.Tick(100 * time.Millisecond); ; {
			select {
			case err := <-ended:
				if err != nil {
					log.Panicf("%v: %v\n%s", cmd.Args, err, &output)
				}
				return
			case <-ticks:
				status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // it may just have ended
				if found := peakMemory.FindSubmatch(status); found != nil {
					kilobytes, _ := strconv.ParseFloat(string(found[1]), 64)
					u.bytes = 1024 * kilobytes
				}
			}
		}
	})
	u.cpu = cpuSeconds(cmd)
	return u
}

func (r *runner) simulate(s site, threads int, more ...string) usage {
	return run(exec.Command(r.plain, append([]string{"simulate", r.write(s), "--out", r.dir, "--threads", fmt.Sprint(threads)}, more...)...))
}

// onRanks is the seconds of a simulation under mpirun, with a thread for each rank.
func (r *runner) onRanks(launch mpitest.Launcher, s site, ranks int) float64 {
	return run(launch(context.Background(), ranks, r.withMPI, "simulate", r.write(s), "--out", r.dir, "--threads", "1")).seconds
}

// invertOnRanks is the seconds of a whole inversion under mpirun, from its synthetic records to its report.
func (r *runner) invertOnRanks(s site, ranks int) float64 {
	out := filepath.Join(r.dir, "ranks")
	must(os.RemoveAll(out)) // or the run would resume
	return run(mpitest.Command(context.Background(), ranks, r.withMPI, "run", r.write(s), "--out", out, "--threads", "1")).seconds
}

// sideBySide is the times of one-thread simulations, while every core runs one. They show what the machine's
// cores cost each other, which no division of one problem can avoid.
func (r *runner) sideBySide(s site) []float64 {
	spec, times := r.write(s), make([]float64, threads)
	var all sync.WaitGroup
	for k := range times {
		all.Go(func() {
			times[k] = run(exec.Command(r.plain, "simulate", spec, "--out", filepath.Join(r.dir, fmt.Sprint(k)), "--threads", "1")).seconds
		})
	}
	all.Wait()
	return times
}
