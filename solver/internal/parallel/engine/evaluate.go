package engine

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
)

// probeSeed makes every probe of a stage and shot alike, whatever the layout.
const probeSeed = 0x70726f6265

// misfit runs every observed shot forward. A team must run a shot's adjoint before its next shot,
// but leaves the last one waiting, since a rejected model needs no gradient.
func (s *session) misfit(ctx context.Context, probe bool) (float64, error) {
	misfits := make([]float64, len(s.shots))
	err := s.eachTeam(func(number int, t *team) (err error) {
		clear(t.lambda)
		clear(t.mu)
		t.waiting = nil
		for n := number*s.job.Layout.Groups + s.own; n < len(s.shots); n += s.job.Layout.ShotsAtOnce() {
			if err := s.adjoint(ctx, t); err != nil {
				return err
			}
			if t.waiting, err = s.forward(ctx, t, s.shots[n], true); err != nil {
				return err
			}
			if s.group.Rank() == 0 {
				misfits[n] = s.compare(t.waiting, s.shots[n], probe)
			}
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	s.world.Sum(misfits) // one rank fills each entry, so the total below does not depend on the layout
	for n, misfit := range misfits {
		if s.world.Rank() == 0 && (math.IsNaN(misfit) || math.IsInf(misfit, 0)) {
			return 0, s.unstable(s.shots[n])
		}
	}
	return floats.Sum(misfits), nil
}

// compare turns a shot's traces into residuals, and returns its misfit: NaN if the solve was unstable.
func (s *session) compare(r *residual, shot int, probe bool) (misfit float64) {
	gather := s.gathers[shot]
	switch {
	case r.unstable:
		return math.NaN()
	case probe:
		gather.Probe(r.traces, survey.NewNoise(probeSeed, s.job.Stage, shot, gather.Samples, gather.TimeStep, gather.Highest).Next)
	default:
		misfit = gather.Evaluate(r.traces)
	}
	for _, trace := range r.traces {
		r.peak = max(r.peak, floats.Max(trace), -floats.Min(trace))
	}
	return misfit
}

// gradient sums over teams, then over groups, and then the leader assembles the first group's windows.
func (s *session) gradient(ctx context.Context, lambda, mu []float64) error {
	if err := s.eachTeam(func(_ int, t *team) error { return s.adjoint(ctx, t) }); err != nil || s.own < 0 {
		return err
	}
	first, m := s.teams[0], s.job.box()
	for _, t := range s.teams[1:] {
		floats.Add(first.lambda, t.lambda)
		floats.Add(first.mu, t.mu)
	}
	for k, own := range [][]float64{first.lambda, first.mu} {
		s.peers.Sum(own)
		switch whole := [][]float64{lambda, mu}[k]; {
		case s.world.Rank() == 0:
			clear(whole)
			m.Whole().Accumulate(s.window, own, whole)
			for rank := 1; rank < s.group.Size(); rank++ {
				window := s.job.window(rank)
				part := make([]float64, window.Len())
				s.group.Receive(rank, part)
				m.Whole().Accumulate(window, part, whole)
			}
		case s.own == 0:
			s.group.Send(0, own)
		}
	}
	return nil
}
