package layers

import (
	"context"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Fits compares a ground for each part with the records in time. It takes some of the shots that were fitted, and then of those withheld.
// Only a volume needs a solver.
func (e *Estimate) Fits(survey *fieldsurvey.Survey, withheld []string, groundOf func(*Part) ground.Model, workers fit.Workers, solve solves.Solver) ([]waveform.ShotFit, error) {
	if e.Scales.Source != scales.Shots {
		return nil, nil
	}
	workers, solving, stop := withSolver(workers, solve)
	defer stop()
	fitted, others := divide(survey, withheld)
	byPart := map[*Part][2][]*fieldsurvey.Shot{}
	for group, shots := range [2][]*fieldsurvey.Shot{fitted, others} {
		for _, shot := range stats.Evenly(shots, waveform.MostShots) {
			middle := shot.Traces[len(shot.Traces)/2].At
			part := e.PartAt((shot.Source[0]+middle[0])/2, 0)
			groups := byPart[part]
			groups[group] = append(groups[group], shot)
			byPart[part] = groups
		}
	}
	var fits [2][]waveform.ShotFit
	for _, part := range e.Parts {
		shots := waveform.Scattering{Survey: survey, Fitted: byPart[part][0], Withheld: byPart[part][1], Workers: workers, Volume: engine.VolumeOptions{Solve: solving}}
		for _, f := range shots.InTime(groundOf(part)) {
			if f.Withheld {
				fits[1] = append(fits[1], f)
			} else {
				fits[0] = append(fits[0], f)
			}
		}
	}
	return append(fits[0], fits[1]...), context.Cause(workers.Context)
}
