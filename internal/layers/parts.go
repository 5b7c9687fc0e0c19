package layers

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// A long line is fitted in overlapping parts. The cost then grows only as the length does, and the ground may change its kind along the line.

// cores cuts a line along x into the stretches that its parts answer for. It has one, which is zero, if one set of knots
// can hold the line, or if some part would lack the shots for a fit of its own, as under a long spread that is shot only from its ends.
func cores(survey *fieldsurvey.Survey, s *scales.Scales) (cores []stats.Range) {
	const knotsInCore, fewestShots = 8, 3
	whole, line := []stats.Range{{}}, s.Spread[0]
	if !s.IsLine() || line.Span() <= ground.MostKnots*s.KnotSpacing() {
		return whole
	}
	count := int(math.Round(line.Span() / (knotsInCore * s.KnotSpacing())))
	cut := func(k int) float64 { return line[0] + line.Span()*float64(k)/float64(count) }
	for k := range count {
		core := stats.Range{cut(k), cut(k + 1)}
		if len(around(core, survey, s).Shots) < fewestShots {
			return whole
		}
		cores = append(cores, core)
	}
	return cores
}

// overlap is how far beyond its core a part takes stations, in metres. Neighbours are blended over half of that on each side of their cut.
func overlap(s *scales.Scales) float64 {
	const knots = 1.5
	return knots * s.KnotSpacing()
}

// around is the traces whose source and receiver both lie near a core. The parts at the ends also take all that lies beyond.
func around(core stats.Range, survey *fieldsurvey.Survey, s *scales.Scales) *fieldsurvey.Survey {
	if core == (stats.Range{}) {
		return survey
	}
	stretch := stats.Range{core[0] - overlap(s), core[1] + overlap(s)}
	for end := range stretch {
		if stretch.Holds(s.Spread[0][end]) {
			stretch = stretch.With(s.Stations[0][end])
		}
	}
	part := *survey
	part.Shots = nil
	for _, shot := range survey.Shots {
		if !stretch.Holds(shot.Source[0]) {
			continue
		}
		shot.Traces = slices.DeleteFunc(slices.Clone(shot.Traces), func(t fieldsurvey.Trace) bool { return !stretch.Holds(t.At[0]) })
		if len(shot.Traces) >= 2*waveform.FewestTraces {
			part.Shots = append(part.Shots, shot)
		}
	}
	return &part
}
