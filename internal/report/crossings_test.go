package report

import (
	"math"
	"testing"

	"github.com/terrafwi/terrafwi/internal/report/figure"
)

func TestMeeting(t *testing.T) {
	east := [][2]float64{{0, 0}, {50, 0}, {100, 0}}
	for name, c := range map[string]struct {
		other   [][2]float64
		crosses bool
		at      float64
	}{
		"across":              {[][2]float64{{70, -10}, {70, 10}}, true, 70},
		"slanting":            {[][2]float64{{10, 10}, {30, -10}}, true, 20},
		"ending on it":        {[][2]float64{{20, 50}, {20, 0.5}}, true, 20},
		"ending well short":   {[][2]float64{{20, 50}, {20, 5}}, false, 0},
		"beyond its end":      {[][2]float64{{120, -10}, {120, 10}}, false, 0},
		"the same line":       {east, false, 0},
		"nearly the same one": {[][2]float64{{0, -1}, {100, 1}}, false, 0},
	} {
		if at, crosses := meeting(east, c.other); crosses != c.crosses || crosses && !(math.Hypot(at[0]-c.at, at[1]) <= 1e-9) {
			t.Errorf("%s: got %v, %t", name, at, crosses)
		}
	}
}

func TestCrossing_comparesTheDepthThatBothResolve(t *testing.T) {
	band := func(resolved float64, vs ...float64) crossingSide {
		b := figure.Band{Depths: []float64{0, 5, 5.0001, 20}, Resolved: resolved}
		for _, value := range vs {
			for k, factor := range []float64{1, 0.9, 1.1} {
				b.Values[k] = append(b.Values[k], factor*value)
			}
		}
		return crossingSide{band: b}
	}
	c := crossing{Sides: [2]crossingSide{band(20, 200, 200, 300, 300), band(10, 200, 200, 600, 600)}}
	c.compare()
	if c.Depth != 10 || !(math.Abs(c.Overlap-0.5) <= 1e-9 && math.Abs(c.Difference-math.Ln2/math.Sqrt2) <= 1e-9) {
		t.Errorf("got %g m, an overlap of %g and a difference of %g", c.Depth, c.Overlap, c.Difference)
	}
}
