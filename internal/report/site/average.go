package site

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Spread sums up a quantity over a site's columns.
type Spread struct {
	// Mean is harmonic and weighted by area, so that for a speed it keeps the mean travel time.
	Mean     float64
	Min, Max float64
}

func (s Site) spread(of func(Column) float64) Spread {
	spread, reciprocal := Spread{Min: math.Inf(1), Max: math.Inf(-1)}, 0.0
	for _, c := range s.Columns {
		value := of(c)
		spread.Min, spread.Max = min(spread.Min, value), max(spread.Max, value)
		reciprocal += c.Area / value
	}
	spread.Mean = s.Area() / reciprocal
	return spread
}

// Profile sums up a quantity that is not negative, level by level. It is nil for a site without columns.
func (s Site) Profile(g *problem.Grid, at func(node int) float64) (profile []Spread) {
	for k := 0; k < len(g.Depth) && len(s.Columns) > 0; k++ {
		profile = append(profile, s.spread(func(c Column) float64 { return at(k*len(g.X)*len(g.Y) + c.Top) }))
	}
	return profile
}

// Means are those of a Profile.
func (s Site) Means(g *problem.Grid, at func(node int) float64) (means []float64) {
	for _, level := range s.Profile(g, at) {
		means = append(means, level.Mean)
	}
	return means
}

// AverageVs is depth over the vertical travel time of a shear wave, in m/s. It is nil unless that depth is resolved.
func (s Site) AverageVs(g *problem.Grid, depth float64) *Spread {
	if !s.Resolves(depth) {
		return nil
	}
	return new(s.spread(func(c Column) float64 {
		return TimeAverage(g.Depth, depth, func(level int) float64 {
			vs, _ := g.At(level*len(g.X)*len(g.Y) + c.Top).Speeds()
			return vs
		})
	}))
}

// TimeAverage is a positive depth over the time to travel there from the first level. Slowness is linear between
// levels, which gives a longer time than a linear speed would.
func TimeAverage(levels []float64, depth float64, speed func(level int) float64) float64 {
	time, upper := 0.0, 1/speed(0)
	for k := 1; k < len(levels) && levels[k-1] < depth; k++ {
		lower, thickness := 1/speed(k), levels[k]-levels[k-1]
		crossed := min(thickness, depth-levels[k-1])
		time += crossed * (upper + (lower-upper)*crossed/thickness/2)
		upper = lower
	}
	return depth / time
}
