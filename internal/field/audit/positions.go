package audit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// checkPositions tries other layouts for the shots whose waves do not run away from their source.
func (a *audit) checkPositions() {
	const clearGain, leastCoherence = 0.12, 0.35
	coherences := map[*shot]float64{}
	for _, s := range a.shots {
		coherences[s] = s.coherence(s.given())
	}
	better := func(s *shot, l layout) float64 {
		if coherence := s.coherence(l); coherence >= max(leastCoherence, coherences[s]+clearGain*min(2*(1-coherence), 1)) {
			return coherence
		}
		return 0
	}
	var turned, sound []*shot
	for _, s := range a.shots {
		var partner *shot
		best := better(s, layout{s.Source, true})
		reversed := best > 0
		for _, other := range a.near(s) {
			if coherence := better(s, other.given()); coherence > 0 && coherence >= best-1e-9 && better(other, s.given()) > 0 {
				partner, best = other, coherence
			}
		}
		switch {
		case partner != nil:
			a.swap(s, partner)
			coherences[s], coherences[partner] = 1, 1 // they are settled
		case reversed:
			turned = append(turned, s)
		default:
			sound = append(sound, s)
		}
	}
	for _, s := range turned {
		a.turn(s, sound)
	}
	var usual []float64
	for _, s := range sound {
		usual = append(usual, coherences[s])
	}
	for _, s := range sound {
		if typical := median(usual); typical > 0.5 && coherences[s] < typical/4 {
			a.report(s.Files, "no wave runs from the source's position as it does in the other shots: check that and the trigger", "the shot is left out", "it is still used")
			a.leaveOut(s)
		}
	}
	a.shots = slices.DeleteFunc(a.shots, func(s *shot) bool { return s.Traces == nil || !a.mend && !slices.Contains(sound, s) })
}

// near lists the other shots that a shot may have been swapped with: those up to a dozen records away.
func (a *audit) near(s *shot) []*shot {
	const reach = 12
	k := slices.Index(a.shots, s)
	return slices.DeleteFunc(slices.Clone(a.shots[max(k-reach, 0):min(k+reach+1, len(a.shots))]), func(other *shot) bool { return other.Source == s.Source })
}

func (a *audit) swap(s, other *shot) {
	fault := fmt.Sprintf("the two shots are swapped: the waves of the first come from %s, and those of the second from %s", text(other.Source), text(s.Source))
	if a.report([]string{s.Files[0], other.Files[0]}, fault, "their positions are exchanged", "correct their positions"); a.mend {
		s.Source, other.Source = other.Source, s.Source
	}
}

func text(at fieldsurvey.Point) string { return fmt.Sprintf("x = %.4g, y = %.4g", at[0], at[1]) }

// turn mends a shot whose waves run towards its source. Its channels are in reverse order or its source is at the other end,
// and only the geophones' own gains can tell which. Where no other shot shows those, either gives the same layers.
func (a *audit) turn(s *shot, sound []*shot) {
	const clear = 0.3
	const either = "the waves run towards the source: the shot is at the wrong end, or its channels are in reverse order"
	gains := map[fieldsurvey.Point]float64{}
	for _, other := range sound {
		for n, gain := range other.gains(other.given()) {
			gains[other.traces[n].At] += gain
		}
	}
	own := s.gains(layout{s.Source, true})
	match := func(reversed bool) float64 {
		var usual []float64
		for places, n := s.places(reversed), 0; n < len(own); n++ {
			usual = append(usual, gains[places[s.traces[n].Channel].At])
		}
		return stat.Correlation(own, usual, nil)
	}
	first, last := s.places(false)[s.traces[0].Channel].At, s.places(true)[s.traces[0].Channel].At
	mirrored, asIs, reversed := fieldsurvey.Point{first[0] + last[0] - s.Source[0], first[1] + last[1] - s.Source[1]}, match(false), match(true)
	switch {
	case asIs > max(reversed, 0.1)+clear:
		if a.report(s.Files, "the shot is at the wrong end: its waves come from "+text(mirrored), "it is moved there", "correct its position"); a.mend {
			s.Source = mirrored
		}
	case reversed > max(asIs, 0.1)+clear:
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

// gains are the logarithms of each trace's size over that of its neighbours, with the spreading taken out. Large ones are the source's own doing.
func (s *shot) gains(l layout) []float64 {
	const reach, largest = 2, 0.4
	sizes, offsets := make([]float64, len(s.traces)), s.offsets(l)
	for n, t := range s.traces {
		sizes[n] = math.Log(floats.Norm(t.Samples, 2) * (offsets[n] + s.picks[len(s.picks)-1].Wavelength()/4))
	}
	gains := make([]float64, len(sizes))
	for n := range gains {
		around := min(reach, n, len(sizes)-1-n)
		gains[n] = min(max(sizes[n]-stat.Mean(sizes[n-around:n+around+1], nil), -largest), largest)
	}
	return gains
}

func (a *audit) reverse(s *shot) {
	places := s.places(true)
	for _, traces := range [][]fieldsurvey.Trace{s.Traces, s.LeftOut} {
		for n := 0; n < len(traces) && a.mend; n++ {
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
