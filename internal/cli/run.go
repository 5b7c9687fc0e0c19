package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/solver"
)

func runCommand() *cobra.Command {
	var c specCommand
	var attempt int64
	var current atomic.Pointer[recorder]
	command := &cobra.Command{
		Use:   "run SPEC",
		Short: "Invert, or resume an inversion",
		Long: `Invert on all cores, with a checkpoint after every iteration.

If the folder holds this run's checkpoints, the run resumes from the latest. A finished run goes on
if the spec has gained stages, or iterations in its last stage.`,
		Example: `  solver run config/samples/quickstart.yaml
  mpirun -n 4 solver run site.yaml --out runs/site    # needs a build with -tags mpi`,
	}
	command.Flags().StringVarP(&c.out, "out", "o", "", "the run's folder (default: runs/NAME)")
	command.Flags().Int64Var(&attempt, "attempt", 0, "take the folder from any solver with a lower number (default: only if it is free)")
	c.abandon = func(err error) {
		if r := current.Load(); r != nil {
			_ = r.finish(err)
		}
	}
	return c.bind(command, func(ctx context.Context, pool *solver.Pool, l loaded) error {
		if _, err := solver.Estimate(l.Problem, 1, 1); err != nil { // before there is a folder to leave behind
			return err
		}
		folder, err := runfolder.Open(ctx, c.folder(l.run), attempt)
		if err != nil {
			return err
		}
		defer folder.Close()
		r := &recorder{loaded: l, folder: folder, display: newDisplay(command.ErrOrStderr())}
		current.Store(r)
		if err := r.finish(r.invert(ctx, pool)); err != nil {
			return err
		}
		return summary(r.status, c.folder(l.run)).write(command.OutOrStdout())
	})
}

// recorder keeps a run's folder and the terminal up to date.
type recorder struct {
	loaded
	folder  *runfolder.Folder
	display *display

	newResult bool // the report is due

	lock   sync.Mutex
	status v1alpha1.Progress
	owns   bool // the solver has accepted the folder's checkpoints as this run's
}

func (r *recorder) invert(parent context.Context, pool *solver.Pool) error {
	if err := r.folder.Beat(); err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(parent)
	var stepped atomic.Bool
	var heart sync.WaitGroup
	defer heart.Wait()
	defer cancel(nil)
	heart.Go(func() {
		for ticks := time.Tick(time.Second); ctx.Err() == nil; {
			select {
			case <-ctx.Done():
			case <-ticks:
				if stepped.Swap(false) {
					if err := r.folder.Beat(); err != nil {
						cancel(leavingEarly{err})
					}
				}
			}
		}
	})
	err := pool.Invert(ctx, r.Problem, r.folder, solver.Observer{
		Tick: func() { stepped.Store(true) }, Progress: r.progress,
		Result: func(result solver.Result) error {
			r.newResult = true
			return results.WriteResult(r.folder, result, r.Frame)
		},
	})
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

func (r *recorder) progress(p solver.Progress) error {
	r.lock.Lock()
	defer r.lock.Unlock()
	warnings := slices.Concat(p.Warnings, r.Warnings)
	if !r.owns {
		r.owns = true
		r.display.begin(p)
		if err := r.folder.Write(protocol.SpecFile, r.writeSpec); err != nil {
			return err
		}
	}
	r.status = results.Status(p, warnings)
	r.display.show(r.status)
	r.display.warn(warnings)
	if err := cmp.Or(results.WriteHistory(r.folder, p.History), results.WriteStatus(r.folder, r.status)); err != nil {
		return err
	}
	if r.newResult && p.Stage+1 < len(r.Problem.Stages) { // the last stage's report waits for the final status
		r.newResult = false
		return report.Build(r.folder)
	}
	return nil
}

func (r *recorder) writeSpec(w io.Writer) error {
	run := v1alpha1.InversionRun{TypeMeta: r.run.TypeMeta, Spec: r.run.Spec}
	run.Name = r.run.Name
	text, err := yaml.Marshal(run)
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

// finish records how the run ended, and returns its failure or else any failure to record that.
func (r *recorder) finish(failure error) error {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.display.end()
	if failure == nil {
		r.status.Phase, r.status.Reason = v1alpha1.PhaseSucceeded, r.status.StopReasons[len(r.status.StopReasons)-1]
		r.status.Message = fmt.Sprintf("finished after %d iterations", r.status.Iteration)
		if failure = results.WriteStatus(r.folder, r.status); failure == nil {
			failure = report.Build(r.folder)
		}
		if failure == nil {
			return nil
		}
	}
	if errors.Is(failure, solver.ErrForeignCheckpoint) {
		failure = fmt.Errorf("%w; nothing was changed: use another folder, or restore the spec", failure)
	}
	if _, err := fs.Stat(r.folder, protocol.StatusFile); !r.owns && err == nil {
		return failure // that status may be another run's
	}
	r.status.Phase, r.status.Message = v1alpha1.PhaseFailed, oneLine(failure.Error())
	if _, r.status.Reason = classify(failure); r.status.Reason == v1alpha1.ReasonInterrupted {
		r.status.Phase = v1alpha1.PhaseSuspended
		failure = fmt.Errorf("%w; run again to resume from iteration %d", failure, r.status.Iteration)
	}
	_ = results.WriteStatus(r.folder, r.status) // the disk may be the very cause
	return failure
}

func summary(s v1alpha1.Progress, folder string) (facts factList) {
	facts.add("Stopped", "%s, after %d iterations and %d wave solves", s.Reason, s.Iteration, s.WaveSolves)
	if *s.InitialMisfit > 0 {
		facts.add("Misfit", "%.4g, which is %.3g of the last stage's start", *s.Misfit, *s.Misfit / *s.InitialMisfit)
	}
	if e := s.ModelError; e != nil {
		facts.add("Model error", "%.1f %% in μ, %.1f %% in λ", 100*e.Mu, 100*e.Lambda)
	}
	if s.Correlation != nil {
		facts.add("Correlation", "%.3f", *s.Correlation)
	}
	if s.WithheldCorrelation != nil {
		facts.add("Withheld shots", "correlation %.3f", *s.WithheldCorrelation)
	}
	facts.add("Results", "%s; open report.html there", folder)
	return facts
}
