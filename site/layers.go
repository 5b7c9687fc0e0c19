package site

import (
	"cmp"
	"context"
	"fmt"

	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/inversion"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/run/derived"
	"github.com/terrafwi/terrafwi/internal/run/filename"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// findLayers takes the layers from the store, and from the records whatever steps the store lacks.
func findLayers(ctx context.Context, records *Records, options Options, store solver.Store, observer Observer) (*job, error) {
	j, err := newJob(records, options, store, observer)
	if err != nil {
		return nil, err
	}
	if err := j.resume(); err != nil {
		return nil, err
	}
	if j.Layers == nil || !j.Layers.Finished() {
		if err := j.fitLayers(ctx); err != nil {
			return nil, err
		}
	}
	if j.inverting && j.stages() == nil {
		return nil, fmt.Errorf("%w: the folder's run has stages, and the spec no longer does", solver.ErrForeignCheckpoint)
	}
	return j, nil
}

// resume takes what the store has of this run. Layers of another are replaced, unless an image or a 3D checkpoint has been made of them.
func (j *job) resume() error {
	if err := records.Withhold(j.records.Loads(), j.options.Withhold); err != nil {
		return err
	}
	origin, err := j.options.origin(j.records)
	if err != nil {
		return err
	}
	stored, readErr := derived.Read(j.store)
	hasImage, imageErr := strictfs.Exists(j.store, filename.Model)
	j.inverting, err = strictfs.Exists(j.store, filename.Checkpoints)
	switch err := cmp.Or(readErr, imageErr, err); {
	case err != nil:
		return err
	case stored != nil && !stored.Layers.Outdated && stored.Origin == origin:
		j.Derived = stored
	case !hasImage && !j.inverting:
		j.Derived = &derived.Derived{Origin: origin, Withheld: j.options.Withhold}
		if j.Withheld == nil {
			j.Withheld = records.ToWithhold(j.records.Shots)
		}
	case stored != nil && stored.Layers.Outdated && stored.Origin != "" && stored.Origin == j.records.FormerOrigin:
		j.Derived = stored
		j.Layers.Scales.Receivers = scales.Receivers(j.records.Survey)
		for _, part := range j.Layers.Parts {
			part.Scales.Receivers = j.Layers.Scales.Receivers
		}
	default:
		return fmt.Errorf("%w: the folder's results come from other records or another initial model", solver.ErrForeignCheckpoint)
	}
	j.fit.Withheld = j.Withheld
	return nil
}

func (j *job) fitLayers(ctx context.Context) (err error) {
	if err := j.step("finding the layers"); err != nil {
		return err
	}
	if j.Layers == nil {
		if j.Layers, err = layers.Begin(j.records.Survey, j.fit); err != nil {
			return problem.Invalid("initialModel.fromRecords", "%v", err)
		}
	}
	var keeping error // is not the records' fault
	err = j.Layers.Finish(ctx, j.records.Survey, j.fit, layers.Pace{
		Threads: j.threads(), Tick: j.observer.Tick,
		Checkpoint: func(_ *layers.Estimate, found string) error {
			if keeping = derived.Write(j.store, j.Derived); keeping == nil {
				keeping = j.step(found)
			}
			return keeping
		},
	})
	if err != nil {
		return cmp.Or(keeping, context.Cause(ctx), problem.Invalid("initialModel.fromRecords", "%v", err))
	}
	if j.Layers.Scales.Source == scales.Shots {
		j.Inversion = new(inversion.FromLayers(j.Layers))
	}
	return derived.Write(j.store, j.Derived)
}

func (j *job) step(activity string) error {
	if j.observer.Step == nil {
		return nil
	}
	return j.observer.Step(activity)
}
