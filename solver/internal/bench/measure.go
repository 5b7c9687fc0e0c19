//go:build linux && amd64

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

type bench struct {
	*runner
	figures
}

func resources(ranks, threads int) engine.Resources {
	return engine.Resources{Cores: partition.Cores{Ranks: ranks, Threads: threads}, Paths: kernel.Available(), Memory: 1 << 50}
}

func (b *bench) round() {
	paths := kernel.Available()
	flops := b.add("Machine: float32 FMA, GFLOP/s", peakFlops(paths[0])/1e9)
	bytes := b.add("Machine: triad over 64 MB, GB/s", triadBytes(paths[0])/1e9)

	b.againstRelease()
	b.againstPlan()
	two := b.simulate(lamb, threads)
	b.add(fmt.Sprintf("Forward, whole process, %s, s", paths[0]), two.seconds)
	b.add("Time per node-step with topography, relative", b.simulate(sloping, threads).seconds/sloping.nodeSteps()/(two.seconds/lamb.nodeSteps()))
	b.add("Forward in heterogeneous ground, s", b.simulate(layered, threads).seconds)

	job, err := engine.Plan(lamb.setup(), 0, engine.Simulation, 1, resources(1, threads), 0)
	must(err)
	work, sweeps := wave.SweepWork(job.Scheme, job.Layout.Decomposition, 0), engine.SweptShare(lamb.setup(), job)*job.SweepsPerShot()
	b.add("Share of the FMA limit, %", 100*work.Flops*sweeps/two.seconds/1e9/flops)
	b.add("Share of the triad limit, %", 100*float64(work.MemoryBytes)*sweeps/two.seconds/1e9/bytes)

	perNodeStep := two.seconds / lamb.nodeSteps()
	relative := func(s site, more ...string) (time float64, u usage) {
		u = b.simulate(s, threads, more...)
		return u.seconds / s.nodeSteps() / perNodeStep, u
	}
	for _, path := range paths[1:] {
		s := lamb
		if path == kernel.Go {
			s.duration = 0.02
		}
		time, _ := relative(s, "--kernels", string(path))
		b.add(fmt.Sprintf("Time per node-step of the %s kernels, relative", path), time)
	}
	time, _ := relative(order4)
	b.add("Time per node-step at order 4, relative", time)
	time, u := relative(tenTimes)
	b.add("Time per node-step at ten times the nodes, relative", time)
	b.add("Memory per node, bytes", two.bytes/lamb.nodes())
	b.add("Memory per node at ten times the nodes, bytes", u.bytes/tenTimes.nodes())

	first, later := gradientCosts(inverted.setup())
	b.add("Misfit plus gradient, in forward solves", later)
	b.add("The first of a stage, which faults its memory in", first)

	b.scaling()
}

// gradientCosts times two gradients, each against the forward solves before and after it.
func gradientCosts(s *setup.Setup) (first, later float64) {
	job, err := engine.Plan(s, 0, engine.Inversion, 1, resources(1, threads), 0)
	must(err)
	session, err := engine.Open(context.Background(), comm.Group{}, s, job, nil)
	must(err)
	defer session.Close()
	var observed [][]float64
	forward := func() {
		must(session.Simulate([]int{0}, func(_ int, traces [][]float64) error {
			observed = traces
			return nil
		}))
	}
	gradient := func() {
		_, err := session.Misfit()
		must(err)
		must(session.Gradient(make([]float64, s.Mesh.BoxNodes()), make([]float64, s.Mesh.BoxNodes())))
	}
	before := seconds(forward)
	clear(observed[0]) // so that there is a residual
	must(session.Observe([]int{0}, func(int) ([][]float64, error) { return observed, nil }))
	first, between, later, after := seconds(gradient), seconds(forward), seconds(gradient), seconds(forward)
	return 2 * first / (before + between), 2 * later / (between + after)
}

// againstPlan runs an inversion of one iteration.
func (b *bench) againstPlan() {
	pool, err := solver.Join(solver.Options{Threads: threads})
	must(err)
	defer pool.Close()
	plan, err := pool.Plan(context.Background(), inverted.setup().Problem)
	must(err)
	must(os.RemoveAll(filepath.Join(b.dir, "run"))) // or it would resume
	u := run(exec.Command(b.plain, "run", b.write(inverted), "--out", filepath.Join(b.dir, "run"), "--threads", fmt.Sprint(threads)))
	b.add("Peak memory of an inversion, MB", u.bytes/1e6)
	b.add("Its planned memory over the measured", float64(plan.LeaderMemory)/u.bytes)
	b.add("Its planned time over the measured", plan.Stages[0].Total.Seconds()/u.seconds)
}
