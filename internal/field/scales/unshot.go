package scales

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// OfCurve are the scales of flat ground that is known by its dispersion alone. Without stations, it lies along a line as long as the longest wave.
func OfCurve(curve dispersion.Curve, stations []fieldsurvey.Point) *Scales {
	const spacings = 8 // across the stations: the ground is flat, so the image needs no more
	s := &Scales{Source: Dispersion, Picks: curve}
	if s.measurePicks(); len(stations) < 2 {
		stations = []fieldsurvey.Point{{}, {math.Ceil(s.Wavelengths[1]), 0}}
	}
	s.measureStations(stations, nil)
	s.Spacing = max(s.Spread[0].Span(), s.Spread[1].Span()) / spacings
	return s
}

// OfArrivals are those of a refraction survey. Its picks stand for the surface waves that would show as much: a ray dives to
// about a fifth of its offset, and Vp is about twice their speed.
func OfArrivals(picks []arrivals.Pick, survey *fieldsurvey.Survey) *Scales {
	const count, lengthPerOffset, vpPerSpeed = 10, 0.5, 2.1
	s := &Scales{Source: Arrivals, Spacing: arrivals.Spacing(picks)}
	byOffset := slices.SortedFunc(slices.Values(picks), func(a, b arrivals.Pick) int { return cmp.Compare(b.Offset(), a.Offset()) })
	for _, p := range stats.Evenly(byOffset, count) {
		speed := p.Offset() / p.Time / vpPerSpeed
		pick := dispersion.Pick{Frequency: speed / max(lengthPerOffset*p.Offset(), s.Spacing), Velocity: speed}
		if last := len(s.Picks) - 1; last < 0 || pick.Frequency > s.Picks[last].Frequency {
			s.Picks = append(s.Picks, pick)
		}
	}
	last := s.Picks[len(s.Picks)-1]
	s.Picks = append(s.Picks, dispersion.Pick{Frequency: max(last.Velocity/s.Spacing, 1.2*last.Frequency), Velocity: last.Velocity})
	s.measurePicks()
	var receivers, sources []fieldsurvey.Point
	for _, p := range picks {
		receivers, sources = append(receivers, p.At), append(sources, p.Source)
	}
	s.measureStations(receivers, sources)
	s.Relief = s.reliefAt(slices.Concat(sources, s.Receivers), survey)
	return s
}

func (s *Scales) measureStations(receivers, sources []fieldsurvey.Point) {
	extent := func(places []fieldsurvey.Point) [2]stats.Range {
		x, y := stats.Empty(), stats.Empty()
		for _, at := range places {
			x, y = x.With(at[0]), y.With(at[1])
		}
		return [2]stats.Range{x, y}
	}
	s.Receivers, s.Spread, s.Stations = distinct(receivers), extent(receivers), extent(slices.Concat(receivers, sources))
	s.Offsets, s.Duration = s.Wavelengths, 1/s.Band[0] // no waveform is fitted
}

// Deepen adds the waves of a curve that are longer than the scales' own.
func (s *Scales) Deepen(curve dispersion.Curve) {
	for _, pick := range curve {
		if pick.Wavelength() > s.Wavelengths[1] {
			s.Deeper, s.Longest = append(s.Deeper, pick), max(s.Longest, pick.Wavelength())
		}
	}
}

// Nearest is the pick, of any kind of data, whose frequency is nearest to one in Hz.
func (s *Scales) Nearest(frequency float64) dispersion.Pick {
	distance := func(p dispersion.Pick) float64 { return math.Abs(p.Frequency - frequency) }
	return slices.MinFunc(slices.Concat(s.Picks, s.Deeper), func(a, b dispersion.Pick) int { return cmp.Compare(distance(a), distance(b)) })
}
