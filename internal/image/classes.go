package image

import (
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/siteclass"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// nehrpClass is from Vs30 alone.
func nehrpClass(vs30 float64) string {
	limits, _ := slices.BinarySearch([]float64{180, 360, 760, 1500}, vs30)
	return string("EDCBA"[limits])
}

func nehrpClasses(vs30 stats.Interval) string {
	if stiffest, softest := nehrpClass(vs30.High), nehrpClass(vs30.Low); stiffest != softest {
		return stiffest + " to " + softest
	}
	return nehrpClass(vs30.Value)
}

// classify gives each part that has a Vs30 its classes. It returns those of all of them together: the odds at any one place.
func classify(parts []*layers.Part, answers []Answer) (together []siteclass.Odds) {
	const count = 400 // a quarter of a per cent each
	all := make([][]siteclass.Ground, len(siteclass.Editions))
	for k, p := range parts {
		if answers[k].Vs30 == nil {
			continue
		}
		outcomes := draws(p, *answers[k].Vs30, count)
		for n, edition := range siteclass.Editions {
			grounds := forEdition(edition, outcomes)
			answers[k].SiteClasses = append(answers[k].SiteClasses, edition.Odds(grounds))
			all[n] = append(all[n], grounds...)
		}
	}
	for n, grounds := range all {
		if grounds != nil {
			together = append(together, siteclass.Editions[n].Odds(grounds))
		}
	}
	return together
}

func forEdition(edition siteclass.Edition, outcomes []draw) (grounds []siteclass.Ground) {
	known := map[*member]siteclass.Ground{}
	for _, d := range outcomes {
		g, seen := known[d.member]
		if !seen {
			g = siteclass.Ground{Vs30: d.vs30, Vs100: d.Uniform(0, siteclass.ASCEDepth).Vs[0]}
			for _, profile := range d.Blend {
				g.Soil += min(profile.RockDepth(edition.RockVs, scales.Vs30Depth), scales.Vs30Depth) / float64(len(d.Blend))
			}
			if g.Soil > 0 {
				g.SoilVs = d.Uniform(0, g.Soil).Vs[0]
			}
			known[d.member] = g
		}
		g.Vs30, g.Vs100 = d.target, g.Vs100*d.target/g.Vs30
		grounds = append(grounds, g)
	}
	return grounds
}
