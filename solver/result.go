package solver

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/data/misfit"
	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/optimize"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// The most shots whose traces a result shows, of those inverted and of those withheld, and the most traces of each.
const shownShots, shownTraces = 4, 48

// fit compares every shot with the current model. It returns the observed and computed gathers to show, by shot.
func (r *run) fit(session *engine.Session, observed observations) (map[int][2]Gather, error) {
	s, stage := r.setup, r.state.Stage
	inverted, withheld := s.Stages[stage].Inverted, s.Stages[stage].Withheld
	chosen, shown := append(thin(inverted, shownShots), thin(withheld, shownShots)...), map[int][2]Gather{}
	ground := r.space.Ground(r.state.X)
	session.SetModel(ground.Lambda, ground.Mu)

	var fits []optimize.Fit
	err := session.Simulate(slices.Concat(inverted, withheld), func(shot int, traces [][]float64) error {
		recorded, err := observed.load(shot)
		if err != nil {
			return err
		}
		comparison := s.Stages[stage].Misfit
		fit := misfit.New(comparison, recorded).Fit(traces)
		fits = append(fits, optimize.Fit{Shot: shot, Misfit: fit.Misfit, Correlation: fit.Correlation})
		if slices.Contains(chosen, shot) {
			compared := s.Compared(stage, shot)
			var picked []problem.Trace
			var samples [2][][]float64
			for _, k := range tracesToShow(s.Shots[shot], compared, fit.Observed) {
				picked = append(picked, compared[k])
				samples[0], samples[1] = append(samples[0], slices.Clone(fit.Observed[k])), append(samples[1], fit.Computed[k])
			}
			shown[shot] = [2]Gather{
				newGather(s, shot, comparison.TimeStep, picked, samples[0]), newGather(s, shot, comparison.TimeStep, picked, samples[1]),
			}
		}
		return nil
	})
	if err == nil {
		r.state.Fits, r.state.Concluded = fits, true
	}
	return shown, err
}

// predict notes how well the current model predicts the withheld shots.
func (r *run) predict(session *engine.Session, observed observations) error {
	stage, ground, sum := r.setup.Stages[r.state.Stage], r.space.Ground(r.state.X), 0.0
	session.SetModel(ground.Lambda, ground.Mu)
	err := session.Simulate(stage.Withheld, func(shot int, traces [][]float64) error {
		recorded, err := observed.load(shot)
		if err == nil {
			sum += misfit.New(stage.Misfit, recorded).Evaluate(traces)
		}
		return err
	})
	r.state.Withheld, r.state.WaveSolves = append(r.state.Withheld, sum), r.state.WaveSolves+int64(len(stage.Withheld))
	return err
}

// tracesToShow picks traces of one component, evenly in order of offset. That is the vertical, unless another is far louder.
func tracesToShow(shot problem.Shot, traces []problem.Trace, observed [][]float64) []int {
	var energies [problem.Strain + 1]float64
	for k, trace := range traces {
		energies[trace.Component] += floats.Dot(observed[k], observed[k]) + math.SmallestNonzeroFloat64
	}
	energies[problem.Z] *= 10
	component := problem.Component(floats.MaxIdx(energies[:]))
	var picked []int
	for k, trace := range traces {
		if trace.Component == component {
			picked = append(picked, k)
		}
	}
	slices.SortStableFunc(picked, func(a, b int) int {
		return cmp.Compare(survey.Offset(shot, traces[a]), survey.Offset(shot, traces[b]))
	})
	return thin(picked, shownTraces)
}

// thin keeps at most so many of a list, evenly, with the first and the last.
func thin(list []int, most int) []int {
	kept := make([]int, min(len(list), most))
	for k := range kept {
		kept[k] = list[k*(len(list)-1)/max(len(kept)-1, 1)]
	}
	return kept
}

func (r *run) deliver(shown map[int][2]Gather) error {
	if r.observer.Result == nil {
		return nil
	}
	m := r.setup.Mesh
	sensitivity := make([]float64, len(r.state.Sensitivity))
	for node, value := range r.state.Sensitivity {
		sensitivity[node] = float64(value)
	}
	result := Result{Stage: r.state.Stage, Fits: r.fits(shown), Model: r.space.Ground(r.state.X).Grid(m), Sensitivity: material.Transpose(m, sensitivity)}
	if r.truth != nil {
		result.Truth = r.truth.Grid(m)
	}
	return r.observer.Result(result)
}

func (r *run) fits(shown map[int][2]Gather) (fits []Fit) {
	for _, f := range r.state.Fits {
		shot := r.setup.Shots[f.Shot]
		fit := Fit{Shot: shot.Name, Source: survey.Position(shot), Withheld: shot.Withheld, Misfit: f.Misfit, Correlation: f.Correlation, Depth: shot.Depth}
		if gathers, ok := shown[f.Shot]; ok {
			fit.Observed, fit.Computed = &gathers[0], &gathers[1]
		}
		fits = append(fits, fit)
	}
	return fits
}
