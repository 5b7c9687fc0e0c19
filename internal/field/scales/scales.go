// Package scales measures the sizes of a survey and of its waves. Every setting of a fit follows from them.
package scales

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Scales are those of one survey.
type Scales struct {
	Band        stats.Range // Hz
	Wavelengths stats.Range // m
	Slowest     float64     // phase velocity, m/s
	Offsets     stats.Range // m: those that are fitted
	Duration    float64     // s, until the waves have passed the farthest receiver
	Spacing     float64     // m, from a typical receiver to the next

	// The extent along x and y of the receivers, and of those and the shots together.
	Spread, Stations [2]stats.Range

	Receivers []fieldsurvey.Point // each place once

	Buried    float64 // m: the depth of the deepest station
	Boreholes bool    // no shot has sensors at the surface with it
	Relief    *Relief // nil if no elevation is known

	// AirSpeed is that of a wave that may be the sound of the blow, in m/s, or 0.
	AirSpeed float64

	// Picks are the strongest wave at each frequency.
	Picks dispersion.Curve

	// Deeper are the longer waves that ambient noise or a given curve adds, if any. Longest is the greatest of their lengths, in metres.
	Deeper  dispersion.Curve
	Longest float64

	Source Source
}

// Source is the kind of data that scales were measured in. Without Shots, no waveforms are fitted.
type Source string

// The sources.
const (
	Shots      Source = ""
	Dispersion Source = "dispersion" // of ambient noise, or in a given curve
	Arrivals   Source = "arrivals"   // which say nothing of Vs
)

// Seen is the lengths of all the waves that are fitted, in metres. The ground's depths go by them.
func (s *Scales) Seen() stats.Range { return s.Wavelengths.With(max(s.Longest, s.Wavelengths[1])) }

// The offsets that are fitted. Near the blow the ground may not have stayed elastic, and far away little is left but noise.
const (
	nearestOffset  = 0.75 // of the shortest wavelength
	elasticFrom    = 6    // m, or one spacing if that is more: nearer traces would be lost on rock, and they alone show its soil
	farthestOffset = 40   // of the shortest wavelength, or else twice the longest
)

// Measure takes the band in which the waves are coherent, or a given one.
// If there is no such wave, it returns why, with scales that suit ordinary soil under that spread.
func Measure(survey *fieldsurvey.Survey, band stats.Range) (s *Scales, incoherent error) {
	s = &Scales{}
	farthest, recorded := s.measureLayout(survey)
	gathers := dispersion.FromSurvey(survey)
	s.AirSpeed = dispersion.AirSpeed(gathers)
	s.Picks, incoherent = dispersion.Band(gathers, s.AirSpeed)
	if incoherent != nil {
		s.Picks = ordinaryPicks(farthest, survey.Interval)
	} else if band == (stats.Range{}) {
		band = bandOf(s.Picks, dispersion.MedianFrequency(gathers))
	}
	if band != (stats.Range{}) {
		s.Picks = s.picksWithin(band)
	}
	s.measurePicks()
	s.Offsets[0] = min(nearestOffset*s.Wavelengths[0], farthest/4, max(elasticFrom, s.Spacing))
	s.Offsets[1] = min(farthest+1e-3, max(farthestOffset*s.Wavelengths[0], 2*s.Wavelengths[1]))
	for _, gather := range gathers {
		s.Duration = max(s.Duration, min(gather.Onset()+s.Picks.Passed(s.Offsets[1]), recorded))
	}
	s.Relief = s.measureRelief(survey)
	return s, incoherent
}

func (s *Scales) measurePicks() {
	s.Band = stats.Range{s.Picks[0].Frequency, s.Picks[len(s.Picks)-1].Frequency}
	s.Slowest = s.Picks.Slowest()
	s.Wavelengths = stats.Empty()
	for _, pick := range s.Picks {
		s.Wavelengths = s.Wavelengths.With(pick.Wavelength())
	}
}

// widestBand is the greatest ratio of a band's top to its bottom.
const widestBand = 40

// bandOf is that of the picks, but reaches further up if most of the energy lies there. Soil that rings on rock carries
// no one wave across the spread, and yet it shows the soil's thickness.
func bandOf(picks dispersion.Curve, medianFrequency float64) stats.Range {
	const beyondMedian, mostBeyondPicks = 1.3, 3
	low, high := picks[0].Frequency, picks[len(picks)-1].Frequency
	if medianFrequency > high {
		high = min(beyondMedian*medianFrequency, mostBeyondPicks*high)
	}
	return stats.Range{low, min(high, widestBand*low)}
}

// measureLayout also returns the greatest offset, in metres, and the length of the shortest trace, in seconds.
func (s *Scales) measureLayout(survey *fieldsurvey.Survey) (farthest, recorded float64) {
	s.Spread = [2]stats.Range{stats.Empty(), stats.Empty()}
	s.Stations = s.Spread
	add := func(extent *[2]stats.Range, at fieldsurvey.Point, depth float64) {
		*extent = [2]stats.Range{extent[0].With(at[0]), extent[1].With(at[1])}
		s.Buried = max(s.Buried, depth)
	}
	recorded = math.Inf(1)
	for _, shot := range survey.Shots {
		add(&s.Stations, shot.Source, shot.Depth)
		for _, t := range shot.Traces {
			add(&s.Spread, t.At, t.Depth)
			add(&s.Stations, t.At, t.Depth)
			for _, corner := range t.Gauge {
				add(&s.Stations, fieldsurvey.Point(corner[:2]), corner[2])
			}
			farthest = max(farthest, survey.Offset(&shot, t))
			recorded = min(recorded, survey.Interval*float64(len(t.Samples)))
		}
	}
	s.Spacing = cmp.Or(survey.Spacing(), farthest)
	s.Receivers = Receivers(survey)
	return farthest, recorded
}

// ordinaryPicks stand in for a wave that was not found.
func ordinaryPicks(farthest, interval float64) dispersion.Curve {
	const (
		speed            = 190 // m/s
		wavesInSpread    = 12  // at the top of the band
		samplesPerPeriod = 10
	)
	high := speed / max(farthest/wavesInSpread, 1, samplesPerPeriod*interval*speed)
	return dispersion.Curve{{Frequency: high / 3, Velocity: speed}, {Frequency: high, Velocity: speed}}
}

func (s *Scales) picksWithin(band stats.Range) dispersion.Curve {
	inside := slices.DeleteFunc(slices.Clone(s.Picks), func(p dispersion.Pick) bool { return p.Frequency <= band[0] || p.Frequency >= band[1] })
	at := func(frequency float64) dispersion.Curve {
		if k := slices.IndexFunc(s.Picks, func(p dispersion.Pick) bool { return p.Frequency == frequency }); k >= 0 {
			return s.Picks[k : k+1]
		}
		return dispersion.Curve{{Frequency: frequency, Velocity: s.Velocity(frequency)}}
	}
	return slices.Concat(at(band[0]), inside, at(band[1]))
}

// Velocity is that of the strongest wave at a frequency, in m/s.
func (s *Scales) Velocity(frequency float64) float64 {
	picked := stats.Range{s.Picks[0].Frequency, s.Picks[len(s.Picks)-1].Frequency}
	velocity, _ := s.Picks.At(picked.Clamp(frequency))
	return velocity
}

// Check limits the wavenumbers and the elements, before any is allocated. The sample interval is in seconds.
func (s *Scales) Check(interval float64) error {
	const (
		mostWavelengths = 400 // in the farthest offset
		mostCycles      = 0.4 // in a sample: below Nyquist's half
	)
	if !(s.Offsets[0] > 0) {
		return errors.New("finding layers needs receivers away from the shots")
	}
	highest := min(mostCycles/interval, mostWavelengths*s.Slowest/s.Offsets[1])
	if !(s.Band[1] <= highest && s.Band[1] <= widestBand*s.Band[0]) {
		return fmt.Errorf("a band of %.3g to %.3g Hz is too wide for these records: it must end below %.4g Hz, and span at most a factor of %d",
			s.Band[0], s.Band[1], highest, widestBand)
	}
	return s.Relief.check()
}
