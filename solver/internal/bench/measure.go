//go:build linux && amd64

package main

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/terrafwi/terrafwi/internal/mpitest"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/internal/comm"
	"github.com/terrafwi/terrafwi/solver/internal/engine"
	"github.com/terrafwi/terrafwi/solver/internal/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
)

type bench struct {
	*runner
	figures
}

const (
	oneThread = "Forward on one thread, s"
	firstRow  = "      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}\n"
	ground    = firstRow + `      - {top: 12, lambdaMPa: 101.25, muMPa: 101.25, density: 2100}
    inclusions: [{center: [7.5, 0, 12], radii: [7.5, 5, 5.5], lambdaMPa: 156.8, muMPa: 156.8, density: 2200}]
`
)

// The edits that make the variants of Lamb's problem.
var (
	tenTimes   = []string{"[-20, 20]", "[-55, 55]", "depth: 45", "depth: 78.75", "duration: 0.45", "duration: 0.1"}
	order4     = []string{"elementSize: 1.25", "elementSize: 2.5", "order: 2", "order: 4", "thickness: 6.25", "thickness: 7.5", "timeStep: 0.001", "timeStep: 0.0009", "duration: 0.45", "duration: 0.135"}
	invertible = []string{"duration: 0.45}", "duration: 0.45, iterations: 1}\n  optimizer: {bounds: {lambdaMPa: [40, 170], muMPa: [40, 170]}}", "  continuation:",
		"  observations:\n   synthetic:\n    refinement: 1\n    model: {layers: [{top: 0, lambdaMPa: 90, muMPa: 90, density: 2000}]}\n  continuation:"}
	manyShots = []string{"[-20, 20]", "[-10, 10]", "depth: 45", "depth: 25", "elementSize: 1.25", "elementSize: 2.5", "thickness: 6.25", "thickness: 7.5",
		"[[5, 0], [10, 0], [15, 0], [10, 10], [-17.5, 7.5]]", "[[5, 0]]", "  receivers:", shots(15) + "  receivers:", "timeStep: 0.001", "timeStep: 0.002"}
)

func shots(count int) string {
	var text strings.Builder
	for k := range count {
		fmt.Fprintf(&text, "    - {name: s%d, point: {at: [%d, 1], force: 1000}}\n", k, k-count/2)
	}
	return text.String()
}

func nodeSteps(path string) float64 {
	s := load(path)
	return float64(s.Mesh.AllNodes() * s.Scheme(0).Steps)
}

func resources(ranks, threads int) engine.Resources {
	return engine.Resources{Ranks: ranks, Threads: threads, Paths: kernel.Available(), Memory: 1 << 50}
}

func (b *bench) round() {
	paths, lamb := kernel.Available(), b.variant()
	flops := b.add("Machine: float32 FMA, GFLOP/s", peakFlops(paths[0])/1e9)
	bytes := b.add("Machine: triad over 64 MB, GB/s", triadBytes(paths[0])/1e9)

	one, two := b.simulate(lamb, 1), b.simulate(lamb, threads)
	ranks := run(mpitest.Command(context.Background(), threads, b.withMPI, "simulate", lamb, "--out", b.dir, "--threads", "1"))
	b.add(fmt.Sprintf("Forward, whole process, %s, s", paths[0]), two.seconds)
	b.add("The same in heterogeneous ground, s", b.simulate(b.variant(firstRow, ground), threads).seconds)
	b.add(oneThread, one.seconds)
	b.add("Speed-up of two threads", one.seconds/two.seconds)
	b.add("Speed-up of two MPI ranks", one.seconds/ranks.seconds)

	job, err := engine.Plan(load(lamb), 0, engine.Simulation, 1, resources(1, threads), 0)
	must(err)
	work, sweeps := wave.SweepWork(job.Scheme, job.Layout.Grid, 0), job.SweepsPerShot()
	b.add("Share of the FMA limit, %", 100*work.Flops*sweeps/two.seconds/1e9/flops)
	b.add("Share of the triad limit, %", 100*float64(work.MemoryBytes)*sweeps/two.seconds/1e9/bytes)

	perNodeStep := two.seconds / nodeSteps(lamb)
	relative := func(path string, more ...string) (time float64, u usage) {
		u = b.simulate(path, threads, more...)
		return u.seconds / nodeSteps(path) / perNodeStep, u
	}
	for _, path := range paths[1:] {
		spec := lamb
		if path == kernel.Go {
			spec = b.variant("duration: 0.45", "duration: 0.02")
		}
		time, _ := relative(spec, "--kernels", string(path))
		b.add(fmt.Sprintf("Time per node-step of the %s kernels, relative", path), time)
	}
	time, _ := relative(b.variant(order4...))
	b.add("Time per node-step at order 4, relative", time)
	large := b.variant(tenTimes...)
	time, u := relative(large)
	b.add("Time per node-step at ten times the nodes, relative", time)
	b.add("Memory per node, bytes", two.bytes/float64(load(lamb).Mesh.AllNodes()))
	b.add("Memory per node at ten times the nodes, bytes", u.bytes/float64(load(large).Mesh.AllNodes()))

	small := b.variant(manyShots...)
	b.add("Speed-up of two threads on 16 small shots", b.simulate(small, 1).seconds/b.simulate(small, threads).seconds)
	b.add("Misfit plus gradient, in forward solves", gradientCost(load(b.variant(invertible...))))
}

// gradientCost times a forward solve both before and after. The gradient's time includes first touching its memory.
func gradientCost(s *setup.Setup) float64 {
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
	before := seconds(forward)
	clear(observed[0]) // so that there is a residual
	must(session.Observe([]int{0}, func(int) ([][]float64, error) { return observed, nil }))
	gradient := seconds(func() {
		_, err := session.Misfit()
		must(err)
		must(session.Gradient(make([]float64, s.Mesh.BoxNodes()), make([]float64, s.Mesh.BoxNodes())))
	})
	return 2 * gradient / (before + seconds(forward))
}

// againstPlan runs an inversion of one iteration.
func (b *bench) againstPlan() {
	path := b.variant(invertible...)
	pool, err := solver.Join(solver.Options{Threads: threads})
	must(err)
	defer pool.Close()
	plan, err := pool.Plan(context.Background(), load(path).Problem)
	must(err)
	u := run(exec.Command(b.plain, "run", path, "--out", filepath.Join(b.dir, "run"), "--threads", fmt.Sprint(threads)))
	b.add("Peak memory of an inversion, MB", u.bytes/1e6)
	b.add("Its planned memory over the measured", float64(plan.LeaderMemory)/u.bytes)
	b.add("Its planned time over the measured", plan.Stages[0].Total.Seconds()/u.seconds)
}
