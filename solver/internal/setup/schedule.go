package setup

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const (
	maxDuration   = 3600 // s
	maxIterations = 100_000

	// abruptOnset is the size at t = 0, relative to its peak, from which a pulse counts as starting with a step.
	abruptOnset = 0.01
)

func (s *Setup) checkSchedule() error {
	if len(s.Problem.Stages) == 0 {
		return problem.Invalid("continuation", "give at least one stage")
	}
	if s.Regularization.Penalty == problem.TotalVariation {
		if err := positive("regularization.epsilon", s.Regularization.Epsilon); err != nil {
			return err
		}
	}
	return cmp.Or(between("regularization.type", float64(s.Regularization.Penalty), 0, float64(problem.TotalVariation)),
		each("continuation", s.Problem.Stages, s.addStage), s.checkOptimizer())
}

// addStage checks a stage, and appends it to Stages.
func (s *Setup) addStage(field string, k int, stage problem.Stage) error {
	c := stage.Comparison
	if err := cmp.Or(
		checkPulse(stage.Pulse),
		positive(field+".duration", stage.Duration), between(field+".duration", stage.Duration, 0, maxDuration),
		between(field+".iterations", float64(stage.Iterations), 0, maxIterations),
		between(field+".tolerance", stage.Tolerance, 0, math.Nextafter(1, 0)),
		between(field+".settleTolerance", stage.SettleTolerance, 0, math.Nextafter(1, 0)),
		between(field+".regularizationRatio", stage.Ratio[0], 0, 1), between(field+".finalRegularizationRatio", stage.Ratio[1], 0, 1),
		between(field+".regularizationFactor", stage.Factor, 0, math.MaxFloat64),
		between(field+".processing.misfit", float64(c.Misfit), 0, float64(problem.Correlation)),
		optionalRange(field+".processing.band", c.Band), optionalRange(field+".processing.window", c.Window), optionalRange(field+".processing.offsets", c.Offsets),
	); err != nil {
		return err
	}
	derived := s.newStage(stage)
	s.Stages = append(s.Stages, derived)
	if highest := derived.Highest; c.Band[0] >= highest {
		return problem.Invalid(field+".processing.band", "starts at %g Hz, above all of pulse %s, which ends at %.3g Hz", c.Band[0], stage.Pulse.Name, highest)
	}
	if s.Observed() && len(derived.Inverted) == 0 {
		if len(derived.Withheld) > 0 {
			return problem.Invalid("observations.withhold", "leaves no shot to invert in stage %d", k+1)
		}
		return problem.Invalid(field+".processing.offsets", "no receiver lies from %g to %g m from any shot", c.Offsets[0], c.Offsets[1])
	}
	if onset := survey.Onset(stage.Pulse); onset > abruptOnset {
		s.warn("pulse %s starts abruptly, at %.0f %% of its peak, which excites frequencies that the mesh cannot carry; start it later", stage.Pulse.Name, 100*onset)
	}
	if peak := survey.Trigger(stage.Pulse); peak > stage.Duration {
		s.warn("stage %d ends at %g s, before its pulse peaks at %g s", k+1, stage.Duration, peak)
	}
	return nil
}

func (s *Setup) checkOptimizer() error {
	o := s.Optimizer
	if !s.Observed() {
		return nil
	}
	const field = "optimizer.parameters"
	if sorted := slices.Sorted(slices.Values(o.Parameters)); !slices.ContainsFunc([][]problem.Parameter{
		{problem.Lambda, problem.Mu}, {problem.Lambda}, {problem.Mu}, {problem.Vs, problem.Vp}, {problem.Vs},
	}, func(allowed []problem.Parameter) bool { return slices.Equal(allowed, sorted) }) {
		return problem.Invalid(field, "must be [Lambda, Mu], [Lambda], [Mu], [Vs, Vp] or [Vs]")
	}
	if o.Smoothing != nil {
		for _, length := range o.Smoothing {
			if err := between("optimizer.smoothing", length, 0, 1e6); err != nil {
				return err
			}
		}
	}
	for p, bounds := range o.Bounds {
		if bounds != (problem.Range{}) && (p >= int(problem.Vs)) != (o.Parameters[0] >= problem.Vs) {
			return problem.Invalid(BoundsField(problem.Parameter(p)), "has no effect when inverting for %v", o.Parameters)
		}
	}
	return cmp.Or(between("optimizer.historySize", float64(o.HistorySize), 1, 100),
		between("optimizer.preconditioner", float64(o.Preconditioner), 0, float64(problem.Illumination)),
		between("optimizer.lambdaBiasIterations", float64(o.BiasIterations), 0, maxIterations))
}
