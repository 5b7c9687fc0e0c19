package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/siteclass"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// method is what web/method.html tells of a run whose model comes from its records.
type method struct {
	*scales.Scales
	Line, Waveforms, Outdated bool

	Shots, Records, Receivers, Arrays int
	Geophone                          float64 // Hz
	Parts, Members, Alternatives      int
	Layers                            int     // of the best ground, or the most in any part
	Frequency                         float64 // Hz: where the speeds hold
}

func (r *run) method() *method {
	if r.layers == nil {
		return nil
	}
	s := r.layers.Scales
	m := &method{
		Scales: s, Line: s.IsLine(), Waveforms: s.Source == scales.Shots, Outdated: r.layers.Outdated,
		Parts: len(r.layers.Parts), Frequency: s.Band.Middle(),
	}
	for _, p := range r.layers.Parts {
		m.Members, m.Alternatives, m.Layers = m.Members+len(p.Ensemble), m.Alternatives+len(p.Alternatives), max(m.Layers, len(p.Best.Layers))
	}
	for _, station := range r.stations() {
		if station.kind == figure.Receiver {
			m.Receivers++
		}
	}
	for k := 0; r.survey != nil && k < len(r.survey.Shots); k++ {
		if shot := r.survey.Shots[k]; !shot.LeftOut {
			m.Shots, m.Records = m.Shots+1, m.Records+len(shot.Files)
		}
	}
	spec := r.manifest.Spec
	if spec.Observations != nil {
		m.Arrays = len(spec.Observations.Noise)
	}
	if spec.Receivers.Geophone != nil {
		m.Geophone = spec.Receivers.Geophone.Frequency
	}
	return m
}

// classRow is the site's class by one edition.
type classRow struct {
	siteclass.Odds
	Shares []classShare // from the stiffest class; nil if the run kept no probabilities
	Along  string       // a sentence, if a line has more than one class
}

type classShare struct {
	Class   string
	Percent float64
}

// classRows has, for a run of an earlier release, only the classes at the limits of its Vs30.
func (r *run) classRows() (rows []classRow) {
	if r.answer == nil || r.answer.Vs30 == nil {
		return nil
	}
	along := stats.Empty()
	for _, c := range r.answer.Along {
		along = along.With(c.Vs30.Value)
	}
	for _, edition := range siteclass.Editions {
		k := slices.IndexFunc(r.answer.SiteClasses, func(o siteclass.Odds) bool { return o.Edition == edition.Name })
		if k < 0 {
			rows = append(rows, classRow{Odds: siteclass.Odds{Edition: edition.Name, Class: edition.Between(r.answer.Vs30.Low, r.answer.Vs30.High), Undecided: edition.Undecided}})
			continue
		}
		row := classRow{Odds: r.answer.SiteClasses[k]}
		if between := edition.Between(along[0], along[1]); r.answer.Along != nil && !slices.Contains(edition.Classes, between) {
			row.Along = fmt.Sprintf("Along the line the class runs from %s, as Vs30 does from %.0f to %.0f m/s.", between, along[1], along[0])
		}
		for _, class := range edition.Classes {
			if probability := row.Probabilities[class]; probability > 0 {
				row.Shares = append(row.Shares, classShare{class, math.Round(100 * probability)})
			}
		}
		rows = append(rows, row)
	}
	return rows
}
