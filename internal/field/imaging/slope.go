package imaging

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/terrafwi/terrafwi/internal/fibre"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Relief is the shape of the surface under a survey.
type Relief struct {
	Elevations Range   `json:"elevations"` // m, at the stations
	Steepest   float64 `json:"steepest"`   // degrees, over the shortest wavelength
	Followed   bool    `json:"followed"`   // or else the ground is taken as flat

	// Cosine is the mean ratio of a draped layer's thickness to its extent in depth.
	Cosine float64 `json:"cosine"`

	Surface *problem.Surface `json:"surface,omitempty"` // on the image's columns

	at fieldsurvey.Point // of the steepest slope
}

// measureRelief follows the surface if it rises by a twentieth of the shortest wavelength within one.
func (s Scales) measureRelief(survey *fieldsurvey.Survey) *Relief {
	const gentlest = 0.05
	if survey.Elevation == nil {
		return nil
	}
	r, seen, steepest := &Relief{Elevations: nowhere}, map[fieldsurvey.Point]bool{}, 0.0
	visit := func(at fieldsurvey.Point) {
		if seen[at] {
			return
		}
		down := downward(survey.Elevation, at, s.Wavelengths[0])
		seen[at], r.Elevations, r.Cosine = true, r.Elevations.with(survey.Elevation(at[0], at[1])), r.Cosine+down.Z
		if slope := math.Hypot(down.X, down.Y) / down.Z; slope > steepest {
			steepest, r.at = slope, at
		}
	}
	for _, shot := range survey.Shots {
		visit(shot.Source)
		for _, t := range shot.Traces {
			visit(t.At)
		}
	}
	r.Cosine, r.Steepest, r.Followed = r.Cosine/float64(len(seen)), math.Atan(steepest)*180/math.Pi, steepest >= gentlest && !survey.Flat
	r.Surface = terrain.Sample(survey.Elevation, s.axis(0), s.axis(1))
	return r
}

// height is that of the surface over the lowest station.
func (r *Relief) height(at fieldsurvey.Point) float64 {
	return r.Surface.At(at[0], at[1]) - r.Elevations[0]
}

func (r *Relief) String() string {
	return fmt.Sprintf("%s: the stations lie from %.2f to %.2f m, on slopes of up to %.0f°",
		map[bool]string{true: "followed", false: "taken as flat"}[r.Followed], r.Elevations[0], r.Elevations[1], r.Steepest)
}

// Sloping reports whether the waves follow a surface that is not flat.
func (s Scales) Sloping() bool { return s.Relief != nil && s.Relief.Followed }

// steep reports whether the slopes are those of an embankment or a cut, whose layers need not follow them.
func (s Scales) steep() bool {
	const oneInFour = 14 // degrees
	return s.Sloping() && s.Relief.Steepest >= oneInFour && s.Relief.Elevations.span() > s.shallowest()
}

func (r *Relief) check() error {
	if r == nil || !r.Followed || r.Steepest <= problem.SteepestSlope {
		return nil
	}
	return fmt.Errorf("the surface slopes by %.0f° at x = %.4g, y = %.4g, and the limit is %d°: check the elevations there, or take the ground as flat",
		r.Steepest, r.at[0], r.at[1], problem.SteepestSlope)
}

// downward is the unit normal of a surface over a span, along x, y and depth.
func downward(elevation func(x, y float64) float64, at fieldsurvey.Point, span float64) r3.Vec {
	x, y := at[0], at[1]
	return r3.Unit(r3.Vec{X: elevation(x+span/2, y) - elevation(x-span/2, y), Y: elevation(x, y+span/2) - elevation(x, y-span/2), Z: span})
}

// ground unrolls a survey's surface into that of flat layers. Distances run along it, and directions turn with it.
type ground struct {
	*Scales
	survey fieldsurvey.Survey
}

func (s *Scales) ground(survey *fieldsurvey.Survey) ground {
	g := ground{s, *survey}
	g.survey.Flat = !s.Sloping()
	return g
}

// offset is to the millimetre, so that traces can share a reading.
func (g ground) offset(shot *fieldsurvey.Shot, at fieldsurvey.Point) float64 {
	return math.Round(1e3*g.survey.Path(shot.Source, at)) / 1e3
}

// fits reports whether a trace lies at the offsets that are fitted, and both its ends so near the surface that the waves cannot tell.
func (g ground) fits(shot *fieldsurvey.Shot, t *fieldsurvey.Trace) bool {
	if offset := g.offset(shot, t.At); offset < g.Offsets[0] || offset > g.Offsets[1] || max(shot.Depth, t.Depth) > g.Wavelengths[0]/6 {
		return false
	}
	return !slices.ContainsFunc(t.Gauge, func(corner [3]float64) bool { return g.offset(shot, fieldsurvey.Point(corner[:2])) < g.Offsets[0] })
}

func (g ground) reading(shot *fieldsurvey.Shot, t *fieldsurvey.Trace) (reading layered.Reading) {
	if t.Gauge == nil {
		return layered.Reading{g.term(shot, t.At, t.Axis())}
	}
	for k, pull := range fibre.Pulls(t.Gauge, g.survey.Surface) {
		if pull != ([3]float64{}) {
			reading = append(reading, g.term(shot, fieldsurvey.Point(t.Gauge[k][:2]), pull))
		}
	}
	return reading
}

// term leaves out its faint parts, each of which would cost as much as the strongest.
func (g ground) term(shot *fieldsurvey.Shot, at fieldsurvey.Point, sensor [3]float64) layered.Term {
	const faint = 0.03
	parts := func(v [3]float64, here fieldsurvey.Point) (radial, transverse, down float64) {
		normal, way := downward(g.survey.Surface, here, g.Wavelengths[0]/2), r3.Vec{X: at[0] - shot.Source[0], Y: at[1] - shot.Source[1]}
		way.Z = -r3.Dot(way, normal) / normal.Z
		along, vector := r3.Unit(way), r3.Vec{X: v[0], Y: v[1], Z: v[2]}
		return r3.Dot(vector, along), r3.Dot(vector, r3.Cross(normal, along)), r3.Dot(vector, normal)
	}
	forceR, forceT, forceZ := parts(shot.Force(), shot.Source)
	sensorR, sensorT, sensorZ := parts(sensor, at)
	size := math.Hypot(math.Hypot(sensorR, sensorT), sensorZ)
	strong := func(part float64) float64 {
		if math.Abs(part) < faint*size {
			return 0
		}
		return math.Round(1e9*part) / 1e9
	}
	return layered.Term{
		Offset: g.offset(shot, at), Vertical: strong(sensorZ * forceZ), Crossed: strong(sensorR*forceZ - sensorZ*forceR),
		Radial: strong(sensorR * forceR), Transverse: strong(sensorT * forceT),
	}
}

// unrolled gives a column's slabs their thickness across the slope.
func (s Scales) unrolled(column layered.Ground) layered.Ground {
	for k := 0; k < len(column.Slabs) && s.Sloping(); k++ {
		column.Slabs[k].Thickness *= s.Relief.Cosine
	}
	return column
}
