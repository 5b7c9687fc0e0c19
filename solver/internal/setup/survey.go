package setup

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func (s *Setup) checkSurvey() error {
	if len(s.Shots) == 0 {
		return problem.Invalid("shots", "give at least one")
	}
	if err := cmp.Or(s.checkReceivers(), each("shots", s.Shots, s.checkShot)); err != nil {
		return err
	}
	s.traces = survey.Traces(s.Receivers)
	if len(s.traces) == 0 && s.Shots[0].Record == nil {
		return problem.Invalid("receivers", "give points, grid, sensors or fibre")
	}
	if count := len(s.Shots) * s.LargestGather(); count > MaxTraces {
		return problem.Invalid("shots", "%d shots of %d traces make %d traces; the limit is %d", len(s.Shots), s.LargestGather(), count, MaxTraces)
	}
	if err := s.countExtras(); err != nil || s.Synthetic == nil {
		return err
	}
	return each("observations.synthetic.pulses", s.Synthetic.Pulses, func(_ string, _ int, p problem.Pulse) error { return checkPulse(p) })
}

func (s *Setup) countExtras() error {
	perPoint := 3 * (s.Mesh.Order + 1) * (s.Mesh.Order + 1) * (s.Mesh.Order + 1)
	for shot := range s.Shots {
		taps, channels := 0, 0
		for _, trace := range s.Traces(shot) {
			if trace.Gauge != nil || trace.Depth != 0 || trace.Turn != 0 {
				taps += perPoint * max(len(trace.Gauge), 1)
			}
			if slices.ContainsFunc(trace.Gauge, func(corner [3]float64) bool { return corner[1] != trace.Gauge[0][1] }) {
				channels += len(trace.Gauge) - 1
			}
		}
		s.ExtraTaps, s.ExtraChannels = max(s.ExtraTaps, taps), max(s.ExtraChannels, channels)
	}
	if s.ExtraTaps > MaxExtraTaps {
		return problem.Invalid("receivers", "the sensors and fibres of a shot touch up to %d nodes; the limit is %d, so use fewer", s.ExtraTaps, MaxExtraTaps)
	}
	return nil
}

func (s *Setup) checkShot(field string, k int, shot problem.Shot) error {
	if (shot.Record != nil) != (s.Shots[0].Record != nil) || (shot.Record != nil && s.Synthetic != nil) {
		return problem.Invalid("observations", "either every shot has a record, or none has; shot %s differs", shot.Name)
	}
	if err := oneOf(field, "patch, point and explosion", shot.Patch != nil, shot.Point != nil, shot.Explosion != nil); err != nil {
		return err
	}
	if shot.Record != nil && (k == 0 || shot.Record != s.Shots[k-1].Record) {
		if err := s.checkRecord(shot); err != nil {
			return err
		}
	}
	if err := cmp.Or(s.checkDepth(field+".depth", shot.Depth), between(field+".direction (length)", floats.Norm(shot.Direction[:], 2), 0, 1e9)); err != nil {
		return err
	}
	if e := shot.Explosion; e != nil {
		if shot.Direction != ([3]float64{}) {
			return problem.Invalid(field+".direction", "an explosion has none")
		}
		return cmp.Or(s.checkInside(field+".explosion.at", e.At), checkLoad(field+".explosion.moment", e.Moment))
	}
	if p := shot.Patch; p != nil {
		field += ".patch"
		return cmp.Or(wide(field+".xRange", p.X), wide(field+".yRange", p.Y), s.checkRectangle(field, p.X, p.Y), checkLoad(field+".pressure", p.Pressure))
	}
	return cmp.Or(s.checkInside(field+".point.at", shot.Point.At), checkLoad(field+".point.force", shot.Point.Force))
}

func checkLoad(field string, load float64) error {
	if size := math.Abs(load); size >= 1e-12 && size <= 1e15 {
		return nil
	}
	return problem.Invalid(field, "must have a size from 1e-12 to 1e15, not %g", load)
}

func (s *Setup) checkRecord(shot problem.Shot) error {
	field := "observations.records (shot " + shot.Name + ")"
	if err := cmp.Or(positive(field+" sample interval", shot.Record.Interval), s.checkInside(field+" source", survey.Position(shot)), s.checkDepth(field+" source", shot.Depth)); err != nil {
		return err
	}
	if len(shot.Record.Traces) == 0 {
		return problem.Invalid(field, "has no traces")
	}
	for _, trace := range shot.Record.Traces {
		if err := s.checkTrace(field+" receiver", trace); err != nil {
			return err
		}
		if sum := floats.Sum(trace.Samples); len(trace.Samples) == 0 || math.IsNaN(sum) || math.IsInf(sum, 0) {
			return problem.Invalid(field, "receiver %d needs samples, all finite", trace.Receiver)
		}
	}
	return nil
}

func (s *Setup) checkTrace(field string, trace problem.Trace) error {
	if err := cmp.Or(s.checkInside(field, trace.At), s.checkDepth(field, trace.Depth), between(field+" (turn)", trace.Turn, -720, 720)); err != nil {
		return err
	}
	if trace.Component != problem.Strain {
		return checkComponent(field, trace.Component)
	}
	if corners := trace.Gauge; len(corners) < 2 || len(corners) > MaxGaugeCorners || corners[0] == corners[1] {
		return problem.Invalid(field, "the gauge of receiver %d needs from 2 to %d corners that differ, and has %d", trace.Receiver, MaxGaugeCorners, len(corners))
	}
	for _, corner := range trace.Gauge {
		if err := cmp.Or(s.checkInside(field, [2]float64(corner[:2])), s.checkDepth(field, corner[2])); err != nil {
			return err
		}
	}
	return nil
}

func checkComponent(field string, c problem.Component) error {
	if c < problem.X || c > problem.Z {
		return problem.Invalid(field, "the components are x, y and z")
	}
	return nil
}

func (s *Setup) checkReceivers() error {
	r := s.Receivers
	count := float64(len(r.Points) + len(r.More))
	for _, trace := range r.More {
		field := map[bool]string{false: "receivers.sensors", true: "receivers.fibre"}[trace.Component == problem.Strain]
		if err := s.checkTrace(field, trace); err != nil {
			return err
		}
	}
	if g := r.Grid; g != nil {
		if err := cmp.Or(positive("receivers.grid.spacing", g.Spacing), s.checkRectangle("receivers.grid", g.X, g.Y)); err != nil {
			return err
		}
		nx, ny := g.Size()
		if count += nx * ny; count > MaxReceivers {
			return problem.Invalid("receivers.grid.spacing", "%g m makes %.3g receivers; the limit is %d", g.Spacing, count, MaxReceivers)
		}
	}
	if g := r.Geophone; g != nil {
		if err := cmp.Or(positive("receivers.geophone.frequency", g.Frequency), between("receivers.geophone.damping", g.Damping, 0.05, 5)); err != nil {
			return err
		}
	}
	return cmp.Or(
		between("receivers.points (count)", count, 0, MaxReceivers),
		between("receivers.quantity", float64(r.Quantity), 0, float64(problem.Acceleration)),
		each("receivers.points", r.Points, func(field string, _ int, at [2]float64) error { return s.checkInside(field, at) }),
		each("receivers.components", r.Components, func(field string, k int, c problem.Component) error {
			if slices.Contains(r.Components[:k], c) {
				return problem.Invalid(field, "is given twice")
			}
			return checkComponent(field, c)
		}))
}

func checkPulse(p problem.Pulse) error {
	field := "pulses[" + p.Name + "]"
	if err := oneOf(field, "preset, gaussian, ricker, sweep and file", p.Gaussian != nil, p.Ricker != nil, p.Sweep != nil, p.Samples != nil); err != nil {
		return err
	}
	switch {
	case p.Gaussian != nil:
		return cmp.Or(between(field+".gaussian.center", p.Gaussian.Center, 0, maxDuration), positive(field+".gaussian.width", p.Gaussian.Width))
	case p.Ricker != nil:
		return cmp.Or(positive(field+".ricker.frequency", p.Ricker.Frequency), between(field+".ricker.center", p.Ricker.Center, 0, maxDuration))
	case p.Sweep != nil:
		w := p.Sweep
		return cmp.Or(positive(field+".sweep.startFrequency", w.StartFrequency), positive(field+".sweep.endFrequency", w.EndFrequency),
			positive(field+".sweep.duration", w.Duration), positive(field+".sweep.taper", w.Taper), between(field+".sweep.taper", w.Taper, 0, w.Duration/2))
	}
	if len(p.Samples.Values) < 2 || len(p.Samples.Values) > MaxSteps {
		return problem.Invalid(field+".file", "must have from 2 to %d rows, not %d", MaxSteps, len(p.Samples.Values))
	}
	return cmp.Or(positive(field+".file (interval)", p.Samples.Interval), between(field+".file (first time)", p.Samples.Start, 0, maxDuration),
		positive(field+".file (peak amplitude)", floats.Norm(p.Samples.Values, math.Inf(1))))
}
