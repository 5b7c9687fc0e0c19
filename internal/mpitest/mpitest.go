// Package mpitest starts programs under Open MPI on this machine, for tests and benchmarks.
package mpitest

import (
	"context"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"
)

// Command runs so many ranks, whatever the number of cores, and talks only through shared memory.
// The ranks end with the context.
func Command(ctx context.Context, ranks int, program string, args ...string) *exec.Cmd {
	options := []string{"--oversubscribe", "--bind-to", "none", "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "-n", strconv.Itoa(ranks), program}
	cmd := exec.CommandContext(ctx, "mpirun", append(options, args...)...)
	cmd.Env = append(os.Environ(), "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGTERM) }, 10*time.Second
	return cmd
}
