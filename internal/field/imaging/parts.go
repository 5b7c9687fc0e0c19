package imaging

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// A long line is fitted in overlapping parts, each with its own band and layers. The cost then grows only as the length does,
// and the ground may change its kind along the line.

// cores cuts a line along x into the stretches that its parts answer for. A line that one set of knots can hold has none.
func (s Scales) cores() (cores []Range) {
	const knotsInCore = 8
	if !s.IsLine() || s.Spread[0].span() <= mostKnots*s.knotSpacing() {
		return nil
	}
	count := int(math.Round(s.Spread[0].span() / (knotsInCore * s.knotSpacing())))
	for k := range count {
		cut := func(k int) float64 { return s.Spread[0][0] + s.Spread[0].span()*float64(k)/float64(count) }
		cores = append(cores, Range{cut(k), cut(k + 1)})
	}
	return cores
}

// overlap is how far beyond its core a part takes stations, in metres. Neighbours are blended over half of that on each side of their cut.
func (s Scales) overlap() float64 { return 1.5 * s.knotSpacing() }

// within is the traces whose source and receiver both lie in a stretch along x.
func within(survey *fieldsurvey.Survey, stretch Range) *fieldsurvey.Survey {
	part := *survey
	part.Shots = nil
	outside := func(at fieldsurvey.Point) bool { return at[0] < stretch[0] || at[0] > stretch[1] }
	for _, shot := range survey.Shots {
		if outside(shot.Source) {
			continue
		}
		shot.Traces = slices.DeleteFunc(slices.Clone(shot.Traces), func(t fieldsurvey.Trace) bool { return outside(t.At) })
		if len(shot.Traces) >= 2*fewestTraces {
			part.Shots = append(part.Shots, shot)
		}
	}
	return &part
}

// fitParts returns nil for a short line, or if some part lacks the shots for a fit of its own, as under a long spread that is shot only from its ends.
func fitParts(ctx context.Context, survey *fieldsurvey.Survey, scales Scales, options Options, pace Pace) (*Estimate, error) {
	const fewestShots = 3
	cores, e := scales.cores(), &Estimate{Scales: scales}
	if cores == nil {
		return nil, nil
	}
	var surveys []*fieldsurvey.Survey
	for k, core := range cores {
		stretch := Range{core[0] - scales.overlap(), core[1] + scales.overlap()}
		if k == 0 {
			stretch[0] = math.Inf(-1)
		} else if k+1 == len(cores) {
			stretch[1] = math.Inf(1)
		}
		if surveys = append(surveys, within(survey, stretch)); len(surveys[k].Shots) < fewestShots {
			return nil, nil
		}
	}
	longest := 0.0
	for k, core := range cores {
		part, err := measure(surveys[k], options)
		if err == nil {
			err = part.fit(ctx, surveys[k], options, pace)
		}
		place := fmt.Sprintf("from x = %.0f to %.0f m", core[0], core[1])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", place, err)
		}
		share := 1 / float64(len(cores))
		part.Core, e.Parts = core, append(e.Parts, part)
		longest = max(longest, part.Scales.Wavelengths[1])
		e.Misfit, e.Systematic = e.Misfit+share*part.Misfit, e.Systematic+share*part.Systematic
		e.Best.Q, e.Best.WaterTable = e.Best.Q+share*part.Best.Q, max(e.Best.WaterTable, part.Best.WaterTable)
		for _, doubt := range part.Doubts {
			e.Doubts = append(e.Doubts, place+", "+doubt)
		}
	}
	e.Scales.Wavelengths[1] = longest // of those that were fitted
	e.Scattered = e.Doubts != nil && !slices.ContainsFunc(e.Parts, func(part *Estimate) bool { return part.Doubts != nil && !part.Scattered })
	return e, nil
}

// parts is the estimate itself, unless it has any.
func (e *Estimate) parts() []*Estimate {
	if e.Parts == nil {
		return []*Estimate{e}
	}
	return e.Parts
}

// partAt is the part that answers for a place. A shift from −1 to 1 moves the cuts across the ground that is blended.
func (e *Estimate) partAt(x, shift float64) *Estimate {
	parts := e.parts()
	return parts[slices.IndexFunc(parts, func(part *Estimate) bool {
		return part == parts[len(parts)-1] || x < part.Core[1]+shift*e.Scales.overlap()/2
	})]
}

// evenShift is the k-th of a sequence, any run of which lies evenly from −1 to 1.
func evenShift(k int) float64 { return 2*math.Mod(float64(k)*math.Phi, 1) - 1 }

// joined is the answer for a line from those of its parts. Each interval holds those of all the parts.
func (e *Estimate) joined(parts []Answer) Answer {
	a := e.basis(parts[0].RockVs)
	if a.Parts, a.Sideways = parts, true; e.Doubts != nil {
		return a
	}
	around := func(of func(Answer) *Interval) *Interval {
		all, values := Interval{Low: math.Inf(1)}, []float64{}
		for _, part := range parts {
			i := of(part)
			if i == nil {
				return nil
			}
			all.Low, all.High, values = min(all.Low, i.Low), max(all.High, i.High), append(values, i.Value)
		}
		all.Value = stat.Mean(values, nil)
		return &all
	}
	a.Vs30, a.RockDepth = around(func(a Answer) *Interval { return a.Vs30 }), around(func(a Answer) *Interval { return a.RockDepth })
	a.Q, a.WaterTable = around(func(a Answer) *Interval { return a.Q }), around(func(a Answer) *Interval { return a.WaterTable })
	a.InvestigationDepth, a.SiteClass = math.Inf(1), siteClasses(*a.Vs30)
	rock := nowhere
	for _, part := range parts {
		a.InvestigationDepth, a.Extrapolated = min(a.InvestigationDepth, part.InvestigationDepth), a.Extrapolated || part.Extrapolated
		rock = rock.with(part.RockDepths[0]).with(part.RockDepths[1])
	}
	if a.RockDepth != nil {
		a.RockDepths = rock
	}
	return a
}
