package engine

import (
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/internal/fibre"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/solves"
)

// TakesInVolume reports whether a trace lies at the offsets that are fitted. Its ends may have any depth.
func (s Surface) TakesInVolume(t Trace) bool {
	return s.scales.Offsets.Holds(s.Distance(t)) && !s.gaugeIsNear(t)
}

// Of is the same surface, for other scales.
func (s Surface) Of(scales *scales.Scales) Surface { return Surface{scales, s.survey} }

// level is the surface without its slopes.
func (s Surface) level() Surface {
	flat := *s.scales
	flat.Relief, s.survey.Elevation = nil, nil
	return s.Of(&flat)
}

// pointLoads are those of a layout in 3D, each once.
type pointLoads struct {
	sources, sensors []solves.Load
	pairs            [][2]int // by trace: its source and its sensor
}

func (s Surface) pointLoads(traces []Trace) (all pointLoads) {
	known := [2]map[string]int{{}, {}}
	place := func(end int, list *[]solves.Load, load solves.Load) int {
		key := fmt.Sprint(load)
		if _, is := known[end][key]; !is {
			known[end][key], *list = len(*list), append(*list, load)
		}
		return known[end][key]
	}
	for _, t := range traces {
		all.pairs = append(all.pairs, [2]int{place(0, &all.sources, s.source(t)), place(1, &all.sensors, s.sensor(t))})
	}
	return all
}

// source takes a buried explosion as three short dipoles.
func (s Surface) source(t Trace) (load solves.Load) {
	at, arm := [3]float64{t.Shot.Source[0], t.Shot.Source[1], t.Shot.Depth}, s.scales.Wavelengths[0]/12
	if !t.Shot.Explosion || t.Shot.Depth < 2*arm {
		return solves.Load{{At: at, Vector: t.Shot.Force()}}
	}
	for axis := range at {
		for _, side := range []float64{-1, 1} {
			force := solves.Force{At: at}
			force.At[axis] += side * arm
			force.Vector[axis] = side
			load = append(load, force)
		}
	}
	return load
}

func (s Surface) sensor(t Trace) (load solves.Load) {
	if t.Gauge == nil {
		return solves.Load{{At: [3]float64{t.At[0], t.At[1], t.Depth}, Vector: t.Axis()}}
	}
	for k, pull := range fibre.Pulls(t.Gauge, s.survey.Surface) {
		if pull != ([3]float64{}) {
			load = append(load, solves.Force{At: t.Gauge[k], Vector: pull})
		}
	}
	return load
}

// isHorizontal ignores what rounding leaves of a right angle.
func isHorizontal(force solves.Force) bool {
	return math.Hypot(force.Vector[0], force.Vector[1]) > 1e-9*math.Abs(force.Vector[2])
}

// azimuthOf gives the offset of a place from a force, in metres, and its direction as cos θ + i·sin θ.
func azimuthOf(x, y float64, from solves.Force) (offset float64, azimuth complex128) {
	x, y = x-from.At[0], y-from.At[1]
	if offset = math.Sqrt(x*x + y*y); offset == 0 {
		return 0, 1
	}
	return offset, complex(x/offset, y/offset)
}
