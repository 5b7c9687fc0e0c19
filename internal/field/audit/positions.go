package audit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// These are coherences, which are 1 for one clean wave and 0 for noise.
const (
	leastCoherence = 0.35 // for another layout to count, well over what noise gives
	clearGain      = 0.12 // over the given layout's. Less will do near 1, where there is little noise to explain it.
	goodCoherence  = 0.5  // from which a survey is good enough to show up a shot that has none
	lostShare      = 0.25 // of the survey's, under which a shot has none
)

// checkPositions tries other layouts for the shots whose waves do not run away from their source.
func (a *audit) checkPositions() {
	coherences := map[*shot]float64{}
	for _, s := range a.shots {
		coherences[s] = s.coherence(s.given())
	}
	// better is the coherence of a layout that is clearly better than the given one, and else 0.
	better := func(s *shot, l layout) float64 {
		coherence := s.coherence(l)
		gain := clearGain * min(2*(1-coherence), 1)
		if coherence >= max(leastCoherence, coherences[s]+gain) {
			return coherence
		}
		return 0
	}
	var backwards, sound []*shot
	for _, s := range a.shots {
		var partner *shot
		best := better(s, layout{s.Source, true})
		reversed := best > 0
		for _, other := range a.near(s) {
			coherence := better(s, other.given())
			if coherence > 0 && coherence >= best-1e-9 && better(other, s.given()) > 0 {
				partner, best = other, coherence
			}
		}
		switch {
		case partner != nil:
			a.swap(s, partner)
			coherences[s], coherences[partner] = 1, 1 // so that neither is moved again
		case reversed:
			backwards = append(backwards, s)
		default:
			sound = append(sound, s)
		}
	}
	for _, s := range backwards {
		a.turn(s, sound)
	}
	a.checkCoherent(sound, coherences)
	a.shots = slices.DeleteFunc(a.shots, func(s *shot) bool { return s.Traces == nil || !a.mend && !slices.Contains(sound, s) })
}

// checkCoherent finds the shots that hold no wave in any layout.
func (a *audit) checkCoherent(shots []*shot, coherences map[*shot]float64) {
	const fault = "no wave runs from the source's position as it does in the other shots: check that and the trigger"
	var all []float64
	for _, s := range shots {
		all = append(all, coherences[s])
	}
	typical := stats.Quantile(all, 0.5)
	for _, s := range shots {
		if typical > goodCoherence && coherences[s] < lostShare*typical {
			a.report(s.Files, fault, "the shot is left out", "it is still used")
			a.leaveOut(s)
		}
	}
}

// near lists the other shots that a shot may have been swapped with.
func (a *audit) near(s *shot) []*shot {
	const reach = 12 // records: about a page of the crew's notes
	k := slices.Index(a.shots, s)
	around := slices.Clone(a.shots[max(k-reach, 0):min(k+reach+1, len(a.shots))])
	return slices.DeleteFunc(around, func(other *shot) bool { return other.Source == s.Source })
}

func (a *audit) swap(s, other *shot) {
	fault := fmt.Sprintf("the two shots are swapped: the waves of the first come from %s, and those of the second from %s",
		text(other.Source), text(s.Source))
	a.report([]string{s.Files[0], other.Files[0]}, fault, "their positions are exchanged", "correct their positions")
	if a.mend {
		s.Source, other.Source = other.Source, s.Source
	}
}

func text(at fieldsurvey.Point) string { return fmt.Sprintf("x = %.4g, y = %.4g", at[0], at[1]) }

// turn mends a shot whose waves run towards its source. Its channels are in reverse order or its source is at the other end,
// and only the geophones' own gains can tell which. Where no other shot shows those, either gives the same layers.
func (a *audit) turn(s *shot, sound []*shot) {
	// One order wins if its gains correlate with the usual ones by so much more than the other's, and than chance.
	const clearLead, byChance = 0.3, 0.1
	const either = "the waves run towards the source: the shot is at the wrong end, or its channels are in reverse order"
	gains := map[fieldsurvey.Point]float64{}
	for _, other := range sound {
		for n, gain := range other.gains(other.given()) {
			gains[other.traces[n].At] += gain
		}
	}
	own := s.gains(layout{s.Source, true})
	match := func(reversed bool) float64 {
		places := s.places(reversed)
		var usual []float64
		for _, t := range s.traces {
			usual = append(usual, gains[places[t.Channel].At])
		}
		return stat.Correlation(own, usual, nil)
	}
	switch asIs, reversed := match(false), match(true); {
	case asIs > max(reversed, byChance)+clearLead:
		mirrored := s.mirroredSource()
		a.report(s.Files, "the shot is at the wrong end: its waves come from "+text(mirrored), "it is moved there", "correct its position")
		if a.mend {
			s.Source = mirrored
		}
	case reversed > max(asIs, byChance)+clearLead:
		a.report(s.Files, "the channels are in reverse order", "they are turned round", "give a geometry table")
		a.reverse(s)
	case len(sound) >= 2:
		a.report(s.Files, either, "it is left out", "correct its geometry")
		a.leaveOut(s)
	default:
		a.report(s.Files, either, "its channels are turned round, so the image may be mirrored", "correct its geometry")
		a.reverse(s)
	}
}

// mirroredSource is as far from the other end of the spread.
func (s *shot) mirroredSource() fieldsurvey.Point {
	first, last := s.traces[0].At, s.places(true)[s.traces[0].Channel].At
	return fieldsurvey.Point{first[0] + last[0] - s.Source[0], first[1] + last[1] - s.Source[1]}
}

// gains are the logarithms of each trace's size over that of its neighbours, with the spreading taken out.
func (s *shot) gains(l layout) []float64 {
	const (
		reach   = 2   // neighbours on each side
		largest = 0.4 // geophones and their planting differ by less; more is the source's own doing
	)
	nearField := s.picks[len(s.picks)-1].Wavelength() / 4 // within which a wave does not spread yet
	sizes := make([]float64, len(s.traces))
	for n, offset := range s.offsets(l) {
		sizes[n] = math.Log(floats.Norm(s.traces[n].Samples, 2) * (offset + nearField))
	}
	gains := make([]float64, len(sizes))
	for n := range gains {
		around := min(reach, n, len(sizes)-1-n)
		gains[n] = min(max(sizes[n]-stat.Mean(sizes[n-around:n+around+1], nil), -largest), largest)
	}
	return gains
}

func (a *audit) reverse(s *shot) {
	if !a.mend {
		return
	}
	places := s.places(true)
	for _, traces := range [][]fieldsurvey.Trace{s.Traces, s.LeftOut} {
		for n := range traces {
			place := places[traces[n].Channel]
			traces[n].At, traces[n].Depth, traces[n].Gauge = place.At, place.Depth, place.Gauge
		}
	}
}

func (a *audit) leaveOut(s *shot) {
	if a.mend {
		a.LeftOut = append(a.LeftOut, *s.Shot)
		s.Traces = nil
	}
}
