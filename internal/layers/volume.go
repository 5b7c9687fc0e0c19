package layers

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// VolumeFit is that of a survey over an area, as far as it has come. It follows the layers, and needs the 3D solver.
type VolumeFit struct {
	Done  int // the number of steps taken
	Model ground.Model

	// Varied is set if the ground is far from flat layers. The knots are then fitted before any body.
	Varied bool
}

// everyStation reports whether each sensor needs a solve of its own.
func (v *VolumeFit) everyStation() bool { return v.Varied || v.Model.Scales.Sloping() }

// volumeSteps are taken in this order. Stored checkpoints count them.
var volumeSteps = []struct {
	activity string
	take     func(work)
}{
	{"fitting the volume to long waves", refineVolume(0.45, 3)},
	{"fitting the volume to shorter waves", refineVolume(0.7, 2)},
	{"fitting the volume to all waves", work.finishVolume},
}

// VolumeStepCount is the Done at which a VolumeFit ends.
func VolumeStepCount() int { return len(volumeSteps) }

// beginVolume plans one if the layers under an area vary sideways, leave more than noise, or show a sign of a body.
// Only a volume takes buried stations.
func (w work) beginVolume() {
	const (
		fewestShots = 2
		nearlyFlat  = 0.15 // the most systematic misfit of flat layers at which their waves can stand for the sensors'
	)
	best := w.Candidates[0]
	if w.Scales.IsLine() || w.Core != (stats.Range{}) || w.Incoherent != "" || w.Unexplained() {
		return
	}
	wanted := best.Columns() > 1 || w.Scales.Buried > w.Scales.Wavelengths[0]/2 || w.leaves(1) || fit.Objective.Suspects(w.forBodies(best)) != nil
	if !wanted || w.scattering.Shots(best.AsVolume()) < fewestShots {
		return
	}
	ofFlat := w.objective.Reweighted(best).Residual(best.Flattened())
	w.Volume = &VolumeFit{Model: best.AsVolume(), Varied: ofFlat.Systematic > nearlyFlat}
	if w.Volume.Varied {
		return
	}
	// Long waves are no help in nearly flat ground, and blended columns may have mimicked a body.
	if w.Volume.Done = 1; best.Relief == 0 {
		w.Volume.Model = best.Flattened().AsVolume()
	}
}

// VolumeDue is what the next step of a volume will do, or empty if there is none.
func (e *Estimate) VolumeDue() string {
	if v := e.Parts[0].Volume; v != nil {
		return volumeSteps[v.Done].activity
	}
	return ""
}

// StepVolume takes the step that is due. It depends only on what is stored.
func (e *Estimate) StepVolume(survey *fieldsurvey.Survey, options Options, workers fit.Workers, solve solves.Solver) error {
	part, ctx := e.Parts[0], workers.Context
	workers, solving, stop := withSolver(workers, solve)
	defer stop()
	w, err := part.prepare(survey, options, workers)
	if err != nil {
		return err
	}
	v := part.Volume
	w.scattering.Volume = engine.VolumeOptions{Solve: solving, EveryStation: v.everyStation()}
	w.random = rand.New(rand.NewPCG(uint64(options.Seed), uint64(len(steps)+v.Done)))
	volumeSteps[v.Done].take(w)
	if v.Done++; v.Done == len(volumeSteps) {
		part.Volume, part.Candidates = nil, nil
	}
	return cmp.Or(context.Cause(ctx), context.Cause(workers.Context))
}

// withSolver gives workers that stop once a solve fails. The solver itself is stopped only by their first context,
// since its other ranks could not follow.
func withSolver(workers fit.Workers, solve solves.Solver) (_ fit.Workers, _ engine.Solve, stop func()) {
	outer := workers.Context
	ctx, fail := context.WithCancelCause(outer)
	workers.Context = ctx
	return workers, func(b *solves.Batch, loads []solves.Load, use func(int, solves.Response)) bool {
		if ctx.Err() == nil {
			if err := solve(outer, b, loads, func(k int, r solves.Response) error { use(k, r); return nil }); err != nil {
				fail(err)
			}
		}
		return ctx.Err() == nil
	}, func() { fail(nil) }
}

func (w work) forVolume(share float64) fit.Objective {
	return w.with(w.scattering.Term(w.Volume.Model, share, true))
}

// refineVolume is refineSection for a volume.
func refineVolume(share float64, iterations int) func(work) {
	return func(w work) {
		w.Volume.Model = w.forVolume(share).RefineVolume(w.Volume.Model, iterations, !w.Volume.Varied)
	}
}

// finishVolume makes the volume the answer if it predicts better than the layers do. Bodies have passed a test of their own.
func (w work) finishVolume() {
	const iterations = 3
	o := w.forVolume(1)
	posterior := o.VolumePosterior(w.Volume.Model, iterations, w.random)
	if posterior.Ensemble == nil {
		return
	}
	if !w.keepIfBetter(posterior) {
		if w.SectionTest.nearlyPassed() {
			w.Alternatives = append(w.Alternatives, posterior.Best.Averaged())
		}
		return
	}
	w.admitContradiction()
	if w.admitDissent(); w.Scales.Boreholes { // the scan's points lie under a spread
		return
	}
	// The knots could take up much of a small body, so what they explain counts as noise.
	smooth := posterior.Best.Smoothed()
	w.Findable = Summarised(smallestVoids(o.Reweighted(smooth), smooth, smooth.BodyPoints()))
}

// VolumeWork is about what the steps that are left will need.
func (e *Estimate) VolumeWork(survey *fieldsurvey.Survey, options Options) waveform.VolumeWork {
	fitted, _ := divide(survey, options.Withheld)
	v := cmp.Or(e.Parts[0].Volume, &VolumeFit{Model: e.Parts[0].Best})
	return waveform.Scattering{Survey: survey, Fitted: fitted, Volume: engine.VolumeOptions{EveryStation: v.everyStation()}}.Work(v.Model)
}
