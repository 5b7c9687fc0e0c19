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

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver"
)

// recorder keeps a run's folder and the terminal up to date.
type recorder struct {
	loaded
	folder      takenFolder
	buildReport func(solver.Store) error
	display     *display
	pause       func() bool

	reportDue bool

	// These are of the latest image, if the model comes from the records.
	verdict    *v1alpha1.Verdict
	ground     *v1alpha1.Ground
	vpOnly     *site.Answer // if there is no Vs30, which a status needs for its ground
	topography string
	imaged     bool // in this attempt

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
	var heartbeat sync.WaitGroup
	defer heartbeat.Wait()
	defer cancel(nil)
	heartbeat.Go(func() {
		if err := r.beatWhileStepping(ctx, &stepped); err != nil {
			cancel(leavingEarly{err})
		}
	})
	tick := func() { stepped.Store(true) }
	run := r.runProblem
	if r.Site != nil {
		run = r.runSite
	}
	if err := run(ctx, pool, tick); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

// runProblem is for a spec that has its own initial model.
func (r *recorder) runProblem(ctx context.Context, pool *solver.Pool, tick func()) error {
	if hasLayers, err := strictfs.Exists(r.folder, protocol.DerivedFile); hasLayers || err != nil {
		return cmp.Or(err, fmt.Errorf("%w: the folder is that of a run whose model comes from its records", solver.ErrForeignCheckpoint))
	}
	return pool.Invert(ctx, r.Problem, r.folder, solver.Observer{Tick: tick, Progress: r.progress, Result: r.result, Pause: r.pause})
}

// beatWhileStepping touches the heartbeat in each second that has seen a time step, until the context ends.
func (r *recorder) beatWhileStepping(ctx context.Context, stepped *atomic.Bool) error {
	for ticks := time.Tick(time.Second); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-ticks:
		}
		if stepped.Swap(false) {
			if err := r.folder.Beat(); err != nil {
				return err
			}
		}
	}
}

func (r *recorder) result(result solver.Result) error {
	r.reportDue = result.Stage+1 < len(r.Problem.Stages)
	return results.WriteResult(r.folder, result, r.Place)
}

// announce shows and writes a status. The first also claims the folder for this spec.
func (r *recorder) announce(status v1alpha1.Progress, warnings []string) error {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.status = status
	r.status.Verdict, r.status.Ground = r.verdict, r.ground
	if !r.owns {
		r.owns = true
		r.display.begin(status.Checkpoint)
		if err := r.folder.Write(protocol.SpecFile, r.writeSpec); err != nil {
			return err
		}
		if err := results.WriteSurvey(r.folder, r.Sketch); err != nil {
			return err
		}
		if set := r.Records(); set != nil {
			if err := results.WriteDispersion(r.folder, set.Spectra()); err != nil {
				return err
			}
		}
		if _, inBucket := r.folder.(*bucketFolder); inBucket && r.source != nil {
			if err := keepSource(r.folder, r.run.Spec.InitialModel.FromRun, r.source); err != nil {
				return err
			}
		}
	}
	r.display.show(r.status)
	r.display.warn(warnings)
	return results.WriteStatus(r.folder, r.status)
}

func (r *recorder) progress(p solver.Progress) error {
	warnings := slices.Concat(p.Warnings, r.Warnings)
	if err := cmp.Or(results.WriteHistory(r.folder, p.History), r.announce(results.Status(p, warnings), warnings)); err != nil {
		return err
	}
	if r.reportDue { // the last stage's report waits for the final status
		r.reportDue = false
		return r.buildReport(r.folder)
	}
	return nil
}

func (r *recorder) writeSpec(w io.Writer) error {
	run := v1alpha1.InversionRun{TypeMeta: r.run.TypeMeta, Spec: r.run.Spec}
	run.Name, run.Spec.Report = r.run.Name, r.Report
	if r.Boreholes != nil {
		run.Spec.Observations = run.Spec.Observations.DeepCopy()
		run.Spec.Observations.Boreholes = r.Boreholes
	}
	if r.dir != "" {
		run.Annotations = map[string]string{inputsAnnotation: r.dir}
	}
	run.Spec.Inputs = protocol.WithoutSignature(run.Spec.Inputs)
	return writeYAML(w, run)
}

// finish records how the run ended, and returns its failure or else any failure to record that.
func (r *recorder) finish(failure error) error {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.display.end()
	if paused := failure; failure == nil || errors.Is(failure, solver.ErrPaused) {
		r.status.Phase = v1alpha1.PhaseSucceeded
		if r.status.Reason, r.status.Message = r.ending(); paused != nil {
			r.status.Phase, r.status.Reason, r.status.Message = v1alpha1.PhaseSuspended, v1alpha1.ReasonLimitReached, paused.Error()
		}
		if failure = results.WriteStatus(r.folder, r.status); failure == nil {
			failure = r.buildReport(r.folder)
		}
		if inBucket, is := r.folder.(*bucketFolder); is && failure == nil {
			failure = inBucket.Publish(protocol.IsResult)
		}
		if failure == nil {
			return paused
		}
	}
	if errors.Is(failure, solver.ErrForeignCheckpoint) {
		failure = fmt.Errorf("%w; nothing was changed: use another folder, or restore the spec", failure)
	}
	if _, ofFile := errors.AsType[*fs.PathError](failure); ofFile && !errors.Is(failure, runfolder.ErrStorage) {
		failure = fmt.Errorf("cannot read the run's folder: %w; its checkpoints are intact, so mend the permissions or the storage, and run again", failure)
	}
	if exists, err := strictfs.Exists(r.folder, protocol.StatusFile); !r.owns && (exists || err != nil) {
		return failure // that status may be another run's
	}
	r.status.Phase, r.status.Message = v1alpha1.PhaseFailed, oneLine(failure.Error())
	if _, r.status.Reason = classify(unexpected{failure}); r.status.Reason == v1alpha1.ReasonInterrupted {
		r.status.Phase = v1alpha1.PhaseSuspended
		failure = fmt.Errorf("%w; run again to resume from iteration %d", failure, r.status.Iteration)
	}
	_ = results.WriteStatus(r.folder, r.status) // the disk may be the very cause
	return failure
}
