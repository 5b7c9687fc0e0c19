package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/terrafwi/terrafwi/internal/fibre"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// Surface unrolls a survey's into that of flat layers. Distances run along it, and directions turn with it.
type Surface struct {
	scales *scales.Scales
	survey fieldsurvey.Survey
}

// NewSurface is flat unless the scales say that the waves follow the slopes.
func NewSurface(survey *fieldsurvey.Survey, scales *scales.Scales) Surface {
	s := Surface{scales, *survey}
	s.survey.Flat = !scales.Sloping()
	return s
}

// Offset is in metres. It is rounded to the millimetre, so that traces can share a reading.
func (s Surface) Offset(shot *fieldsurvey.Shot, at fieldsurvey.Point) float64 {
	return math.Round(1e3*s.survey.Path(shot.Source, at)) / 1e3
}

// Distance is the way from a trace's source to its sensor, along the surface and down.
func (s Surface) Distance(t Trace) float64 { return s.survey.Offset(t.Shot, *t.Trace) }

// Takes reports whether a trace lies at the offsets that are fitted, and both its ends so near the surface that the waves cannot tell.
func (s Surface) Takes(t Trace) bool {
	const deepest = 1.0 / 6 // of the shortest wavelength
	if !s.scales.Offsets.Holds(s.Offset(t.Shot, t.At)) || max(t.Shot.Depth, t.Depth) > deepest*s.scales.Wavelengths[0] {
		return false
	}
	return !s.gaugeIsNear(t)
}

func (s Surface) gaugeIsNear(t Trace) bool {
	return slices.ContainsFunc(t.Gauge, func(corner [3]float64) bool {
		return math.Hypot(s.Offset(t.Shot, fieldsurvey.Point(corner[:2])), corner[2]-t.Shot.Depth) < s.scales.Offsets[0]
	})
}

func (s Surface) reading(t Trace) (reading layered.Reading) {
	if t.Gauge == nil {
		return layered.Reading{s.term(t.Shot, t.At, t.Axis())}
	}
	for k, pull := range fibre.Pulls(t.Gauge, s.survey.Surface) {
		if pull != ([3]float64{}) {
			reading = append(reading, s.term(t.Shot, fieldsurvey.Point(t.Gauge[k][:2]), pull))
		}
	}
	return reading
}

// term leaves out its faint parts, each of which would cost as much as the strongest.
func (s Surface) term(shot *fieldsurvey.Shot, at fieldsurvey.Point, sensor [3]float64) layered.Term {
	const faint = 0.03 // of the sensor's whole response
	parts := func(v [3]float64, here fieldsurvey.Point) (radial, transverse, down float64) {
		normal := scales.Downward(s.survey.Surface, here, s.scales.Wavelengths[0]/2)
		way := r3.Vec{X: at[0] - shot.Source[0], Y: at[1] - shot.Source[1]}
		way.Z = -r3.Dot(way, normal) / normal.Z
		along := r3.Unit(way)
		vector := r3.Vec{X: v[0], Y: v[1], Z: v[2]}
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
		Offset:     s.Offset(shot, at),
		Vertical:   strong(sensorZ * forceZ),
		Crossed:    strong(sensorR*forceZ - sensorZ*forceR),
		Radial:     strong(sensorR * forceR),
		Transverse: strong(sensorT * forceT),
	}
}

// unrolled gives a profile's slabs their thickness across the slope. Its speeds hold in the middle of the band.
func (s Surface) unrolled(profile ground.Profile) layered.Ground {
	if s.scales.Sloping() {
		profile = slices.Clone(profile)
		for k := range profile {
			profile[k].Thickness *= s.scales.Relief.Cosine
		}
	}
	return layered.Ground{Slabs: profile, Reference: s.scales.Band.Middle()}
}
