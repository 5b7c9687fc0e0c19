package image

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// answerFor works out the figures of one part.
func (i *Image) answerFor(p *layers.Part, reach, rockVs float64) Answer {
	a := Answer{
		RockVs: rockVs, Explained: 1 - p.Residual.Whole, AirSpeed: p.AirSpeed, Sideways: p.Best.Columns() > 1, Level: p.Best.Relief > 0, X: p.Core,
		Detailed: p.Best.Section != nil,
	}
	if t := p.SectionTest; t != nil {
		a.Section = &Section{Kept: p.Best.Section != nil, LeftByLayers: t.OfLayers, Left: t.OfSection, Withheld: t.Withheld}
		if !p.Scales.IsLine() {
			a.Section, a.Volume = nil, a.Section
		}
	}
	a.describe(p.Scales)
	a.Band = p.Best.Band()
	if p.Unexplained() {
		a.Doubts = []string{whyUnexplained(p)}
		return a
	}
	a.InvestigationDepth, a.Layers = reach, i.layersOf(p, reach)
	if a.findRock(p); p.Scales.Source == scales.Arrivals {
		a.RockVp = rockVp
		return a
	}
	a.Extrapolated = reach < scales.Vs30Depth
	a.Q = new(over(p, layers.Q))
	if water := over(p, waterTable); water.Low > 0 && p.Best.WaterTable > 0 {
		a.WaterTable = &water
	}
	a.Vs30 = new(i.vs30(p))
	a.SiteClass = nehrpClasses(*a.Vs30)
	a.findPeriod(p)
	for _, f := range p.Findable {
		a.SmallestVoids = append(a.SmallestVoids, SmallestVoid(f))
	}
	return a
}

// waterTable is a ground's own, or else the top of soil that is so nearly incompressible that it stands in for one. It is 0 in dry ground.
func waterTable(m ground.Model) float64 {
	const wetRatio = 3.3 // Vp over Vs: a Poisson's ratio of 0.45
	if wet := slices.IndexFunc(m.Layers, func(l ground.Layer) bool { return l.DryRatio > wetRatio }); m.WaterTable == 0 && wet >= 0 {
		return m.Layers[wet].Top
	}
	return m.WaterTable
}

// underSpread lists places that stand for the ground which a part answers for.
func underSpread(p *layers.Part) []fieldsurvey.Point {
	s := *p.Scales
	if p.Core != (stats.Range{}) {
		s.Spread[0] = p.Core
	}
	if p.Best.Columns() == 1 {
		return s.UnderSpread()[:1]
	}
	return s.UnderSpread()
}

// over is the interval of a quantity over the ensemble, widened to hold that of each alternative.
func over(p *layers.Part, quantity func(ground.Model) float64) stats.Interval {
	const beyond = 0.15 // of the way to an alternative: it is one ground of its kind, and others lie on both sides of it
	values := make([]float64, len(p.Ensemble))
	for k, m := range p.Ensemble {
		values[k] = quantity(m)
	}
	interval := stats.IntervalOf(values)
	for _, m := range p.Alternatives {
		value := quantity(m)
		if value > 0 && interval.Value > 0 {
			value *= math.Pow(value/interval.Value, beyond)
		}
		interval = interval.With(value)
	}
	return interval
}

// meanVs is a distance in depth over the mean of the times that shear waves take for it, under some places.
func meanVs(places []fieldsurvey.Point, from, to float64) func(ground.Model) float64 {
	return func(m ground.Model) float64 {
		slowness := 0.0
		for _, at := range places {
			slowness += 1 / measuredUnder(m, at).Average(from, to)
		}
		return float64(len(places)) / slowness
	}
}

// vs30 takes its value from the image, which has the detail too, and its interval from the ensemble. A volume's bodies are left out.
func (i *Image) vs30(p *layers.Part) stats.Interval {
	of := meanVs(underSpread(p), 0, scales.Vs30Depth)
	var ofEnsemble, ofImage []float64
	for _, m := range p.Ensemble {
		ofEnsemble = append(ofEnsemble, of(m))
	}
	for top, at := range places(i.Model) {
		if i.Sensitivity[top] > 0 && len(p.Best.Bodies) == 0 && (p.Core == stats.Range{} || p.Core.Holds(at[0])) {
			ofImage = append(ofImage, i.profile(top).Average(0, scales.Vs30Depth))
		}
	}
	vs30 := over(p, of)
	vs30.Value = vs30.Range().Clamp(stat.HarmonicMean(ofEnsemble, nil))
	if ofImage != nil {
		vs30 = vs30.Times(stat.HarmonicMean(ofImage, nil) / vs30.Value)
	}
	return vs30.Widened(vs30Error(p))
}

// vs30Error is what no member of the ensemble holds, as a standard deviation of the logarithm.
func vs30Error(p *layers.Part) float64 {
	// Of the misfit's error at a point. Small bodies average out over depth. A section holds those already, and what it
	// leaves may be the sign of another minimum, which moves all depths alike.
	shared := 0.5
	if p.Best.Section != nil {
		shared = 1
	}
	q := p.Best.Column(0).Q(0, scales.Vs30Depth)
	return floats.Norm([]float64{quotingError(p, q), shared * misfitError(p), modesError(p), slopeError(p, scales.Vs30Depth/2)}, 2)
}

// investigationDepth is the deepest at which the mean Vs from 0.8 to 1.25 times that depth is known within a fifth.
// It is at most half the longest wavelength.
func investigationDepth(p *layers.Part) float64 {
	const window, halfWidth, step = 1.25, 0.2, 0.97
	if p.Unexplained() {
		return 0
	}
	waves, places := p.Scales.Seen(), underSpread(p)
	depth := waves[1] / 2
	for ; depth > waves[0]/4; depth *= step {
		vs := over(p, meanVs(places, depth/window, depth*window)).Widened(slopeError(p, depth))
		if math.Log(vs.High/vs.Low) < 2*halfWidth {
			break
		}
	}
	return math.Ceil(10*depth) / 10
}

// rockUnder takes the mean depth under some places. Where there is no rock within the image, the image's depth counts.
// If that is beyond the records' reach and may be far deeper, it gives only the least depth at which there may be rock.
func rockUnder(p *layers.Part, places []fieldsurvey.Point, rockVs, reach float64) (depth *stats.Interval, below float64) {
	mean := over(p, func(m ground.Model) float64 { return stat.Mean(rockDepths(m, places, rockVs, reach), nil) })
	if mean.Value > 0 {
		mean = mean.Widened(modelError(p, layers.Q(p.Best), false))
	}
	const bounded = 1.5 // rock can show its top and not its Vs, and then lies just beyond the reach
	if mean.Value > reach && mean.High > min(bounded*mean.Value, p.Scales.Deepest()/bounded) {
		return nil, math.Floor(10*mean.Low) / 10
	}
	return &mean, 0
}

func rockDepths(m ground.Model, places []fieldsurvey.Point, rockVs, reach float64) (depths []float64) {
	if m.Scales.Source == scales.Arrivals {
		rockVs = rockVp
	}
	for _, at := range places {
		depths = append(depths, min(measuredUnder(m, at).RockDepth(rockVs, reach), m.Scales.Deepest()))
	}
	return depths
}

func (a *Answer) findRock(p *layers.Part) {
	places := underSpread(p)
	if a.RockDepth, a.RockBelow = rockUnder(p, places, a.RockVs, a.InvestigationDepth); a.RockDepth == nil {
		return
	}
	depths := rockDepths(p.Best, places, a.RockVs, a.InvestigationDepth)
	a.RockDepths = stats.Range{floats.Min(depths), floats.Max(depths)}
	for _, l := range a.Layers {
		a.RockGiven = a.RockGiven || l.TopGiven && l.Top[0] <= a.RockDepth.High && l.Top[1] >= a.RockDepth.Low
	}
}

// findPeriod follows findRock. Rock at the surface has no period.
func (a *Answer) findPeriod(p *layers.Part) {
	places := underSpread(p)
	period := over(p, func(m ground.Model) (seconds float64) {
		for k, depth := range rockDepths(m, places, a.RockVs, a.InvestigationDepth) {
			if depth > 0 {
				seconds += 4 * depth / m.ProfileAt(places[k]).Average(0, depth) / float64(len(places))
			}
		}
		return seconds
	})
	if period.Value == 0 {
		return
	}
	period = period.Widened(modelError(p, layers.Q(p.Best), false))
	if a.RockDepth == nil {
		a.PeriodAbove = math.Floor(100*period.Low) / 100
	} else {
		a.Period = &period
	}
}

// layersOf reads the image between the interfaces of the best layers, so that the table and the plot are one ground.
func (i *Image) layersOf(p *layers.Part, reach float64) (table []Layer) {
	const margin = 0.2 // of a layer's thickness: nearer to an interface, the image is blurred by the doubt of its depth
	places := underSpread(p)
	for k, known := range p.Best.Layers {
		row := Layer{Top: stats.Empty(), Q: known.Q, TopGiven: known.Known.Top != stats.Range{}, VsGiven: known.Known.Vs != stats.Range{}}
		for _, at := range places {
			here := p.Best.LayersAt(at)
			top, bottom := min(here[k].Top, reach), reach
			if k+1 < len(here) {
				bottom = min(here[k+1].Top, reach)
			}
			depths := [2]float64{top + margin*(bottom-top), bottom - margin*(bottom-top)}
			if k == 0 {
				depths[0] = 0
			}
			if bottom == reach {
				depths[1] = reach
			}
			row.Top = row.Top.With(here[k].Top)
			profile := i.profile(floats.NearestIdx(i.Model.Y, at[1])*len(i.Model.X) + floats.NearestIdx(i.Model.X, at[0]))
			for end, depth := range depths {
				row.Vs[end] += profile.Average(depth, depth+1e-3) / float64(len(places))
				if i.LowVp != nil {
					row.Vp[end] += profile.AverageVp(depth, depth+1e-3) / float64(len(places))
				}
			}
		}
		if row.Top[0] < reach {
			table = append(table, row)
		}
	}
	return table
}
