// Package image turns the layers, and any detail from a 3D inversion, into a volume with intervals, the figures for a design
// and the verdict on them.
package image

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Image is the ground with its error bars.
type Image struct {
	Model *problem.Grid

	// These are indexed like the model's arrays.
	Low, High     []float64 // the 90 % interval of Vs
	LowVp, HighVp []float64 // the same of Vp; nil unless first arrivals were fitted
	Q             []float64
	Sensitivity   []float64 // under the spread, from 1 at the surface to Resolved at the depth of investigation; 0 beside it

	// Answer has no verdict until Judge is called.
	Answer Answer

	estimate *layers.Estimate
}

// Resolved is the least Sensitivity of resolved ground.
const Resolved = 0.05

// Options are the user's.
type Options struct {
	RockVs float64 // m/s
	Known  ground.Known
	EPSG   int

	Others      layers.Others
	Comparisons [][]measured.Comparison // by part
}

// New takes the ensemble's mean at each node. If a 3D inversion has run from Start, its result adds the detail.
func New(e *layers.Estimate, inverted *problem.Grid, options Options) *Image {
	s := e.Scales
	g := newGrid(axisOf(e, 0), axisOf(e, 1), depths(e))
	nodes := func() []float64 { return make([]float64, len(g.Mu)) }
	image := &Image{Model: g, Low: nodes(), High: nodes(), Q: nodes(), Sensitivity: nodes(), estimate: e}
	if hasVp(e) {
		image.LowVp, image.HighVp = nodes(), nodes()
	}
	reach, contrasts := map[*layers.Part]float64{}, map[*layers.Part]func(fieldsurvey.Point, float64) float64{}
	for _, part := range e.Parts {
		reach[part], contrasts[part] = investigationDepth(part), sidewaysContrast(part.Best)
	}
	change := detail(e, inverted)
	found := changes{values: nodes()}
	columns := map[fieldsurvey.Point][]level{}
	for top, at := range places(g) {
		part := e.PartAt(at[0], 0)
		same := alike(e, at)
		if columns[same] == nil {
			columns[same] = column(e, at, g.Depth)
		}
		away := s.DistanceFromSpread(at)
		for k, l := range columns[same] {
			node, depth := k*len(g.X)*len(g.Y)+top, g.Depth[k]
			if away <= s.Spacing/4 && reach[part] > 0 {
				image.Sensitivity[node] = math.Pow(Resolved, depth/reach[part]*(1-1e-9))
			}
			unheld := math.Hypot(modelError(part, l.q, inverted != nil), unseenError(part, away, depth))
			vs := l.vs.Widened(unheld)
			if s.Source == scales.Arrivals {
				vs = guessedVs(vs, l.vp)
			}
			detail := change(at, depth)
			if image.Sensitivity[node] >= Resolved {
				found.add(node, detail+contrasts[part](at, depth), vs)
			}
			vs = vs.Times(math.Exp(detail)).Widened(detailError * math.Abs(detail))
			image.Low[node], image.High[node], image.Q[node] = vs.Low, vs.High, l.q
			set(g, node, withVs(l.material, vs.Value, part.Best.SaturatedVp))
			if image.LowVp != nil {
				image.setVp(node, l.vp, unheld)
			}
		}
	}
	image.Answer = image.answer(reach, options)
	image.Answer.Detailed, image.Answer.Anomalies = image.Answer.Detailed || inverted != nil, withBodies(found.anomalies(g, s), e.Parts[0])
	return image
}

// alike is the same for all places that have the same layers.
func alike(e *layers.Estimate, at fieldsurvey.Point) (same fieldsurvey.Point) {
	const heights = 50 // in a metre, that level layers are told apart at
	best := e.PartAt(at[0], 0).Best
	if len(best.Bodies) > 0 {
		return at
	}
	if best.Relief > 0 {
		same[0] = math.Round(heights * best.Scales.Relief.Height(at))
	}
	for axis, knots := range best.Knots {
		if len(knots) > 0 {
			same[axis] = stats.Range{knots[0], knots[len(knots)-1]}.Clamp(at[axis])
		}
	}
	if len(e.Parts) > 1 { // a line's knots lie along x alone
		same[1] = at[0]
	}
	return same
}

// level is the ground around one depth.
type level struct {
	vs, vp   stats.Interval   // the second only if first arrivals were fitted
	material problem.Material // of the best layers, as is q
	q        float64
}

// column is the ground under a place. Its Vs is the ensemble's mean by travel time: a median would lose a thin layer
// whose depth is uncertain, and so no longer fit the records.
func column(e *layers.Estimate, at fieldsurvey.Point, depths []float64) []level {
	here := e.PartAt(at[0], 0)
	ensemble := make([]ground.Profile, len(here.Ensemble))
	for k := range ensemble {
		part := e.PartAt(at[0], layers.EvenShift(k))
		ensemble[k] = part.Ensemble[k%len(part.Ensemble)].ProfileAt(at)
	}
	var alternatives []ground.Profile
	for _, m := range here.Alternatives {
		alternatives = append(alternatives, m.ProfileAt(at))
	}
	best, own := bestAt(e, at), here.Best.ProfileAt(at)
	levels, values := make([]level, len(depths)), make([]float64, len(ensemble))
	near := bodiesNear(here, at)
	for n := range depths {
		from, to := cell(depths, n)
		for k, p := range ensemble {
			values[k] = p.Average(from, to)
		}
		vs := stats.IntervalOf(values)
		vs.Value = vs.Range().Clamp(stat.HarmonicMean(values, nil))
		for _, p := range alternatives {
			vs = vs.With(p.Average(from, to))
		}
		if near != nil {
			vs = near.interval(vs, ensemble, alternatives, [3]float64{at[0], at[1], depths[n]}, stats.Range{from, to})
		}
		levels[n] = level{vs: vs, material: best.Material(from, to), q: own.Q(from, to)}
		if hasVp(e) {
			levels[n].vp = vpLimits(ensemble, alternatives, from, to)
		}
		if e.Scales.Source == scales.Arrivals { // the ensemble's Vs means nothing, and its mean would change Vp
			levels[n].vs.Value, _ = levels[n].material.Speeds()
			levels[n].vs = levels[n].vs.With(levels[n].vs.Value)
		}
	}
	return levels
}

// withVs keeps Poisson's ratio, but in saturated ground it keeps Vp.
func withVs(m problem.Material, vs, saturatedVp float64) problem.Material {
	const leastRatio = 1.5 // Vp/Vs
	old, vp := m.Speeds()
	if math.Abs(vp-saturatedVp) > 1 {
		vp *= vs / old
	}
	return problem.FromSpeeds(vs, max(vp, leastRatio*vs), m.Density)
}
