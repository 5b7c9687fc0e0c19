package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// footprint is what a comparison keeps of where a run lies.
type footprint struct {
	system mapSystem
	kind   figure.FeatureKind
	points [][2]float64 // along a line, or an area's receivers
	ties   bool         // it is a line with a Vs profile
}

func (r *run) footprint() footprint {
	const mostPoints = 100
	f := footprint{system: r.system, kind: figure.Receiver}
	if trace := r.sectionTrace(); r.isLine() && r.hasPlace() && len(trace) > 1 {
		f.kind, f.points, f.ties = figure.SectionLine, stats.Evenly(trace, mostPoints), r.answer.Vs30 != nil
		return f
	}
	for _, s := range r.stations() {
		if s.kind == figure.Receiver {
			f.points = append(f.points, r.system.point(s.at))
		}
	}
	f.points = stats.Evenly(f.points, mostPoints)
	return f
}

// commonMap is the part of web/comparison.html that places the runs.
type commonMap struct {
	System    mapSystem
	Plan      []byte
	Elsewhere []string // runs in another coordinate system
	Crossings []crossing
	More      int // crossings that are not listed
	Figures   [][]byte
}

// crossing compares two lines where they meet.
type crossing struct {
	At    [2]float64
	Sides [2]crossingSide

	// Down to the lesser of their resolved depths: the root-mean-square of ln Vs over the other's, and the share in which their intervals overlap.
	Depth, Difference, Overlap float64
}

type crossingSide struct {
	Name       string
	Vs30, Rock *stats.Interval
	band       figure.Band
}

// Limits on what a page shows.
const mostCrossings, mostCrossingFigures = 100, 12

// mapTogether takes the first coordinate system that a run names. It is nil if no run has a place.
func mapTogether(runs []*comparedRun) (*commonMap, error) {
	m := &commonMap{System: newMapSystem(0)}
	if k := slices.IndexFunc(runs, func(c *comparedRun) bool { return c.onMap.system.Code != 0 }); k >= 0 {
		m.System = runs[k].onMap.system
	}
	var features []figure.Feature
	var lines []*comparedRun
	for _, c := range runs {
		switch f := c.onMap; {
		case len(f.points) == 0:
		case f.system != m.System:
			m.Elsewhere = append(m.Elsewhere, c.Name)
		default:
			features = append(features, figure.Feature{Kind: f.kind, Points: f.points, Label: c.Name})
			if f.ties {
				lines = append(lines, c)
			}
		}
	}
	if features == nil {
		return nil, nil
	}
	if err := m.findCrossings(lines); err != nil {
		return nil, err
	}
	var bands []figure.Band
	for k, c := range m.Crossings {
		features = append(features, figure.Feature{Kind: figure.Crossing, Points: [][2]float64{c.At}, Label: fmt.Sprint(k + 1)})
		band := c.Sides[0].band
		band.Title, band.Beside, band.Resolved = fmt.Sprint("Crossing ", k+1), &c.Sides[1].band, c.Depth
		bands = append(bands, band)
	}
	var err error
	m.Plan, err = figure.Plan("Plan, in "+m.System.String(), m.System.Unit, features).PNG()
	for some := range slices.Chunk(bands[:min(len(bands), mostCrossingFigures)], 3) {
		if err == nil {
			m.Figures = append(m.Figures, nil)
			m.Figures[len(m.Figures)-1], err = figure.Bands(some).PNG()
		}
	}
	return m, err
}

// findCrossings reads each run again, since a campaign's models would not all fit in memory.
func (m *commonMap) findCrossings(lines []*comparedRun) error {
	sides := map[*comparedRun][][2]int{} // the crossings that each takes part in, and its place in them
	for k, first := range lines {
		for _, second := range lines[k+1:] {
			at, crosses := meeting(first.onMap.points, second.onMap.points)
			if crosses && len(m.Crossings) == mostCrossings {
				m.More++
			} else if crosses {
				sides[first] = append(sides[first], [2]int{len(m.Crossings), 0})
				sides[second] = append(sides[second], [2]int{len(m.Crossings), 1})
				m.Crossings = append(m.Crossings, crossing{At: at})
			}
		}
	}
	for line, own := range sides {
		r, err := readRun(line.Folder)
		if err != nil {
			return fmt.Errorf("%s: %w", line.Name, err)
		}
		for _, side := range own {
			m.Crossings[side[0]].Sides[side[1]] = r.sideAt(line.Name, m.Crossings[side[0]].At)
		}
	}
	for k := range m.Crossings {
		m.Crossings[k].compare()
	}
	return nil
}

// meeting is the first place where two lines cross or touch. Lines that run together do not cross.
func meeting(first, second [][2]float64) (at [2]float64, crosses bool) {
	const leastSine, reach = 0.17, 0.02 // 10°, and how far a line's end may fall short, as a share of its length
	vec := func(p [2]float64) r2.Vec { return r2.Vec{X: p[0], Y: p[1]} }
	chord := func(line [][2]float64) r2.Vec { return r2.Unit(r2.Sub(vec(line[len(line)-1]), vec(line[0]))) }
	if !(math.Abs(r2.Cross(chord(first), chord(second))) >= leastSine) {
		return at, false
	}
	within := func(share float64, segment int, line [][2]float64) bool {
		limits, beyond := stats.Range{0, 1}, reach*float64(len(line))
		if segment == 0 {
			limits[0] -= beyond
		}
		if segment == len(line)-2 {
			limits[1] += beyond
		}
		return limits.Holds(share)
	}
	for i := range len(first) - 1 {
		start, along := vec(first[i]), r2.Sub(vec(first[i+1]), vec(first[i]))
		for j := range len(second) - 1 {
			apart, other := r2.Sub(vec(second[j]), start), r2.Sub(vec(second[j+1]), vec(second[j]))
			turn := r2.Cross(along, other)
			if share := r2.Cross(apart, other) / turn; within(share, i, first) && within(r2.Cross(apart, along)/turn, j, second) {
				return [2]float64{start.X + share*along.X, start.Y + share*along.Y}, true
			}
		}
	}
	return at, false
}

func (r *run) sideAt(name string, at [2]float64) crossingSide {
	place := r.frame().Local(at[0]*r.system.metres, at[1]*r.system.metres)
	distance := func(top int) float64 {
		x, y := r.place(top)
		return place.Distance(fieldsurvey.Point{x, y})
	}
	top := slices.MinFunc(r.sectionTops(), func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
	side := crossingSide{Name: name, Vs30: r.answer.Vs30, Rock: r.rockUnder(top), band: r.bandUnder("", top)}
	if c := r.chainageNear(place[0]); c != nil {
		side.Vs30 = &c.Vs30
	}
	side.band.Name = name
	return side
}

func (c *crossing) compare() {
	const steps = 200
	var curves [2][3]interp.PiecewiseLinear
	for k, side := range c.Sides {
		for n, values := range side.band.Values {
			_ = curves[k][n].Fit(side.band.Depths, values) // a model's depths rise
		}
	}
	c.Depth = min(c.Sides[0].band.Resolved, c.Sides[1].band.Resolved)
	for step := range steps {
		depth := (float64(step) + 0.5) / steps * c.Depth
		first, second := curves[0], curves[1]
		c.Difference += math.Pow(math.Log(first[0].Predict(depth)/second[0].Predict(depth)), 2) / steps
		if first[1].Predict(depth) <= second[2].Predict(depth) && second[1].Predict(depth) <= first[2].Predict(depth) {
			c.Overlap += 1.0 / steps
		}
	}
	c.Difference = math.Sqrt(c.Difference)
}
