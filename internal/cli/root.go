// Package cli is the solver's command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/run/fault"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/internal/version"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Main runs a command line and returns its exit code.
func Main(args []string) int {
	if os.Getenv("GOGC") == "" {
		// The heap is a few huge arrays without pointers: collecting often is cheap, and letting it double is not.
		debug.SetGCPercent(10)
	}
	root := rootCommand()
	root.SetArgs(args)
	return complain(root.ExecuteContext(context.Background()))
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "solver",
		Short: "Image the ground from seismic records, by full-waveform inversion",
		Long: `Image the ground from seismic records, by full-waveform inversion.

SPEC is an InversionRun manifest: the same file that kubectl apply takes.

Exit codes: 0 done, 10 bad input, 11 numerical failure, 12 interrupted, 13 storage failure, 14 not enough memory,
15 limit reached, 16 object store unavailable, 1 other.`,
		Example:       "  solver example line1\n  solver run line1",
		Version:       version.String(),
		SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(
		runCommand(atomicfile.OS{}, report.Build), simulateCommand(), planCommand(), designCommand(), checkGradientCommand(),
		inspectCommand(), initCommand(), dispersionCommand(), reportCommand(), compareCommand(), exampleCommand(),
	)
	for _, command := range root.Commands() {
		command.Version = root.Version
	}
	return root
}

// unexpected marks an error from the solver's own work. Any other is about the command line or the files given.
type unexpected struct{ error }

func (u unexpected) Unwrap() error { return u.error }

var (
	errInterrupted   = errors.New("interrupted")
	errGradientCheck = errors.New("the gradient check failed")
)

// classify gives an error's exit code and its reason in a status.
func classify(err error) (code int, reason string) {
	_, invalid := errors.AsType[*problem.InputError](err)
	_, ownWork := errors.AsType[unexpected](err)
	_, ofFile := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, errInterrupted), errors.Is(err, runfolder.ErrSuperseded):
		return exitcode.Interrupted, v1alpha1.ReasonInterrupted
	case errors.Is(err, solver.ErrPaused):
		return exitcode.LimitReached, v1alpha1.ReasonLimitReached
	case errors.Is(err, solver.ErrUnstable), errors.Is(err, errGradientCheck):
		return exitcode.Numerical, v1alpha1.ReasonUnstable
	case errors.Is(err, bucket.ErrUnavailable):
		return exitcode.StoreDown, v1alpha1.ReasonStoreUnavailable
	case errors.Is(err, runfolder.ErrStorage), strictfs.IsFault(err), ownWork && ofFile:
		return exitcode.Storage, v1alpha1.ReasonStorageFailure
	case errors.Is(err, solver.ErrOutOfMemory):
		return exitcode.OutOfMemory, v1alpha1.ReasonOutOfMemory
	case invalid, !ownWork, errors.Is(err, solver.ErrOptions), errors.Is(err, solver.ErrForeignCheckpoint):
		return exitcode.InvalidInput, v1alpha1.ReasonInvalidInput
	}
	return exitcode.Error, v1alpha1.ReasonSolverError
}

// complain prints an error on one line, and returns its exit code.
func complain(err error) int {
	if err == nil {
		return exitcode.OK
	}
	fmt.Fprintln(os.Stderr, "solver:", oneLine(err.Error()))
	code, _ := classify(err)
	if code == exitcode.Storage {
		fault.Tell(err)
	}
	return code
}
