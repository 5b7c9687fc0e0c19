package audit

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// geophone is a receiver that stays on one channel from shot to shot.
type geophone struct {
	channel int
	at      fieldsurvey.Point
}

func geophoneOf(t *fieldsurvey.Trace) geophone { return geophone{t.Channel, t.At} }

// apart is the distance between two receivers, in metres.
func apart(a, b *fieldsurvey.Trace) float64 {
	x, y, depth := a.At[0]-b.At[0], a.At[1]-b.At[1], a.Depth-b.Depth
	return math.Sqrt(x*x + y*y + depth*depth)
}

// nearest returns the indices of so many traces around trace n, the nearest first. Of two as near, the earlier comes first.
func nearest(traces []*fieldsurvey.Trace, n, count int) []int {
	var found []int
	var distances []float64
	for m, t := range traces {
		distance := apart(t, traces[n])
		if m == n || len(found) == count && distance >= distances[count-1] {
			continue
		}
		rank := len(found)
		for rank > 0 && distances[rank-1] > distance {
			rank--
		}
		kept := min(len(found)+1, count)
		found = slices.Insert(found, rank, m)[:kept]
		distances = slices.Insert(distances, rank, distance)[:kept]
	}
	return found
}

// pair is the indices of two traces, the lower first.
type pair [2]int

// neighbourPairs joins each trace to so many of the nearest, and lists each pair once.
func neighbourPairs(traces []*fieldsurvey.Trace, count int) []pair {
	var pairs []pair
	for n := range traces {
		for _, m := range nearest(traces, n, count) {
			pairs = append(pairs, pair{min(m, n), max(m, n)})
		}
	}
	slices.SortFunc(pairs, comparePairs)
	return slices.Compact(pairs)
}

func comparePairs(a, b pair) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }

// shortestPairs joins all the traces by the least total distance, after Prim. On a line, that is each to the next.
func shortestPairs(traces []*fieldsurvey.Trace) []pair {
	type link struct {
		from, to int
		distance float64
	}
	var waiting []link
	for n := 1; n < len(traces); n++ {
		waiting = append(waiting, link{0, n, apart(traces[0], traces[n])})
	}
	var pairs []pair
	for len(waiting) > 0 {
		next := slices.MinFunc(waiting, func(a, b link) int { return cmp.Compare(a.distance, b.distance) })
		pairs = append(pairs, pair{min(next.from, next.to), max(next.from, next.to)})
		waiting = slices.DeleteFunc(waiting, func(l link) bool { return l.to == next.to })
		for k, l := range waiting {
			if distance := apart(traces[next.to], traces[l.to]); distance < l.distance {
				waiting[k] = link{next.to, l.to, distance}
			}
		}
	}
	return pairs
}
