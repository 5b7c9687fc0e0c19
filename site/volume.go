package site

import (
	"context"
	"fmt"

	"github.com/terrafwi/terrafwi/internal/run/derived"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver"
)

// VolumePlan is about what the fit of a volume needs.
type VolumePlan struct {
	Solves, AtOnce int // in all, for one body; and independent of each other
	Nodes, Steps   int // of each

	Memory, MemoryPerSolve, Disk int64 // bytes; the first is the leader's alone
}

func (j *job) planVolume() *VolumePlan {
	work := j.Layers.VolumeWork(j.records.Survey, j.fit)
	plan := &VolumePlan{Solves: work.Solves, AtOnce: work.AtOnce, Memory: work.Memory, Disk: work.Disk}
	plan.Nodes, plan.Steps, plan.MemoryPerSolve = solver.SizeOfSolve(work.Batch)
	return plan
}

// fitsVolume reports whether steps of a volume are due. Settings for the paper's 3D inversion ask for that instead.
func (j *job) fitsVolume() bool {
	return j.Layers.VolumeDue() != "" && !j.options.Inversion.asksForOne() && !j.inverting
}

// fitVolume keeps each solve until its step has a checkpoint. Those of the last step also serve its image.
func (j *job) fitVolume(ctx context.Context, pool *solver.Pool) error {
	for j.Layers.VolumeDue() != "" {
		if j.observer.Pause != nil && j.observer.Pause() {
			return solver.ErrPaused
		}
		activity := j.Layers.VolumeDue()
		if err := j.step(activity); err != nil {
			return err
		}
		if err := j.Layers.StepVolume(j.records.Survey, j.fit, j.workers(ctx), j.solver(pool, activity)); err != nil {
			return err
		}
		if err := derived.Write(j.store, j.Derived); err != nil {
			return err
		}
		if j.Layers.VolumeDue() != "" {
			if err := solves.Forget(j.store); err != nil {
				return err
			}
		}
	}
	return nil
}

// solver tells the observer of its progress after each batch.
func (j *job) solver(pool *solver.Pool, activity string) solves.Solver {
	solve := pool.Solves(j.observer.Tick)
	return solves.Kept(func(ctx context.Context, b *solves.Batch, loads []solves.Load, use func(int, solves.Response) error) error {
		if err := solve(ctx, b, loads, use); err != nil {
			return err
		}
		j.solved += len(loads)
		return j.step(fmt.Sprintf("%s; %d wave solves", activity, j.solved))
	}, j.store)
}

// imageOfVolume takes what steps are left, and delivers their image.
func (j *job) imageOfVolume(ctx context.Context) error {
	return j.withPool(func(pool *solver.Pool) error {
		if err := j.fitVolume(ctx, pool); err != nil {
			return err
		}
		if err := j.deliverLayers(ctx, j.solver(pool, "comparing the volume with the records")); err != nil {
			return err
		}
		return solves.Forget(j.store)
	})
}
