package imaging

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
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

// LabelModes fits flat layers, and compares the picks with their modes. If that fails, every label is Apparent.
func LabelModes(ctx context.Context, survey *fieldsurvey.Survey, picks dispersion.Curve, pace Pace) ([]Label, error) {
	const mostModes, near, mostMisfit = 8, 0.06, 0.5
	labels := make([]Label, len(picks))
	for k := range labels {
		labels[k].Mode = Apparent
	}
	e, err := measure(survey, Options{})
	if err != nil {
		return labels, err
	}
	o, err := e.prepare(survey, Options{}, workers{ctx, pace})
	if err != nil {
		return labels, err
	}
	o, best, _ := o.settle(0, rand.New(rand.NewPCG(0, 0)))
	if ctx.Err() != nil {
		return labels, context.Cause(ctx)
	} else if misfit := o.residual(best).whole; !(misfit <= mostMisfit) {
		return labels, fmt.Errorf("flat layers explain only %.0f %% of the records", 100*(1-misfit))
	}
	ground, love := e.Scales.column(best.Model, []share{{0, 1}}), dispersion.FromSurvey(survey)[0].Love
	for k, pick := range picks {
		nearest, next := math.Inf(1), math.Inf(1)
		for mode, velocity := range ground.Modes(pick.Frequency, love, mostModes) {
			if mode == 0 {
				labels[k].Fundamental = velocity
			}
			distance := math.Abs(pick.Velocity/velocity - 1)
			if next = min(next, max(distance, nearest)); distance < nearest {
				labels[k].Mode, nearest = mode, distance
			}
		}
		if nearest > near || next < max(2*nearest, near/2) {
			labels[k].Mode = Apparent
		}
	}
	return labels, nil
}
