package fieldsurvey

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Spacing is the median distance from a receiver to the nearest other one of its component in the same shot, in metres.
// It does not depend on the order or the names of the channels. It is 0 if no shot has receivers at two places.
func (s *Survey) Spacing() float64 {
	var gaps []float64
	for _, shot := range s.Shots {
		gaps = append(gaps, nearestGaps(shot.Traces)...)
	}
	return typicalGap(gaps)
}

// Spacing is Survey.Spacing for the traces of one shot.
func Spacing(traces []Trace) float64 { return typicalGap(nearestGaps(traces)) }

func typicalGap(gaps []float64) float64 {
	if len(gaps) == 0 {
		return 0
	}
	return roundTo(stats.Quantile(gaps, 0.5), 1e6)
}

// nearestGaps returns the distance from each place to the nearest other, in no order.
func nearestGaps(traces []Trace) (gaps []float64) {
	places := map[seismic.Component]map[[3]float64]bool{}
	for _, t := range traces {
		if places[t.Component] == nil {
			places[t.Component] = map[[3]float64]bool{}
		}
		places[t.Component][[3]float64{t.At[0], t.At[1], t.Depth}] = true
	}
	for _, distinct := range places {
		if len(distinct) < 2 {
			continue
		}
		var points kdtree.Points
		for place := range distinct {
			points = append(points, place[:])
		}
		tree := kdtree.New(points, false)
		for _, point := range points {
			nearest := kdtree.NewNKeeper(2) // the first is the point itself
			tree.NearestSet(nearest, point)
			gaps = append(gaps, math.Sqrt(max(nearest.Heap[0].Dist, nearest.Heap[1].Dist)))
		}
	}
	return gaps
}

// ByPlace orders traces by x, y, depth and component, whatever their order in the files.
func ByPlace(a, b Trace) int {
	return cmp.Or(slices.Compare(a.At[:], b.At[:]), cmp.Compare(a.Depth, b.Depth), cmp.Compare(a.Component, b.Component))
}
