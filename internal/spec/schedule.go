package spec

import (
	"cmp"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const defaultRatio, defaultSettleTolerance = 0.4, 0.1

func (c *converter) regularization(r *v1alpha1.Regularization) (regularization problem.Regularization) {
	if r == nil {
		return regularization
	}
	regularization.Penalty = choose(c, "regularization.type", r.Type,
		map[string]problem.Penalty{"Tikhonov": problem.Tikhonov, "TotalVariation": problem.TotalVariation})
	if regularization.Relative = r.Relative; regularization.Penalty == problem.TotalVariation {
		regularization.Epsilon = *r.Epsilon
	}
	return regularization
}

func (c *converter) stage(field string, s v1alpha1.Stage, last bool) problem.Stage {
	stage := problem.Stage{
		Pulse: c.pulse(field+".pulse", s.Pulse), Duration: s.Duration, Iterations: int(ptr.Deref(s.Iterations, 0)), Tolerance: s.Tolerance,
		StopByWithheld: s.StopByWithheld,
		Factor:         ptr.Deref(s.RegularizationFactor, 0), Comparison: c.comparison(field+".processing", ptr.Deref(s.Processing, v1alpha1.Processing{})),
	}
	// The last stage gives the answer, and the published recipe has fixed stages.
	if !last && c.spec.Optimizer.Preconditioner != "Mass" {
		stage.SettleTolerance = defaultSettleTolerance
	}
	stage.SettleTolerance = ptr.Deref(s.SettleTolerance, stage.SettleTolerance)
	switch {
	case s.RegularizationRatio != nil && s.RegularizationFactor != nil:
		c.fail(field, "give regularizationRatio or regularizationFactor, not both")
	case s.FinalRegularizationRatio != nil && s.RegularizationRatio == nil:
		c.fail(field+".finalRegularizationRatio", "needs regularizationRatio")
	case c.spec.Regularization == nil:
		if ptr.Deref(s.RegularizationRatio, 0) != 0 || stage.Factor != 0 {
			c.Warnings = append(c.Warnings, "spec."+field+" weights a penalty, but there is no spec.regularization")
		}
	case s.RegularizationFactor == nil:
		first := ptr.Deref(s.RegularizationRatio, defaultRatio)
		stage.Ratio = problem.Range{first, ptr.Deref(s.FinalRegularizationRatio, first)}
	}
	return stage
}

func (c *converter) comparison(field string, p v1alpha1.Processing) problem.Comparison {
	return problem.Comparison{
		Band: c.optionalRange(field+".band", p.Band), Window: c.optionalRange(field+".window", p.Window), Offsets: c.optionalRange(field+".offsets", p.Offsets),
		Misfit: choose(c, field+".misfit", cmp.Or(p.Misfit, "L2"),
			map[string]problem.Misfit{"L2": problem.L2, "TraceNormalized": problem.TraceNormalized, "Correlation": problem.Correlation}),
		EstimateWavelet: ptr.Deref(p.EstimateWavelet, c.surveyedInField()),
	}
}

func (c *converter) optimizer(o v1alpha1.Optimizer) problem.Optimizer {
	optimizer := problem.Optimizer{
		HistorySize: int(*o.HistorySize), BiasIterations: int(o.LambdaBiasIterations),
		Preconditioner: choose(c, "optimizer.preconditioner", o.Preconditioner,
			map[string]problem.Preconditioner{"Illumination": problem.Illumination, "Mass": problem.Mass}),
	}
	for _, p := range o.Parameters {
		optimizer.Parameters = append(optimizer.Parameters, choose(c, "optimizer.parameters", p, map[v1alpha1.Parameter]problem.Parameter{
			v1alpha1.ParameterLambda: problem.Lambda, v1alpha1.ParameterMu: problem.Mu, v1alpha1.ParameterVs: problem.Vs, v1alpha1.ParameterVp: problem.Vp,
		}))
	}
	slices.Sort(optimizer.Parameters)
	if o.Smoothing != nil {
		optimizer.Smoothing = new([3]float64(o.Smoothing))
	}
	if b := o.Bounds; b != nil {
		optimizer.Bounds = [...]problem.Range{
			problem.Lambda: c.optionalRange("optimizer.bounds.lambdaMPa", b.LambdaMPa), problem.Mu: c.optionalRange("optimizer.bounds.muMPa", b.MuMPa),
			problem.Vs: c.optionalRange("optimizer.bounds.vs", b.Vs), problem.Vp: c.optionalRange("optimizer.bounds.vp", b.Vp),
		}
	}
	return optimizer
}
