package layers

import (
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// picks are those within a part. Those that were picked in withheld shots are withheld too.
func (w work) picks() arrivals.Picks {
	picks, extent := w.options.Picks, w.Scales.Stations[0]
	picks.All = slices.DeleteFunc(slices.Clone(picks.All), func(p arrivals.Pick) bool {
		withheld := slices.ContainsFunc(w.scattering.Withheld, func(s *fieldsurvey.Shot) bool { return s.Source == p.Source })
		return withheld && !picks.Given && w.Scales.Source == scales.Shots || w.Core != stats.Range{} && !(extent.Holds(p.Source[0]) && extent.Holds(p.At[0]))
	})
	return picks
}

func (w work) ofArrivals() measured.Term {
	return measured.OfArrivals(w.picks(), w.scattering.Survey, w.Scales)
}

// addArrivals fits them with the other data, and sees whether all agree. Automatic picks that do not are left out: they have missed
// a weak first wave, or a crust's was too thin to carry one.
func (w work) addArrivals() bool {
	taken := false
	if w.Arrivals == Untried && !w.Scales.Boreholes && len(w.picks().All) > 0 && w.ofArrivals().Count() >= arrivals.Fewest {
		without := w.Candidates
		w.Arrivals, taken = Fitted, true
		w.Candidates = w.with(w.waveforms).Reconsider(without, w.objective.Prior.OtherVp(without[0]), w.random)
		dissent := w.dissent()
		disagree := dissent[measured.Arrivals].Layers != nil || dissent[measured.Waveforms].Layers != nil
		if w.doubtsPicks() && (disagree || w.laterWaves() || w.withoutPicks().Prefers(without[0], w.Candidates[0])) {
			w.Arrivals, w.Candidates = Refused, without
		} else {
			w.note(dissent)
			return true
		}
	}
	w.note(w.dissent())
	return taken || len(w.ofVs) > 0
}

// doubtsPicks reports whether automatic ones are fitted beside other data. They may all have missed the weak wave from hard rock,
// and nothing in them would show it. So they refine a ground, but do not choose among unlike ones.
func (w work) doubtsPicks() bool {
	return w.Arrivals == Fitted && !w.options.Picks.Given && w.Scales.Source != scales.Arrivals
}

func (w work) withoutPicks() fit.Objective {
	o := w.with(w.waveforms)
	o.Terms = slices.DeleteFunc(o.Terms, func(t fit.Term) bool {
		term, is := t.(measured.Term)
		return is && term.Kind() == measured.Arrivals
	})
	return o
}

// laterWaves reports whether the best layers miss the picks by more than any change along the spread could explain.
func (w work) laterWaves() bool {
	const most = 1.0 / 3 // of the median time
	var times []float64
	for _, p := range w.picks().All {
		times = append(times, p.Time)
	}
	return w.ofArrivals().Compare(w.Candidates[0]).Misfit > most*stats.Median(times)
}

// arrivalsVary reports whether the best candidate misses the first arrivals by more than their errors.
func (w work) arrivalsVary() bool {
	const beyond = 1.5
	return w.Arrivals == Fitted && w.ofArrivals().Compare(w.Candidates[0]).Errors > beyond
}
