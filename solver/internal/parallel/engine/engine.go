// Package engine runs a survey's wave solves on all ranks.
//
// Rank 0 leads: it holds the model and the observations, and announces each operation. The other ranks follow.
// Every rank then runs the same code for that operation, in session.go and evaluate.go.
package engine

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// ErrUnstable means that a wave solve grew without bound.
var ErrUnstable = errors.New("the wavefield grew without bound")

type operation int

const (
	opDismiss operation = iota
	opOpen
	opClose
	opSetModel
	opSimulate
	opObserve
	opMisfit
	opProbe
	opGradient
	opRespond
)

// command is what the leader announces.
type command struct {
	Operation operation
	Problem   *problem.Problem
	Job       *Job
	Shots     []int
	Batch     *BatchJob
}

func announce(world comm.Group, c command) {
	if world.Size() == 1 {
		return
	}
	var message bytes.Buffer
	if err := gob.NewEncoder(&message).Encode(c); err != nil {
		panic(err) // the types are fixed, and all can be encoded
	}
	world.BroadcastBytes(message.Bytes())
}

// Dismiss ends Follow on the other ranks.
func Dismiss(world comm.Group) { announce(world, command{Operation: opDismiss}) }

// Follow does what the leader announces, until it calls Dismiss.
func Follow(ctx context.Context, world comm.Group) error {
	var s *session
	for {
		var c command
		err := gob.NewDecoder(bytes.NewReader(world.BroadcastBytes(nil))).Decode(&c)
		if err != nil {
			return fmt.Errorf("the leader's command makes no sense here; do all ranks run the same version? %w", err)
		}
		switch c.Operation {
		case opDismiss:
			return nil
		case opOpen:
			var checked *setup.Setup
			if checked, err = setup.New(*c.Problem); err == nil {
				s, err = open(world, checked, *c.Job, nil)
			}
		case opClose:
			s.close()
			s = nil
		case opSetModel:
			s.setModel(nil, nil)
		case opSimulate:
			err = s.simulate(ctx, c.Shots, nil)
		case opObserve:
			err = s.observe(c.Shots, nil)
		case opMisfit, opProbe:
			_, err = s.misfit(ctx, c.Operation == opProbe)
		case opGradient:
			err = s.gradient(ctx, nil, nil)
		case opRespond:
			err = c.Batch.serve(ctx, world)
		}
		if err != nil {
			return err
		}
	}
}

// Session is the leader's handle on an open job.
type Session struct {
	*session
	ctx context.Context
}

// Open allocates a job on all ranks. The model starts as the problem's initial one, or its true one for a Synthesis.
// Tick is called after each of the leader's time steps. When the context ends, the other ranks are left waiting.
func Open(ctx context.Context, world comm.Group, s *setup.Setup, job Job, tick func()) (*Session, error) {
	announce(world, command{Operation: opOpen, Problem: &s.Problem, Job: &job})
	opened, err := open(world, s, job, tick)
	if err != nil {
		return nil, err
	}
	return &Session{opened, ctx}, nil
}

// Close frees the job on all ranks.
func (s *Session) Close() {
	if s.ctx.Err() == nil || s.world.Size() == 1 {
		announce(s.world, command{Operation: opClose})
		s.close()
	}
}

// SetModel takes nodal arrays of λ and μ, in Pa.
func (s *Session) SetModel(lambda, mu []float64) {
	announce(s.world, command{Operation: opSetModel})
	s.setModel(lambda, mu)
}

// Simulate runs shots and hands over each one's displacement, in order. The traces are those that the stage
// compares, or all of them for a Simulation. The first error from use is returned after all have run.
func (s *Session) Simulate(shots []int, use func(shot int, traces [][]float64) error) error {
	announce(s.world, command{Operation: opSimulate, Shots: shots})
	return s.simulate(s.ctx, shots, use)
}

// Observe sets the shots that Misfit covers, and takes each one's observed traces from load.
func (s *Session) Observe(shots []int, load func(shot int) ([][]float64, error)) error {
	announce(s.world, command{Operation: opObserve, Shots: shots})
	return s.observe(shots, load)
}

// Misfit is the sum over the observed shots, for the current model.
func (s *Session) Misfit() (float64, error) {
	announce(s.world, command{Operation: opMisfit})
	return s.misfit(s.ctx, false)
}

// Probe is like Misfit with noise for the residuals; see misfit.Gather.Probe.
func (s *Session) Probe() error {
	announce(s.world, command{Operation: opProbe})
	_, err := s.misfit(s.ctx, true)
	return err
}

// Gradient fills nodal arrays with the derivative of the last Misfit or Probe, per Pa. It follows one at most once.
func (s *Session) Gradient(lambda, mu []float64) error {
	announce(s.world, command{Operation: opGradient})
	return s.gradient(s.ctx, lambda, mu)
}

// Shots is the number of shots that Misfit covers.
func (s *Session) Shots() int { return len(s.shots) }

// Early is how many adjoint solves Misfit has done by the time it returns. Each team keeps
// only one forward wavefield, so only its last shot's adjoint can wait for Gradient.
func (s *Session) Early() int { return max(len(s.shots)-s.job.Layout.ShotsAtOnce(), 0) }
