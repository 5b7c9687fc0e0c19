// Package mpitest starts programs under Open MPI on this machine, for tests and benchmarks.
package mpitest

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// Command runs so many ranks, whatever the number of cores. They end with the context.
func Command(ctx context.Context, ranks int, program string, args ...string) *exec.Cmd {
	options := []string{"--oversubscribe", "--bind-to", "none", "-n", strconv.Itoa(ranks), program}
	cmd := exec.CommandContext(ctx, "mpirun", append(options, args...)...)
	cmd.Env = append(os.Environ(), "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
		"HWLOC_PLUGINS_BLACKLIST=hwloc_gl,hwloc_opencl,hwloc_pci", "HWLOC_COMPONENTS=-linux:pci,-linux:io") // as in the Dockerfile
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGTERM) }, 10*time.Second
	return cmd
}

// Apart is like Command, but each rank takes itself to be alone on its host. So they exchange halos,
// though through MPI's shared memory.
func Apart(ctx context.Context, ranks int, program string, args ...string) *exec.Cmd {
	settings := []string{"OMPI_COMM_WORLD_LOCAL_SIZE=1", "OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader"}
	return Command(ctx, ranks, "env", slices.Concat(settings, []string{program}, args)...)
}

// A Launcher is Command or Apart.
type Launcher func(ctx context.Context, ranks int, program string, args ...string) *exec.Cmd

// Launched reports whether mpirun started this process.
func Launched() bool { return os.Getenv("OMPI_COMM_WORLD_SIZE") != "" }

// OnRanks runs a top-level test again on so many ranks, and reports whether the caller is one of those.
func OnRanks(t *testing.T, ranks int) bool {
	t.Helper()
	if Launched() {
		return true
	}
	output, err := Command(t.Context(), ranks, os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$").CombinedOutput()
	if passed := bytes.Count(output, []byte("--- PASS: "+t.Name())); err != nil || passed != ranks {
		t.Errorf("%d of %d ranks passed: %v\n%s", passed, ranks, err, output)
	}
	return false
}
