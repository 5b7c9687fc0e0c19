package spec

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/imaging"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Pending is a spec that waits for its layers.
type Pending struct {
	Survey  *fieldsurvey.Survey
	Options imaging.Options
	Origin  string // identifies all that the layers depend on

	run   *v1alpha1.InversionRun
	files *Files
}

func (p *Pending) take(survey *fieldsurvey.Survey, origin string, withhold []v1alpha1.Name) {
	if p.Survey = survey; withhold == nil {
		p.Options.Withheld = draft.Withheld(survey.Shots)
	}
	for _, name := range withhold {
		p.Options.Withheld = append(p.Options.Withheld, string(name))
	}
	// The spec's own fields are hashed, since their names and what leaving them out means never change.
	given, _ := json.Marshal([]any{origin, withhold, p.run.Spec.InitialModel, p.run.Spec.Attenuation, p.run.Spec.Topography})
	p.Origin = fmt.Sprintf("%x", sha256.Sum256(given))
}

// Derive finds the layers, and the sections of the spec that follow from them.
func (p *Pending) Derive(ctx context.Context, pace imaging.Pace) (*results.Derived, error) {
	layers, err := imaging.Fit(ctx, p.Survey, p.Options, pace)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil {
		return nil, problem.Invalid("initialModel.fromRecords", "%v", err)
	}
	return &results.Derived{Format: results.DerivedFormat, Origin: p.Origin, Withheld: p.Options.Withheld, Spec: draft.ForDetail(layers), Layers: layers}, nil
}

// NeedsStages reports whether a 3D inversion follows the layers: if the spec asks for one, or the records do.
func (p *Pending) NeedsStages(d *results.Derived) bool {
	return p.run.Spec.Continuation != nil || d.Layers.WantsDetail()
}

// Complete converts the spec again, with what it leaves out filled in.
func (p *Pending) Complete(d *results.Derived) (Converted, error) {
	run := p.run.DeepCopy()
	s := &run.Spec
	s.Observations.Withhold = nil
	for _, name := range d.Withheld {
		s.Observations.Withhold = append(s.Observations.Withhold, v1alpha1.Name(name))
	}
	if s.Domain.XRange == nil {
		s.Domain = d.Spec.Domain
	}
	if s.Attenuation == nil {
		s.Attenuation = d.Spec.Attenuation
	}
	derivesStages := s.Continuation == nil
	if derivesStages {
		s.Pulses, s.Continuation = d.Spec.Pulses, d.Spec.Continuation
		if s.Regularization == nil {
			s.Regularization = d.Spec.Regularization
		}
		if s.Optimizer.Smoothing == nil {
			s.Optimizer.Smoothing = d.Spec.Optimizer.Smoothing
		}
		// A cluster fills in this default, so it cannot be told from leaving the field out.
		if given := s.Optimizer.Parameters; s.Optimizer.Bounds == nil && (given == nil || len(given) == 2 && slices.Contains(given, v1alpha1.ParameterMu)) {
			s.Optimizer.Parameters = d.Spec.Optimizer.Parameters
		}
	}
	converted, err := (&converter{files: p.files, layers: d.Layers}).convert(run)
	if err == nil && derivesStages && s.Optimizer.Bounds == nil {
		boundClosely(&converted.Problem)
	}
	return converted, err
}

// boundClosely leaves room for a very soft body, and little for a stiffer one than the stiffest layer, which would shorten every time step.
func boundClosely(p *problem.Problem) {
	const softest, stiffest = 0.35, 1.2 // of Vs
	g, o := p.Initial.Grid, &p.Optimizer
	switch o.Parameters[0] {
	case problem.Mu:
		o.Bounds[problem.Mu] = problem.Range{softest * softest * floats.Min(g.Mu) / megapascal, stiffest * stiffest * floats.Max(g.Mu) / megapascal}
	case problem.Vs:
		vs := &o.Bounds[problem.Vs]
		vs[0] = math.Inf(1)
		for node := range g.Mu {
			speed, _ := g.At(node).Speeds()
			vs[0], vs[1] = min(vs[0], softest*speed), max(vs[1], stiffest*speed)
		}
	}
}
