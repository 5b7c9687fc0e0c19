// Package audit finds a crew's mistakes in a survey's records, before any core-hour is spent on them.
//
// One wave crosses the ground under every shot. With its travel taken out, the traces of a sound shot are all alike,
// and start at the trigger. Each mistake breaks that in a way of its own.
package audit

import (
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

type audit struct {
	*fieldsurvey.Survey
	mend  bool
	curve dispersion.Curve // of the strongest wave
	shots []*shot          // those with enough traces to tell

	lagShares map[[2]*shot]float64 // of the travel time; NaN for shots that cannot be compared
}

// Load reads a survey and warns of its mistakes. With options.Mend, it also corrects those that the records prove, and leaves out what they spoil.
func Load(fsys fs.FS, options fieldsurvey.Options) (*fieldsurvey.Survey, error) {
	survey, err := fieldsurvey.Load(fsys, options)
	if err != nil {
		return nil, err
	}
	a := &audit{Survey: survey, mend: options.Mend, lagShares: map[[2]*shot]float64{}}
	a.findNoise()
	if a.curve = findWave(survey); a.curve == nil {
		return survey, nil
	}
	if warnings := len(a.Warnings); a.checkUnits() {
		options.Geometry = a.Geometry
		rescaled, err := Load(fsys, options)
		if err == nil {
			rescaled.Warnings = slices.Concat(a.Warnings[warnings:], rescaled.Warnings)
		}
		return rescaled, err
	}
	for k, gather := range dispersion.FromSurvey(survey) {
		if s := a.newShot(&survey.Shots[k], gather); s != nil {
			a.shots = append(a.shots, s)
		}
	}
	a.checkPositions()
	a.checkPolarity()
	a.checkTriggers()
	a.Shots = slices.DeleteFunc(a.Shots, func(s fieldsurvey.Shot) bool { return s.Traces == nil })
	return survey, nil
}

// findWave takes all the shots, or else the one that shows a wave best, as it is or turned end for end.
func findWave(survey *fieldsurvey.Survey) (best dispersion.Curve) {
	const mostTried = 4
	gathers := dispersion.FromSurvey(survey)
	if best, _ = dispersion.Rough(gathers); len(gathers) > mostTried && best != nil {
		return best
	}
	together := len(best)
	for _, gather := range gathers[:min(len(gathers), mostTried)] {
		turned := dispersion.Gather{Interval: gather.Interval, Traces: slices.Clone(gather.Traces)}
		for k := range turned.Traces {
			turned.Traces[k].Offset = gather.Traces[len(gather.Traces)-1-k].Offset
		}
		for _, g := range []dispersion.Gather{gather, turned} {
			if curve, _ := dispersion.Rough([]dispersion.Gather{g}); len(curve) > max(len(best), 2*together) {
				best = curve
			}
		}
	}
	return best
}

// report warns of a fault in some files. It ends with what was done if the audit mends, and else with the advice.
func (a *audit) report(files []string, fault, done, advice string) {
	files = slices.Compact(slices.Clone(files))
	where := strings.Join(files[:min(len(files), 3)], ", ")
	if len(files) > 3 {
		where += fmt.Sprintf(" and %d more", len(files)-3)
	}
	if !a.mend {
		done = advice
	}
	a.Warnings = append(a.Warnings, fmt.Sprintf("%s: %s; %s", where, fault, done))
}

func median(values []float64) float64 { return quantile(values, 0.5) }

func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)-1)+0.5)]
}
