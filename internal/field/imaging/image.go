package imaging

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Image is the ground with its error bars.
type Image struct {
	Model *problem.Grid

	// These are indexed like the model's arrays.
	Low, High   []float64 // the 90 % interval of Vs
	Sensitivity []float64 // under the spread, from 1 at the surface to Resolved at the depth of investigation; 0 beside it

	Answer Answer
}

// Resolved is the least Sensitivity of resolved ground.
const Resolved = 0.05

// Image takes the ensemble's mean at each node. If a 3D inversion has run from Start, its result adds the detail.
func (e *Estimate) Image(inverted *problem.Grid, rockVs float64) *Image {
	s, depths := e.Scales, e.Scales.depths()
	x, y, change := s.axis(0), s.axis(1), e.detail(inverted)
	size, reach := len(x)*len(y)*len(depths), map[*Estimate]float64{}
	for _, part := range e.parts() {
		reach[part] = part.investigationDepth()
	}
	image := &Image{Low: make([]float64, size), High: make([]float64, size), Sensitivity: make([]float64, size)}
	details := make([]float64, size) // where the ground is resolved
	var standouts []int              // the nodes whose detail lies outside the layers' error bars
	intervals, top := map[fieldsurvey.Point][]Interval{}, -1
	image.Model = fillGrid(x, y, depths, func(at fieldsurvey.Point) func(int) problem.Material {
		top++
		part := e.partAt(at[0], 0)
		best, same, away, investigated := e.bestAt(at), part.Scales.nearest(part.Best, at), part.Scales.distanceFromSpread(at), reach[part]
		if e.Parts != nil { // a line's knots lie along x alone
			same[1] = at[0]
		}
		if intervals[same] == nil {
			intervals[same] = e.column(at, depths)
		}
		return func(level int) problem.Material {
			node, depth := level*len(x)*len(y)+top, depths[level]
			unseen := math.Hypot(s.errorAway(away, depth), math.Hypot(part.errorSideways(depth), part.Scales.errorOfSlope(depth)))
			vs, detail := intervals[same][level].widened(math.Hypot(part.modelError(inverted != nil), unseen)), change(at, depth)
			if away <= s.Spacing/4 && investigated > 0 {
				image.Sensitivity[node] = math.Pow(Resolved, depth/investigated*(1-1e-9))
			}
			if image.Sensitivity[node] >= Resolved {
				if details[node] = detail; math.Exp(detail) < vs.Low/vs.Value || math.Exp(detail) > vs.High/vs.Value {
					standouts = append(standouts, node)
				}
			}
			vs = vs.times(math.Exp(detail)).widened(detailError * math.Abs(detail))
			image.Low[node], image.High[node] = vs.Low, vs.High
			return withVs(best.material(cell(depths, level)), vs.Value)
		}
	})
	var answers []Answer
	for _, part := range e.parts() {
		answers = append(answers, part.answer(image, reach[part], rockVs))
	}
	if image.Answer = answers[0]; e.Parts != nil {
		image.Answer = e.joined(answers)
	}
	image.Answer.Detailed, image.Answer.Anomalies = inverted != nil, s.anomalies(image.Model, details, standouts)
	return image
}

// detailError is the error of a 3D inversion's change, as a share of it. The penalty shrinks and blurs what it finds.
const detailError = 0.6

// modelError is the standard deviation of ln Vs for what no member of the ensemble holds: the choice of the frequency at
// which speeds are quoted, and the small bodies that leave the systematic misfit, unless a 3D inversion has found them.
func (e *Estimate) modelError(detailed bool) float64 {
	switch {
	case e.Doubts != nil:
		return 0.5
	case detailed && !e.Scales.steep(): // there the misfit is of scattered waves, and has already biased the layers
		return 0.008
	}
	return math.Hypot(0.008, 0.25*math.Sqrt(e.Systematic))
}

// errorSideways is the standard deviation of ln Vs for ground that varies sideways. Deep down the waves are too long
// to show that, so the fit leaves it out.
func (e *Estimate) errorSideways(depth float64) float64 {
	if e.Best.columns() == 1 {
		return 0
	}
	return 0.04 * min(4*depth/e.Scales.Wavelengths[1], 1)
}

// errorOfSlope is the standard deviation of ln Vs under steep ground. The layered step takes every wave to follow the
// surface, but long ones may cut under it, on a path that is shorter by up to the slope's cosine.
func (s Scales) errorOfSlope(depth float64) float64 {
	if !s.steep() {
		return 0
	}
	return -math.Log(math.Cos(s.Relief.Steepest*math.Pi/180)) * min(2*depth/s.Wavelengths[1], 1)
}

// errorAway is the standard deviation of ln Vs that comes of lying beside the spread. Waves feel about as far sideways
// as they do down, and ground is taken to have changed by a quarter 20 m further on.
func (s Scales) errorAway(distance, depth float64) float64 {
	return 0.25 * math.Sqrt(min(max(distance-s.Spacing/4-depth/2, 0)/20, 1))
}

func (s Scales) distanceFromSpread(at fieldsurvey.Point) float64 {
	return math.Hypot(at[0]-s.Spread[0].clamp(at[0]), at[1]-s.Spread[1].clamp(at[1]))
}

// nearest is alike for all places with the same layers.
func (s Scales) nearest(m Model, at fieldsurvey.Point) (same fieldsurvey.Point) {
	if m.Relief > 0 {
		return fieldsurvey.Point{math.Round(50 * s.Relief.height(at))} // to 2 cm
	}
	for axis, knots := range m.Knots {
		if len(knots) > 0 {
			same[axis] = Range{knots[0], knots[len(knots)-1]}.clamp(at[axis])
		}
	}
	return same
}

// column is the ensemble's Vs at each depth under a place. Its value is the mean by travel time: a median would lose
// a thin layer whose depth is uncertain, and so no longer fit the records.
func (e *Estimate) column(at fieldsurvey.Point, depths []float64) []Interval {
	count := len(e.partAt(at[0], 0).Ensemble)
	profiles, values := make([]profile, count), make([]float64, count)
	for k := range profiles {
		part := e.partAt(at[0], evenShift(k))
		profiles[k] = part.Scales.profile(part.Ensemble[k%len(part.Ensemble)], at)
	}
	intervals := make([]Interval, len(depths))
	for level := range depths {
		for k, p := range profiles {
			values[k] = p.average(cell(depths, level))
		}
		vs := intervalOf(values)
		vs.Value = Range{vs.Low, vs.High}.clamp(stat.HarmonicMean(values, nil))
		intervals[level] = vs
	}
	return intervals
}

// withVs keeps Poisson's ratio, but in saturated ground it keeps Vp.
func withVs(m problem.Material, vs float64) problem.Material {
	old, vp := m.Speeds()
	if math.Abs(vp-saturatedVp) > 1 {
		vp *= vs / old
	}
	return problem.FromSpeeds(vs, max(vp, 1.5*vs), m.Density)
}

// depths are close enough to keep an interface sharp, and further apart where the waves no longer could.
func (s Scales) depths() []float64 {
	depths := []float64{0}
	for depth := 0.0; depth < s.deepest(); depths = append(depths, min(depth, s.deepest())) {
		depth += math.Exp2(math.Round(math.Log2(max(s.Wavelengths[0]/16, depth/40))))
	}
	return depths
}

// axis covers the stations with a margin, in halves of the receivers' spacing.
func (s Scales) axis(axis int) []float64 {
	const mostNodes = 20000 // in plan
	step := max(s.Spacing/2, s.Stations[0].span()/2000, math.Sqrt(s.Stations[0].span()*s.Stations[1].span()/mostNodes))
	first, last := math.Floor((s.Stations[axis][0]-s.Spread[axis][0])/step)-2, math.Ceil((s.Stations[axis][1]-s.Spread[axis][0])/step)+2
	return floats.Span(make([]float64, int(last-first)+1), s.Spread[axis][0]+first*step, s.Spread[axis][0]+last*step)
}
