package measured

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/noise"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Ambient noise is taken as a diffuse field in the mean ground under the spread. With R the ground's layered.Radiation,
// the coherency is R_zz(r)/R_zz(0), and (H/V)² is (R_xx(0) + R_yy(0))/(2·R_zz(0)).

// quotients are values that are each a function of some reading over the vertical one at the source, at one frequency.
type quotients struct {
	frequency, smoothing float64
	places               []int             // among the term's values
	readings             []layered.Reading // one for each, and then the vertical one
	radiations           sync.Map          // from a sampling to a function that gives its *layered.Radiation
}

var atSource = layered.Reading{{Offset: layered.AtSource, Vertical: 1}}

// radiation holds the slowest wave of a ground. They are kept, so that speed goes in steps.
func (q *quotients) radiation(p ground.Profile, rough bool) *layered.Radiation {
	const step = 1.4
	type sampling struct {
		slowest float64
		rough   bool
	}
	s := sampling{math.Pow(step, math.Floor(math.Log(p.SlowestWave(q.frequency))/math.Log(step))), rough}
	made, _ := q.radiations.LoadOrStore(s, sync.OnceValue(func() *layered.Radiation {
		return layered.NewRadiation(layered.Sampling{
			Frequency: q.frequency, Damping: q.smoothing * 2 * math.Pi * q.frequency, Slowest: s.slowest, Rough: rough,
			Readings: append(slices.Clip(q.readings), atSource),
		})
	}))
	return made.(func() *layered.Radiation)()
}

var workspaces = sync.Pool{New: func() any { return &layered.Workspace{} }}

// flat has a profile's speeds and depths stretched by some factor.
func flat(m ground.Model, p ground.Profile, stretch float64) layered.Ground {
	if stretch != 1 {
		p = slices.Clone(p)
		for k := range p {
			p[k].Thickness *= stretch
			floats.Scale(stretch, p[k].Vs[:])
			floats.Scale(stretch, p[k].Vp[:])
		}
	}
	return layered.Ground{Slabs: p, Reference: m.Scales.Band.Middle()}
}

// radiated predicts each value by a function of its quotient, which also gives its derivative.
func (d *data) radiated(all []*quotients, of func(quotient float64) (value, slope float64)) {
	d.predict = func(m ground.Model, unknowns []ground.Unknown, asked query) prediction {
		p := newPrediction(len(d.values), len(unknowns))
		if floats.Max(asked.weights) == 0 {
			return p
		}
		workspace := workspaces.Get().(*layered.Workspace)
		defer workspaces.Put(workspace)
		mean := m.Mean(unknowns)
		g := flat(m, mean.Profile, asked.stretch)
		var directions []layered.Direction
		for _, slope := range mean.Slopes {
			directions = append(directions, g.Towards(flat(m, slope.Nudged, asked.stretch), ground.Nudge))
		}
		for _, q := range all {
			if !slices.ContainsFunc(q.places, func(place int) bool { return asked.weights[place] > 0 }) {
				continue
			}
			radiated, last := q.radiation(g.Slabs, asked.rough).Respond(workspace, g, directions), len(q.places)
			for n, place := range q.places {
				var byQuotient float64
				quotient := radiated[0][n] / radiated[0][last]
				p.values[place], byQuotient = of(quotient)
				for k, change := range radiated[1:] {
					p.add(place, mean.Slopes[k], byQuotient*(change[n]-quotient*change[last])/radiated[0][last])
				}
			}
		}
		return p
	}
}

// OfCoherencies takes how far the ground under the arrays may differ from that under the spread, in its ln speed.
func OfCoherencies(n *noise.Noise, elsewhere float64) Term {
	const (
		redundancy = 3    // a mode's weight or the sources' side errs alike in neighbouring rings
		ofShare    = 0.15 // the error in the share of the power that the waves have
		ofLine     = 0.25 // in ln speed: it cannot be seen where they come from, and from 45° they seem 1.4 times too fast
		unaliased  = 4.5  // radians of the wave: up to there a coherency has one minimum
	)
	d := &data{kind: Coherencies, redundancy: redundancy, stretch: elsewhere}
	if !slices.ContainsFunc(n.Coherencies, func(c noise.Coherency) bool { return !c.Array.IsLine() }) {
		d.stretch = math.Hypot(elsewhere, ofLine)
	}
	var all []*quotients
	for _, c := range n.Coherencies {
		if len(all) == 0 || all[len(all)-1].frequency != c.Frequency {
			all = append(all, &quotients{frequency: c.Frequency, smoothing: noise.Smoothing})
		}
		q, rough := all[len(all)-1], len(all)%2 == 1
		for k, ring := range c.Rings {
			var reading layered.Reading
			for _, distance := range stats.Evenly(ring.Distances, 8) {
				reading = append(reading, layered.Term{Offset: distance, Vertical: 1 / float64(min(len(ring.Distances), 8))})
			}
			near := k == 0 || 2*math.Pi*c.Frequency*ring.Distance()/c.Velocity < unaliased
			q.places, q.readings = append(q.places, len(d.values)), append(q.readings, reading)
			d.values = append(d.values, value{x: ring.Distance(), observed: ring.Value, error: ring.Error, rough: rough, smooth: rough && near})
		}
		d.endGroup(group{name: fmt.Sprintf("%.3g Hz", c.Frequency), shared: ofShare, scales: true})
	}
	d.radiated(all, func(quotient float64) (float64, float64) { return quotient, 1 })
	return d.term()
}

// OfRatio takes H/V within a band. Its height depends on the kinds of source, which are not known, so its shape counts for more.
func OfRatio(r *noise.Ratio, band stats.Range) Term {
	const (
		step, smoothing  = 0.13, 0.06 // in ln frequency; the second is about Konno and Ohmachi's
		ofShape, ofLevel = 0.15, 0.3  // in ln H/V
	)
	d := &data{kind: Ratios, redundancy: 2}
	var all []*quotients
	for k := range int(math.Log(band[1]/band[0])/step) + 1 {
		frequency := band[0] * math.Exp(float64(k)*step)
		horizontal := layered.Reading{{Offset: layered.AtSource, Radial: 0.5, Transverse: 0.5}}
		all = append(all, &quotients{frequency: frequency, smoothing: smoothing, places: []int{k}, readings: []layered.Reading{horizontal}})
		d.values = append(d.values, value{x: frequency, observed: math.Log(r.At(frequency)), error: ofShape, rough: k%2 == 0, smooth: k%4 == 0})
	}
	d.endGroup(group{name: "H/V", shared: ofLevel})
	d.radiated(all, func(quotient float64) (float64, float64) { return math.Log(quotient) / 2, 0.5 / quotient })
	return d.term()
}
