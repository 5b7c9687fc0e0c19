package rehearsal

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Limits on size.
const (
	mostLevels, mostShots, mostTraces = 32, 100, 40_000
	mostSpacings                      = 200 // from a shot to its farthest receiver
)

// usualQ is that of a ground that has none.
const usualQ = 20

const modelField = "observations.synthetic.model"

// New takes a problem's true model, attenuation, shots and receivers. Its errors are of type *problem.InputError.
func New(p problem.Problem) (s Survey, err error) {
	if p.Synthetic.NoiseLevel != 0 {
		return s, problem.Invalid("observations.synthetic.noise.level", "depends on a stage's time step, and there is no stage: give bandLevel")
	}
	s = Survey{Noise: p.Synthetic.NoiseBandLevel, Seed: p.Synthetic.NoiseSeed, Refinement: float64(p.Synthetic.Refinement)}
	if s.Ground, err = groundOf(p.Synthetic.Model, cmp.Or(p.Attenuation, &problem.Attenuation{Q: usualQ}).Q); err != nil {
		return s, err
	}
	s.Shots, err = shotsOf(p.Shots, p.Receivers)
	return s, err
}

func groundOf(given problem.Model, q float64) (m ground.Model, err error) {
	levels := slices.Concat(given.Layers, given.Profile)
	if len(levels) == 0 || len(levels) > mostLevels || levels[0].Depth != 0 {
		return m, problem.Invalid(modelField, "for a model from the records, give up to %d layers or points of a profile, the first at a depth of 0", mostLevels)
	}
	for k, level := range levels {
		vs, vp := level.Speeds()
		l := ground.Layer{Top: level.Depth, Vs: vs, Increase: 1, Span: stats.Range{level.Depth, level.Depth + 1}, DryRatio: vp / vs, Density: level.Density, Q: q}
		if k+1 < len(levels) && !(levels[k+1].Depth > level.Depth) || !(vs >= 30 && vs <= 5000) {
			return m, problem.Invalid(modelField, "each depth must be greater than the one before, and each Vs from 30 to 5000 m/s: see that at %g m", level.Depth)
		}
		if k+1 < len(given.Profile) {
			below, _ := levels[k+1].Speeds()
			l.Vs, l.Increase, l.Span[1] = math.Sqrt(vs*below), below/vs, levels[k+1].Depth
		}
		m.Layers = append(m.Layers, l)
	}
	m.Scales = &scales.Scales{Wavelengths: stats.Range{1, 1}}
	for _, inclusion := range given.Inclusions {
		b := ground.Body{Center: inclusion.Center, Radii: inclusion.Radii}
		vs, _ := inclusion.Speeds()
		b.VsRatio = vs / m.Place(b).Replaced
		b.DensityRatio = inclusion.Density / m.Layers[m.LayerUnder(fieldsurvey.Point{}, b.Center[2])].Density
		m.Bodies = append(m.Bodies, b)
	}
	for _, void := range given.Voids {
		if void.Center[2] <= void.Radii[2] {
			return m, problem.Invalid(modelField+".voids", "one has no roof: its center's depth must be more than its radius in depth, %g m", void.Radii[2])
		}
		if top := void.Center[2] - void.Radii[2]; void.Flooded && (m.WaterTable == 0 || top < m.WaterTable) {
			m.WaterTable = 0.9 * top // without a SaturatedVp, it changes nothing else
		}
		m.Bodies = append(m.Bodies, ground.Body{Center: void.Center, Radii: void.Radii, Void: true})
	}
	m.Scales = nil
	return m, nil
}

func shotsOf(given []problem.Shot, receivers problem.Receivers) (shots []fieldsurvey.Shot, err error) {
	traces, components := receivers.More, receivers.Components
	if components == nil {
		components = []problem.Component{problem.X, problem.Y, problem.Z}
	}
	for number := 1; len(traces) <= mostTraces; number++ {
		at, found := receivers.Position(number)
		if !found {
			break
		}
		for _, component := range components {
			traces = append(traces, problem.Trace{Receiver: number, At: at, Component: component})
		}
	}
	if len(given) == 0 || len(given) > mostShots || len(traces) < 4 || len(given)*len(traces) > mostTraces {
		return nil, problem.Invalid("shots", "for a model from the records, give 1 to %d shots, each with 4 traces or more, and %d traces in all at most", mostShots, mostTraces)
	}
	for _, load := range given {
		shot := fieldsurvey.Shot{Name: load.Name, Depth: load.Depth, Explosion: load.Explosion != nil}
		if size := math.Hypot(math.Hypot(load.Direction[0], load.Direction[1]), load.Direction[2]); size != math.Abs(load.Direction[2]) {
			shot.Direction = [3]float64{load.Direction[0] / size, load.Direction[1] / size, load.Direction[2] / size}
		}
		switch {
		case load.Explosion != nil:
			shot.Source = load.Explosion.At
		case load.Point != nil:
			shot.Source = load.Point.At
		default:
			return nil, problem.Invalid("shots", "for a model from the records, %s must be a point or an explosion", load.Name)
		}
		shots = append(shots, withTraces(shot, traces))
	}
	return shots, checkLayout(shots)
}

// withTraces leaves out a sensor that stands at the blow, which a crew's would not survive.
func withTraces(shot fieldsurvey.Shot, traces []problem.Trace) fieldsurvey.Shot {
	const nearest = 0.2 // m
	for _, t := range traces {
		if math.Hypot(shot.Source.Distance(t.At), t.Depth-shot.Depth) >= nearest {
			shot.Traces = append(shot.Traces, fieldsurvey.Trace{
				Channel: t.Receiver, At: t.At, Component: seismic.Component(t.Component.String()), Depth: t.Depth, Turn: t.Turn, Gauge: t.Gauge,
			})
		}
	}
	return shot
}

func checkLayout(shots []fieldsurvey.Shot) error {
	survey := &fieldsurvey.Survey{Shots: shots}
	spacing, extent := survey.Spacing(), [2]stats.Range{stats.Empty(), stats.Empty()}
	for _, at := range scales.Receivers(survey) {
		extent = [2]stats.Range{extent[0].With(at[0]), extent[1].With(at[1])}
	}
	if extent[1].Span() > 2*extent[0].Span() {
		return problem.Invalid("receivers", "lay a line, or the longer side of an area, along x")
	}
	for k, shot := range shots {
		if len(shot.Traces) == 0 || spacing == 0 {
			return problem.Invalid("receivers", "must lie at two places or more, away from shot %s", shot.Name)
		}
		for _, t := range shot.Traces {
			if offset := survey.Offset(&shots[k], t); !(offset <= mostSpacings*spacing) {
				return problem.Invalid("receivers", "one lies %.4g m from shot %s, and the limit is %d times their spacing of %.3g m", offset, shot.Name, mostSpacings, spacing)
			}
		}
	}
	return nil
}

// Grid is a square of so many vertical geophones along each side, with fewer shots among and around them.
func Grid(side, shotsPerSide int, spacing float64) (shots []fieldsurvey.Shot) {
	var geophones []problem.Trace
	for k := range side * side {
		geophones = append(geophones, problem.Trace{Receiver: k + 1, At: [2]float64{float64(k%side) * spacing, float64(k/side) * spacing}, Component: problem.Z})
	}
	along := func(k int) float64 { return (float64(k*side/(shotsPerSide-1)) - 0.5) * spacing }
	for k := range shotsPerSide * shotsPerSide {
		shots = append(shots, withTraces(fieldsurvey.Shot{Name: fmt.Sprint("shot", k+1), Source: fieldsurvey.Point{along(k % shotsPerSide), along(k / shotsPerSide)}}, geophones))
	}
	return shots
}
