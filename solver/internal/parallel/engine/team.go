package engine

import (
	"context"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
)

// team runs one shot at a time.
type team struct {
	solver     wave.Solver
	lambda, mu []float64 // the gradient so far, on the rank's window
	waiting    *residual // the shot whose adjoint has yet to run

	// If shots have sections: the part of the rank's window that the solver now holds, and room for arrays on it.
	section mesh.Window
	ground  material.Nodal
	part    [2][]float64
}

// moveTo gives a team's solver the section of the ground that a shot needs, and returns its mesh.
func (s *session) moveTo(t *team, shot int) mesh.Mesh {
	m := s.job.section(s.setup, shot)
	if s.job.Slack == 0 {
		return m
	}
	first := s.setup.Stages[s.job.Stage].Sections.First[shot]
	t.section = s.job.Layout.Decomposition.Window(m, s.group.Rank())
	t.section.Lo[0], t.section.Hi[0] = t.section.Lo[0]+first*m.Order, t.section.Hi[0]+first*m.Order
	if t.ground.Mu == nil {
		arrays := newTraces(5, t.section.Len())
		t.ground, t.part = material.Nodal{Lambda: arrays[0], Mu: arrays[1], Density: arrays[2]}, [2][]float64(arrays[3:])
	}
	s.window.Extract(t.section, t.ground.Lambda, s.model.Lambda)
	s.window.Extract(t.section, t.ground.Mu, s.model.Mu)
	s.window.Extract(t.section, t.ground.Density, s.model.Density)
	t.solver.Move(m.Origin[0])
	t.solver.SetMaterial(t.ground.Lambda, t.ground.Mu, t.ground.Density)
	return m
}

// adjoint adds the waiting shot, if there is one, to the team's gradient.
func (s *session) adjoint(ctx context.Context, t *team) error {
	r := t.waiting
	if r == nil {
		return nil
	}
	t.waiting = nil
	if r.scatter(s.group, s.samples()); !(r.peak > 0) {
		return nil
	}
	if s.job.Slack == 0 {
		return t.solver.Adjoint(ctx, r.traces, r.peak, t.lambda, t.mu)
	}
	clear(t.part[0])
	clear(t.part[1])
	err := t.solver.Adjoint(ctx, r.traces, r.peak, t.part[0], t.part[1])
	s.window.Accumulate(t.section, t.part[0], t.lambda)
	s.window.Accumulate(t.section, t.part[1], t.mu)
	return err
}
