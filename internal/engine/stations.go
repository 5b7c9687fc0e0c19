package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/fibre"
	"github.com/terrafwi/terrafwi/internal/field/sectional"
)

// TakesInSection reports whether a trace lies at the offsets that are fitted, on a path that runs nearly along x.
// A line may thus be crooked.
func (s Surface) TakesInSection(t Trace) bool {
	if t.Shot.Explosion && !s.Takes(t) || !s.scales.Offsets.Holds(s.Distance(t)) || s.gaugeIsNear(t) {
		return false
	}
	const widest = 30 // degrees
	along, across := math.Abs(t.At[0]-t.Shot.Source[0]), math.Abs(t.At[1]-t.Shot.Source[1])
	return across <= math.Tan(widest*math.Pi/180)*math.Hypot(along, t.Depth-t.Shot.Depth)
}

// stations are the loads of a layout, each once and in order along the line.
type stations struct {
	sources, sensors []sectional.Load
	pairs            [][2]int // by trace: its source and its sensor
}

func (s Surface) stations(traces []Trace) (all stations) {
	loads := make([][2]sectional.Load, len(traces))
	for n, t := range traces {
		loads[n] = s.loads(t)
	}
	all.pairs = make([][2]int, len(traces))
	for end, list := range []*[]sectional.Load{&all.sources, &all.sensors} {
		for _, pair := range loads {
			*list = append(*list, pair[end])
		}
		slices.SortFunc(*list, compareLoads)
		*list = slices.CompactFunc(*list, slices.Equal)
		for n, pair := range loads {
			all.pairs[n][end], _ = slices.BinarySearchFunc(*list, pair[end], compareLoads)
		}
	}
	return all
}

func compareLoads(a, b sectional.Load) int {
	return slices.CompareFunc(a, b, func(a, b sectional.Force) int {
		return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Depth, b.Depth), slices.Compare(a.Vector[:], b.Vector[:]))
	})
}

// loads are a trace's source and sensor, with their parts in the line's plane or across it, whichever carry more.
func (s Surface) loads(t Trace) [2]sectional.Load {
	source := sectional.Load{{X: t.Shot.Source[0], Depth: t.Shot.Depth, Vector: t.Shot.Force()}}
	sensor := sectional.Load{{X: t.At[0], Depth: t.Depth, Vector: t.Axis()}}
	if t.Gauge != nil {
		sensor = nil
		for k, pull := range fibre.Pulls(t.Gauge, s.survey.Surface) {
			sensor = append(sensor, sectional.Force{X: t.Gauge[k][0], Depth: t.Gauge[k][2], Vector: pull})
		}
	}
	sizes := func(load sectional.Load) (inPlane, across float64) {
		for _, f := range load {
			inPlane, across = inPlane+math.Hypot(f.Vector[0], f.Vector[2]), across+math.Abs(f.Vector[1])
		}
		return inPlane, across
	}
	sourceIn, sourceAcross := sizes(source)
	sensorIn, sensorAcross := sizes(sensor)
	for _, load := range []sectional.Load{source, sensor} {
		for k := range load {
			if v := &load[k].Vector; sourceAcross*sensorAcross > sourceIn*sensorIn {
				v[0], v[2] = 0, 0
			} else {
				v[1] = 0
			}
		}
	}
	return [2]sectional.Load{source, sensor}
}
