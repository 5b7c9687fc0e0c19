package figure

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand"
	"slices"
	"strconv"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
	"github.com/terrafwi/terrafwi/solver"
)

// painted finds the pixels of one colour, left of any colour bar.
func painted(t *testing.T, encoded []byte, want color.RGBA) (area image.Rectangle) {
	t.Helper()
	picture, err := png.Decode(bytes.NewReader(encoded))
	if err != nil {
		t.Fatal(err)
	}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() * 19 / 20 {
			if picture.At(x, y) == want {
				area = area.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return area
}

func TestSlices_placesUnevenNodesTrueToScale(t *testing.T) {
	// The corner where all coordinates are at most 2 m is fast. It is a fifth of the extent, but half of the nodes.
	axis := []float64{0, 2, 2.001, 10}
	g := fixture.Ground(axis, axis, axis, func(x, y, depth float64) float64 {
		if max(x, y, depth) <= 2 {
			return 300
		}
		return 100
	})
	for name, c := range map[string]struct {
		cut  Cut
		want []float64 // left, top, right and bottom, as fractions of the panel
	}{
		"depth runs down along x": {Cut{Y, 0.9}, []float64{0, 0, 0.2, 0.2}},
		"depth runs down along y": {Cut{X, 0}, []float64{0, 0, 0.2, 0.2}},
		"y runs up in a plan":     {Cut{Depth, 2}, []float64{0, 0.8, 0.2, 1}},
	} {
		t.Run(name, func(t *testing.T) {
			encoded, err := Slices(Vs, []Model{{Grid: g}}, []Cut{c.cut}).PNG()
			if err != nil {
				t.Fatal(err)
			}
			panel, fast := painted(t, encoded, Colours()[0]), painted(t, encoded, Colours()[255])
			fast, side := fast.Sub(panel.Min), float64(panel.Dx())
			got := []float64{float64(fast.Min.X) / side, float64(fast.Min.Y) / side, float64(fast.Max.X) / side, float64(fast.Max.Y) / side}
			if diff := cmp.Diff(c.want, got, cmpopts.EquateApprox(0, 2/side)); diff != "" { // a pixel at either edge
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestSlices_hatchesDarkGround(t *testing.T) {
	axis := []float64{0, 5, 5.001, 10}
	m := Model{Grid: fixture.Ground(axis, axis, axis, func(_, _, _ float64) float64 { return 200 })}
	m.Sensitivity = fixture.Sample(m.Grid, func(_, _, depth float64) float64 { return map[bool]float64{true: 1}[depth <= 5] })
	for node, sensitivity := range m.Sensitivity {
		if sensitivity == 0 {
			m.Grid.Mu[node] *= 9 // which must not widen the scale
		}
	}
	if low, high := Vs.Range([]Model{m}); !(low <= 200 && high >= 200 && high <= 210) {
		t.Errorf("the scale runs from %g to %g", low, high)
	}
	encoded, err := Slices(Vs, []Model{m}, []Cut{{Y, 0}}).PNG()
	if err != nil {
		t.Fatal(err)
	}
	hatched := painted(t, encoded, washed(Colours()[255]))
	// An edge may fall on either side of a pixel.
	if beyondHalf := hatched.Dy() - hatched.Dx()/2; hatched.Empty() || beyondHalf < -1 || beyondHalf > 1 || !painted(t, encoded, Colours()[255]).Empty() {
		t.Errorf("hatching covers %v, which should be all of the lower half", hatched)
	}
}

func TestColours_lightnessRisesEvenly(t *testing.T) {
	linear := func(c uint8) float64 { return math.Pow((float64(c)/255+0.055)/1.055, 2.4) }
	lightness := func(c color.RGBA) float64 {
		return 116*math.Cbrt(0.2126*linear(c.R)+0.7152*linear(c.G)+0.0722*linear(c.B)) - 16
	}
	first, last := lightness(Colours()[0]), lightness(Colours()[255])
	for k, c := range Colours() {
		// A difference of 1 is about the least that can be seen.
		if want := first + (last-first)*float64(k)/255; !(math.Abs(lightness(c)-want) <= 1 && last-first >= 70) {
			t.Fatalf("colour %d has lightness %.1f, not %.1f, on a scale from %.1f to %.1f", k, lightness(c), want, first, last)
		}
	}
}

func TestRoundTicks_areFewAndLabelledTruly(t *testing.T) {
	holds := func(start int16, width uint16, power uint8) bool {
		scale := math.Pow10(int(power%7) - 4)
		low, high := float64(start%1000)*scale, float64(start%1000+int16(width%1000)+1)*scale
		ticks := roundTicks(0).Ticks(low, high)
		for _, tick := range ticks {
			label, err := strconv.ParseFloat(tick.Label, 64)
			rounding := 1e-15 * max(-low, high)
			if err != nil || tick.Label == "-0" || !(low <= tick.Value && tick.Value <= high && math.Abs(label-tick.Value) <= rounding) {
				return false
			}
		}
		return len(ticks) >= 2 && len(ticks) <= 8
	}
	if err := quick.Check(holds, &quick.Config{MaxCount: 2000, Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

func TestConvergence_drawsEachStage(t *testing.T) {
	for name, c := range map[string]struct {
		history []solver.Iteration
		want    []bool // whether the colours of the first and the second stage appear
	}{
		"nothing yet":    {nil, []bool{false, false}},
		"only a start":   {[]solver.Iteration{{Misfit: 1}}, []bool{true, false}},
		"an exact start": {[]solver.Iteration{{ModelError: &[2]float64{}}}, []bool{true, false}},
		"an exact fit":   {[]solver.Iteration{{Misfit: 1}, {Iteration: 1}}, []bool{true, false}},
		"two stages":     {fixture.Line().History[:15], []bool{true, true}},
	} {
		t.Run(name, func(t *testing.T) {
			encoded, err := Convergence(c.history).PNG()
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.want, []bool{!painted(t, encoded, blue).Empty(), !painted(t, encoded, orange).Empty()}); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestGather_showsAmplitudesUnlessTheMisfitIgnoresThem(t *testing.T) {
	draw := func(gain float32, shapesOnly bool) []byte {
		pulse := results.TraceFit{Observed: []float32{0, 1, -1, 0}, Computed: []float32{0, gain, -gain, 0}}
		dead := results.TraceFit{Observed: make([]float32, 4), Computed: make([]float32, 4)}
		encoded, err := Gather(results.ShotFit{Interval: 0.1, Traces: []results.TraceFit{pulse, dead}}, shapesOnly).PNG()
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	exact := draw(1, false)
	if slices.Equal(exact, draw(0.5, false)) {
		t.Error("half the amplitude looks like an exact fit")
	}
	if !slices.Equal(exact, draw(0.5, true)) {
		t.Error("the amplitude shows although only shapes are compared")
	}
}
