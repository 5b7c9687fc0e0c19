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
		return problem.Invalid("receivers", "give points, grid or both")
	}
	if count := len(s.Shots) * s.LargestGather(); count > MaxTraces {
		return problem.Invalid("shots", "%d shots of %d traces make %d traces; the limit is %d", len(s.Shots), s.LargestGather(), count, MaxTraces)
	}
	if s.Synthetic == nil {
		return nil
	}
	return each("observations.synthetic.pulses", s.Synthetic.Pulses, func(_ string, _ int, p problem.Pulse) error { return checkPulse(p) })
}

func (s *Setup) checkShot(field string, k int, shot problem.Shot) error {
	if (shot.Record != nil) != (s.Shots[0].Record != nil) || (shot.Record != nil && s.Synthetic != nil) {
		return problem.Invalid("observations", "either every shot has a record, or none has; shot %s differs", shot.Name)
	}
	if err := oneOf(field, "patch and point", shot.Patch != nil, shot.Point != nil); err != nil {
		return err
	}
	if shot.Record != nil && (k == 0 || shot.Record != s.Shots[k-1].Record) {
		if err := s.checkRecord(shot); err != nil {
			return err
		}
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
	if err := cmp.Or(positive(field+" sample interval", shot.Record.Interval), s.checkInside(field+" source", survey.Position(shot))); err != nil {
		return err
	}
	if len(shot.Record.Traces) == 0 {
		return problem.Invalid(field, "has no traces")
	}
	for _, trace := range shot.Record.Traces {
		if err := cmp.Or(s.checkInside(field+" receiver", trace.At), checkComponent(field, trace.Component)); err != nil {
			return err
		}
		if sum := floats.Sum(trace.Samples); len(trace.Samples) == 0 || math.IsNaN(sum) || math.IsInf(sum, 0) {
			return problem.Invalid(field, "receiver %d needs samples, all finite", trace.Receiver)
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
	count := float64(len(r.Points))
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
