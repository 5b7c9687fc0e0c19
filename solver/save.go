package solver

import (
	"cmp"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/checkpoint"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
)

// startSaving writes a checkpoint and then reports it, while the run goes on. Until saved has returned,
// nothing else may use the store or the observer.
func (r *run) startSaving(activity string) error {
	if err := r.saved(); err != nil {
		return err
	}
	state, done := *r.state, make(chan error, 1) // an iteration replaces the arrays, and changes none
	state.Pairs, r.checkpoint, r.saving = slices.Clone(state.Pairs), checkpoint.Name(r.state), done
	progress := r.progress(activity)
	go func() {
		err := r.series.Save(&state)
		if err == nil {
			err = r.report(progress)
		}
		done <- err
	}()
	return nil
}

// saved waits for any checkpoint that is being written.
func (r *run) saved() (err error) {
	if r.saving != nil {
		err, r.saving = <-r.saving, nil
	}
	return err
}

// behindSolves is an objective that gives a checkpoint the time of one misfit, so that the run never gets further ahead of it.
type behindSolves struct {
	*engine.Session
	run *run
}

func (b behindSolves) Misfit() (float64, error) {
	misfit, err := b.Session.Misfit()
	return misfit, cmp.Or(b.run.saved(), err)
}
