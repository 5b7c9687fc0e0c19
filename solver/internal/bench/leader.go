//go:build linux && amd64

package main

import (
	"context"
	"math/rand/v2"
	"path/filepath"

	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/solver/internal/checkpoint"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/optimize"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// instant is a misfit that takes no wave solves: the square distance from a rough ground, unevenly weighted.
type instant struct {
	weights, mu []float64
	took        float64 // s, so far
}

func (i *instant) SetModel(_, mu []float64) { i.mu = mu }
func (i *instant) Probe() error             { return nil }
func (i *instant) Shots() int               { return 1 }
func (i *instant) Early() int               { return 0 }

func (i *instant) Misfit() (sum float64, _ error) {
	i.took += seconds(func() {
		for n, weight := range i.weights {
			distance := i.mu[n] - 1e8*(1+weight/2)
			sum += weight * distance * distance / 2
		}
	})
	return sum, nil
}

func (i *instant) Gradient(_, mu []float64) error {
	i.took += seconds(func() {
		for n, weight := range i.weights {
			mu[n] = weight * (i.mu[n] - 1e8*(1+weight/2))
		}
	})
	return nil
}

// leaderWork is the seconds per node and iteration.
type leaderWork struct {
	alone, onPod float64 // of the optimiser
	checkpoint   float64
}

// pod does the optimiser's shared work on one thread, and notes how much sooner its cores would be done.
type pod struct{ saved float64 }

func (p *pod) each(count int, work func(k int)) {
	const toWakeAndJoin = 20e-6 // s
	took := seconds(func() { optimize.Threads(1)(count, work) })
	p.saved += took*(1-float64((count+coresPerPod-1)/coresPerPod)/float64(max(count, 1))) - toWakeAndJoin
}

// timeLeader times the optimiser and the checkpoint, with Total Variation and a full history.
func (b *bench) timeLeader(s *setup.Setup) (work leaderWork) {
	random, objective, cores := rand.New(rand.NewPCG(1, 1)), &instant{}, &pod{}
	for range s.Mesh.BoxNodes() {
		objective.weights = append(objective.weights, random.Float64())
	}
	o := optimize.Optimizer{
		Space: optimize.NewSpace(s.Optimizer.Parameters, s.Bounds, material.Sample(s.Initial, s.Mesh, s.Mesh.Whole()), cores.each), Mesh: s.Mesh,
		Settings: s.Optimizer, Regularization: problem.Regularization{Penalty: problem.TotalVariation, Epsilon: 0.01},
		Stage: problem.Stage{Ratio: problem.Range{0.1, 0.1}}, Objective: objective, Wavelength: 10,
	}
	folder, err := runfolder.Open(context.Background(), filepath.Join(b.dir, "leader"), 0)
	must(err)
	defer folder.Close()
	series, state := checkpoint.Series{Store: folder, Identity: checkpoint.Identify(s.Problem)}, &optimize.State{X: o.Space.Initial()}
	must(o.Begin(state))
	for range s.Optimizer.HistorySize {
		must(o.Iterate(state))
	}
	must(series.Save(state))
	const timed = 8
	share := 1 / float64(timed*s.Mesh.BoxNodes())
	objective.took, cores.saved = 0, 0
	for range timed {
		work.alone += share * seconds(func() { must(o.Iterate(state)) })
		work.checkpoint += share * seconds(func() { must(series.Save(state)) })
	}
	work.alone -= share * objective.took
	work.onPod = work.alone - share*cores.saved
	return work
}
