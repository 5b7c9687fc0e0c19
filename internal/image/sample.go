package image

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// member is one of the ensemble or of its alternatives, under the spread.
type member struct {
	ground.Blend
	vs30 float64
}

// draw is one of some equally likely outcomes: a Vs30, and a ground that could have it.
type draw struct {
	*member
	target float64 // m/s
}

// draws spreads Vs30 as its interval says, since that holds the alternatives and the errors that no member has.
// Each value then takes a member, by how likely those errors are to lead from the member's own Vs30 to it.
func draws(p *layers.Part, vs30 stats.Interval, count int) []draw {
	var members []*member
	for _, models := range [][]ground.Model{p.Ensemble, p.Alternatives} {
		for _, m := range models {
			var under ground.Blend
			for _, at := range underSpread(p) {
				under = append(under, m.ProfileAt(at))
			}
			members = append(members, &member{under, under.Uniform(0, scales.Vs30Depth).Vs[0]})
		}
	}
	all, weights, deviation := make([]draw, count), make([]float64, len(members)), vs30Error(p)
	for n := range all {
		target := vs30.Quantile((float64(n) + 0.5) / float64(count))
		for k, m := range members {
			weights[k] = -math.Pow(math.Log(target/m.vs30)/deviation, 2) / 2
		}
		total, left := floats.LogSumExp(weights), (1+layers.EvenShift(n+1))/2
		for k := 0; k < len(members) && left > 0; k++ {
			all[n] = draw{members[k], target}
			left -= math.Exp(weights[k] - total)
		}
	}
	return all
}

// Sample is some equally likely grounds under a part's spread, each as uniform layers cut at some of the depths.
// Their speeds include the errors that the ensemble itself does not hold, so that they scatter as the answer's Vs30 does.
func Sample(p *layers.Part, vs30 stats.Interval, depths []float64, count int) (grounds []ground.Profile) {
	const mostErrors = 2.5 // deviations: a ground that was scaled further would no longer fit the records
	limit := math.Exp(mostErrors * vs30Error(p))
	for _, d := range draws(p, vs30, count) {
		factor := stats.Range{1 / limit, limit}.Clamp(d.target / d.vs30)
		grounds = append(grounds, d.Layered(depths, []float64{scales.Vs30Depth}).Scaled(factor))
	}
	return grounds
}
