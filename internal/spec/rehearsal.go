package spec

import (
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/rehearsal"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/site"
)

// rehearses reports whether synthetic observations can be imaged as records. Their mesh and their pulse are then derived.
func (c *converter) rehearses() bool {
	s := c.spec
	return s.Observations != nil && s.Observations.Synthetic != nil && s.Domain.XRange == nil && s.Topography == nil && s.Pulses == nil && s.Regularization == nil
}

func (c *converter) planRehearsal() {
	planned, err := rehearsal.New(c.Problem)
	c.Site.Rehearsal = &planned
	c.keep(err)
}

// Rehearse makes up the records of a Rehearsal.
func (s *Site) Rehearse(workers fit.Workers, solve solves.Solver) error {
	survey, err := s.Rehearsal.Record(workers, solve)
	if err != nil {
		return err
	}
	return s.takeRehearsed(survey)
}

// Silence gives a Rehearsal records of zeros, which serve to plan a run whose layers are found.
func (s *Site) Silence() error { return s.takeRehearsed(s.Rehearsal.Silent()) }

func (s *Site) takeRehearsed(survey *fieldsurvey.Survey) error {
	s.read = &records.Set{Survey: survey}
	s.Records = (*site.Records)(s.read.Seal())
	return s.read.Identify(s.Rehearsal, nil)
}
