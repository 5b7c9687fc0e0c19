package imaging

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Range is a lower and an upper limit.
type Range [2]float64

func (r Range) clamp(value float64) float64 { return min(max(value, r[0]), r[1]) }
func (r Range) with(value float64) Range    { return Range{min(r[0], value), max(r[1], value)} }
func (r Range) middle() float64             { return math.Sqrt(r[0] * r[1]) } // geometric
func (r Range) span() float64               { return r[1] - r[0] }

var nowhere = Range{math.Inf(1), math.Inf(-1)}

// Scales are the sizes of a survey and of its waves, from which every setting follows.
type Scales struct {
	Band        Range   `json:"band"`        // Hz
	Wavelengths Range   `json:"wavelengths"` // m
	Slowest     float64 `json:"slowest"`     // phase velocity, m/s
	Offsets     Range   `json:"offsets"`     // m
	Duration    float64 `json:"duration"`    // s, until the waves have passed the farthest receiver
	Spacing     float64 `json:"spacing"`     // m, from a typical receiver to the next

	// The extent along x and y of the receivers, and of those and the shots together.
	Spread   [2]Range `json:"spread"`
	Stations [2]Range `json:"stations"`

	Buried float64 `json:"buried,omitempty"` // m: the depth of the deepest station
	Relief *Relief `json:"relief,omitempty"` // nil if no elevation is known

	// Picks are the strongest wave at each frequency.
	Picks dispersion.Curve `json:"picks"`
}

// IsLine reports whether the receivers are too nearly in line to resolve anything across it.
func (s Scales) IsLine() bool { return s.Spread[1].span() < s.Wavelengths.middle()/2 }

// MeasureScales takes the band in which the waves are coherent, or the part of it within a given one.
// If there is none, it returns why, with scales that suit ordinary soil under that spread.
func MeasureScales(survey *fieldsurvey.Survey, band Range) (s Scales, incoherent error) {
	s.Spread, s.Stations, s.Wavelengths = [2]Range{nowhere, nowhere}, [2]Range{nowhere, nowhere}, nowhere
	farthest, recorded := 0.0, math.Inf(1)
	var gaps []float64
	for _, shot := range survey.Shots {
		for n, t := range shot.Traces {
			for axis := range 2 {
				s.Spread[axis], s.Stations[axis] = s.Spread[axis].with(t.At[axis]), s.Stations[axis].with(t.At[axis]).with(shot.Source[axis])
			}
			for _, corner := range t.Gauge {
				s.Stations, s.Buried = [2]Range{s.Stations[0].with(corner[0]), s.Stations[1].with(corner[1])}, max(s.Buried, corner[2])
			}
			farthest, recorded, s.Buried = max(farthest, survey.Offset(&shot, t)), min(recorded, survey.Interval*float64(len(t.Samples))), max(s.Buried, shot.Depth, t.Depth)
			if before := shot.Traces[max(n-1, 0)]; t.At != before.At || t.Depth != before.Depth {
				gaps = append(gaps, math.Hypot(t.At.Distance(before.At), t.Depth-before.Depth))
			}
		}
	}
	s.Spacing = median(append(gaps, farthest))
	gathers := dispersion.FromSurvey(survey)
	if s.Picks, incoherent = dispersion.Band(gathers, 0); incoherent != nil {
		const ordinary = 190 // m/s
		high := ordinary / max(farthest/12, 1, 10*survey.Interval*ordinary)
		s.Picks = dispersion.Curve{{Frequency: high / 3, Velocity: ordinary}, {Frequency: high, Velocity: ordinary}}
	}
	if band != (Range{}) {
		s.Picks = s.picksWithin(band)
	}
	s.Band, s.Slowest = Range{s.Picks[0].Frequency, s.Picks[len(s.Picks)-1].Frequency}, s.Picks.Slowest()
	for _, pick := range s.Picks {
		s.Wavelengths = s.Wavelengths.with(pick.Wavelength())
	}
	// Near the blow the ground may not have stayed elastic, and far away little is left but noise.
	s.Offsets = Range{min(0.75*s.Wavelengths[0], farthest/4), min(farthest+1e-3, max(40*s.Wavelengths[0], 2*s.Wavelengths[1]))}
	for _, gather := range gathers {
		s.Duration = max(s.Duration, min(gather.Onset()+s.Picks.Passed(s.Offsets[1]), recorded))
	}
	s.Relief = s.measureRelief(survey)
	return s, incoherent
}

// check limits the wavenumbers and the elements, before any is allocated.
func (s Scales) check(interval float64) error {
	const mostWavelengths, widestBand = 400, 40
	switch {
	case !(s.Offsets[0] > 0):
		return errors.New("finding layers needs receivers away from the shots")
	case !(s.Band[1] <= 0.4/interval && s.Band[1] <= widestBand*s.Band[0] && s.Offsets[1]*s.Band[1] <= mostWavelengths*s.Slowest):
		return fmt.Errorf("a band of %.3g to %.3g Hz is too wide for these records: it must end below %.4g Hz, and span at most a factor of %d",
			s.Band[0], s.Band[1], min(0.4/interval, mostWavelengths*s.Slowest/s.Offsets[1]), widestBand)
	}
	return s.Relief.check()
}

// underSpread lists some places that stand for the ground under the receivers.
func (s Scales) underSpread() (places []fieldsurvey.Point) {
	across := 4
	if s.IsLine() {
		across = 1
	}
	along := 16 / across
	for k := range along * across {
		x, y := (float64(k%along)+0.5)/float64(along), (float64(k/along)+0.5)/float64(across)
		places = append(places, fieldsurvey.Point{s.Spread[0][0] + x*s.Spread[0].span(), s.Spread[1][0] + y*s.Spread[1].span()})
	}
	return places
}

func (s Scales) picksWithin(band Range) dispersion.Curve {
	inside := slices.DeleteFunc(slices.Clone(s.Picks), func(p dispersion.Pick) bool { return p.Frequency <= band[0] || p.Frequency >= band[1] })
	at := func(frequency float64) dispersion.Curve {
		return dispersion.Curve{{Frequency: frequency, Velocity: s.velocity(frequency)}}
	}
	return slices.Concat(at(band[0]), inside, at(band[1]))
}

// velocity is that of the strongest wave at a frequency, in m/s.
func (s Scales) velocity(frequency float64) float64 {
	velocity, _ := s.Picks.At(Range{s.Picks[0].Frequency, s.Picks[len(s.Picks)-1].Frequency}.clamp(frequency))
	return velocity
}

// roughVs is the rule of thumb that a wave shows the ground at 0.4 of its length, whose Vs is 1.1 times its speed.
func (s Scales) roughVs(depth float64) float64 {
	distance := func(p dispersion.Pick) float64 { return math.Abs(0.4*p.Wavelength() - depth) }
	return 1.1 * slices.MinFunc(s.Picks, func(a, b dispersion.Pick) int { return cmp.Compare(distance(a), distance(b)) }).Velocity
}

// frequencies are closer at the low end, which alone sees the deep ground.
func (s Scales) frequencies(count int) []float64 {
	list, low, high := make([]float64, count), math.Sqrt(s.Band[0]), math.Sqrt(s.Band[1])
	for k := range list {
		root := low + (high-low)*float64(k)/float64(count-1)
		list[k] = root * root
	}
	return list
}

// median sorts the values.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[(len(values)-1)/2]
}
