package scales

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Vs30Depth is in metres.
const Vs30Depth = 30

// IsLine reports whether the receivers are too nearly in line to resolve anything across it.
func (s *Scales) IsLine() bool { return s.Spread[1].Span() < s.Wavelengths.Middle()/2 }

// Deepest is the depth of the image, in metres.
func (s *Scales) Deepest() float64 {
	const felt = 0.7 // of a wavelength: a surface wave has next to no energy below that
	return max(Vs30Depth, math.Ceil(felt*s.Seen()[1]))
}

// KnotSpacing is the distance over which ground can be seen to change sideways, in metres.
func (s *Scales) KnotSpacing() float64 {
	const wavelengths, spacings = 0.8, 4
	return max(wavelengths*s.Wavelengths.Middle(), spacings*s.Spacing)
}

// Receivers lists their places, each once and in order.
func Receivers(survey *fieldsurvey.Survey) (places []fieldsurvey.Point) {
	for _, shot := range survey.Shots {
		for _, t := range shot.Traces {
			places = append(places, t.At)
		}
	}
	return distinct(places)
}

// distinct sorts them in place.
func distinct(places []fieldsurvey.Point) []fieldsurvey.Point {
	slices.SortFunc(places, func(a, b fieldsurvey.Point) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(places)
}

func (s *Scales) nearestReceiver(at fieldsurvey.Point) fieldsurvey.Point {
	return slices.MinFunc(s.Receivers, func(a, b fieldsurvey.Point) int { return cmp.Compare(a.Distance(at), b.Distance(at)) })
}

// LineAt is the y of a line, which may be crooked.
func (s *Scales) LineAt(x float64) float64 {
	return slices.MinFunc(s.Receivers, func(a, b fieldsurvey.Point) int { return cmp.Compare(math.Abs(a[0]-x), math.Abs(b[0]-x)) })[1]
}

// DistanceFromSpread is how far a place lies beyond the receivers, or in a gap among them, in metres.
func (s *Scales) DistanceFromSpread(at fieldsurvey.Point) float64 {
	// Within the spread, a receiver speaks for its own cell, or for as far as a quarter of a wave.
	reach := max(s.Spacing, s.Wavelengths.Middle()/4)
	beyond := math.Hypot(at[0]-s.Spread[0].Clamp(at[0]), at[1]-s.Spread[1].Clamp(at[1]))
	if s.Boreholes || s.Source == Dispersion {
		return beyond
	}
	return max(beyond, s.nearestReceiver(at).Distance(at)-reach)
}

// UnderSpread lists some places that stand for the ground under the receivers.
func (s *Scales) UnderSpread() (places []fieldsurvey.Point) {
	const count = 16
	across := 4
	if s.IsLine() {
		across = 1
	}
	along := count / across
	for k := range count {
		x := (float64(k%along) + 0.5) / float64(along)
		y := (float64(k/along) + 0.5) / float64(across)
		at := fieldsurvey.Point{s.Spread[0][0] + x*s.Spread[0].Span(), s.Spread[1][0] + y*s.Spread[1].Span()}
		if across > 1 && s.DistanceFromSpread(at) > 0 {
			at = s.nearestReceiver(at)
		}
		places = append(places, at)
	}
	return places
}

// Axis is the image's along x or y. It covers the stations with a margin, in halves of the receivers' spacing.
func (s *Scales) Axis(axis int) []float64 {
	const mostAlong, mostInPlan, margin = 2000, 20000, 2 // nodes
	length, width := s.Stations[0].Span(), s.Stations[1].Span()
	step := max(s.Spacing/2, length/mostAlong, math.Sqrt(length*width/mostInPlan))
	origin := s.Spread[axis][0]
	first := math.Floor((s.Stations[axis][0]-origin)/step) - margin
	last := math.Ceil((s.Stations[axis][1]-origin)/step) + margin
	return floats.Span(make([]float64, int(last-first)+1), origin+first*step, origin+last*step)
}
