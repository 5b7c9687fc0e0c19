package site

import (
	"cmp"
	"context"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// checkIn3D solves for one shot on the mesh that a 3D inversion would have. It returns nil if no shot lies on a section.
func (j *job) checkIn3D(ctx context.Context) (*image.Check, error) {
	place, part := j.shotToCheck()
	if part == nil {
		return nil, nil
	}
	if err := j.step("checking the section with the 3D solver"); err != nil {
		return nil, err
	}
	p, err := j.problem()
	if err != nil {
		return nil, err
	}
	shot, stage := &j.records.Shots[place], p.Stages[len(p.Stages)-1]
	p.Shots, stage.StopByWithheld = p.Shots[place:place+1], false
	p.Shots[0].Withheld, p.Stages = false, []problem.Stage{stage}

	check := &image.Check{Shot: shot.Name}
	line := waveform.Scattering{Survey: j.records.Survey, Fitted: []*fieldsurvey.Shot{shot}, Workers: j.workers(ctx)}
	return check, j.withPool(func(pool *solver.Pool) error {
		return pool.Simulate(ctx, p, 0, func(g solver.Gather) error {
			computed := map[*fieldsurvey.Trace][]float64{}
			for k, t := range g.Traces {
				computed[&shot.Traces[k]] = t.Samples
			}
			check.WithSection, check.WithRecords = line.Check(part.Best, cmp.Or(stage.Comparison.Band[1], part.Scales.Band[1]), computed, g.Interval)
			return nil
		})
	})
}

// shotToCheck prefers one that was withheld.
func (j *job) shotToCheck() (place int, on *layers.Part) {
	for k, shot := range j.records.Shots {
		if part := j.Layers.PartAt(shot.Source[0], 0); part.Best.Section != nil && !part.Best.IsVolume() && (on == nil || slices.Contains(j.Withheld, shot.Name)) {
			place, on = k, part
		}
	}
	return place, on
}
