package ground

import (
	"math"
	"testing"
)

func uniform(pairs ...float64) (p Profile) {
	for k := 0; k < len(pairs); k += 2 {
		p = append(p, Profile{{Thickness: pairs[k], Vs: [2]float64{pairs[k+1], pairs[k+1]}}}...)
	}
	return p
}

func TestProfile_RockDepth(t *testing.T) {
	none := math.Inf(1)
	graded := append(uniform(2, 180, 0.5, 900, 5.5, 250), Profile{{Thickness: 4, Vs: [2]float64{300, 432}}}...)
	for name, c := range map[string]struct {
		profile  Profile
		vs, want float64
	}{
		"at the surface":           {graded, 150, 0},
		"at a lens over the like":  {graded, 240, 2},
		"in a layer, under a lens": {graded, 360, 10},
		"nowhere":                  {graded, 1000, none},
		"a frozen crust":           {uniform(0.8, 1200, 3, 150, 10, 300), 360, none},
		"under a pavement":         {uniform(0.2, 2000, 0.3, 400, 5, 200, 10, 800), 360, 5.5},
		"with a seam":              {uniform(3, 200, 5, 900, 0.2, 200, 10, 900), 360, 3},
		"on soil that is not seen": {uniform(3, 200, 18, 500, 10, 250), 360, 3},
	} {
		if got := c.profile.RockDepth(c.vs, 15); got != c.want && !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("%s: got %g m, want %g", name, got, c.want)
		}
	}
}

func TestProfile_Average_isByTravelTime(t *testing.T) {
	if got, want := uniform(10, 100, 5, 400).Average(0, 30), 30/(10.0/100+20.0/400); !(math.Abs(got-want) < 1e-9) {
		t.Errorf("got %g m/s, want %g", got, want)
	}
}
