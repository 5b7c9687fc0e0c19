package site

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/borehole"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Borehole has a log of Vs, a depth to rock, a depth to water, or several of those.
type Borehole struct {
	Name string
	At   [2]float64 // easting and northing, m

	Log        [][2]float64 // depth in m and Vs in m/s, in order of depth and linear between them
	RockDepth  float64      // m: from there Vs is Options.RockVs or more; 0 if it is not known
	WaterDepth float64      // m; likewise

	VsError    float64 // the standard deviation of the log's Vs, as a share of it; 0 is 0.08
	DepthError float64 // that of the two depths, in m; 0 is 0.3
}

func checkBoreholes(holes []Borehole) error {
	const most, deepest = 12, 1e4
	if len(holes) > most {
		return problem.Invalid("observations.boreholes", "may have at most %d entries, not %d", most, len(holes))
	}
	for k, h := range holes {
		field := fmt.Sprintf("observations.boreholes[%d]", k)
		within := func(value, highest float64) bool { return value >= 0 && value <= highest }
		badPoint := func(p [2]float64) bool { return !within(p[0], deepest) || !(p[1] >= 10 && p[1] <= 2e4) }
		switch {
		case h.Name == "" || slices.ContainsFunc(holes[:k], func(other Borehole) bool { return other.Name == h.Name }):
			return problem.Invalid(field+".name", "each borehole needs a name of its own, not %q", h.Name)
		case !within(math.Hypot(h.At[0], h.At[1]), 1e9):
			return problem.Invalid(field+".at", "%v is on no map", h.At)
		case len(h.Log) == 0 && h.RockDepth == 0 && h.WaterDepth == 0:
			return problem.Invalid(field, "give a log, a rockDepth or a waterDepth")
		case len(h.Log) == 1 || len(h.Log) > borehole.MaxPoints || slices.ContainsFunc(h.Log, badPoint) ||
			!slices.IsSortedFunc(h.Log, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) }):
			return problem.Invalid(field+".log", "needs 2 to %d depths in order from 0 to %g m, with Vs from 10 to 20000 m/s", borehole.MaxPoints, deepest)
		case !within(h.RockDepth, deepest) || !within(h.WaterDepth, deepest) || !within(h.VsError, 1) || !within(h.DepthError, 100):
			return problem.Invalid(field, "its depths must be from 0 to %g m, its vsError from 0 to 1, and its depthError from 0 to 100 m", deepest)
		}
	}
	return nil
}

func (h Borehole) within(frame fieldsurvey.Frame) borehole.Hole {
	const vsError, depthError = 0.08, 0.3
	hole := borehole.Hole{
		Name: h.Name, At: frame.Local(h.At[0], h.At[1]), Rock: h.RockDepth, Water: h.WaterDepth,
		VsError: cmp.Or(h.VsError, vsError), DepthError: cmp.Or(h.DepthError, depthError),
	}
	for _, point := range h.Log {
		hole.Log = append(hole.Log, borehole.Point{Depth: point[0], Vs: point[1]})
	}
	return hole
}
