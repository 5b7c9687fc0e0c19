//go:build linux && amd64

package main

import (
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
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
	rate := engine.Rate(b.median(oneThread) / engine.Rate(1e-6).Time(single, 1, engine.SweptShare(paper, single)*single.SweepsPerShot()).Seconds() * 1e-6)
	own := b.timeLeader(paper)
	fmt.Printf("\nA model, not a measurement: pods of %d cores at %g Gbit/s. Per node, the optimiser takes %.2g µs on one thread and %.2g on a pod, and the checkpoint %.2g.\n\n",
		coresPerPod, bandwidth*8/1e9, own.alone*1e6, own.onPod*1e6, own.checkpoint*1e6)
	fmt.Println("| Mesh | Shots | Cores | Shots at once | Halo per pod and sweep, MB | Waves, s | Leader, s | Efficiency, % |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
	for _, s := range []*setup.Setup{paper, tenTimes.with(func(s *site) { s.invertible, s.duration = true, lamb.duration }).setup()} {
		for _, shots := range []int{1, 64} {
			iteration := func(pods, threads int) (job engine.Job, halo int64, waves, leader float64) {
				job, err := engine.Plan(s, 0, engine.Inversion, shots, resources(pods, threads), 0)
				must(err)
				l, sweeps := job.Layout, engine.SweptShare(s, job)*job.SweepsPerShot()
				for rank := range l.GroupSize() {
					halo = max(halo, wave.SweepWork(job.Scheme, l.Decomposition, rank).HaloBytes)
				}
				// Messages overlap the arithmetic. Each of the two solves waits for its pipeline to fill.
				sweeps += float64(2 * (l.Decomposition.Ranks[0]*l.Decomposition.Threads[0] + l.Decomposition.Ranks[1]*l.Decomposition.Threads[1] - 2))
				rounds := math.Ceil(float64(shots) / float64(l.ShotsAtOnce()))
				waves = max(rate.Time(job, shots, sweeps).Seconds(), rounds*job.SweepsPerShot()*float64(halo)/bandwidth)
				// The model goes out and the gradient comes back, through a tree of pieces if there are several groups.
				nodes := float64(s.Mesh.BoxNodes())
				hops := float64(min(l.GroupSize()-1, 1)) + float64(min(l.Groups-1, 3))/float64(l.GroupSize())
				// The checkpoint takes its share of the cores, and holds up the run if it outlasts the forward solves.
				leader = own.checkpoint*nodes/float64(threads) + max(own.checkpoint*nodes-waves/2, 0) + hops*4*8*nodes/bandwidth
				if threads == 1 {
					return job, halo, waves, leader + own.alone*nodes
				}
				return job, halo, waves, leader + own.onPod*nodes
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
