package spec

import (
	"reflect"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/rehearsal"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// FromRecords reports whether a spec's model comes from its records.
func FromRecords(s *v1alpha1.InversionRunSpec) bool {
	return s.InitialModel.FromRecords != nil || reflect.ValueOf(s.InitialModel).IsZero()
}

// Site is such a spec as package site takes it.
type Site struct {
	Records *site.Records // nil if the files are out of reach
	Options site.Options

	// Rehearsal is set if the observations are synthetic. There are then no Records until Rehearse or Silence is called.
	Rehearsal *rehearsal.Survey

	read *records.Set
}

// fromRecords checks that the rest of the spec goes with such a model, and takes what is known of the layers.
func (c *converter) fromRecords() {
	s := c.spec
	c.Site = &Site{}
	switch {
	case !c.surveyedInField() && !c.rehearses():
		c.fail("initialModel", "give layers, profile, file or fromRun; a model can come from the records only with observations.records, and no spec.shots, "+
			"or with observations.synthetic, and no domain, topography, pulses or regularization")
	case s.InitialModel.FromRecords != nil && !c.oneKindOfModel("initialModel", s.InitialModel):
	case s.InitialModel.Inclusions != nil:
		c.fail("initialModel.inclusions", "cannot go with fromRecords")
	case s.InitialModel.Voids != nil:
		c.fail("initialModel.voids", "cannot go with fromRecords")
	case s.Continuation == nil && s.Pulses != nil:
		c.fail("continuation", "is required with spec.pulses; leave out both to have them derived")
	default:
		c.Site.Options = siteOptions(s)
		c.keep(c.Site.Options.Check())
	}
}

func siteOptions(s *v1alpha1.InversionRunSpec) site.Options {
	limits := func(r v1alpha1.Range) *problem.Range {
		if r == nil {
			return nil
		}
		return new(problem.Range(r))
	}
	given := ptr.Deref(s.InitialModel.FromRecords, v1alpha1.FromRecords{})
	o := site.Options{
		Known: site.Known{WaterTable: limits(given.WaterTable), Q: limits(given.Q), Density: ptr.Deref(given.Density, 0), Poisson: given.Poisson},
		Band:  limits(given.Band), Seed: given.Seed, Withhold: texts(s.Observations.Withhold),
	}
	for _, l := range given.Layers {
		o.Known.Layers = append(o.Known.Layers, site.KnownLayer{Top: limits(l.Top), Vs: limits(l.Vs), Density: ptr.Deref(l.Density, 0)})
	}
	if s.Topography != nil {
		o.FollowSurface = ptr.Deref(s.Topography.Follow, false)
	}
	if s.Report != nil {
		o.RockVs, o.CheckIn3D = ptr.Deref(s.Report.RockVs, 0), s.Report.Check3D
	}
	return o
}

// givenInversion is the sections that the spec has, once they have been converted.
func (c *converter) givenInversion(p problem.Problem) site.Inversion {
	given := site.Inversion{
		Attenuation: p.Attenuation, Stages: p.Stages, Optimizer: &p.Optimizer, Quantity: &p.Receivers.Quantity, Geophone: p.Receivers.Geophone,
		TimeStep: p.TimeStep, Double: p.Double, WavefieldMemory: p.WavefieldMemory,
	}
	if c.spec.Domain.XRange != nil {
		given.Domain = &p.Domain
	}
	if c.spec.Regularization != nil {
		given.Regularization = &p.Regularization
	}
	if p.Stages == nil && leavesOutParameters(c.given.Optimizer) {
		given.Optimizer.Parameters = nil
	}
	return given
}

// leavesOutParameters takes the optimizer as it was written. An API server fills in [Lambda, Mu], but then it fills in
// the other defaults too. Bounds go by the parameters' names, so with them the default holds.
func leavesOutParameters(o v1alpha1.Optimizer) bool {
	isDefault := slices.Equal(o.Parameters, []v1alpha1.Parameter{v1alpha1.ParameterLambda, v1alpha1.ParameterMu})
	filledIn := isDefault && o.HistorySize != nil && o.Preconditioner != ""
	return o.Bounds == nil && (o.Parameters == nil || filledIn)
}

// takeRecords also works out what format 1 of derived.json would hold for this spec, which had no dropShots.
func (c *converter) takeRecords(set *records.Set) {
	c.Site.read, c.Site.Records = set, (*site.Records)(set.Seal())
	if o := c.spec.Observations; o.DropShots == nil {
		var err error
		set.FormerOrigin, err = records.Hash(set.Digest, o.Withhold, c.given.InitialModel, c.given.Attenuation, c.given.Topography)
		c.keep(err)
	}
}

func texts[T ~string](list []T) (converted []string) {
	for _, item := range list {
		converted = append(converted, string(item))
	}
	return converted
}
