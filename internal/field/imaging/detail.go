package imaging

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// detail returns the change in ln Vs that a 3D inversion made to Start, anywhere. The median of each level is taken out,
// since that is mostly the mesh's error: the layers were fitted without a mesh. On steep ground their own error is the greater, so it stays.
func (e *Estimate) detail(inverted *problem.Grid) func(at fieldsurvey.Point, depth float64) float64 {
	if inverted == nil {
		return func(fieldsurvey.Point, float64) float64 { return 0 }
	}
	g := inverted
	start, plane, change := e.Start(g.X, g.Y, g.Depth), len(g.X)*len(g.Y), make([]float64, len(g.Mu))
	for level := range g.Depth {
		var under []float64
		here := change[level*plane:][:plane]
		for top := range here {
			here[top] = math.Log(g.Mu[level*plane+top]/start.Mu[level*plane+top]) / 2
			if e.Scales.distanceFromSpread(fieldsurvey.Point{g.X[top%len(g.X)], g.Y[top/len(g.X)]}) <= g.X[2]-g.X[0] {
				under = append(under, here[top])
			}
		}
		if !e.Scales.steep() {
			floats.AddConst(-median(under), here)
		}
	}
	return func(at fieldsurvey.Point, depth float64) (sum float64) {
		if depth > g.Depth[len(g.Depth)-1] {
			return 0
		}
		for _, level := range (Knots{g.Depth}).around(depth, 0) {
			for _, top := range (Knots{g.X, g.Y}).around(at[0], at[1]) {
				sum += level.weight * top.weight * change[level.knot*plane+top.knot]
			}
		}
		return sum
	}
}

// Anomaly is a body whose Vs stands outside the error bars of the layers around it.
type Anomaly struct {
	Center   [3]float64 `json:"center"`   // x, y and depth, m
	Size     [3]float64 `json:"size"`     // along those, m
	Vs       float64    `json:"vs"`       // m/s, where it differs most
	Contrast float64    `json:"contrast"` // there, relative to the layers
}

// anomalies finds the connected bodies of strong detail around some nodes, the largest first. A body reaches as far as half its peak.
// One that is much smaller than the shortest wave cannot be told from a station's footprint, and one that spans most of the spread is a layer.
func (s Scales) anomalies(g *problem.Grid, detail []float64, nodes []int) (found []Anomaly) {
	const leastPeak = 0.15 // in ln Vs
	counts, axes := [3]int{len(g.X), len(g.Y), len(g.Depth)}, [3][]float64{g.X, g.Y, g.Depth}
	strides, taken := [3]int{1, counts[0], counts[0] * counts[1]}, make([]bool, len(detail))
	peaks := slices.DeleteFunc(nodes, func(node int) bool { return math.Abs(detail[node]) < leastPeak })
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(math.Abs(detail[b]), math.Abs(detail[a])) })
	for _, peak := range peaks {
		if taken[peak] {
			continue
		}
		a, extent, total := Anomaly{Contrast: math.Expm1(detail[peak])}, [3]Range{nowhere, nowhere, nowhere}, 0.0
		a.Vs, _ = g.At(peak).Speeds()
		taken[peak] = true
		belongs := func(next, from int) bool { // the body's fringe is taken too, for as far as it falls, and not measured
			share := detail[next] / detail[peak]
			return share > 0.3 || share > 0 && share <= detail[from]/detail[peak]
		}
		for queue := []int{peak}; len(queue) > 0; queue = queue[1:] {
			node, weight := queue[0], detail[queue[0]]/detail[peak]
			var place [3]float64
			for axis, stride := range strides {
				k := node / stride % counts[axis]
				from, to := cell(axes[axis], k)
				if place[axis], weight = axes[axis][k], weight*(to-from); detail[node]/detail[peak] >= 0.5 {
					extent[axis] = extent[axis].with(from).with(to)
				}
				for _, step := range []int{-1, 1} {
					if next := node + step*stride; k+step >= 0 && k+step < counts[axis] && !taken[next] && belongs(next, node) {
						taken[next], queue = true, append(queue, next)
					}
				}
			}
			if detail[node]/detail[peak] >= 0.5 {
				total += weight
				for axis := range place {
					a.Center[axis] += weight / total * (place[axis] - a.Center[axis])
				}
			}
		}
		a.Size = [3]float64{extent[0].span(), extent[1].span(), extent[2].span()}
		if max(a.Size[0], a.Size[1]) >= s.Spacing && a.Center[2] >= s.Spacing/3 && a.Size[0] <= 0.75*s.Spread[0].span() {
			found = append(found, a)
		}
	}
	slices.SortStableFunc(found, func(a, b Anomaly) int {
		return cmp.Compare(b.Size[0]*b.Size[1]*b.Size[2], a.Size[0]*a.Size[1]*a.Size[2])
	})
	return found
}
