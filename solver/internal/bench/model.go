//go:build linux && amd64

package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"

	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/solver/internal/checkpoint"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/optimize"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// What the model assumes of a cluster.
const (
	coresPerPod = 16
	bandwidth   = 25e9 / 8 // bytes per second in and out of a pod
)

// printModel estimates the efficiency of one iteration on many cores.
func (b *bench) printModel() {
	paper := inverted.setup()
	single, err := engine.Plan(paper, 0, engine.Simulation, 1, resources(1, 1), 0)
	must(err)
	rate := engine.Rate(b.median(oneThread) / engine.Rate(1e-6).Time(single, 1, single.SweepsPerShot()).Seconds() * 1e-6)
	own := b.timeLeader(paper)
	fmt.Printf("\nA model, not a measurement: pods of %d cores at %g Gbit/s. Per node, the optimiser takes %.2g µs on one thread and %.2g on two, and the checkpoint %.2g.\n\n",
		coresPerPod, bandwidth*8/1e9, own.optimiser[0]*1e6, own.optimiser[1]*1e6, own.checkpoint*1e6)
	fmt.Println("| Mesh | Shots | Cores | Shots at once | Halo per pod and sweep, MB | Waves, s | Leader, s | Efficiency, % |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
	for _, s := range []*setup.Setup{paper, tenTimes.with(func(s *site) { s.invertible, s.duration = true, lamb.duration }).setup()} {
		for _, shots := range []int{1, 64} {
			iteration := func(pods, threads int) (job engine.Job, halo int64, waves, leader float64) {
				job, err := engine.Plan(s, 0, engine.Inversion, shots, resources(pods, threads), 0)
				must(err)
				l, sweeps := job.Layout, job.SweepsPerShot()
				for rank := range l.GroupSize() {
					halo = max(halo, wave.SweepWork(job.Scheme, l.Decomposition, rank).HaloBytes)
				}
				// Messages overlap the arithmetic. Each of the two solves waits for its pipeline to fill.
				sweeps += float64(2 * (l.Decomposition.Ranks[0]*l.Decomposition.Threads[0] + l.Decomposition.Ranks[1]*l.Decomposition.Threads[1] - 2))
				rounds := math.Ceil(float64(shots) / float64(l.ShotsAtOnce()))
				waves = max(rate.Time(job, shots, sweeps).Seconds(), rounds*sweeps*float64(halo)/bandwidth)
				// The model goes out and the gradient comes back, through a tree if there are several groups.
				nodes := float64(s.Mesh.BoxNodes())
				hops := float64(min(l.GroupSize()-1, 1)) + math.Ceil(math.Log2(float64(l.Groups)))/float64(l.GroupSize())
				return job, halo, waves, (own.optimiser[min(threads, 2)-1]+own.checkpoint)*nodes + hops*4*8*nodes/bandwidth
			}
			_, _, serialWaves, serialLeader := iteration(1, 1)
			for _, cores := range []int{64, 1024} {
				job, halo, waves, leader := iteration(cores/coresPerPod, coresPerPod)
				fmt.Printf("| %.1f M nodes | %d | %d | %d | %.1f | %.3g | %.2g | %.0f |\n", float64(s.Mesh.AllNodes())/1e6, shots, cores, job.Layout.ShotsAtOnce(),
					float64(halo)/1e6, waves, leader, 100*(serialWaves+serialLeader)/float64(cores)/(waves+leader))
			}
		}
	}
}

// instant is a misfit that takes no wave solves: the square distance from a rough ground, unevenly weighted.
type instant struct{ weights, mu []float64 }

func (i *instant) SetModel(_, mu []float64) { i.mu = mu }
func (i *instant) Probe() error             { return nil }
func (i *instant) Shots() int               { return 1 }
func (i *instant) Early() int               { return 0 }

func (i *instant) Misfit() (sum float64, _ error) {
	for n, weight := range i.weights {
		distance := i.mu[n] - 1e8*(1+weight/2)
		sum += weight * distance * distance / 2
	}
	return sum, nil
}

func (i *instant) Gradient(_, mu []float64) error {
	for n, weight := range i.weights {
		mu[n] = weight * (i.mu[n] - 1e8*(1+weight/2))
	}
	return nil
}

// leaderWork is the seconds per node and iteration.
type leaderWork struct {
	optimiser  [2]float64 // on one thread and on two; the model grants no more, which is pessimistic for a pod of many
	checkpoint float64
}

// timeLeader times the optimiser and the checkpoint, with Total Variation and a full history.
func (b *bench) timeLeader(s *setup.Setup) (work leaderWork) {
	random, objective := rand.New(rand.NewPCG(1, 1)), &instant{}
	for range s.Mesh.BoxNodes() {
		objective.weights = append(objective.weights, random.Float64())
	}
	o := optimize.Optimizer{
		Space: optimize.NewSpace(s.Optimizer.Parameters, s.Bounds, material.Sample(s.Initial, s.Mesh, s.Mesh.Whole())), Mesh: s.Mesh,
		Settings: s.Optimizer, Regularization: problem.Regularization{Penalty: problem.TotalVariation, Epsilon: 0.01},
		Stage: problem.Stage{Ratio: problem.Range{0.1, 0.1}}, Objective: objective, Wavelength: 10, Threads: threads,
	}
	folder, err := runfolder.Open(context.Background(), filepath.Join(b.dir, "leader"), 0)
	must(err)
	defer folder.Close()
	series, state := checkpoint.Series{Store: folder, Identity: checkpoint.Identify(s.Problem)}, &optimize.State{X: o.Space.Initial()}
	must(o.Begin(state))
	for range s.Optimizer.HistorySize {
		must(o.Iterate(state))
	}
	const timed = 3
	share := 1 / float64(timed*s.Mesh.BoxNodes())
	for range timed {
		for k := range work.optimiser {
			o.Threads = k + 1
			work.optimiser[k] += share * seconds(func() { must(o.Iterate(state)) })
		}
		work.checkpoint += share * seconds(func() { must(series.Save(state)) })
	}
	return work
}
