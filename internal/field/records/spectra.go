package records

import (
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// mostSpectra limits the shots that have one of their own. More are thinned evenly.
const mostSpectra = 48

// Spectra are the dispersion images: that of all the shots together, each array's, each curve that was given, and then each shot's.
func (s *Set) Spectra() (all []dispersion.Spectrum) {
	gathers := dispersion.FromSurvey(s.Survey)
	picks, _ := dispersion.Measure(gathers) // the image shows why there are none
	axes := dispersion.Around(picks)
	if together, ok := axes.OfGathers(gathers); ok {
		together.Name, together.Picks = "All shots", picks
		if len(gathers) == 1 {
			together.Name = titleOf(s.Shots[0].Name)
		}
		all = append(all, together)
	}
	if s.Noise != nil {
		all = append(all, s.Noise.Spectra()...)
	}
	for _, given := range s.Curves {
		curve := dispersion.Around(given.Curve())
		curve.Name, curve.Love, curve.Picks = "Given curve, "+given.String(), given.Love, given.Curve()
		all = append(all, curve)
	}
	if len(gathers) < 2 {
		return all
	}
	shots := stats.Evenly(s.Shots, mostSpectra)
	for k, gather := range stats.Evenly(gathers, mostSpectra) {
		if own, ok := axes.OfGathers([]dispersion.Gather{gather}); ok {
			own.Name, own.X = titleOf(shots[k].Name), new(0.0)
			for _, t := range shots[k].Traces {
				*own.X += t.At[0] / float64(len(shots[k].Traces))
			}
			all = append(all, own)
		}
	}
	return all
}

func titleOf(shot string) string { return "Shot " + strings.TrimPrefix(shot, "shot") }
