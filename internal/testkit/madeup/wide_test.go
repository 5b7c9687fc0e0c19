package madeup

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestWide_drawsEveryKindOfSite(t *testing.T) {
	const sites = 2000
	says := func(words string) func(Flat) bool {
		return func(f Flat) bool { return strings.Contains(f.About, words) }
	}
	kinds := map[string]struct {
		is          func(Flat) bool
		least, most float64
	}{
		"no rock":        {func(f Flat) bool { return f.RockDepth() == 0 }, 0.15, 0.25},
		"rock above 3 m": {func(f Flat) bool { return f.RockDepth() > 0 && f.RockDepth() < 3 }, 0.15, 0.35},
		"rock below 15":  {func(f Flat) bool { return f.RockDepth() > 15 }, 0.1, 0.3},
		"air wave":       {func(f Flat) bool { return f.Air.Strength > 0 }, 0.2, 0.3},
		"hum":            {func(f Flat) bool { return f.Hum.Strength > 0 }, 0.2, 0.3},
		"one shot":       {func(f Flat) bool { return len(f.Shots) == 1 }, 0.1, 0.2},
		"12 channels":    {func(f Flat) bool { return f.Channels == 12 }, 0.1, 0.2},
		"pavement":       {says("pavement"), 0.05, 0.15},
		"frozen crust":   {says("frozen"), 0.05, 0.15},
		"reversal":       {says("buried"), 0.1, 0.25},
		"water":          {says("water"), 0.5, 0.7},
	}
	counts := map[string]float64{}
	for seed := range uint64(sites) {
		f := Wide(seed)
		for name, kind := range kinds {
			if kind.is(f) {
				counts[name]++
			}
		}
		for _, l := range f.Layers {
			speeds := min(l.Vs, l.VsBottom) >= 80 && max(l.Vs, l.VsBottom) <= 2500 && min(l.Vp/l.Vs, l.VpBottom/l.VsBottom) > math.Sqrt2
			if !(speeds && l.Thickness > 0 && l.Q >= 4 && l.Q <= 100) {
				t.Fatalf("seed %d has the layer %+v", seed, l)
			}
		}
		if strings.Contains(f.About, "rock") != (f.RockDepth() > 0) || f.RockDepth() > 40 {
			t.Fatalf("seed %d has rock at %g m: %s", seed, f.RockDepth(), f.About)
		}
	}
	for name, kind := range kinds {
		if share := counts[name] / sites; !(share >= kind.least && share <= kind.most) {
			t.Errorf("%s: %.0f %% of the sites", name, 100*share)
		}
	}
}

func TestWide_recordsTheSameEachTime(t *testing.T) {
	const seed = 1010 // it has an air wave and hum
	if !reflect.DeepEqual(mustRecord(t, Wide(seed)), mustRecord(t, Wide(seed))) {
		t.Error("the records differ")
	}
}
