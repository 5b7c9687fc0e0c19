// Package audit finds a crew's mistakes in a survey's records, before any core-hour is spent on them.
//
// One wave crosses the ground under every shot. With its travel taken out, the traces of a sound shot are all alike,
// and start at the trigger. Each mistake breaks that in a way of its own.
package audit

import (
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"slices"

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

// Load reads a survey and warns of its mistakes. With options.Mend, it also corrects those that the records prove,
// and leaves out what they spoil.
func Load(fsys fs.FS, options fieldsurvey.Options) (*fieldsurvey.Survey, error) {
	survey, err := fieldsurvey.Load(fsys, options)
	if err != nil {
		return nil, err
	}
	a := &audit{Survey: survey, mend: options.Mend, lagShares: map[[2]*shot]float64{}}
	a.checkNoise()
	gathers := dispersion.FromSurvey(survey)
	if a.curve = findWave(gathers); a.curve == nil {
		return survey, nil
	}
	earlier := len(a.Warnings)
	if a.checkUnits() {
		options.Geometry = a.Geometry
		rescaled, err := Load(fsys, options)
		if err != nil {
			return nil, err
		}
		rescaled.Warnings = slices.Concat(a.Warnings[earlier:], rescaled.Warnings)
		return rescaled, nil
	}
	for k, gather := range gathers {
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

const (
	// mostTried shots are searched alone. Among more, one that is wrong does not hide the wave.
	mostTried = 4
	// A part of the survey is taken over the whole if it shows the wave over this many times as wide a band.
	widerBand = 2
	// pieceTraces are those of a short cable. Fewer cannot tell a wave from chance.
	pieceTraces = 12
)

// findWave takes all the shots, or else the one that shows a wave best, as it is or turned end for end.
// Reversed cables cancel the wave in a whole spread, so the last resort is to take the spreads in pieces.
func findWave(gathers []dispersion.Gather) dispersion.Curve {
	together, _ := dispersion.Rough(gathers) // nil if there is none
	if len(gathers) > mostTried && together != nil {
		return together
	}
	best := together
	try := func(gathers ...dispersion.Gather) {
		curve, _ := dispersion.Rough(gathers)
		if len(curve) > max(len(best), widerBand*len(together)) {
			best = curve
		}
	}
	var pieces []dispersion.Gather
	for _, gather := range gathers[:min(len(gathers), mostTried)] {
		try(gather)
		try(turned(gather))
		for traces := range slices.Chunk(gather.Traces, pieceTraces) {
			pieces = append(pieces, dispersion.Gather{Interval: gather.Interval, Traces: traces})
		}
	}
	if best == nil {
		try(pieces...)
	}
	return best
}

func turned(gather dispersion.Gather) dispersion.Gather {
	traces := slices.Clone(gather.Traces)
	for k := range traces {
		traces[k].Offset = gather.Traces[len(traces)-1-k].Offset
	}
	return dispersion.Gather{Interval: gather.Interval, Traces: traces}
}

// report warns of a fault in some files. It ends with what was done if the audit mends, and else with the advice.
func (a *audit) report(files []string, fault, done, advice string) {
	ending := advice
	if a.mend {
		ending = done
	}
	a.warn(fmt.Sprintf("%s: %s; %s", fieldsurvey.FileList(files), fault, ending))
}

func (a *audit) warn(text string) { a.Warnings = append(a.Warnings, text) }

// findings gathers the files that have a fault in the same channels, by the text that lists those.
type findings map[string][]string

func (f findings) add(channels []int, files []string) {
	if len(channels) > 0 {
		list := fieldsurvey.ChannelList(channels)
		f[list] = append(f[list], files...)
	}
}

func (f findings) all() iter.Seq2[string, []string] {
	return func(yield func(string, []string) bool) {
		for _, list := range slices.Sorted(maps.Keys(f)) {
			if !yield(list, f[list]) {
				return
			}
		}
	}
}
