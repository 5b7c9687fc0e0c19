package layers

import (
	"errors"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/borehole"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/noise"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Others are the data that are fitted beside the shots' waveforms, or without them.
type Others struct {
	Noise  *noise.Noise // nil if there is none
	Curves []dispersion.Given
	Picks  arrivals.Picks

	Boreholes []borehole.Hole
	RockVs    float64 // m/s: what their rock has at least
}

// Use is what has become of first arrivals or of a borehole. Stored files hold these words.
type Use string

// The uses.
const (
	Untried Use = ""
	Fitted  Use = "fitted"
	Refused Use = "refused" // by the other data, and so left out
)

// curves are those of the noise and the given ones.
func (o Others) curves() (curves []dispersion.Curve) {
	if o.Noise != nil && o.Noise.Curve != nil {
		curves = append(curves, o.Noise.Curve)
	}
	for _, given := range o.Curves {
		curves = append(curves, given.Curve())
	}
	return curves
}

// measure gives the scales of a survey that has no shots, or none with a usable surface wave.
func (o Others) measure(survey *fieldsurvey.Survey) (s *scales.Scales, err error) {
	switch curves := o.curves(); {
	case curves != nil:
		s = scales.OfCurve(merged(curves), o.stations(survey))
	case len(o.Picks.All) > 0:
		s = scales.OfArrivals(o.Picks.All, survey)
	case o.Noise != nil:
		return nil, errors.Join(o.Noise.NoCurve, errors.New("H/V alone gives no ground: add shots or an array, or see its peak with solver inspect"))
	default:
		return nil, errors.New("there is nothing to fit")
	}
	o.deepen(s)
	return s, nil
}

// merged is the first curve, with what the others have beyond its band.
func merged(curves []dispersion.Curve) (all dispersion.Curve) {
	for _, curve := range curves {
		all = all.Extended(curve)
	}
	return all
}

// stations are the geophones of any shots or picks, or else those of the first array, since each has its own coordinates.
func (o Others) stations(survey *fieldsurvey.Survey) (places []fieldsurvey.Point) {
	places = scales.Receivers(survey)
	for _, p := range o.Picks.All {
		places = append(places, p.At)
	}
	for k := 0; places == nil && o.Noise != nil && k < len(o.Noise.Arrays); k++ {
		if least, _ := o.Noise.Arrays[k].Distances(); least > 0 {
			for _, station := range o.Noise.Arrays[k].Stations {
				places = append(places, station.At)
			}
		}
	}
	return places
}

// deepen lets the ground reach as far down as these data tell of it.
func (o Others) deepen(s *scales.Scales) {
	// Soil rings where it is a quarter of a wave thick, and waves of three times that frequency stay within it.
	const stiffer, lengthPerDepth = 1.3, 3
	if s.Source == scales.Arrivals {
		return
	}
	for _, curve := range o.curves() {
		s.Deepen(curve)
	}
	if peak := o.resonance(s); peak > 0 {
		s.Longest = max(s.Longest, lengthPerDepth*stiffer*s.Nearest(3*peak).Velocity/(4*peak))
	}
	for _, hole := range o.Boreholes {
		const deepest = 100 // m
		s.Longest = max(s.Longest, 2*min(ground.Thinnest*hole.Bottom(), deepest))
	}
}

// resonance is the frequency of a clear peak in H/V, or 0. One far below the waves' band is that of a basin, whose depth they cannot scale.
func (o Others) resonance(s *scales.Scales) float64 {
	const farthestBelow = 12
	if o.Noise == nil || o.Noise.Ratio == nil {
		return 0
	}
	if peak := o.Noise.Ratio.Peak; peak.Clear && farthestBelow*peak.Frequency > s.Nearest(0).Frequency {
		return peak.Frequency
	}
	return 0
}

// ratioBand lies around the resonance, or else where the longest waves show the ground.
func (o Others) ratioBand(s *scales.Scales) stats.Range {
	const below, above = 1.6, 4
	band, measured := stats.Range{s.Nearest(0).Frequency, above * s.Nearest(0).Frequency}, o.Noise.Ratio.Frequencies
	if peak := o.resonance(s); peak > 0 {
		band = stats.Range{peak / below, peak * above}
	}
	return stats.Range{max(band[0], measured[0]), min(band[1], measured[len(measured)-1])}
}

// ofVs are the terms that tell of Vs from the start.
func (o Others) ofVs(p *Part) (terms []measured.Term) {
	elsewhere := 0.03 // in ln speed: an array's ground is not quite the spread's
	if p.Core != (stats.Range{}) {
		elsewhere = 0.1
	}
	if p.Scales.Source == scales.Arrivals {
		return nil
	}
	if o.Noise != nil && o.Noise.Curve != nil {
		terms = append(terms, measured.OfCoherencies(o.Noise, elsewhere))
	}
	if o.Curves != nil {
		terms = append(terms, measured.OfCurves(o.Curves))
	}
	if o.Noise != nil && o.Noise.Ratio != nil {
		if band := o.ratioBand(p.Scales); band[1] > 2*band[0] {
			terms = append(terms, measured.OfRatio(o.Noise.Ratio, band))
		}
	}
	return terms
}

// others are the terms beside the waveforms that are in use so far.
func (w work) others() (terms []measured.Term) {
	terms = slices.Clone(w.ofVs)
	if w.Arrivals == Fitted {
		terms = append(terms, w.ofArrivals())
	}
	if holes := w.holes(Fitted); holes != nil {
		terms = append(terms, measured.OfBoreholes(holes, w.options.RockVs, w.Scales))
	}
	return terms
}

// with is the objective of some waveforms, which count only if the shots have a usable wave, and of the other terms.
func (w work) with(waveforms fit.Term) fit.Objective {
	o := w.objective
	if o.Terms = nil; w.Scales.Source == scales.Shots {
		o.Terms = []fit.Term{waveforms}
	}
	for _, term := range w.others() {
		o.Terms = append(o.Terms, term)
	}
	return o
}

// withoutWaveforms falls back on the other data where the shots' waveforms constrain nothing, and searches again.
func (w work) withoutWaveforms() {
	o := w.objective
	o.Terms = o.Terms[:1]
	trial := Part{Scales: w.Scales, Incoherent: w.Incoherent}
	trial.Best, trial.Residual = w.Candidates[0], o.Reweighted(w.Candidates...).Residual(w.Candidates[0])
	if !trial.Unexplained() || w.Core != (stats.Range{}) || w.options.Inverts {
		return
	}
	if s, err := w.options.measure(w.scattering.Survey); err == nil {
		*w.Scales = *s
		w.setTerms()
		w.Candidates = w.objective.Search(nil, 0, w.random)
	}
}

// dissent has the ground of each kind of data that refuses the best of all.
func (w work) dissent() map[measured.Kind]ground.Model {
	o, grounds := w.with(w.waveforms), map[measured.Kind]ground.Model{}
	if len(o.Terms) < 2 {
		return nil
	}
	for k, m := range o.Dissent(w.Candidates[0]) {
		kind := measured.Waveforms
		if term, is := o.Terms[k].(measured.Term); is {
			kind = term.Kind()
		}
		if m.Layers != nil {
			grounds[kind] = m
		}
	}
	return grounds
}

func (w work) note(dissent map[measured.Kind]ground.Model) {
	for _, kind := range []measured.Kind{measured.Waveforms, measured.Coherencies, measured.Dispersion, measured.Ratios, measured.Arrivals} {
		if m, found := dissent[kind]; found {
			w.Dissent = append(w.Dissent, Dissent{kind, m})
		}
	}
}

// admitDissent widens the intervals to hold the ground of each kind of data that measures Vs by itself.
func (w work) admitDissent() {
	for _, d := range w.Dissent {
		if d.Kind == measured.Ratios || d.Kind == measured.Arrivals {
			continue
		}
		if m := d.Ground; w.Best.Section == nil {
			w.Alternatives = append(w.Alternatives, m)
		} else {
			w.Alternatives = append(w.Alternatives, m.VaryingLike(w.Best))
		}
	}
}

// Comparisons are those of each part's best ground with the data beside the waveforms, by part. Refused first arrivals are among them.
func (e *Estimate) Comparisons(survey *fieldsurvey.Survey, options Options) (all [][]measured.Comparison) {
	for _, part := range e.Parts {
		w := part.begin(around(part.Core, survey, e.Scales), options, fit.Workers{})
		w.setTerms()
		terms, comparisons := w.others(), []measured.Comparison(nil)
		if part.Arrivals == Refused {
			terms = append(terms, w.ofArrivals())
		}
		for _, term := range terms {
			if c := term.Compare(part.Best); !math.IsNaN(c.Errors) && !math.IsInf(c.Errors, 0) {
				comparisons = append(comparisons, c)
			}
		}
		all = append(all, comparisons)
	}
	return all
}
