package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// derive fills in the problem of a spec whose model comes from its records, for a command that keeps no folder.
func (l *loaded) derive(ctx context.Context) error {
	if l.Site == nil {
		return nil
	}
	if l.Site.Rehearsal != nil {
		return problem.Invalid("initialModel", "is needed for this command, since the observations are synthetic")
	}
	plan, err := site.Prepare(ctx, l.Site.Records, l.Site.Options, nil, site.Observer{})
	if err == nil {
		l.Problem, err = plan.Problem()
	}
	return err
}

// rehearse makes up the records of a spec whose observations are synthetic.
func (l *loaded) rehearse(ctx context.Context, pool *solver.Pool, tick func()) error {
	if l.Site.Rehearsal == nil {
		return nil
	}
	return l.Site.Rehearse(fit.Workers{Context: ctx, Threads: cmp.Or(l.Site.Options.Threads, runtime.GOMAXPROCS(0)), Tick: tick}, pool.Solves(tick))
}

var errUnfitted = errors.New("the layers have yet to be fitted")

// planFromFolder returns errUnfitted unless the run's folder has all its layers. It does not take the folder.
func (l *loaded) planFromFolder(ctx context.Context, location string) (site.Plan, error) {
	folder, err := bucket.OpenResult(ctx, location)
	if err == nil && l.Site.Rehearsal != nil {
		err = l.Site.Silence()
	}
	if err != nil {
		return site.Plan{}, err
	}
	refuse := func(string) error { return errUnfitted }
	return site.Prepare(ctx, l.Site.Records, l.Site.Options, readOnly{folder}, site.Observer{Step: refuse})
}

// readOnly is a store that another solver may hold.
type readOnly struct{ fs.FS }

func (readOnly) Write(string, func(io.Writer) error) error { return errors.ErrUnsupported }

func (readOnly) Remove(string) error { return errors.ErrUnsupported }

// runSite is for a model from the records. The pool may be nil.
func (r *recorder) runSite(ctx context.Context, pool *solver.Pool, tick func()) error {
	if err := cmp.Or(r.recallAnswer(), r.rehearse(ctx, pool, tick)); err != nil {
		return err
	}
	options := r.Site.Options
	options.Pool = pool
	_, err := site.Run(ctx, r.Site.Records, options, r.folder, site.Observer{Step: r.step, Image: r.image, Progress: r.progress, Tick: tick, Pause: r.pause})
	return err
}

// recallAnswer keeps the status true to the folder's image while a resumed stage has yet to give a new one.
func (r *recorder) recallAnswer() error {
	text, err := fs.ReadFile(r.folder, protocol.StatusFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var status v1alpha1.Progress
	if err == nil && json.Unmarshal(text, &status) == nil { // a damaged one is about to be replaced
		r.verdict, r.ground = status.Verdict, status.Ground
	}
	return err
}

func (r *recorder) step(activity string) error {
	if !r.imaged {
		r.verdict, r.ground = nil, nil
	}
	return r.announce(v1alpha1.Progress{Phase: v1alpha1.PhaseRunning, Message: activity}, r.Warnings)
}

// image writes a result, which is provisional if stages follow.
func (r *recorder) image(image *site.Image) error {
	r.verdict, r.ground, r.topography = results.Verdict(image), results.Ground(image), image.Answer.Topography
	r.imaged, r.vpOnly = true, nil
	if image.Answer.RockVp > 0 {
		r.vpOnly = &image.Answer
	}
	if err := results.WriteImage(r.folder, image, r.Place); err != nil {
		return err
	}
	if image.Stage > 0 { // the solver's progress follows
		r.reportDue = image.Stage < image.Stages
		return nil
	}
	status := results.Status(solver.Progress{Stage: -1, Fits: image.Fits}, r.Warnings)
	status.Message = "the layers are found"
	if image.Answer.Sectioned {
		status.Message = "the section is found"
	} else if image.Answer.Volume {
		status.Message = "the volume is found"
	}
	if err := cmp.Or(results.WriteHistory(r.folder, nil), r.announce(status, r.Warnings)); err != nil || image.Stages == 0 {
		return err
	}
	return r.buildReport(r.folder)
}

// ending says why a run that has succeeded is over.
func (r *recorder) ending() (reason, message string) {
	reason, message = v1alpha1.ReasonLayersSuffice, "the records call for nothing beyond the layers"
	if r.vpOnly != nil && r.vpOnly.Sectioned {
		reason, message = v1alpha1.ReasonSectionFound, "a section fits the first arrivals better than layers do"
	} else if r.ground != nil && r.ground.Sectioned {
		reason, message = v1alpha1.ReasonSectionFound, "a section predicts the records better than layers do"
	} else if r.ground != nil && r.ground.Volume {
		reason, message = v1alpha1.ReasonVolumeFound, "a volume predicts the records better than layers do"
	}
	if stops := r.status.StopReasons; len(stops) > 0 {
		reason, message = stops[len(stops)-1], fmt.Sprintf("finished after %d iterations", r.status.Iteration)
	}
	switch {
	case r.verdict == nil:
	case r.verdict.Grade == string(site.None):
		return v1alpha1.ReasonRecordsUnexplained, "there is no profile to trust"
	case r.verdict.Grade == string(site.Poor):
		return v1alpha1.ReasonPoorFit, "the image is only a guide"
	}
	return reason, message
}
