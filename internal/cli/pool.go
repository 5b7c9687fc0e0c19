package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver"
)

// specCommand is what the commands that take a SPEC share.
type specCommand struct {
	options         solver.Options
	inputs, fromRun string
	out             string // the command's own folder, if it has one

	// abandon, if set, records an interruption when the leader is stuck waiting for other ranks.
	abandon func(error)
}

// loaded is a spec ready to run.
type loaded struct {
	spec.Converted
	run *v1alpha1.InversionRun
}

// bind adds the shared flags, and makes the command run work on the leader while the other ranks follow.
func (c *specCommand) bind(command *cobra.Command, work func(ctx context.Context, pool *solver.Pool, l loaded) error) *cobra.Command {
	flags := command.Flags()
	flags.IntVar(&c.options.Threads, "threads", 0, "threads in each process (default: the CPUs it may use)")
	flags.StringVar(&c.options.Kernels, "kernels", "", "avx512, avx2 or go (default: the fastest that the processor has)")
	flags.IntVar(&c.options.RanksPerShot, "ranks-per-shot", 0, "MPI ranks that share one shot's domain (default: the fastest split)")
	flags.StringVar(&c.inputs, "inputs", "", "the folder of the files that the spec names, which may not reach outside it (default: the spec's folder)")
	flags.StringVar(&c.fromRun, "from-run", "", "the folder of the run that initialModel.fromRun names (default: beside this run's)")
	command.Args = func(command *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("give one SPEC, as in: %s", command.UseLine())
		}
		return nil
	}
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt)
	command.RunE = func(command *cobra.Command, args []string) error {
		return c.inPool(command.Context(), func(ctx context.Context, pool *solver.Pool) error {
			l, err := c.load(args[0])
			if err != nil {
				return err
			}
			if err := work(ctx, pool, l); err != nil {
				return unexpected{err}
			}
			return nil
		})
	}
	return command
}

// Ranks that are interrupted get out of step, and may wait for each other for ever. They exit after these
// times: the leader first, so that mpirun reports its code and does not kill it before it has written the status.
const leaderGrace, followerGrace = time.Second, 3 * time.Second

func (c *specCommand) inPool(parent context.Context, lead func(context.Context, *solver.Pool) error) error {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals...)
	go func() {
		cancel(fmt.Errorf("%w by a signal (%v)", errInterrupted, <-signals))
		signal.Reset(os.Interrupt) // a second Ctrl-C ends the process at once
	}()
	pool, err := solver.Join(c.options)
	if err != nil {
		return err
	}
	switch {
	case pool.Size() == 1:
		err = lead(ctx, pool)
	case pool.Leads():
		stop := context.AfterFunc(ctx, func() {
			time.Sleep(leaderGrace)
			if c.abandon != nil {
				c.abandon(context.Cause(ctx))
			}
			os.Exit(complain(context.Cause(ctx)))
		})
		defer stop()
		if err = lead(ctx, pool); ctx.Err() != nil || isLeavingEarly(err) {
			return cmp.Or(err, context.Cause(ctx))
		}
	default:
		context.AfterFunc(ctx, func() {
			time.Sleep(followerGrace)
			os.Exit(exitcode.Interrupted)
		})
		if err = pool.Follow(ctx); ctx.Err() != nil {
			select {}
		} else if err != nil {
			return unexpected{err}
		}
	}
	pool.Close()
	return err
}

// leavingEarly marks an error that stopped the leader in the middle of a wave solve, out of step with the other ranks.
type leavingEarly struct{ error }

func (l leavingEarly) Unwrap() error { return l.error }

func isLeavingEarly(err error) bool {
	_, early := errors.AsType[leavingEarly](err)
	return early
}

func (c *specCommand) load(path string) (loaded, error) {
	run, err := spec.Load(path)
	if err != nil {
		return loaded{}, err
	}
	files := spec.Files{Inputs: anywhere(filepath.Dir(path)), FromRun: func(name string) fs.FS {
		return anywhere(cmp.Or(c.fromRun, filepath.Join(c.folder(run), "..", name)))
	}}
	if c.inputs != "" {
		files.Inputs = confined(c.inputs)
	}
	converted, err := spec.Convert(run, files)
	return loaded{converted, run}, err
}

// folder is where a run's files go.
func (c *specCommand) folder(run *v1alpha1.InversionRun) string {
	return cmp.Or(c.out, filepath.Join("runs", run.Name))
}

// anywhere opens paths as a shell would in the folder: they may be absolute or lead out of it.
type anywhere string

func (dir anywhere) Open(name string) (fs.File, error) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(string(dir), name)
	}
	return os.Open(name)
}

// confined opens only what lies within the folder, even through symbolic links.
type confined string

func (dir confined) Open(name string) (fs.File, error) { return os.OpenInRoot(string(dir), name) }
