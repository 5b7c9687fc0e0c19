package image

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Anomaly is a body whose Vs stands outside the error bars of the layers around it.
type Anomaly struct {
	Center   [3]float64 `json:"center"`   // x, y and depth, m
	Size     [3]float64 `json:"size"`     // along those, m; a line has none along y
	Vs       float64    `json:"vs"`       // m/s, where it differs most
	Contrast float64    `json:"contrast"` // there, relative to the layers

	Shape *Shape `json:"shape,omitempty"` // nil unless it was fitted as one
}

// changes are the detail in resolved ground.
type changes struct {
	values []float64 // in ln Vs, by node
	peaks  []int     // the nodes whose detail is strong, and lies outside the layers' error bars
}

func (c *changes) add(node int, detail float64, ofLayers stats.Interval) {
	const leastPeak = 0.15 // in ln Vs: a fit leaves ripples of up to half that on ground without a body
	c.values[node] = detail
	if math.Abs(detail) >= leastPeak && !ofLayers.Range().Holds(ofLayers.Value*math.Exp(detail)) {
		c.peaks = append(c.peaks, node)
	}
}

// anomalies finds the connected bodies around the peaks, the largest first.
func (c *changes) anomalies(g *problem.Grid, s *scales.Scales) (found []Anomaly) {
	const (
		shallowest = 1.0 / 3 // spacings: above that, and if narrower than one, a body cannot be told from a station's footprint
		longest    = 0.75    // of the spread: a longer body is a layer
	)
	slices.SortStableFunc(c.peaks, func(a, b int) int { return cmp.Compare(math.Abs(c.values[b]), math.Abs(c.values[a])) })
	taken := make([]bool, len(c.values))
	for _, peak := range c.peaks {
		if taken[peak] {
			continue
		}
		a, along := c.measure(g, peak, c.body(g, peak, taken))
		if s.IsLine() {
			if a.Size[1] = 0; along[0] <= s.Spread[0][0] || along[1] >= s.Spread[0][1] {
				continue // it goes on beyond the line's end, so it is an edge
			}
		}
		if max(a.Size[0], a.Size[1]) >= s.Spacing && a.Center[2] >= shallowest*s.Spacing && a.Size[0] <= longest*s.Spread[0].Span() {
			found = append(found, a)
		}
	}
	slices.SortStableFunc(found, largerFirst)
	return found
}

func largerFirst(a, b Anomaly) int {
	return cmp.Compare(floats.Prod(b.Size[:]), floats.Prod(a.Size[:]))
}

func axesOf(g *problem.Grid) (axes [3][]float64, strides [3]int) {
	return [3][]float64{g.X, g.Y, g.Depth}, [3]int{1, len(g.X), len(g.X) * len(g.Y)}
}

// body takes the nodes around a peak. Its fringe is taken too, for as far as that falls, so that it makes no second body.
func (c *changes) body(g *problem.Grid, peak int, taken []bool) []int {
	const core = 0.3 // of the peak
	axes, strides := axesOf(g)
	share := func(node int) float64 { return c.values[node] / c.values[peak] }
	nodes := []int{peak}
	taken[peak] = true
	for n := 0; n < len(nodes); n++ {
		node := nodes[n]
		for axis, stride := range strides {
			k := node / stride % len(axes[axis])
			for _, step := range []int{-1, 1} {
				next := node + step*stride
				if k+step < 0 || k+step == len(axes[axis]) || taken[next] {
					continue
				}
				if share(next) > core || share(next) > 0 && share(next) <= share(node) {
					taken[next] = true
					nodes = append(nodes, next)
				}
			}
		}
	}
	return nodes
}

// measure takes a body to reach as far as half its peak. It also gives its ends along x.
func (c *changes) measure(g *problem.Grid, peak int, nodes []int) (Anomaly, stats.Range) {
	axes, strides := axesOf(g)
	a := Anomaly{Contrast: math.Expm1(c.values[peak])}
	a.Vs, _ = g.At(peak).Speeds()
	extent := [3]stats.Range{stats.Empty(), stats.Empty(), stats.Empty()}
	total := 0.0
	for _, node := range nodes {
		weight := c.values[node] / c.values[peak]
		if weight < 0.5 {
			continue
		}
		var place [3]float64
		for axis, stride := range strides {
			k := node / stride % len(axes[axis])
			from, to := cell(axes[axis], k)
			place[axis] = axes[axis][k]
			extent[axis] = extent[axis].With(from).With(to)
			weight *= to - from
		}
		floats.AddScaled(a.Center[:], weight, place[:])
		total += weight
	}
	floats.Scale(1/total, a.Center[:])
	a.Size = [3]float64{extent[0].Span(), extent[1].Span(), extent[2].Span()}
	return a, extent[0]
}
