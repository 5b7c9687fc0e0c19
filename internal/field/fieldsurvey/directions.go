package fieldsurvey

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// Blow is the kind of a source. Its zero value is Down.
type Blow string

// The blows. Which way a horizontal one points along its axis does not matter.
const (
	Down      Blow = "Down"
	AlongX    Blow = "AlongX"
	AlongY    Blow = "AlongY"
	Explosion Blow = "Explosion"
)

type componentWord struct {
	component seismic.Component
	azimuth   *float64
}

// componentWords are what a table's column of components may hold.
var componentWords = func() map[string]componentWord {
	words := map[string]componentWord{}
	for meaning, spellings := range map[componentWord][]string{
		{seismic.Z, nil}: {"z", "v", "vertical", "up"}, {seismic.Horizontal, nil}: {"h", "h1", "h2", "horizontal"},
		{seismic.X, nil}: {"x", "alongx", "inline", "in-line", "l", "r", "radial"}, {seismic.Y, nil}: {"y", "alongy", "crossline", "cross-line", "t", "transverse"},
		{seismic.Y, new(0.0)}: {"n", "north"}, {seismic.X, new(90.0)}: {"e", "east"},
	} {
		for _, spelling := range spellings {
			words[spelling] = meaning
		}
	}
	return words
}()

func (c *channel) horizontal() bool {
	return c.Component == seismic.X || c.Component == seismic.Y || c.Component == seismic.Horizontal
}

// aim takes the channel's own azimuth, or else that of its station's x. A channel that says nothing of itself is then horizontal.
func (c *channel) aim(azimuth float64, own bool) {
	if c.Component = cmp.Or(c.Component, seismic.Horizontal); c.Component == seismic.Y && !own {
		azimuth -= 90
	}
	if c.horizontal() {
		c.azimuth, c.aimed = &azimuth, own
	}
}

// settleComponents ends the doubt that headers and tables leave.
func (r *record) settleComponents(log *warnings) error {
	r.channels = slices.DeleteFunc(r.channels, func(c *channel) bool {
		if c.Component = cmp.Or(c.Component, seismic.Z); c.Component == seismic.Horizontal && c.azimuth != nil {
			c.Component = seismic.X
		}
		if c.Component == seismic.Horizontal {
			log.add(r.file, "horizontal channels of unknown direction are left out; component or azimuth gives them one")
		}
		return c.Component == seismic.Horizontal
	})
	if len(r.channels) == 0 {
		return fmt.Errorf("%s: %w", r, errNoChannel)
	}
	r.settleSigns(log)
	return nil
}

// settleSigns turns SEG's z up, and its y anticlockwise. A seismograph's record of one component stays as it is, since the fit finds each blow's sign.
func (r *record) settleSigns(log *warnings) {
	has := func(component seismic.Component) bool {
		return slices.ContainsFunc(r.channels, func(c *channel) bool { return c.Component == component })
	}
	mixed := slices.ContainsFunc(r.channels, func(c *channel) bool { return c.Component != r.channels[0].Component })
	if r.header.Axes == seismic.UnstatedAxes && mixed && has(seismic.X) && r.options.ReverseChannels == nil {
		log.add(r.file, "the header gives no polarity, so z is taken as up and y as anticlockwise from x; for SEG's z down and y clockwise, list the x channels in reverseChannels")
	}
	for _, c := range r.channels {
		if c.Axes == seismic.SEGAxes && (mixed || c.Node != nil) && (c.Component == seismic.Z || c.Component == seismic.Y && !c.aimed) {
			floats.Scale(-1, c.Samples)
		}
	}
}

// orient takes the directions of the blow and the geophones into the frame.
func (r *record) orient(frame Frame) {
	r.blow = map[Blow][3]float64{AlongX: {1}, AlongY: {0, 1}}[r.options.Blow]
	if azimuth := r.options.BlowAzimuth; azimuth != nil {
		sin, cos := math.Sincos((frame.Azimuth - *azimuth) * math.Pi / 180)
		r.blow = [3]float64{roundTo(cos, 1e9), roundTo(sin, 1e9)}
	}
	for _, c := range r.channels {
		if c.azimuth != nil {
			c.turn = roundTo(math.Remainder(frame.Azimuth-*c.azimuth-map[seismic.Component]float64{seismic.Y: 90}[c.Component], 360), 1e6)
		}
	}
}

// Axis is the direction in which a geophone's motion is positive, along x, y and depth.
func (t Trace) Axis() [3]float64 {
	sin, cos := math.Sincos(t.Turn * math.Pi / 180)
	switch t.Component {
	case seismic.X:
		return [3]float64{cos, sin}
	case seismic.Y:
		return [3]float64{-sin, cos}
	}
	return [3]float64{2: -1}
}

// rotate turns each station's pair of horizontal traces to the frame's axes. A lone one keeps its direction.
func rotate(traces []Trace) {
	first := map[[3]float64]*Trace{}
	for k := range traces {
		b := &traces[k]
		if b.Component != seismic.X && b.Component != seismic.Y {
			continue
		}
		station := [3]float64{b.At[0], b.At[1], b.Depth}
		a := first[station]
		if first[station] = b; a == nil || a.Turn == 0 && b.Turn == 0 {
			continue
		}
		u, v := a.Axis(), b.Axis()
		if sine := u[0]*v[1] - u[1]*v[0]; math.Abs(sine) >= 0.5 {
			for _, pair := range [][2][]float64{{a.Samples, b.Samples}, {a.Noise, b.Noise}} {
				for n, along := range pair[0] {
					pair[0][n], pair[1][n] = (along*v[1]-pair[1][n]*u[1])/sine, (pair[1][n]*u[0]-along*v[0])/sine
				}
			}
			a.Component, a.Turn, b.Component, b.Turn = seismic.X, 0, seismic.Y, 0
			delete(first, station)
		}
	}
}

// Force is the blow's direction along x, y and depth. An explosion moves the surface much as a blow down does.
func (s *Shot) Force() [3]float64 { return cmp.Or(s.Direction, [3]float64{2: 1}) }

// Radiation is how strongly a blow moves a sensor in layered ground, from −1 to 1: by waves that move in the vertical
// plane through both, as Rayleigh waves do, and by those that move across it, as Love waves do.
func (s *Shot) Radiation(t Trace) (inPlane, across float64) {
	force, sensor := s.Force(), t.Axis()
	if t.Gauge != nil {
		from, to := t.Gauge[0], t.Gauge[len(t.Gauge)-1]
		length := math.Hypot(math.Hypot(to[0]-from[0], to[1]-from[1]), to[2]-from[2]) + 1e-12
		sensor = [3]float64{(to[0] - from[0]) / length, (to[1] - from[1]) / length, (to[2] - from[2]) / length}
	}
	distance := s.Source.Distance(t.At)
	if distance < 0.01 { // one lies above the other
		return force[2] * sensor[2], force[0]*sensor[0] + force[1]*sensor[1]
	}
	cos, sin := (t.At[0]-s.Source[0])/distance, (t.At[1]-s.Source[1])/distance
	parts := func(v [3]float64) (inPlane, across float64) { return cos*v[0] + sin*v[1] + v[2], cos*v[1] - sin*v[0] }
	forceIn, forceAcross := parts(force)
	sensorIn, sensorAcross := parts(sensor)
	if t.Gauge != nil { // strain is a product of two directions
		return forceIn * (1 - sensorAcross*sensorAcross), forceAcross * 2 * (sensorIn - sensor[2]) * sensorAcross
	}
	return forceIn * sensorIn, forceAcross * sensorAcross
}

// dropUnmoved leaves out the traces that lie in a node of their blow. They hold only scattered waves and noise,
// which a misfit of shapes would weigh as much as the rest.
func dropUnmoved(shots []Shot, log *warnings) ([]Shot, error) {
	const faint = 0.2
	for k := range shots {
		s := &shots[k]
		s.Traces = slices.DeleteFunc(s.Traces, func(t Trace) bool {
			inPlane, across := s.Radiation(t)
			unmoved := math.Hypot(inPlane, across) < faint
			if unmoved {
				log.add(s.Files[0], "traces of component %s are left out where the blow hardly moves them (blow says which way it points)", t.Component)
			}
			return unmoved
		})
	}
	if shots = slices.DeleteFunc(shots, func(s Shot) bool { return len(s.Traces) == 0 }); len(shots) == 0 {
		return nil, errors.New("no sensor points where the blows move the ground: give their direction with blow, such as AlongY for a shear beam across the line, and the geophones' with component")
	}
	return shots, nil
}
