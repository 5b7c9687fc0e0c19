package layers

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/fit"
)

// Label says which mode a measured wave is.
type Label struct {
	Mode        int     // 0 is the fundamental
	Fundamental float64 // m/s; 0 if it is not known, or leaks into the half-space
}

// Apparent is the Mode of a wave that is near no mode, or as near to two.
const Apparent = -1

func (l Label) String() string {
	if l.Mode == Apparent {
		return "apparent"
	}
	return strconv.Itoa(l.Mode)
}

// BestFlat searches for the flat layers that fit a survey best. It fails if they explain little of it.
func BestFlat(ctx context.Context, survey *fieldsurvey.Survey, options Options, threads int) (flat layered.Ground, err error) {
	const mostMisfit = 0.5
	part, err := measure(survey, options)
	if err != nil {
		return flat, err
	}
	w, err := part.prepare(survey, options, fit.Workers{Context: ctx, Threads: threads})
	if err != nil {
		return flat, err
	}
	w.random = rand.New(rand.NewPCG(uint64(options.Seed), 0))
	w.search()
	if ctx.Err() != nil {
		return flat, context.Cause(ctx)
	}
	best := w.Candidates[0]
	if misfit := w.objective.Reweighted(w.Candidates...).Residual(best).Whole; !(misfit <= mostMisfit) {
		return flat, fmt.Errorf("flat layers explain only %.0f %% of the records", 100*(1-misfit))
	}
	return layered.Ground{Slabs: best.Column(0), Reference: part.Scales.Band.Middle()}, nil
}

// LabelModes compares a survey's picks with the modes of a ground. If that has no slabs, every label is Apparent.
func LabelModes(survey *fieldsurvey.Survey, picks dispersion.Curve, flat layered.Ground) (labels []Label) {
	const mostModes = 8
	love := len(survey.Shots) > 0 && dispersion.FromSurvey(survey)[0].Love
	for _, pick := range picks {
		var modes []float64
		if flat.Slabs != nil {
			modes = flat.Modes(pick.Frequency, love, mostModes)
		}
		labels = append(labels, label(pick.Velocity, modes))
	}
	return labels
}

func label(velocity float64, modes []float64) (l Label) {
	const near = 0.06 // of a mode's speed: about what a pick and the layers differ by
	nearest, next := math.Inf(1), math.Inf(1)
	for mode, speed := range modes {
		if mode == 0 {
			l.Fundamental = speed
		}
		distance := math.Abs(velocity/speed - 1)
		next = min(next, max(distance, nearest))
		if distance < nearest {
			l.Mode, nearest = mode, distance
		}
	}
	if nearest > near || next < max(2*nearest, near/2) {
		l.Mode = Apparent
	}
	return l
}
