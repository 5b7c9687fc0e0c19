package imaging

import (
	"math"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/layered"
)

func TestLabelModes(t *testing.T) {
	const frequency = 40
	slab := func(thickness, top, bottom, vp, density float64) layered.Slab {
		return layered.Slab{Thickness: thickness, Vs: [2]float64{top, bottom}, Vp: [2]float64{vp, vp}, Density: density, Q: 16}
	}
	// This is wetSite, but for its wavering.
	modes := layered.Ground{Reference: frequency, Slabs: []layered.Slab{
		slab(2, 240, 248, 440, 1900), slab(1, 200, 205, 405, 1750), slab(1.5, 205, 210, 1550, 1750), slab(11.5, 350, 388, 1630, 2000),
	}}.Modes(frequency, false, 2)
	picks := dispersion.Curve{{Frequency: frequency, Velocity: modes[0]}, {Frequency: frequency, Velocity: modes[1]}, {Frequency: frequency, Velocity: (modes[0] + modes[1]) / 2}}
	labels, err := LabelModes(t.Context(), wetSurvey(t), picks, Pace{Threads: 2})
	for k, want := range []string{"0", "1", "apparent"} {
		if err != nil || labels[k].String() != want || math.Abs(labels[k].Fundamental/modes[0]-1) > 0.03 {
			t.Errorf("%.0f m/s: got %#v and %v, want mode %s", picks[k].Velocity, labels[k], err, want)
		}
	}
}
