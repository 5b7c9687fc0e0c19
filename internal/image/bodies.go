package image

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Shape has the intervals of a body that was fitted as an ellipsoid. Its Vs is that at its center, and 0 for a void.
type Shape struct {
	Center [3]stats.Interval `json:"center"`
	Size   [3]stats.Interval `json:"size"`
	Vs     stats.Interval    `json:"vs"`

	Void    bool `json:"void,omitempty"`
	Flooded bool `json:"flooded,omitempty"` // it is a void below the water table
	InDoubt bool `json:"inDoubt,omitempty"` // a void and a very soft body fit about as well
}

// SmallestVoid is in metres. It holds under nine tenths of the spread.
type SmallestVoid struct {
	Depth    float64 `json:"depth"`
	Diameter float64 `json:"diameter"`
}

// These are the errors of a body that its ensemble lacks, as standard deviations. They come from the mesh, which has
// only a few nodes across it, and from its not being an ellipsoid.
const (
	wallError   = 0.035 // of its wall's place, in shortest wavelengths
	bodyVsError = 0.05  // of ln Vs
	in90        = 1.645 // standard deviations
)

// withBodies puts a volume's bodies first, the largest first, and leaves out the other anomalies that they touch.
func withBodies(others []Anomaly, p *layers.Part) (all []Anomaly) {
	for k := range p.Best.Bodies {
		all = append(all, bodyOf(p, k))
	}
	slices.SortStableFunc(all, largerFirst)
	for _, other := range others {
		reach := floats.Max(other.Size[:])
		if !slices.ContainsFunc(p.Best.Bodies, func(b ground.Body) bool { return b.Share(other.Center, reach) > 0 }) {
			all = append(all, other)
		}
	}
	return all
}

func bodyOf(p *layers.Part, k int) Anomaly {
	// interval has its value from the best ground, and a further error of some size.
	interval := func(of func(ground.Model) float64, extra float64) stats.Interval {
		values := make([]float64, len(p.Ensemble))
		for n, m := range p.Ensemble {
			values[n] = of(m)
		}
		spread, value := stats.IntervalOf(values), of(p.Best)
		i := stats.Interval{Value: value, Low: value - math.Hypot(spread.Value-spread.Low, in90*extra), High: value + math.Hypot(spread.High-spread.Value, in90*extra)}
		for _, m := range p.Alternatives {
			if len(m.Bodies) > k {
				i = i.With(of(m))
			}
		}
		return i
	}
	vs := func(m ground.Model) float64 {
		if body := m.Place(m.Bodies[k]); !body.Void {
			return body.Vs(body.Replaced)
		}
		return 0
	}
	best, wall := p.Best.Place(p.Best.Bodies[k]), wallError*p.Best.ShortestWave()
	shape := &Shape{Vs: interval(vs, bodyVsError*vs(p.Best)), Void: best.Void, Flooded: best.Void && best.Flooded(), InDoubt: best.InDoubt}
	a := Anomaly{Center: best.Center, Vs: shape.Vs.Value, Contrast: shape.Vs.Value/best.Replaced - 1, Shape: shape}
	for axis := range 3 {
		shape.Center[axis] = interval(func(m ground.Model) float64 { return m.Bodies[k].Center[axis] }, wall)
		shape.Size[axis] = interval(func(m ground.Model) float64 { return m.Bodies[k].Extent(0)[axis].Span() }, 2*wall)
		shape.Size[axis].Low, a.Size[axis] = max(shape.Size[axis].Low, 0), shape.Size[axis].Value
	}
	return a
}

// nearBodies are those of a volume's grounds that may reach under one place.
type nearBodies struct {
	best                   []ground.Placed
	ensemble, alternatives [][]ground.Placed
	wall                   float64 // m: its further error
}

// bodiesNear is nil if there are none.
func bodiesNear(p *layers.Part, at fieldsurvey.Point) *nearBodies {
	near, some := &nearBodies{wall: wallError * p.Best.ShortestWave()}, false
	of := func(m ground.Model) (placed []ground.Placed) {
		for _, b := range m.Bodies {
			if extent := b.Extent(3 * near.wall); extent[0].Holds(at[0]) && extent[1].Holds(at[1]) {
				placed, some = append(placed, m.Place(b)), true
			}
		}
		return placed
	}
	near.best = of(p.Best)
	for _, m := range p.Ensemble {
		near.ensemble = append(near.ensemble, of(m))
	}
	for _, m := range p.Alternatives {
		near.alternatives = append(near.alternatives, of(m))
	}
	if !some {
		return nil
	}
	return near
}

// interval takes that of the ground without bodies, and the profiles that it came from. Its value has the best ground's bodies,
// since a mean by travel time would spread a void over every place where it might be.
func (n *nearBodies) interval(without stats.Interval, ensemble, alternatives []ground.Profile, at [3]float64, cell stats.Range) stats.Interval {
	// The errors are in standard deviations.
	with := func(bodies []ground.Placed, vs, ofWall, ofVs float64) float64 {
		for _, b := range bodies {
			for axis := range b.Radii {
				b.Radii[axis] = max(b.Radii[axis]+ofWall*n.wall, b.Radii[axis]/2)
			}
			share := b.Share(at, cell.Span())
			vs = 1 / ((1-share)/vs + share/b.Vs(vs)*math.Exp(ofVs*bodyVsError))
		}
		return vs
	}
	values := make([]float64, len(ensemble))
	for k, p := range ensemble {
		values[k] = with(n.ensemble[k], p.Average(cell[0], cell[1]), math.Sqrt(3)*layers.EvenShift(k), math.Sqrt(3)*layers.EvenShift(k/2*3))
	}
	vs := stats.IntervalOf(values)
	vs.Value = with(n.best, without.Value, 0, 0)
	for k, p := range alternatives {
		vs = vs.With(with(n.alternatives[k], p.Average(cell[0], cell[1]), 0, 0))
	}
	return vs.With(vs.Value)
}

// leastSure are the SmallestVoids of the part of a long line that reaches least deep.
func leastSure(parts []Answer) []SmallestVoid {
	deepest := func(a Answer) (depth float64) {
		for _, v := range a.SmallestVoids {
			depth = v.Depth
		}
		return depth
	}
	return slices.MinFunc(parts, func(a, b Answer) int { return cmp.Compare(deepest(a), deepest(b)) }).SmallestVoids
}
