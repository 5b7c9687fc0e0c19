package layers

import (
	"cmp"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/borehole"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Boreholes bind the ground last. Only then is it known how it varies, and so whether the records allow what each has found at its own place.

// mostLogErrors is the misfit, in units of a borehole's errors, beyond which a ground does not hold it.
const mostLogErrors = 2.2

// holes are those in some use that a part answers for.
func (w work) holes(use Use) (holes []borehole.Hole) {
	for _, hole := range w.options.Boreholes {
		if w.Holes[hole.Name] == use && (w.Core == stats.Range{} || w.Scales.Stations[0].Holds(hole.At[0])) && w.ofHoles(hole).Count() > 0 {
			holes = append(holes, hole)
		}
	}
	return holes
}

func (w work) ofHoles(holes ...borehole.Hole) measured.Term {
	return measured.OfBoreholes(holes, w.options.RockVs, w.Scales)
}

// bindBoreholes leaves out the one that fits worst, for as long as the records refuse them.
func (w work) bindBoreholes() bool {
	holes := w.holes(Untried)
	if holes == nil || w.Scales.Source == scales.Arrivals || w.Scales.Boreholes {
		return false
	}
	free, records := w.Candidates[0], w.objective
	if w.Best.Section != nil {
		free, records = w.Best, w.forSection(w.Best, 1, true)
	}
	w.Holes = map[string]Use{}
	for len(holes) > 0 && w.objective.Workers.GoOn() {
		bound, keep := w.boundTo(holes, records)
		worstIn := func(m ground.Model) (borehole.Hole, float64) {
			misfit := func(hole borehole.Hole) float64 { return w.ofHoles(hole).Compare(m).Errors }
			worst := slices.MaxFunc(holes, func(a, b borehole.Hole) int { return cmp.Compare(misfit(a), misfit(b)) })
			return worst, misfit(worst)
		}
		worst, misfit := worstIn(bound)
		if misfit <= mostLogErrors {
			if refused, _ := records.Contradicts(bound, free); !refused {
				keep()
				break
			}
			worst, _ = worstIn(free)
		}
		w.Holes[worst.Name] = Refused
		holes = w.holes(Untried)
	}
	for _, hole := range holes {
		w.Holes[hole.Name] = Fitted
	}
	return true
}

// boundTo fits some boreholes with the records. It returns the best ground, and a function that makes that the answer.
func (w work) boundTo(holes []borehole.Hole, records fit.Objective) (best ground.Model, keep func()) {
	const iterations = 3
	o := records
	o.Terms = append(slices.Clip(o.Terms), w.ofHoles(holes...))
	if w.Best.Section == nil {
		candidates := o.Reconsider(w.Candidates, w.startsFor(holes), w.random)
		return candidates[0], func() { w.Candidates = candidates }
	}
	posterior := o.SectionPosterior(w.Best, iterations, w.random)
	return posterior.Best, func() {
		if posterior.Ensemble != nil {
			w.keep(posterior, w.scattering.Test(posterior.Best))
		}
	}
}

// dropAgainstHoles takes out the alternatives that a borehole has ruled out.
func (w work) dropAgainstHoles() {
	const byChance = 1.5 // in the cost: half the usual tolerance, since the records have taken the other half on average
	for _, hole := range w.holes(Fitted) {
		term := w.ofHoles(hole)
		limit := term.Expand(w.Best, nil).Cost + byChance
		w.Alternatives = slices.DeleteFunc(w.Alternatives, func(m ground.Model) bool { return term.Expand(m, nil).Cost > limit })
	}
}

// startsFor gives the best candidate the water and the rock that each borehole has found, which no descent would.
func (w work) startsFor(holes []borehole.Hole) (starts []ground.Model) {
	for _, hole := range holes {
		m := w.Candidates[0]
		if hole.Water > 0 {
			m.WaterTable = hole.Water
			starts = append(starts, m)
		}
		for _, stiffer := range []float64{1.3, 3} {
			if hole.Rock > 0 {
				starts = append(starts, w.objective.Prior.WithRockhead(m, hole.Rock, stiffer*w.options.RockVs))
			}
		}
		if stretches := hole.Stretches(w.Scales.Wavelengths[0]/4, w.Scales.Deepest()); stretches != nil && m.Columns() == 1 {
			var tops, speeds []float64
			for _, s := range stretches {
				tops, speeds = append(tops, s.From), append(speeds, s.Vs)
			}
			starts = append(starts, w.objective.Prior.Like(tops, speeds))
		}
	}
	return starts
}
