package cli

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/imaging"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// defaultRockVs is in m/s.
const defaultRockVs = 360

func (l loaded) pace(tick func()) imaging.Pace {
	return imaging.Pace{Threads: cmp.Or(l.threads, runtime.GOMAXPROCS(0)), Tick: tick}
}

// complete makes the problem whole from what was derived.
func (l *loaded) complete(d *results.Derived) error {
	converted, err := l.Pending.Complete(d)
	l.Problem = converted.Problem
	return err
}

// derive makes the problem whole, for a command that keeps no folder.
func (l *loaded) derive(ctx context.Context) error {
	if l.Pending == nil {
		return nil
	}
	d, err := l.Pending.Derive(ctx, l.pace(nil))
	if err != nil {
		return err
	}
	l.Warnings = append(l.Warnings, d.Layers.Doubts...)
	return l.complete(d)
}

// findLayers takes the layers from the folder, or else from the records. It reports whether a 3D inversion is to follow.
func (r *recorder) findLayers(ctx context.Context, tick func()) (stagesFollow bool, err error) {
	if r.derived, err = results.ReadDerived(r.folder); err != nil {
		return false, err
	}
	if r.Pending == nil {
		if r.derived != nil {
			err = fmt.Errorf("%w: the folder is that of a run whose model comes from its records", solver.ErrForeignCheckpoint)
		}
		return true, err
	}
	hasResult, resultErr := strictfs.Exists(r.folder, protocol.ModelFile)
	hasCheckpoints, checkpointsErr := strictfs.Exists(r.folder, protocol.CheckpointsFolder)
	if err := cmp.Or(resultErr, checkpointsErr); err != nil {
		return false, err
	}
	if r.derived == nil || r.derived.Origin != r.Pending.Origin {
		if hasResult || hasCheckpoints {
			return false, fmt.Errorf("%w: the folder's results come from other records or another initial model", solver.ErrForeignCheckpoint)
		}
		if err := r.announce(v1alpha1.Progress{Phase: v1alpha1.PhaseRunning, Message: "finding the layers"}, r.Warnings); err != nil {
			return false, err
		}
		if r.derived, err = r.Pending.Derive(ctx, r.pace(tick)); err != nil {
			return false, err
		}
		if err := results.WriteDerived(r.folder, r.derived); err != nil {
			return false, err
		}
	}
	r.doubts = r.derived.Layers.Doubts
	if stagesFollow = r.Pending.NeedsStages(r.derived); hasCheckpoints && !stagesFollow {
		return false, fmt.Errorf("%w: the folder's run has stages, and the spec no longer does", solver.ErrForeignCheckpoint)
	}
	if !hasCheckpoints {
		if err := r.writeLayers(tick, stagesFollow); err != nil {
			return false, err
		}
	}
	if stagesFollow {
		err = r.complete(r.derived)
	}
	return stagesFollow, err
}

// writeLayers writes the layers as the result, which is provisional if stages follow.
func (r *recorder) writeLayers(tick func(), stagesFollow bool) error {
	fits := r.derived.Layers.Fits(r.Pending.Survey, r.derived.Withheld, r.pace(tick))
	if err := cmp.Or(r.writeImage(nil, results.LayersStage, fits), results.WriteHistory(r.folder, nil)); err != nil {
		return err
	}
	warnings := slices.Concat(r.doubts, r.Warnings)
	status := results.Status(solver.Progress{Stage: results.LayersStage, Fits: fits}, warnings)
	status.Message = "the layers are found"
	if err := r.announce(status, warnings); err != nil || !stagesFollow {
		return err
	}
	return r.buildReport(r.folder)
}

// writeImage takes the result of a stage, if there is one.
func (r *recorder) writeImage(inverted *problem.Grid, stage int, fits []solver.Fit) error {
	rockVs := float64(defaultRockVs)
	if report := r.run.Spec.Report; report != nil && report.RockVs != nil {
		rockVs = *report.RockVs
	}
	layers := r.derived.Layers
	if inverted != nil {
		layers = layers.Judged(fits)
	}
	image := layers.Image(inverted, rockVs)
	r.ground, r.doubts = results.Ground(image.Answer), layers.Doubts
	return results.WriteImage(r.folder, image, stage, fits, r.Place)
}

// ending says why a run that has succeeded is over.
func (r *recorder) ending() (reason, message string) {
	switch stops := r.status.StopReasons; {
	case len(stops) > 0:
		return stops[len(stops)-1], fmt.Sprintf("finished after %d iterations", r.status.Iteration)
	case r.ground == nil:
		return v1alpha1.ReasonRecordsUnexplained, "there is no profile to trust; see the warnings"
	}
	return v1alpha1.ReasonLayersSuffice, "they leave too little, beside the noise, for a 3D inversion"
}
