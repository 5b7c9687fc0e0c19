package siteclass

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Odds are those of a site's classes in one edition.
type Odds struct {
	Edition       string             `json:"edition"`
	Class         string             `json:"class"`         // the likeliest
	Probabilities map[string]float64 `json:"probabilities"` // by class, in whole per cents that add up to 1; a class of none is left out
	Caution       string             `json:"caution,omitempty"`
	Undecided     string             `json:"undecided"`
}

// Odds takes grounds that are equally likely.
func (e Edition) Odds(grounds []Ground) Odds {
	const notable = 0.05 // the least probability of a caution that is given
	counts, cautioned := map[string]float64{}, 0.0
	o := Odds{Edition: e.Name, Undecided: e.Undecided, Probabilities: map[string]float64{}}
	for _, g := range grounds {
		counts[e.Of(g)]++
		if caution := e.Caution(g); caution != "" {
			if cautioned++; cautioned >= notable*float64(len(grounds)) {
				o.Caution = caution
			}
		}
	}
	sum, given := 0.0, 0.0 // the running sum is rounded, so that nothing is lost
	for _, class := range e.Classes {
		sum += counts[class]
		if percent := math.Round(100*sum/float64(len(grounds))) - given; percent > 0 {
			o.Probabilities[class] = percent / 100
			given += percent
		}
		if counts[class] > 0 && counts[class] >= counts[o.Class] { // of two that are as likely, the softer
			o.Class = class
		}
	}
	return o
}

// Words lists probabilities with the greatest first, as in "D (93 %), DE (7 %)". It claims no certainty.
func Words(probabilities map[string]float64) string {
	classes := slices.Sorted(maps.Keys(probabilities))
	slices.SortStableFunc(classes, func(a, b string) int { return cmp.Compare(probabilities[b], probabilities[a]) })
	for k, class := range classes {
		classes[k] = fmt.Sprintf("%s (%.0f %%)", class, 100*probabilities[class])
		if probabilities[class] == 1 {
			classes[k] = class + " (over 99 %)"
		}
	}
	return strings.Join(classes, ", ")
}

// Between names the classes of two average speeds in m/s, as in "CD to D", for ground of which nothing else is known.
func (e Edition) Between(low, high float64) string {
	softest, stiffest := e.Of(Ground{Vs30: low, Vs100: low}), e.Of(Ground{Vs30: high, Vs100: high})
	if softest == stiffest {
		return softest
	}
	return stiffest + " to " + softest
}
