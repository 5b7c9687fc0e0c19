package measured

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/field/traveltime"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// refraction is the picks that are fitted, and the columns of a line between which they are computed.
type refraction struct {
	picks   []arrivals.Pick
	offsets []float64 // m, along the surface

	places  []fieldsurvey.Point // in order of x; nil unless the survey is a line
	surface traveltime.Section  // without its Columns
}

// OfArrivals takes a line through its ground as that varies, and an area through its mean. It thins a large survey evenly.
func OfArrivals(picks arrivals.Picks, survey *fieldsurvey.Survey, s *scales.Scales) Term {
	const (
		mostShots, mostPicks = 24, 600
		straight             = 0.8   // the least share of a way that is along a line
		ofRays               = 0.015 // of a time: a pulse is no ray, and runs at the speed of its higher frequencies
	)
	d, r := &data{kind: Arrivals, redundancy: 1}, &refraction{}
	shots := stats.Evenly(arrivals.Shots(picks.All), mostShots)
	for _, shot := range shots {
		for _, p := range stats.Evenly(shot, mostPicks/len(shots)) {
			if s.IsLine() && math.Abs(p.At[0]-p.Source[0]) < straight*p.Offset() {
				continue
			}
			r.picks, r.offsets = append(r.picks, p), append(r.offsets, survey.Path(p.Source, p.At))
			d.values = append(d.values, value{x: p.At[0], observed: p.Time, error: math.Hypot(p.Error, ofRays*p.Time), rough: true, smooth: true})
		}
		d.endGroup(group{name: fmt.Sprintf("shot at x = %.4g m", shot[0].Source[0]), shared: picks.Trigger})
	}
	if s.IsLine() {
		r.layColumns(s)
	}
	d.predict = func(m ground.Model, unknowns []ground.Unknown, _ query) prediction {
		p := newPrediction(len(d.values), len(unknowns))
		if m.Columns() == 1 || r.places == nil {
			r.inLayers(p, m.Mean(unknowns))
		} else {
			r.inSection(p, m, unknowns)
		}
		return p
	}
	return d.term()
}

// layColumns puts one at each station, and more in the gaps between them.
func (r *refraction) layColumns(s *scales.Scales) {
	const widestGap = 1.2 // spacings
	var xs []float64
	for _, p := range r.picks {
		xs = append(xs, p.Source[0], p.At[0])
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	for k, x := range xs {
		next := xs[min(k+1, len(xs)-1)]
		parts := stats.Range{1, 20}.Clamp(math.Ceil((next - x) / (widestGap * s.Spacing)))
		for part := range int(parts) {
			at := fieldsurvey.Point{x + (next-x)*float64(part)/parts, s.LineAt(x)}
			height := 0.0
			if s.Sloping() {
				height = s.Relief.Height(at)
			}
			r.places, r.surface.X, r.surface.Surface = append(r.places, at), append(r.surface.X, at[0]), append(r.surface.Surface, height)
		}
	}
}

// slabsOf cuts the ground between each two interfaces into a few, the thinnest at the top, since a wave dives least where it is fastest already.
func slabsOf(p ground.Profile, interfaces []float64) (c traveltime.Column) {
	bottom := 0.0
	for _, slab := range p {
		bottom += slab.Thickness
	}
	depths := append([]float64{0, bottom}, interfaces...)
	slices.Sort(depths)
	depths = slices.DeleteFunc(depths, func(depth float64) bool { return math.IsInf(depth, 1) })
	const inside = 1e-7 // m, so that rounding takes nothing from beyond an interface
	shares := [...]float64{0, 0.1, 0.3, 0.6, 1}
	for k, top := range depths[:len(depths)-1] {
		thickness := depths[k+1] - top
		for n, share := range shares[:len(shares)-1] {
			from, to := top+share*thickness, top+shares[n+1]*thickness
			c.Tops, c.Slownesses = append(c.Tops, from), append(c.Slownesses, 1/p.AverageVp(from+inside, max(to-inside, from+2*inside)))
		}
	}
	c.Tops, c.Slownesses = append(c.Tops, depths[len(depths)-1]), append(c.Slownesses, 1/p[len(p)-1].Vp[1])
	return c
}

func (r *refraction) inLayers(p prediction, mean ground.Slice) {
	column := slabsOf(mean.Profile, mean.Interfaces)
	intercepts, refractors := column.Intercepts(), make([]int, len(r.offsets))
	for k, offset := range r.offsets {
		refractors[k] = column.First(intercepts, offset)
		p.values[k] = offset*column.Slownesses[refractors[k]] + intercepts[refractors[k]]
	}
	for _, slope := range mean.Slopes {
		nudged := slabsOf(slope.Nudged, slope.Interfaces)
		intercepts := nudged.Intercepts()
		for k, offset := range r.offsets {
			p.add(k, slope, (offset*nudged.Slownesses[refractors[k]]+intercepts[refractors[k]]-p.values[k])/ground.Nudge)
		}
	}
}

func (r *refraction) inSection(p prediction, m ground.Model, unknowns []ground.Unknown) {
	section := r.surface
	slopes, changes := make([][]ground.Slope, len(r.places)), make([][]traveltime.Column, len(r.places))
	for j, at := range r.places {
		slice := m.SliceAt(at, unknowns)
		column := slabsOf(slice.Profile, slice.Interfaces)
		section.Columns, slopes[j] = append(section.Columns, column), slice.Slopes
		for _, slope := range slice.Slopes {
			change := slabsOf(slope.Nudged, slope.Interfaces)
			floats.Sub(change.Tops, column.Tops)
			floats.Sub(change.Slownesses, column.Slownesses)
			changes[j] = append(changes[j], change)
		}
	}
	var front *traveltime.Front
	for k, pick := range r.picks {
		source, _ := slices.BinarySearch(section.X, pick.Source[0])
		receiver, _ := slices.BinarySearch(section.X, pick.At[0])
		if k == 0 || pick.Source != r.picks[k-1].Source {
			front = section.From(source)
		}
		longer := pick.Offset() / math.Abs(pick.At[0]-pick.Source[0]) // on a crooked line
		p.values[k] = longer * front.Time(receiver)
		if len(unknowns) == 0 {
			continue
		}
		for j, by := range front.Slopes(receiver) {
			for n := 0; by.Tops != nil && n < len(slopes[j]); n++ {
				p.add(k, slopes[j][n], longer*(floats.Dot(by.Tops, changes[j][n].Tops)+floats.Dot(by.Slownesses, changes[j][n].Slownesses))/ground.Nudge)
			}
		}
	}
}
