package spec

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/fibre"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/solver/problem"
)

var components = map[v1alpha1.Component]problem.Component{
	v1alpha1.ComponentAlongX: problem.X, v1alpha1.ComponentAlongY: problem.Y, v1alpha1.ComponentVertical: problem.Z,
}

// surveyedInField reports whether field records supply the shots and receivers.
func (c *converter) surveyedInField() bool {
	return c.spec.Observations != nil && inField(c.spec.Observations) && len(c.spec.Shots) == 0
}

func (c *converter) shots() (shots []problem.Shot) {
	taken := map[string]bool{}
	for k, s := range c.spec.Shots {
		field := fmt.Sprintf("shots[%d]", k)
		shot := problem.Shot{Name: c.name(field, s.Name, taken)}
		if p := s.Patch; p != nil {
			shot.Patch = &problem.Patch{X: problem.Range(p.XRange), Y: problem.Range(p.YRange), Pressure: p.Pressure}
			shot.Direction = c.direction(field+".patch", p.Direction)
		}
		if p := s.Point; p != nil {
			shot.Point = &problem.Point{At: [2]float64(p.At), Force: p.Force}
			shot.Depth, shot.Direction = p.Depth, c.direction(field+".point", p.Direction)
		}
		if e := s.Explosion; e != nil {
			shot.Explosion, shot.Depth = &problem.Explosion{At: [2]float64(e.At), Moment: e.Moment}, e.Depth
		}
		shots = append(shots, shot)
	}
	return shots
}

func (c *converter) direction(field string, given v1alpha1.Vector) (direction [3]float64) {
	if copy(direction[:], given); given != nil && direction == ([3]float64{}) {
		c.fail(field+".direction", "cannot be zero")
	}
	return direction
}

// moreReceivers lists the sensors and the fibre's channels, which are numbered on from the others.
func (c *converter) moreReceivers(r v1alpha1.Receivers, others problem.Receivers) (more []problem.Trace) {
	const mostChannels = 100_000
	number, components := len(others.Points), others.Components
	if g := others.Grid; g != nil {
		nx, ny := g.Size()
		number += int(max(min(nx*ny, 1e9), 0))
	}
	if components == nil {
		components = []problem.Component{problem.X, problem.Y, problem.Z}
	}
	for _, s := range r.Sensors {
		number++
		for _, component := range components {
			more = append(more, problem.Trace{Receiver: number, At: [2]float64(s.At), Component: component, Depth: s.Depth, Turn: 90 - ptr.Deref(s.Azimuth, 90)})
		}
	}
	f := r.Fibre
	if f == nil {
		return more
	}
	var path [][3]float64
	for _, place := range f.Path {
		path = append(path, [3]float64(place))
	}
	cable := fibre.Lay(path, c.Problem.Domain.Surface.At, f.GaugeLength/8)
	length := cable.Distance(len(path) - 1)
	count := math.Floor((length-f.GaugeLength)/f.Spacing+1e-9) + 1
	switch {
	case r.Geophone != nil:
		c.fail("receivers.geophone", "cannot go with a fibre, which has no such response")
	case !(count >= 1 && count <= mostChannels):
		c.fail("receivers.fibre", "%.4g m of cable with that spacing and gauge length make %.3g channels; it must be from 1 to %d", length, max(count, 0), mostChannels)
	default:
		for k := range int(count) {
			distance := f.GaugeLength/2 + float64(k)*f.Spacing
			at := cable.At(distance)
			more = append(more, problem.Trace{Receiver: number + 1 + k, At: [2]float64(at[:2]), Depth: at[2], Component: problem.Strain, Gauge: cable.Gauge(distance, f.GaugeLength)})
		}
	}
	return more
}

func (c *converter) receivers(r v1alpha1.Receivers) (receivers problem.Receivers) {
	for _, point := range r.Points {
		receivers.Points = append(receivers.Points, [2]float64(point))
	}
	if g := r.Grid; g != nil {
		receivers.Grid = &problem.ReceiverGrid{X: problem.Range(g.XRange), Y: problem.Range(g.YRange), Spacing: g.Spacing}
	}
	for _, component := range r.Components {
		receivers.Components = append(receivers.Components, choose(c, "receivers.components", component, components))
	}
	slices.Sort(receivers.Components)
	receivers.More = c.moreReceivers(r, receivers)
	quantity := "Displacement"
	if c.surveyedInField() {
		quantity = "Velocity"
		if r.Points != nil || r.Grid != nil || r.Components != nil || receivers.More != nil {
			c.fail("receivers", "points, grid and components come from the records, as do sensors and fibre, unless spec.shots is given as well")
		}
	}
	receivers.Quantity = choose(c, "receivers.quantity", cmp.Or(r.Quantity, quantity),
		map[string]problem.Quantity{"Displacement": problem.Displacement, "Velocity": problem.Velocity, "Acceleration": problem.Acceleration})
	if g := r.Geophone; g != nil {
		receivers.Geophone = &problem.Geophone{Frequency: g.Frequency, Damping: *g.Damping}
	}
	return receivers
}

func (c *converter) observations() {
	o := c.spec.Observations
	if o == nil || !c.exactlyOne("observations", "synthetic and records", o.Synthetic != nil, inField(o)) {
		return
	}
	if (otherFiles(o).Any() || o.Boreholes != nil) && c.Site == nil {
		c.fail("observations", "noise, curves, picks and boreholes need a model from the records: leave out initialModel, or give its fromRecords")
	}
	if o.Synthetic == nil {
		c.records(o)
	} else {
		c.synthetic(o.Synthetic)
	}
	if o.Geometry != nil && !c.surveyedInField() {
		c.fail("observations.geometry", "needs records, and no spec.shots")
	}
	if o.DropShots != nil && !c.surveyedInField() {
		c.fail("observations.dropShots", "needs records, and no spec.shots")
	}
	if c.Site == nil && (c.files != nil || !c.surveyedInField()) {
		c.keep(records.Withhold(c.Problem.Shots, texts(o.Withhold)))
	}
}

func (c *converter) synthetic(s *v1alpha1.SyntheticObservations) {
	const field = "observations.synthetic"
	synthetic := &problem.Synthetic{Model: c.model(field+".model", s.Model), Refinement: int(*s.Refinement)}
	for _, name := range s.Pulses {
		synthetic.Pulses = append(synthetic.Pulses, c.pulse(field+".pulses", name))
	}
	if n := s.Noise; n != nil {
		synthetic.NoiseLevel, synthetic.NoiseBandLevel, synthetic.NoiseSeed = n.Level, ptr.Deref(n.BandLevel, 0), n.Seed
		switch {
		case n.Level != 0 && n.BandLevel != nil:
			c.fail(field+".noise", "give bandLevel or level, not both")
		case n.Level == 0 && n.BandLevel == nil:
			c.Warnings = append(c.Warnings, "spec."+field+".noise adds none: give its bandLevel")
		}
	}
	c.Problem.Synthetic = synthetic
}
