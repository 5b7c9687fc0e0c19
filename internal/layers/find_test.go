package layers_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

func twoLayers() madeup.Flat {
	return fitted.Line(12, 2, [3]float64{5, 200, 18}, [3]float64{0, 420, 25})
}

func TestFinish_endsAlikeOnAnyThreadsAndAfterAnyStop(t *testing.T) {
	survey, options := fitted.On(t, twoLayers()), layers.Options{Known: ground.Known{Q: stats.Range{10, 40}}}
	want := fitted.Layers(t, survey, options)
	e, err := layers.Begin(survey, options)
	if err != nil {
		t.Fatal(err)
	}
	stopped := errors.New("stopped")
	var steps []string
	pace := layers.Pace{Threads: 3, Checkpoint: func(_ *layers.Estimate, found string) error {
		steps = append(steps, found)
		return stopped
	}}
	for !e.Finished() {
		if err := e.Finish(t.Context(), survey, options, pace); err != nil && !errors.Is(err, stopped) {
			t.Fatal(err)
		}
	}
	if once := []string{"found flat layers", "found layers that keep to what is known"}; !slices.Equal(steps, once) {
		t.Errorf("the steps were %q, want %q", steps, once)
	}
	if !reflect.DeepEqual(e.Parts[0].Posterior, want.Parts[0].Posterior) {
		t.Error("the posteriors differ")
	}
}

func TestFinish_stopsWhenAsked(t *testing.T) {
	survey := fitted.On(t, twoLayers())
	e, err := layers.Begin(survey, layers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if err := e.Finish(ctx, survey, layers.Options{}, layers.Pace{Tick: cancel}); !errors.Is(err, context.Canceled) || e.Parts[0].Done != 0 {
		t.Errorf("got %v after %d steps", err, e.Parts[0].Done)
	}
}

func TestFinish_keepsToWhatIsKnown(t *testing.T) {
	known := ground.Known{Q: stats.Range{30, 30}, WaterTable: stats.Range{1, 1.5}, Density: 1800, Layers: []ground.KnownLayer{
		{}, {Top: stats.Range{5, 5}, Vs: stats.Range{400, 450}, Density: 2100},
	}}
	part := fitted.Layers(t, fitted.On(t, twoLayers()), layers.Options{Known: known}).Parts[0]
	for _, m := range append(part.Ensemble, part.Best) {
		rock := slices.IndexFunc(m.Layers, func(l ground.Layer) bool { return l.Top == 5 })
		if rock < 0 || m.Layers[0].Q != 30 || !known.WaterTable.Holds(m.WaterTable) || m.Layers[0].Density != 1800 || m.Layers[rock].Density != 2100 {
			t.Fatalf("got %+v", m)
		}
		if vs := m.ProfileAt(fieldsurvey.Point{11, 0}).Average(5.01, 5.3); !(vs >= 399.999 && vs <= 450.001) {
			t.Fatalf("the rock has %g m/s in %+v", vs, m)
		}
	}
}

func TestLabelModes(t *testing.T) {
	const frequency = 45
	site := twoLayers()
	truth := layered.Ground{Reference: 20}
	for _, l := range site.Layers {
		slab := layered.Slab{Thickness: max(l.Thickness, 1), Vs: [2]float64{l.Vs, l.Vs}, Vp: [2]float64{l.Vp, l.Vp}, Density: l.Density, Q: l.Q}
		truth.Slabs = append(truth.Slabs, slab)
	}
	modes := truth.Modes(frequency, false, 2)
	var picks dispersion.Curve
	for _, velocity := range []float64{modes[0], modes[1], (modes[0] + modes[1]) / 2} {
		picks = append(picks, dispersion.Pick{Frequency: frequency, Velocity: velocity})
	}
	survey := fitted.On(t, site)
	flat, err := layers.BestFlat(t.Context(), survey, layers.Options{}, 2)
	labels := layers.LabelModes(survey, picks, flat)
	for k, want := range []string{"0", "1", "apparent"} {
		if err != nil || labels[k].String() != want || !(math.Abs(labels[k].Fundamental/modes[0]-1) <= 0.02) {
			t.Errorf("%.0f m/s: got %#v and %v, want mode %s", picks[k].Velocity, labels[k], err, want)
		}
	}
}
