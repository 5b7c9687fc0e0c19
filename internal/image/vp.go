package image

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// rockVp is what counts as rock where only Vp is known, in m/s. Saturated soil is slower, and little that is faster can be ripped.
const rockVp = 2000

// measuredUnder is the profile of the speed that a model's data tell of: Vs, or else Vp in its place.
func measuredUnder(m ground.Model, at fieldsurvey.Point) ground.Profile {
	if m.Scales.Source == scales.Arrivals {
		return m.ProfileAt(at).ByVp()
	}
	return m.ProfileAt(at)
}

// hasVp reports whether first arrivals were fitted. Only then has Vp an interval.
func hasVp(e *layers.Estimate) bool {
	return slices.ContainsFunc(e.Parts, func(p *layers.Part) bool { return p.Arrivals == layers.Fitted })
}

// vpLimits is the interval between two depths, from a part of the ensemble, since each takes time.
func vpLimits(ensemble, alternatives []ground.Profile, from, to float64) stats.Interval {
	const most = 48
	var values []float64
	for _, p := range stats.Evenly(ensemble, most) {
		values = append(values, p.AverageVp(from, to))
	}
	vp := stats.IntervalOf(values)
	for _, p := range alternatives {
		vp = vp.With(p.AverageVp(from, to))
	}
	return vp
}

// setVp gives a node its interval, which holds the image's own Vp. The error is that which no member of the ensemble has.
func (i *Image) setVp(node int, vp stats.Interval, err float64) {
	const ofRays = 0.03 // in ln Vp: a first arrival has the speed of higher frequencies than the image's
	_, value := i.Model.At(node).Speeds()
	vp = vp.With(value).Widened(math.Hypot(err, ofRays))
	i.LowVp[node], i.HighVp[node] = vp.Low, vp.High
}

// guessedVs is all that Vp says of Vs: it may be that of saturated clay, or of rock.
func guessedVs(vs stats.Interval, vp stats.Interval) stats.Interval {
	const softest, leastRatio = 50, 1.5
	return vs.With(softest).With(vp.High / leastRatio)
}
