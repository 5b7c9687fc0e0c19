package engine

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/terrafwi/terrafwi/solver/internal/data/misfit"
	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// session is one rank's part in a job.
type session struct {
	setup *setup.Setup
	job   Job

	world comm.Group
	group comm.Group // the ranks that share a shot; the first holds its traces
	peers comm.Group // the ranks with the same window, one in each group
	own   int        // this rank's group, or −1 if it is idle

	window  mesh.Window
	model   material.Nodal
	fastest float64 // m/s: the model's highest Vp, or 0 if the whole mesh is swept
	teams   []*team

	shots   []int                  // that Misfit covers
	gathers map[int]*misfit.Gather // by shot, on the first rank of its group
}

func open(world comm.Group, s *setup.Setup, job Job, tick func()) (*session, error) {
	opened := &session{setup: s, job: job, world: world, own: -1}
	size, rank := job.Layout.GroupSize(), world.Rank()
	members, peers := []int{rank}, []int{rank}
	if rank < size*job.Layout.Groups {
		opened.own = rank / size
		members, peers = sequence(opened.own*size, 1, size), sequence(rank%size, size, job.Layout.Groups)
	}
	opened.group, opened.peers = world.Split(members), world.Split(peers)
	if opened.own < 0 {
		return opened, nil
	}

	ground := s.Initial
	if job.Purpose == Synthesis {
		ground = s.Synthetic.Model
	}
	opened.window = job.window(opened.group.Rank())
	opened.model = job.sample(ground, opened.window)
	for range job.Layout.Teams {
		solver, err := wave.New(wave.Config{Scheme: job.Scheme, Decomposition: job.Layout.Decomposition, Group: opened.group, Tape: job.Tape, Tick: tick})
		if err != nil {
			return nil, err
		}
		t := &team{solver: solver}
		if job.Purpose == Inversion {
			t.lambda, t.mu = make([]float64, opened.window.Len()), make([]float64, opened.window.Len())
		}
		opened.teams, tick = append(opened.teams, t), nil
	}
	opened.useModel()
	return opened, nil
}

func sequence(first, step, count int) []int {
	list := make([]int, count)
	for k := range list {
		list[k] = first + k*step
	}
	return list
}

func (s *session) close() {
	for _, t := range s.teams {
		t.solver.Close()
	}
	s.world.Barrier() // or the next job's first messages could meet this job's links
	s.group.Free()
	s.peers.Free()
	s.teams, s.gathers, s.model = nil, nil, material.Nodal{}
	debug.FreeOSMemory()
}

// eachTeam runs work for every team at once.
func (s *session) eachTeam(work func(number int, t *team) error) error {
	errs := make([]error, len(s.teams))
	var all sync.WaitGroup
	for number, t := range s.teams {
		all.Go(func() { errs[number] = work(number, t) })
	}
	all.Wait()
	return cmp.Or(errs...)
}

// setModel sends each rank of the first group its window, and those pass it on to their peers.
func (s *session) setModel(lambda, mu []float64) {
	if s.own < 0 {
		return
	}
	m := s.job.box()
	for k, own := range [][]float64{s.model.Lambda, s.model.Mu} {
		switch whole := [][]float64{lambda, mu}[k]; {
		case s.world.Rank() == 0:
			for rank := 1; rank < s.group.Size(); rank++ {
				window := s.job.window(rank)
				part := make([]float64, window.Len())
				m.Whole().Extract(window, part, whole)
				s.group.Send(rank, part)
			}
			m.Whole().Extract(s.window, own, whole)
		case s.own == 0:
			s.group.Receive(0, own)
		}
		s.peers.Broadcast(own)
	}
	s.useModel()
}

func (s *session) useModel() {
	for _, t := range s.teams {
		if s.job.Slack == 0 {
			t.solver.SetMaterial(s.model.Lambda, s.model.Mu, s.model.Density)
		}
	}
	if !s.job.Scheme.Double { // which serves checks, and so cuts nothing off
		s.fastest = -s.group.Least(-s.model.Fastest())
	}
}

func (s *session) traces(shot int) []problem.Trace { return s.job.traces(s.setup, shot) }

func (s *session) samples() int { return s.job.Scheme.Steps/s.job.Stride + 1 }

// forward runs a shot on a team. Only the group's first rank gets the traces, and learns whether they are stable.
func (s *session) forward(ctx context.Context, t *team, shot int, record bool) (*residual, error) {
	scheme, pulse := s.job.Scheme, s.setup.Stages[s.job.Stage].Pulse
	if s.job.Purpose == Synthesis && len(s.setup.Synthetic.Pulses) > 0 {
		pulse = s.setup.Synthetic.Pulses[shot%len(s.setup.Synthetic.Pulses)]
	}
	scheme.Mesh = s.moveTo(t, shot)
	channels, owners := survey.Channels(scheme.Mesh, s.traces(shot))
	drive := wave.Shot{
		Load: survey.Load(scheme.Mesh, s.setup.Shots[shot]), Pulse: survey.Sample(pulse, scheme.TimeStep/2, 2*scheme.Steps+1),
		Receivers: channels, Stride: s.job.Stride, Taylor: s.job.Purpose != Simulation, Fastest: s.fastest,
	}
	response, err := t.solver.Forward(ctx, drive, record)
	if err != nil {
		return nil, err
	}
	r := &residual{traces: response.Traces, owners: owners}
	r.gather(s.group, s.samples())
	s.group.Sum(response.Energy[:])
	r.unstable = wave.Grows(response.Energy, drive.Pulse)
	return r, nil
}

// unstable names the likely cause. Only the published PML amplifies guided waves; otherwise the step is at fault.
func (s *session) unstable(shot int) error {
	advice := "give a shorter solver.timeStep, or smooth extreme contrasts in density"
	if s.setup.Domain.PML.Beta != 0 {
		advice = "leave out domain.pml.beta, since the layer that it selects can amplify waves in layered ground; failing that, shorten solver.timeStep"
	}
	return fmt.Errorf("%w in shot %s of stage %d; %s", ErrUnstable, s.setup.Shots[shot].Name, s.job.Stage+1, advice)
}

// simulate runs the shots in rounds of one for each team, after each of which the leader collects them.
func (s *session) simulate(ctx context.Context, shots []int, use func(shot int, traces [][]float64) error) (failure error) {
	l := s.job.Layout
	for ; len(shots) > 0 && s.own >= 0; shots = shots[min(l.ShotsAtOnce(), len(shots)):] {
		results := make([]*residual, l.Teams)
		err := s.eachTeam(func(number int, t *team) (err error) {
			if n := number*l.Groups + s.own; n < len(shots) {
				results[number], err = s.forward(ctx, t, shots[n], false)
			}
			return err
		})
		if err != nil {
			return err
		}
		for n, shot := range shots[:min(l.ShotsAtOnce(), len(shots))] {
			group, number := l.Place(n)
			r := results[number]
			switch {
			case s.world.Rank() == 0 && group != 0:
				r = receiveShot(s.peers, group, len(s.traces(shot)), s.samples())
			case s.world.Rank() != 0 && group == s.own && s.group.Rank() == 0:
				sendShot(s.peers, 0, r)
			}
			switch {
			case s.world.Rank() != 0 || failure != nil:
			case r.unstable:
				failure = s.unstable(shot)
			default:
				failure = use(shot, r.traces)
			}
		}
	}
	return failure
}

// observe gives each shot's observations to the first rank of its group.
func (s *session) observe(shots []int, load func(shot int) ([][]float64, error)) (failure error) {
	s.shots, s.gathers = shots, map[int]*misfit.Gather{}
	if s.own < 0 || s.group.Rank() != 0 {
		return nil
	}
	for n, shot := range shots {
		group, _ := s.job.Layout.Place(n)
		r := &residual{}
		switch s.own {
		case 0:
			if failure == nil {
				r.traces, failure = load(shot)
			}
			if failure != nil { // the others still expect something
				r.traces = newTraces(len(s.traces(shot)), s.samples())
			}
			if group != 0 {
				sendShot(s.peers, group, r)
			}
		case group:
			r = receiveShot(s.peers, 0, len(s.traces(shot)), s.samples())
		}
		if s.own == group {
			s.gathers[shot] = misfit.New(s.setup.Stages[s.job.Stage].Misfit, r.traces)
		}
	}
	return failure
}
