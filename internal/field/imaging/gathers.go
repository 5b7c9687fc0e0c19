package imaging

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/solver"
)

// Fits compares the best model with the records in time, over the whole band. It takes the withheld shots and a few
// of the others, and shows the traces of fewer still.
func (e *Estimate) Fits(survey *fieldsurvey.Survey, withheld []string, pace Pace) []solver.Fit {
	const mostShown, mostShownTraces = 4, 48
	var groups [2][]int
	for k, shot := range survey.Shots {
		group := &groups[0]
		if slices.Contains(withheld, shot.Name) {
			group = &groups[1]
		}
		*group = append(*group, k)
	}
	var fits []solver.Fit
	for group, shots := range groups {
		shots = evenly(shots, mostShots)
		for _, k := range shots {
			traces := survey.Shots[k].Traces
			part := e.partAt((survey.Shots[k].Source[0]+traces[len(traces)/2].At[0])/2, 0)
			s := selectTraces(survey, &part.Scales, []int{k})
			if len(s.gathers) == 0 {
				continue
			}
			f := s.inTime(part.Best, workers{context.Background(), pace})
			if f.Withheld = group == 1; slices.Contains(evenly(shots, mostShown), k) {
				f.Observed.Traces, f.Computed.Traces = evenly(f.Observed.Traces, mostShownTraces), evenly(f.Computed.Traces, mostShownTraces)
			} else {
				f.Observed, f.Computed = nil, nil
			}
			fits = append(fits, f)
		}
	}
	return fits
}

// inTime compares the one shot of the spectra. The misfit is the sum over traces of 1 minus their correlation.
func (s *spectra) inTime(m Model, team workers) solver.Fit {
	band, shot := s.scales.Band, s.gathers[0]
	period := 1.3 * s.scales.Duration // so that nothing wraps around
	count := min(int(band.span()*period)+4, 400)
	s.transform(floats.Span(make([]float64, count), band[0], band[1]), team)
	team.goOn()
	fitted := objective{spectra: s, weights: s.balanced()}.compare(&m, nil, slices.Repeat([]float64{1}, len(s.stations))).fitted
	interval := 1 / (8 * band[1])
	gather := func(spectra [][]complex128) *solver.Gather {
		g := &solver.Gather{Shot: shot.Name, Source: shot.Source, Interval: interval}
		for n, t := range s.traces {
			samples := make([]float64, int(s.scales.Duration/interval)+2)
			for f, frequency := range s.frequencies {
				taper := rise(math.Log(frequency/band[0])/0.2+0.3) * rise(math.Log(band[1]/frequency)/0.2+0.3)
				value := spectra[f][n] * cmplx.Rect(taper, 2*math.Pi*frequency*lead)
				step := cmplx.Exp(complex(s.damping()*interval, 2*math.Pi*frequency*interval))
				for k := range samples {
					samples[k], value = samples[k]+real(value), value*step
				}
			}
			g.Traces = append(g.Traces, t.WithSamples(samples))
		}
		return g
	}
	f := solver.Fit{Shot: shot.Name, Source: shot.Source, Observed: gather(s.values), Computed: gather(fitted)}
	for n, observed := range f.Observed.Traces {
		computed := f.Computed.Traces[n].Samples
		if norms := floats.Norm(observed.Samples, 2) * floats.Norm(computed, 2); norms > 0 {
			f.Correlation += floats.Dot(observed.Samples, computed) / norms / float64(len(s.traces))
		}
	}
	f.Misfit = (1 - f.Correlation) * float64(len(s.traces))
	f.Observed.Traces, f.Computed.Traces = f.Observed.Traces[:shot.end], f.Computed.Traces[:shot.end] // its first component
	return f
}
