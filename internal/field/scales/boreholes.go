package scales

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// BetweenBoreholes measures a survey that has no surface waves. Its band lies about the records' median frequency, unless one is given.
// Its speed is that of the strongest arrivals, which are mostly shear waves.
func BetweenBoreholes(survey *fieldsurvey.Survey, band stats.Range) (*Scales, error) {
	const (
		below, above = 3.5, 1.4 // the band's ends, as ratios to that frequency
		slowest      = 0.7      // of the usual speed
		passing      = 3        // periods
	)
	s := &Scales{Boreholes: true}
	farthest, recorded := s.measureLayout(survey)
	gathers := dispersion.FromSurvey(survey)
	frequency, speed := dispersion.MedianFrequency(gathers), arrivalSpeed(survey)
	if !(frequency > 0 && speed > 0) {
		return nil, errors.New("the strongest arrivals come no later at the farther sensors, so the records give no speed to start from")
	}
	s.Band, s.Slowest = cmp.Or(band, stats.Range{frequency / below, above * frequency}), speed
	s.Picks = dispersion.Curve{{Frequency: s.Band[0], Velocity: speed}, {Frequency: s.Band[1], Velocity: speed}}

	// The ground is seen between the holes, and to their depth, as it is to half the longest surface wave.
	s.Spread, s.Wavelengths = s.Stations, stats.Range{speed / s.Band[1], max(2*s.Buried, speed/s.Band[0])}
	s.Offsets = stats.Range{min(nearestOffset*s.Wavelengths[0], farthest/4), farthest + 1e-3}
	for _, gather := range gathers {
		s.Duration = max(s.Duration, min(gather.Onset()+farthest/(slowest*speed)+passing/frequency, recorded))
	}
	s.Relief = s.measureRelief(survey)
	return s, nil
}

// arrivalSpeed is the median over the shots of the slope of distance against the time of each trace's peak. So triggers may be late.
func arrivalSpeed(survey *fieldsurvey.Survey) float64 {
	var slownesses []float64
	for k, shot := range survey.Shots {
		var distances, times []float64
		for _, t := range shot.Traces {
			peak := floats.MaxIdx(floats.MulTo(make([]float64, len(t.Samples)), t.Samples, t.Samples))
			distances, times = append(distances, survey.Offset(&survey.Shots[k], t)), append(times, float64(peak)*survey.Interval)
		}
		if _, slope := stat.LinearRegression(distances, times, nil, false); !math.IsNaN(slope) {
			slownesses = append(slownesses, slope)
		}
	}
	if slownesses == nil {
		return 0
	}
	return 1 / stats.Median(slownesses)
}
