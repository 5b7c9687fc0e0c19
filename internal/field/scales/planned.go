package scales

import (
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Planned are the scales of a survey that has no records yet, from the speed of the waves of each length.
// Its band holds the waves from one spacing long, or as short as a sledgehammer gives, to twice the farthest offset.
func Planned(survey *fieldsurvey.Survey, velocity func(wavelength float64) float64) *Scales {
	const (
		picks, hammer = 24, 120 // the second is in Hz
		slowGroups    = 0.6     // of the slowest phase
		blow          = 8       // periods of the highest frequency
	)
	s := &Scales{}
	farthest, _ := s.measureLayout(survey)
	s.Wavelengths = stats.Range{max(s.Spacing, velocity(s.Spacing)/hammer), 0}
	s.Wavelengths[1] = min(max(2*farthest, 4*s.Wavelengths[0]), widestBand*s.Wavelengths[0])
	for _, length := range floats.LogSpan(make([]float64, picks), s.Wavelengths[1], s.Wavelengths[0]) {
		if frequency := velocity(length) / length; s.Picks == nil || frequency > s.Picks[len(s.Picks)-1].Frequency {
			s.Picks = append(s.Picks, dispersion.Pick{Frequency: frequency, Velocity: velocity(length)})
		}
	}
	s.Band, s.Slowest = stats.Range{s.Picks[0].Frequency, s.Picks[len(s.Picks)-1].Frequency}, s.Picks.Slowest()
	s.Offsets, s.Duration = stats.Range{0, farthest}, farthest/(slowGroups*s.Slowest)+blow/s.Band[1]
	return s
}
