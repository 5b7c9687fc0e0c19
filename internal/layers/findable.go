package layers

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// Findable is the smallest void that a survey would find with its center at some depth. All are in metres.
type Findable struct {
	Depth    float64
	Diameter float64 // under nine tenths of the spread
}

// findable takes a weighted objective. It leaves out the depths at which only a void without a roof would show.
func findable(o fit.Objective, m ground.Model) (list []Findable) {
	const most = 0.9
	points := m.BodyPoints()
	byDepth := make([][]float64, len(points.Depths))
	for point, s := range o.Scan(m, points) {
		byDepth[point%len(byDepth)] = append(byDepth[point%len(byDepth)], SmallestVoid(m, s, points.At(point)[2]))
	}
	for k, diameters := range byDepth {
		slices.Sort(diameters)
		if diameter := diameters[int(most*float64(len(diameters)-1))]; !math.IsInf(diameter, 0) {
			list = append(list, Findable{math.Round(10*points.Depths[k]) / 10, math.Ceil(10*diameter) / 10})
		}
	}
	return list
}

// SmallestVoid is the diameter of one that would be found at a depth, or infinite. On a line it must run across that.
func SmallestVoid(m ground.Model, s fit.Scatterer, depth float64) float64 {
	const widest = 1.5 // depths

	diameter := max(s.SmallestVoid(), m.ShortestWave()/4) // the mesh holds none that is smaller
	if m.Scales.IsLine() {                                // a section blurs a body over about its depth, and lists only strong ones
		diameter = max(diameter, depth, m.Scales.Spacing)
	}
	if !(diameter <= widest*depth) {
		return math.Inf(1)
	}
	return diameter
}
