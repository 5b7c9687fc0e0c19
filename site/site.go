// Package site images the ground under a seismic survey: Vs with its 90 % interval, the figures for a design, and a verdict on them.
//
// Read takes the field files: shots, ambient noise, or both. Run fits layers to them. If those leave enough to explain, it adds a section under a line,
// or a volume with its bodies under an area.
// Units are SI. Faults in the options are reported as *problem.InputError, which names fields as the InversionRun spec does.
package site

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/run/derived"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Observer follows a run. Any of its functions may be nil. An error from one stops the run.
type Observer struct {
	// Step is called when the fit of the layers and the section begins or resumes, and after each of its checkpoints but the last.
	// Where that takes long, the activity ends with the share that is done and the time left. A volume's ends with a count of its solves.
	Step func(activity string) error

	// Image is called with the image of the layers or the section, unless a 3D inversion has begun. It is called again with
	// that of a volume, or at the end of each stage.
	Image func(*Image) error

	// Progress follows the 3D inversion, as that of a solver.Observer does.
	Progress func(solver.Progress) error

	// Tick is called often while the work advances, from any goroutine. It must be quick.
	Tick func()

	// Pause is asked before each step of a volume, before the 3D inversion starts, and before each of its iterations.
	// If it says yes, Run returns the image so far with solver.ErrPaused.
	Pause func() bool
}

// Run images a site. It keeps a checkpoint in the store after each step and each iteration, and resumes from the latest,
// so that nothing is fitted twice. If the store holds the results of other records or options, the error is solver.ErrForeignCheckpoint.
// With a nil store, nothing is kept.
func Run(ctx context.Context, records *Records, options Options, store solver.Store, observer Observer) (*Image, error) {
	j, err := findLayers(ctx, records, options, store, observer)
	if err != nil {
		return nil, err
	}
	if err = j.finish(ctx); err != nil && !errors.Is(err, solver.ErrPaused) {
		return nil, err
	}
	return j.latest, err
}

// finish does what follows the layers.
func (j *job) finish(ctx context.Context) error {
	switch {
	case j.inverting:
		return j.invert(ctx)
	case j.Layers.Parts[0].Best.IsVolume():
		if err := j.imageOfVolume(ctx); err != nil {
			return err
		}
	default:
		if err := j.deliverLayers(ctx, nil); err != nil {
			return err
		}
	}
	switch {
	case j.stages() == nil && !j.fitsVolume():
		return nil
	case j.observer.Pause != nil && j.observer.Pause():
		return solver.ErrPaused
	case j.fitsVolume():
		return j.imageOfVolume(ctx)
	}
	return j.invert(ctx)
}

// Plan is what is left of a run once its layers are found.
type Plan struct {
	// Inverts is false if the run ends with its layers or its section.
	Inverts bool

	// Volume is set if what follows is the fit of one, or only its image.
	Volume *VolumePlan

	// Problem returns the 3D inversion that starts from the layers, whether or not the run needs it.
	Problem func() (problem.Problem, error)
}

// Prepare does a run's work as far as the layers. A later Run with the same store goes on from there.
// Of the observer it uses Step and Tick.
func Prepare(ctx context.Context, records *Records, options Options, store solver.Store, observer Observer) (Plan, error) {
	j, err := findLayers(ctx, records, options, store, observer)
	if err != nil {
		return Plan{}, err
	}
	plan := Plan{Inverts: j.stages() != nil, Problem: j.problem}
	if !plan.Inverts && (j.fitsVolume() || j.Layers.Parts[0].Best.IsVolume()) {
		plan.Inverts, plan.Volume = true, j.planVolume()
	}
	return plan, nil
}

// job is a run under way.
type job struct {
	records  *records.Set
	options  Options
	fit      layers.Options
	store    solver.Store
	observer Observer

	*derived.Derived
	inverting bool // the store has checkpoints of the 3D inversion
	latest    *Image
	solved    int // for a volume, in this run
}

var errNoWaveforms = problem.Invalid("observations.records", "a 3D inversion needs shots that have a usable surface wave")

func newJob(records *Records, options Options, store solver.Store, observer Observer) (*job, error) {
	j := &job{records: records.open(), options: options, store: store, observer: observer}
	if j.records == nil {
		return nil, errors.New("site: the records must come from Read")
	}
	if options.Threads < 0 {
		return nil, fmt.Errorf("%w: threads must be 0 or more, not %d", solver.ErrOptions, options.Threads)
	}
	if store == nil {
		j.store = noStore{}
	}
	var err error
	if j.fit, err = options.forLayers(); err != nil {
		return nil, err
	}
	if len(j.records.Shots) == 0 && j.fit.Inverts {
		return nil, errNoWaveforms
	}
	j.fit.Noise, j.fit.Curves, j.fit.Picks = j.records.Noise, j.records.Curves, j.records.Picks
	if !j.fit.Picks.Given && len(j.records.Shots) > 0 {
		j.fit.Picks = arrivals.Find(j.records.Survey)
	}
	for _, hole := range options.Boreholes {
		j.fit.Boreholes = append(j.fit.Boreholes, hole.within(j.records.Frame))
	}
	return j, nil
}

func (j *job) threads() int { return cmp.Or(j.options.Threads, runtime.GOMAXPROCS(0)) }

func (j *job) workers(ctx context.Context) fit.Workers {
	return fit.Workers{Context: ctx, Threads: j.threads(), Tick: j.observer.Tick}
}

func (j *job) deliver(image *Image) error {
	j.latest = image
	if j.observer.Image == nil {
		return nil
	}
	return j.observer.Image(image)
}
