package layers

import (
	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// SectionTest is why a section or a volume was kept, or why not.
type SectionTest struct {
	OfLayers, OfSection float64 // the shares of the records' weighted energy that each leaves
	Withheld            bool    // they are of withheld shots; if there are none, they are of the fitted ones
}

// Passed asks for a fall that chance does not give. Any section fits the shots that it was made from a little better.
func (t SectionTest) Passed() bool { return t.falls(0.93, 0.75) }

// nearlyPassed asks for half that fall. Another seed might then have kept the section.
func (t SectionTest) nearlyPassed() bool { return t.falls(0.965, 0.875) }

func (t SectionTest) falls(ofWithheld, ofFitted float64) bool {
	share := ofFitted
	if t.Withheld {
		share = ofWithheld
	}
	return t.OfSection+waveform.Floor/2 < share*(t.OfLayers+waveform.Floor/2)
}

// beginSection starts from the best layers of a line, if they vary sideways or leave more than noise.
func (w work) beginSection() bool {
	const (
		fewestShots = 2 // with one, a change along the line cannot be told from one with offset
		narrowest   = 2 // the top of its band over the bottom, where the line is too long for the whole band
	)
	if !w.Scales.IsLine() || w.Scales.Source == scales.Dispersion {
		return false
	}
	if w.Scales.Source == scales.Arrivals {
		if len(arrivals.Shots(w.picks().All)) >= fewestShots {
			w.Section = new(w.Candidates[0].AsSection())
			w.Section.Section.Highest = w.Scales.Band[1]
		}
		return w.Section != nil
	}
	if best := w.Candidates[0]; !w.Scales.Boreholes && (best.Columns() == 1 && !w.leaves(1) && !w.arrivalsVary() || w.scattering.Shots(best.AsSection()) < fewestShots) {
		return false
	}
	start := w.Candidates[0].AsSection()
	if start.Band()[1] < min(narrowest*w.Scales.Band[0], w.Scales.Band[1]) {
		return false
	}
	if w.arrivalsVary() {
		start = start.WithOwnVp()
	}
	w.Section = &start
	return true
}

// refineSection is a step that fits a share of the band from its low end. Short waves come last, since a start may be whole cycles out in them.
func refineSection(share float64, iterations int) func(work) bool {
	return func(w work) bool {
		if w.Section == nil {
			return false
		}
		steps := iterations
		if w.Scales.Source == scales.Arrivals { // whose steps are cheap, and change their rays much
			steps *= 4
		}
		w.Section = new(w.forSection(*w.Section, share, false).RefineSection(*w.Section, steps))
		return true
	}
}

func (w work) forSection(start ground.Model, share float64, exact bool) fit.Objective {
	if w.Scales.Source != scales.Shots {
		return w.objective
	}
	return w.with(w.scattering.Term(start, share, exact))
}

func (w work) finishSection() bool {
	const iterations = 3
	if w.Section == nil {
		return false
	}
	posterior := w.forSection(*w.Section, 1, true).SectionPosterior(*w.Section, iterations, w.random)
	if w.Section = nil; posterior.Ensemble != nil && !w.keepIfBetter(posterior) && w.SectionTest.nearlyPassed() {
		w.Section = new(posterior.Best.Averaged()) // for the layers' intervals to hold
	}
	return true
}

// keepIfBetter makes a section or a volume the answer, if it predicts better than the layers do.
func (w work) keepIfBetter(posterior fit.Posterior) bool {
	if w.Scales.Boreholes {
		w.keepBetweenBoreholes(posterior)
		return true
	}
	if w.Scales.Source == scales.Arrivals {
		return w.keepForArrivals(posterior)
	}
	test := w.scattering.Test(posterior.Best)
	w.SectionTest = &SectionTest{}
	w.SectionTest.OfLayers, w.SectionTest.OfSection, w.SectionTest.Withheld = test.Against(w.Candidates[0])
	if t := w.SectionTest; !t.Passed() && (len(posterior.Best.Bodies) == 0 || t.OfSection > t.OfLayers) {
		return false
	}
	w.keep(posterior, test)
	return true
}

// keepForArrivals goes by the picks that were fitted, since a section of a few hundred has none to spare.
func (w work) keepForArrivals(posterior fit.Posterior) bool {
	const share = 0.85 // of the layers' misfit
	term := w.ofArrivals()
	w.SectionTest = &SectionTest{OfLayers: term.Residual(w.Candidates[0]).Whole, OfSection: term.Residual(posterior.Best).Whole}
	if !(term.Compare(posterior.Best).Errors < share*term.Compare(w.Candidates[0]).Errors) {
		return false
	}
	flat, o := w.flattened(posterior.Best), w.objective
	o.Terms = []fit.Term{term.Flattened(posterior.Best, flat[0])}
	for _, m := range o.Alternatives(flat) {
		posterior.Alternatives = append(posterior.Alternatives, m.VaryingLike(posterior.Best))
	}
	w.Posterior = posterior
	return true
}

// flattened are a section and the candidates.
func (w work) flattened(section ground.Model) []ground.Model {
	flat := []ground.Model{section.Flattened()}
	for _, m := range w.Candidates {
		flat = append(flat, m.Flattened())
	}
	return flat
}

// keep makes a section or a volume the answer. Its curvature knows of no other minimum. So the layers' search is asked which
// unlike grounds would fit as well if it were flat, and those are made to vary as it does.
func (w work) keep(posterior fit.Posterior, test waveform.Test) {
	flat, o := w.flattened(posterior.Best), w.objective
	o.Terms = []fit.Term{test.Flattened(flat[0])}
	for _, term := range w.ofVs {
		o.Terms = append(o.Terms, term)
	}
	if w.Arrivals == Fitted && !w.doubtsPicks() {
		o.Terms = append(o.Terms, w.ofArrivals().Flattened(posterior.Best, flat[0]))
	}
	var unlike []ground.Model
	if posterior.Best.IsVolume() { // its knots are too few to stand for other layerings, as a section's can
		layerings := o.Posterior(flat, w.random)
		for k, m := range stats.Evenly(layerings.Ensemble, len(posterior.Ensemble)) {
			posterior.Ensemble[k] = m.VaryingLike(posterior.Ensemble[k]).Rounded()
		}
		unlike = layerings.Alternatives
	} else {
		unlike = o.Alternatives(flat)
	}
	for _, m := range unlike {
		posterior.Alternatives = append(posterior.Alternatives, m.VaryingLike(posterior.Best))
	}
	w.Posterior = posterior
}
