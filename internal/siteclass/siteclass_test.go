package siteclass

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var asce722, asce716, en1998 = Editions[0], Editions[1], Editions[2]

// ASCE's limits and their signs are as the US Army Corps of Engineers tabulates them, in the Risk Management Center's
// site classification manual. The Eurocode's are Table 3.1 of EN 1998-1, as GeoStru's manual reprints it.
func TestEditions_atEveryLimit(t *testing.T) {
	for _, c := range []struct {
		edition          Edition
		limit            float64 // m/s
		below, at, above string
	}{
		{asce722, 152.4, "E", "E", "DE"},   // 500 ft/s
		{asce722, 213.36, "DE", "DE", "D"}, // 700
		{asce722, 304.8, "D", "D", "CD"},   // 1,000
		{asce722, 441.96, "CD", "CD", "C"}, // 1,450
		{asce722, 640.08, "C", "C", "BC"},  // 2,100
		{asce722, 914.4, "BC", "BC", "B"},  // 3,000
		{asce722, 1524, "B", "B", "A"},     // 5,000
		{asce716, 182.88, "E", "D", "D"},   // 600
		{asce716, 365.76, "D", "D", "C"},   // 1,200
		{asce716, 762, "C", "C", "B"},      // 2,500
		{asce716, 1524, "B", "B", "A"},     // 5,000
		{en1998, 180, "D", "C", "C"},
		{en1998, 360, "C", "C", "B"},
		{en1998, 800, "B", "B", "A"},
	} {
		var got []string
		for _, vs := range []float64{c.limit - 1e-6, c.limit, c.limit + 1e-6} {
			g := Ground{Vs100: vs} // each code reads only its own average
			if c.edition.Name == en1998.Name {
				g = Ground{Vs30: vs}
			}
			got = append(got, c.edition.Of(g))
		}
		if diff := cmp.Diff([]string{c.below, c.at, c.above}, got); diff != "" {
			t.Errorf("%s at %g m/s (-want +got):\n%s", c.edition.Name, c.limit, diff)
		}
	}
}

func TestEurocode_typeE(t *testing.T) {
	for _, c := range []struct {
		soil, vs float64
		want     string
	}{{4.99, 200, "B"}, {5, 200, "E"}, {20, 200, "E"}, {20.01, 200, "B"}, {10, 360, "E"}, {10, 360.01, "B"}, {10, 100, "E"}} {
		if got := en1998.Of(Ground{Vs30: 400, Soil: c.soil, SoilVs: c.vs}); got != c.want {
			t.Errorf("%g m of %g m/s on rock: got %s, want %s", c.soil, c.vs, got, c.want)
		}
	}
}

func TestCautions_nameSoilOnRock(t *testing.T) {
	for _, c := range []struct {
		edition  Edition
		vs, soil float64
		want     bool
	}{
		{asce722, 1000, 3.048, false}, {asce722, 1000, 3.05, true}, {asce722, 900, 6, false},
		{asce716, 830, 3.048, false}, {asce716, 830, 6, true}, {asce716, 700, 6, false},
		{en1998, 900, 5, false}, {en1998, 900, 5.01, true}, {en1998, 700, 8, false},
	} {
		odds := c.edition.Odds([]Ground{{Vs30: c.vs, Vs100: c.vs, Soil: c.soil, SoilVs: 500}})
		if got := odds.Caution != ""; got != c.want {
			t.Errorf("%s, %g m/s under %g m of soil: got the caution %q", c.edition.Name, c.vs, c.soil, odds.Caution)
		}
	}
}

func TestOdds_addUpAndAreWithinAPerCent(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		grounds, counts := make([]Ground, 1+random.IntN(300)), map[string]float64{}
		for k := range grounds {
			grounds[k].Vs100 = 400 * math.Exp(random.NormFloat64())
			counts[asce722.Of(grounds[k])]++
		}
		odds, sum := asce722.Odds(grounds), 0.0
		for _, class := range asce722.Classes {
			sum += odds.Probabilities[class]
			if share := counts[class] / float64(len(grounds)); !(math.Abs(odds.Probabilities[class]-share) <= 0.01) || counts[class] > counts[odds.Class] {
				t.Fatalf("%s has a share of %g, and the odds are %v", class, share, odds)
			}
		}
		if !(math.Abs(sum-1) <= 1e-12) {
			t.Fatalf("%v add up to %g", odds.Probabilities, sum)
		}
	}
}

func TestWords(t *testing.T) {
	got := []string{Words(map[string]float64{"CD": 0.07, "D": 0.93}), Words(map[string]float64{"E": 1})}
	if diff := cmp.Diff([]string{"D (93 %), CD (7 %)", "E (over 99 %)"}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
