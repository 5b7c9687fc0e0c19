package scales

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Relief is the shape of the surface under a survey.
type Relief struct {
	Elevations stats.Range // m, at the stations
	Steepest   float64     // degrees, over the shortest wavelength
	Followed   bool        // or else the ground is taken as flat

	// Cosine is the mean ratio of a draped layer's thickness to its extent in depth.
	Cosine float64

	Surface *problem.Surface // on the image's columns

	at fieldsurvey.Point // of the steepest slope
}

func (s *Scales) measureRelief(survey *fieldsurvey.Survey) *Relief {
	var stations []fieldsurvey.Point
	for _, shot := range survey.Shots {
		stations = append(stations, shot.Source)
		for _, t := range shot.Traces {
			stations = append(stations, t.At)
		}
	}
	return s.reliefAt(stations, survey)
}

func (s *Scales) reliefAt(stations []fieldsurvey.Point, survey *fieldsurvey.Survey) *Relief {
	const gentlest = 0.05 // the least rise within the shortest wavelength, as a share of it, that the waves feel
	if survey.Elevation == nil {
		return nil
	}
	r := &Relief{Elevations: stats.Empty()}
	seen := map[fieldsurvey.Point]bool{}
	steepest := 0.0
	for _, at := range stations {
		if seen[at] {
			continue
		}
		seen[at] = true
		down := Downward(survey.Elevation, at, s.Wavelengths[0])
		r.Elevations = r.Elevations.With(survey.Elevation(at[0], at[1]))
		r.Cosine += down.Z
		if slope := math.Hypot(down.X, down.Y) / down.Z; slope > steepest {
			steepest, r.at = slope, at
		}
	}
	r.Cosine /= float64(len(seen))
	r.Steepest = math.Atan(steepest) * 180 / math.Pi
	r.Followed = steepest >= gentlest && !survey.Flat
	r.Surface = terrain.Sample(survey.Elevation, s.Axis(0), s.Axis(1))
	return r
}

// Height is that of the surface over the lowest station, in metres.
func (r *Relief) Height(at fieldsurvey.Point) float64 {
	return r.Surface.At(at[0], at[1]) - r.Elevations[0]
}

func (r *Relief) String() string {
	how := "taken as flat"
	if r.Followed {
		how = "followed"
	}
	return fmt.Sprintf("%s: the stations lie from %.2f to %.2f m, on slopes of up to %.0f°", how, r.Elevations[0], r.Elevations[1], r.Steepest)
}

// Sloping reports whether the waves follow a surface that is not flat.
func (s *Scales) Sloping() bool { return s.Relief != nil && s.Relief.Followed }

// Steep reports whether the slopes are those of an embankment or a cut, whose layers need not follow them.
func (s *Scales) Steep() bool {
	const oneInFour = 14     // degrees
	const lowest = 1.0 / 8.0 // of the shortest wavelength: the waves do not feel a lower bank
	return s.Sloping() && s.Relief.Steepest >= oneInFour && s.Relief.Elevations.Span() > lowest*s.Wavelengths[0]
}

func (r *Relief) check() error {
	if r == nil || !r.Followed || r.Steepest <= problem.SteepestSlope {
		return nil
	}
	return fmt.Errorf("the surface slopes by %.0f° at x = %.4g, y = %.4g, and the limit is %d°: check the elevations there, or take the ground as flat",
		r.Steepest, r.at[0], r.at[1], problem.SteepestSlope)
}

// Downward is the unit normal of a surface over a span, along x, y and depth.
func Downward(elevation func(x, y float64) float64, at fieldsurvey.Point, span float64) r3.Vec {
	x, y := at[0], at[1]
	return r3.Unit(r3.Vec{X: elevation(x+span/2, y) - elevation(x-span/2, y), Y: elevation(x, y+span/2) - elevation(x, y-span/2), Z: span})
}
