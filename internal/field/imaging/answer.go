package imaging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Answer is the figures for a design. Each is for the ground under the spread, and each Interval holds 90 %.
type Answer struct {
	// InvestigationDepth is where the records cease to say much, in metres. With any Doubts it is 0, and the rest is left out.
	InvestigationDepth float64  `json:"investigationDepth"`
	Doubts             []string `json:"doubts,omitempty"`

	Vs30         *Interval `json:"vs30,omitempty"` // m/s
	Extrapolated bool      `json:"extrapolated"`   // the records do not reach 30 m
	SiteClass    string    `json:"siteClass,omitempty"`

	// RockDepth is where Vs reaches RockVs, in metres; nil if it does not within the InvestigationDepth.
	// RockDepths is the shallowest and the deepest that this lies along the spread.
	RockVs     float64   `json:"rockVs"`
	RockDepth  *Interval `json:"rockDepth,omitempty"`
	RockDepths Range     `json:"rockDepths,omitzero"`

	Q          *Interval `json:"q,omitempty"`
	WaterTable *Interval `json:"waterTable,omitempty"` // m; nil unless the records call for one

	Layers    []LayerSummary `json:"layers,omitempty"`
	Anomalies []Anomaly      `json:"anomalies,omitempty"`

	Explained float64 `json:"explained"` // the share of the records' weighted energy that the layers explain
	Band      Range   `json:"band"`      // Hz
	Sideways  bool    `json:"sideways"`  // the layers vary sideways
	Detailed  bool    `json:"detailed"`  // a 3D inversion has added to them

	Level  bool    `json:"level,omitempty"` // the layers lie level, and do not follow the surface
	Relief *Relief `json:"relief,omitempty"`

	// Parts are those of a long line, each with the X that it answers for. The line has no Layers, and its intervals hold all of theirs.
	Parts []Answer `json:"parts,omitempty"`
	X     Range    `json:"x,omitzero"`
}

// LayerSummary is one layer of the best model.
type LayerSummary struct {
	Top Range      `json:"top"` // m: the shallowest and the deepest along the spread
	Vs  [2]float64 `json:"vs"`  // m/s, at its top and its bottom
}

// basis is the part of an answer that stands even in doubt.
func (e *Estimate) basis(rockVs float64) Answer {
	s := e.Scales
	a := Answer{Doubts: e.Doubts, RockVs: rockVs, Explained: 1 - e.Misfit, Band: s.Band, Sideways: e.Best.columns() > 1, Level: e.Best.Relief > 0, X: e.Core}
	if s.Relief != nil {
		a.Relief = new(*s.Relief)
		a.Relief.Surface = nil // the model has it
	}
	return a
}

func (e *Estimate) answer(image *Image, investigated, rockVs float64) Answer {
	a, s := e.basis(rockVs), e.Scales
	if e.Doubts != nil {
		return a
	}
	if e.Core != (Range{}) {
		s.Spread[0] = e.Core
	}
	a.InvestigationDepth, a.Extrapolated = investigated, investigated < vs30Depth
	a.Q = new(e.over(func(m Model) float64 { return m.Q }))
	if water := e.over(func(m Model) float64 { return m.WaterTable }); water.Low > 0 {
		a.WaterTable = &water
	}
	// The ensemble gives the spread of an average, and the image its value, since that has the detail too.
	vs30 := e.over(func(m Model) float64 { return s.meanVs(m, 0, vs30Depth) })
	vs30 = vs30.times(meanVs(image, e.Core, vs30Depth) / vs30.Value).widened(math.Hypot(e.modelError(false)/2, s.errorOfSlope(vs30Depth/2)))
	a.Vs30, a.SiteClass = &vs30, siteClasses(vs30)
	a.RockDepth, a.RockDepths = e.rockDepth(s, rockVs, investigated)
	middle := e.Best.layersAt(s.around(e.Best, fieldsurvey.Point{(s.Spread[0][0] + s.Spread[0][1]) / 2, (s.Spread[1][0] + s.Spread[1][1]) / 2}))
	for k, l := range middle {
		summary := LayerSummary{nowhere, [2]float64{l.vsAt(l.Top), l.vsAt(max(min(s.bottom(middle, k), investigated), l.Top))}}
		for _, at := range s.underSpread() {
			summary.Top = summary.Top.with(e.Best.layersAt(s.around(e.Best, at))[k].Top)
		}
		if l.Top < investigated {
			a.Layers = append(a.Layers, summary)
		}
	}
	return a
}

// siteClass is that of NEHRP, from Vs30 alone.
func siteClass(vs30 float64) string {
	limits, _ := slices.BinarySearch([]float64{180, 360, 760, 1500}, vs30)
	return string("EDCBA"[limits])
}

func siteClasses(vs30 Interval) string {
	if stiffest, softest := siteClass(vs30.High), siteClass(vs30.Low); stiffest != softest {
		return stiffest + " to " + softest
	}
	return siteClass(vs30.Value)
}

// meanVs is a distance in depth over the mean of the times that shear waves take for it, under the spread.
func (s Scales) meanVs(m Model, from, to float64) float64 {
	places, slowness := s.underSpread(), 0.0
	if m.columns() == 1 {
		places = places[:1]
	}
	for _, at := range places {
		slowness += 1 / s.profile(m, at).average(from, to)
	}
	return float64(len(places)) / slowness
}

// meanVs is the same from the surface, for an image, within a part's core if that is not zero.
func meanVs(image *Image, core Range, depth float64) float64 {
	g := image.Model
	var distance, time float64
	plane := len(g.X) * len(g.Y)
	for node := range g.Mu {
		if x := g.X[node%len(g.X)]; core != (Range{}) && core.clamp(x) != x {
			continue
		}
		if from, to := cell(g.Depth, node/plane); image.Sensitivity[node%plane] > 0 && from < depth {
			vs, _ := g.At(node).Speeds()
			distance, time = distance+min(to, depth)-from, time+(min(to, depth)-from)/vs
		}
	}
	return distance / time
}

// investigationDepth is the deepest at which the mean Vs from 0.8 to 1.25 times that depth is known within a fifth.
// It is from a half of the shortest wavelength to a half of the longest.
func (e *Estimate) investigationDepth() float64 {
	const halfWidth = 0.2
	if e.Doubts != nil {
		return 0
	}
	depth := e.Scales.Wavelengths[1] / 2
	for ; depth > e.Scales.Wavelengths[0]/2; depth *= 0.97 {
		if vs := e.over(func(m Model) float64 { return e.Scales.meanVs(m, 0.8*depth, 1.25*depth) }).widened(e.Scales.errorOfSlope(depth)); math.Log(vs.High/vs.Low) < 2*halfWidth {
			break
		}
	}
	return math.Ceil(10*depth) / 10
}

// rockDepth is the mean depth at which Vs first reaches a value, and the extremes along the spread. Where it does not
// within the image, the image's depth counts.
func (e *Estimate) rockDepth(s Scales, vs, investigated float64) (*Interval, Range) {
	extremes := nowhere
	under := func(m Model) (depths []float64) {
		for _, at := range s.underSpread() {
			depths = append(depths, min(s.profile(m, at).depthOf(vs), s.deepest()))
		}
		return depths
	}
	mean := e.over(func(m Model) float64 { return stat.Mean(under(m), nil) })
	if mean.Value > investigated {
		return nil, Range{}
	}
	for _, depth := range under(e.Best) {
		extremes = extremes.with(depth)
	}
	if mean.Low > 0 {
		mean = mean.widened(e.modelError(false))
	}
	return &mean, extremes
}
