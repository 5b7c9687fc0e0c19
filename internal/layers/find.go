package layers

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Options are what the records do not tell.
type Options struct {
	ground.Known
	Others
	Band     stats.Range // Hz; zero takes it from the records
	Withheld []string    // the shots that take no part
	Seed     int64
	Inverts  bool // a 3D inversion of the waveforms follows, so other data cannot take their place
	Follow   bool // the surface, however gently it slopes
}

// Pace is how the work is done. The result does not depend on it.
type Pace struct {
	Threads int
	Tick    func() // if set, is called often while the work advances, from any goroutine

	// Checkpoint, if set, is called after each step but the last, with what the step has found.
	Checkpoint func(e *Estimate, found string) error
}

// Begin measures a survey, and cuts a long line into parts.
func Begin(survey *fieldsurvey.Survey, options Options) (*Estimate, error) {
	whole, err := measure(survey, options)
	if err != nil {
		return nil, err
	}
	e := &Estimate{Scales: whole.Scales, Parts: []*Part{whole}}
	if len(survey.Shots) == 0 {
		return e, nil
	}
	cores := cores(survey, e.Scales)
	if len(cores) == 1 || e.Scales.Boreholes || whole.Incoherent != "" && len(options.Picks.All) > 0 {
		return e, nil
	}
	e.Parts = nil
	for _, core := range cores {
		part, err := measure(around(core, survey, e.Scales), options)
		if err != nil {
			return nil, fmt.Errorf("%s%w", Place(core), err)
		}
		part.Core = core
		e.Parts = append(e.Parts, part)
	}
	return e, nil
}

// Place begins a sentence about a part of a long line. It is empty for a short one.
func Place(core stats.Range) string {
	if core == (stats.Range{}) {
		return ""
	}
	return fmt.Sprintf("from x = %.0f to %.0f m, ", core[0], core[1])
}

func measure(survey *fieldsurvey.Survey, options Options) (*Part, error) {
	if len(survey.Shots) == 0 {
		s, err := options.measure(survey)
		return &Part{Scales: s}, err
	}
	s, incoherent := scales.Measure(survey, options.Band)
	if waveform.BetweenBoreholes(survey, s) {
		var err error
		if s, err = scales.BetweenBoreholes(survey, options.Band); err != nil {
			return nil, err
		}
		incoherent = nil
	}
	part := &Part{Scales: s}
	if incoherent != nil {
		part.Incoherent = incoherent.Error()
	}
	if s.Relief != nil && options.Follow {
		s.Relief.Followed = true
	}
	options.deepen(s)
	return part, s.Check(survey.Interval)
}

// steps are taken in this order for each part. Stored checkpoints count them. Each reports whether it had anything to do.
var steps = []struct {
	found string
	take  func(work) bool
	time  float64 // about, relative to the others; 0 if it is seldom taken beside a section
}{
	{"flat layers", work.search, 3},
	{"layers that keep to what is known", work.keepToKnown, 0},
	{"layers that all the data allow", work.addArrivals, 1},
	{"the change sideways", work.varySideways, 1.5},
	{"a start for the section", work.beginSection, 0},
	{"the section in long waves", refineSection(0.45, 3), 2},
	{"the section in shorter waves", refineSection(0.7, 2), 2.5},
	{"the section in all waves", refineSection(1, 2), 4},
	{"how well the section predicts", work.finishSection, 11},
	{"level layers", work.tryLevelLayers, 0},
	{"the ground that the boreholes allow", work.bindBoreholes, 0},
	{"the intervals", work.drawPosterior, 0},
}

// workDone is in the steps' times.
func (e *Estimate) workDone() (done, all float64) {
	for _, part := range e.Parts {
		for k, step := range steps {
			if all += step.time; k < part.Done {
				done += step.time
			}
		}
	}
	return done, all
}

// timeLeft ends a sentence about a step, from the time that the work has taken since so much of it was done.
// It is empty while that cannot be foreseen: a survey that needs no section is soon finished.
func (e *Estimate) timeLeft(since time.Time, before float64) string {
	done, all := e.workDone()
	if done == before || done == all || len(e.Parts) == 1 && e.Parts[0].Section == nil {
		return ""
	}
	left := time.Duration(float64(time.Since(since)) * (all - done) / (done - before))
	return fmt.Sprintf("; %.0f %% done, about %v left", 100*done/all, max(left.Round(time.Second), time.Second))
}

// Finish takes the steps that are left. A step depends only on what is stored, so a run that resumes ends with the same bits.
func (e *Estimate) Finish(ctx context.Context, survey *fieldsurvey.Survey, options Options, pace Pace) error {
	began := time.Now()
	before, _ := e.workDone()
	for _, part := range e.Parts {
		if part.Done == len(steps) {
			continue
		}
		w, err := part.prepare(around(part.Core, survey, e.Scales), options, fit.Workers{Context: ctx, Threads: pace.Threads, Tick: pace.Tick})
		if err != nil {
			return fmt.Errorf("%s%w", Place(part.Core), err)
		}
		for _, step := range steps[part.Done:] {
			w.random = rand.New(rand.NewPCG(uint64(options.Seed), uint64(part.Done)))
			w.setTerms()
			taken := step.take(w)
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			part.Done++
			if taken && pace.Checkpoint != nil && !e.Finished() {
				if err := pace.Checkpoint(e, Place(part.Core)+"found "+step.found+e.timeLeft(began, before)); err != nil {
					return err
				}
			}
		}
	}
	e.WantsDetail = e.wantsDetail()
	if len(e.Parts) > 1 { // the image reaches as deep as the waves that were fitted
		e.Scales.Wavelengths[1] = 0
		for _, part := range e.Parts {
			e.Scales.Wavelengths[1] = max(e.Scales.Wavelengths[1], part.Scales.Wavelengths[1])
			e.Scales.Longest = max(e.Scales.Longest, part.Scales.Longest)
		}
	}
	return nil
}

// work is one part, with what its steps need.
type work struct {
	*Part
	options    Options
	objective  fit.Objective // for layers
	ofVs       []measured.Term
	waveforms  waveform.Term
	scattering waveform.Scattering
	random     *rand.Rand
}

func (p *Part) prepare(survey *fieldsurvey.Survey, options Options, workers fit.Workers) (w work, err error) {
	if w = p.begin(survey, options, workers); p.Scales.Source == scales.Shots {
		w.waveforms, err = waveform.New(survey, p.Scales, w.scattering.Fitted)
	}
	w.setTerms()
	return w, err
}

// begin lacks the terms.
func (p *Part) begin(survey *fieldsurvey.Survey, options Options, workers fit.Workers) work {
	fitted, withheld := divide(survey, options.Withheld)
	return work{
		Part: p, options: options, objective: fit.Objective{Prior: ground.Prior{Scales: p.Scales, Known: options.Known}, Workers: workers},
		scattering: waveform.Scattering{Survey: survey, Fitted: fitted, Withheld: withheld, Workers: workers},
	}
}

// setTerms gives the objective those that the part uses so far.
func (w *work) setTerms() {
	if w.Scales.Source == scales.Arrivals {
		w.Arrivals = Fitted
	}
	w.ofVs = w.options.ofVs(w.Part)
	w.objective = w.with(w.waveforms)
}

func divide(survey *fieldsurvey.Survey, names []string) (fitted, withheld []*fieldsurvey.Shot) {
	for k := range survey.Shots {
		if shot := &survey.Shots[k]; slices.Contains(names, shot.Name) {
			withheld = append(withheld, shot)
		} else {
			fitted = append(fitted, shot)
		}
	}
	return fitted, withheld
}

// search leaves out what is known, so that the records can be seen to bear that out.
func (w work) search() bool {
	if w.Scales.Boreholes {
		w.startUniform()
		return true
	}
	w.objective.Prior.Known = ground.Known{}
	if w.Candidates = w.objective.Search(nil, 0, w.random); w.Scales.Source == scales.Shots {
		w.withoutWaveforms()
	}
	return true
}

func (w work) keepToKnown() bool {
	if !w.objective.Prior.Any() || w.Scales.Boreholes {
		return false
	}
	free := w.Candidates[0]
	w.Candidates = w.objective.Search(w.Candidates, 0, w.random)
	if refused, residuals := w.objective.Contradicts(w.Candidates[0], free); refused {
		w.Contradiction = &Contradiction{free, residuals[0].Whole, residuals[1].Whole}
	}
	return true
}

// leaves reports whether the best candidate leaves more of systematic misfit than so many times the computation's own error.
func (w work) leaves(floors float64) bool {
	if w.Scales.Source != scales.Shots {
		return false
	}
	r := w.objective.Reweighted(w.Candidates...).Residual(w.Candidates[0])
	return w.Incoherent == "" && r.Systematic > floors*waveform.Floor
}

func (w work) varySideways() bool {
	if w.Scales.Boreholes || !w.leaves(1) && !w.arrivalsVary() {
		return false
	}
	w.Candidates = w.objective.VarySideways(w.Candidates)
	return true
}

// tryLevelLayers is for an embankment or a cut. Known layers count from the surface, so they rule that out.
func (w work) tryLevelLayers() bool {
	if w.Best.Section != nil || w.Scales.Boreholes || !w.Scales.Steep() || len(w.objective.Prior.Layers) > 0 || !w.leaves(2) {
		return false
	}
	level := w.objective.Search(nil, w.Scales.Relief.Elevations.Span(), w.random)
	w.Candidates = w.objective.Better(w.Candidates, level)
	return true
}

func (w work) drawPosterior() bool {
	if w.Scales.Boreholes {
		if w.Best.Section == nil {
			w.awaitVolume()
		}
		return true
	}
	if w.Best.Section == nil {
		if w.Posterior = w.objective.Posterior(w.Candidates, w.random); w.doubtsPicks() {
			w.Alternatives = w.withoutPicks().Alternatives(w.Candidates)
		}
	}
	if w.Section != nil {
		w.Alternatives, w.Section = append(w.Alternatives, *w.Section), nil
	}
	w.dropAgainstHoles()
	w.admitContradiction()
	if w.admitDissent(); w.Scales.Source != scales.Shots {
		w.Candidates = nil
		return true
	}
	w.AirSpeed = w.waveforms.AirSpeed(w.Candidates[0])
	if best := w.Candidates[0]; !w.Unexplained() {
		w.Findable = Summarised(smallestVoids(w.forBodies(best)))
	}
	if w.beginVolume(); w.Volume == nil {
		w.Candidates = nil
	}
	return true
}

// admitContradiction widens the intervals to hold what the records say without the user's knowledge.
func (w work) admitContradiction() {
	const draws = 19 // the extremes of so many span 90 % on average
	if w.Contradiction != nil {
		w.objective.Prior.Known = ground.Known{}
		free := w.objective.Posterior([]ground.Model{w.Contradiction.Free}, w.random)
		w.Alternatives = slices.Concat(w.Alternatives, free.Alternatives, stats.Evenly(free.Ensemble, draws))
	}
}
