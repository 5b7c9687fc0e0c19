package solver

import (
	"context"
	"fmt"
	"time"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Plan is the size of a problem, and how it would run.
type Plan struct {
	Nodes         int // the PML's included
	StateUnknowns int // displacements, and the PML's stresses
	Parameters    int // λ and μ at every node of the domain
	Shots, Traces int // traces in the largest shot

	PMLThickness, PMLBeta float64
	Bounds                map[problem.Parameter]problem.Range // in MPa or m/s; nil without observations

	Stages []StagePlan

	// Bytes: the peak memory of the leader and of any other process, and the most that the run's folder holds.
	LeaderMemory, WorkerMemory, Disk int64

	Warnings []string
}

// StagePlan is one stage's part of a plan.
type StagePlan struct {
	TimeStep           float64
	Steps              int
	HighestFrequency   float64 // Hz
	NodesPerWavelength float64 // of the slowest shear wave in the initial model, at that frequency

	Kernels       string
	ShotsAtOnce   int
	Ranks, Blocks [2]int  // along x and y, for one shot; a block is what one thread sweeps
	Recomputed    float64 // the share of a forward solve that each adjoint solve repeats

	// The time of one forward solve of all shots, of one iteration, and of the whole stage if it takes
	// all its iterations. Only Pool.Plan sets them.
	Forward, Iteration, Total time.Duration
}

// Estimate checks that a problem can be inverted, and plans it for so many processes and threads in each,
// on processors and memory not yet known.
func Estimate(p problem.Problem, ranks, threads int) (Plan, error) {
	s, err := setup.New(p)
	if err == nil {
		err = s.CheckInvertible()
	}
	if err != nil {
		return Plan{}, err
	}
	// The widest vectors have the most padding.
	cores := partition.Cores{Ranks: max(ranks, 1), Threads: max(threads, 1)}
	plan, _, err := makePlan(s, engine.Resources{Cores: cores, Paths: []kernel.Path{kernel.AVX512}, Memory: unlimited})
	return plan, err
}

// Plan plans a problem for this pool. It times the kernels on this machine for a moment.
func (p *Pool) Plan(ctx context.Context, prob problem.Problem) (Plan, error) {
	s, err := setup.New(prob)
	if err != nil {
		return Plan{}, err
	}
	plan, jobs, err := makePlan(s, p.resources)
	if err != nil {
		return Plan{}, err
	}
	if err := p.checkMemory(plan.LeaderMemory, plan.WorkerMemory); err != nil {
		plan.Warnings = append(plan.Warnings, err.Error())
	}
	rate, err := engine.MeasureRate(ctx, jobs[0].main.Scheme, p.resources.Threads)
	for k, job := range jobs {
		plan.Stages[k].setTimes(s, job, rate)
	}
	return plan, err
}

// stageJobs is a stage's main job, and the one that makes its synthetic observations.
type stageJobs struct {
	main      engine.Job
	synthesis *engine.Job
}

func makePlan(s *setup.Setup, r engine.Resources) (Plan, []stageJobs, error) {
	plan := Plan{
		Nodes: s.Mesh.AllNodes(), StateUnknowns: s.Mesh.StateUnknowns(), Parameters: 2 * s.Mesh.BoxNodes(),
		Shots: len(s.Shots), Traces: s.LargestGather(), Warnings: s.Warnings,
		PMLThickness: float64(s.Mesh.PMLElements) * s.Mesh.ElementSize, PMLBeta: s.Stages[0].Scheme.PML.Beta,
	}
	if s.Observed() {
		plan.Bounds = map[problem.Parameter]problem.Range{}
		for p, bounds := range s.Bounds {
			if bounds != (problem.Range{}) {
				plan.Bounds[problem.Parameter(p)] = bounds
			}
		}
	}
	var all []stageJobs
	for k := range s.Stages {
		jobs, err := planStage(s, k, r)
		if err != nil {
			return Plan{}, nil, err
		}
		all = append(all, jobs)
		for _, job := range []*engine.Job{&jobs.main, jobs.synthesis} {
			if job != nil {
				plan.LeaderMemory = max(plan.LeaderMemory, job.LeaderMemory)
				plan.WorkerMemory = max(plan.WorkerMemory, job.WorkerMemory)
			}
		}
		plan.Disk = max(plan.Disk, diskSpace(s, jobs.main.Scheme.Steps+1))
		plan.Stages = append(plan.Stages, describeStage(s, jobs.main))
		if l := jobs.main.Layout; k == 0 && l.Groups*l.GroupSize() < r.Ranks {
			plan.Warnings = append(plan.Warnings, fmt.Sprintf("only %d of the %d ranks have work; more would not be faster on this mesh", l.Groups*l.GroupSize(), r.Ranks))
		}
	}
	return plan, all, nil
}

func planJob(s *setup.Setup, stage int, purpose engine.Purpose, r engine.Resources) (engine.Job, error) {
	shots := len(s.Shots)
	if purpose == engine.Inversion {
		shots = len(s.Stages[stage].Inverted)
	}
	job, err := engine.Plan(s, stage, purpose, shots, r, optimizerMemory(s, purpose))
	return job, classify(err)
}

func planStage(s *setup.Setup, stage int, r engine.Resources) (jobs stageJobs, err error) {
	if !s.Observed() {
		jobs.main, err = planJob(s, stage, engine.Simulation, r)
		return jobs, err
	}
	if jobs.main, err = planJob(s, stage, engine.Inversion, r); err != nil || s.Synthetic == nil {
		return jobs, err
	}
	synthesis, err := planJob(s, stage, engine.Synthesis, r)
	jobs.synthesis = &synthesis
	return jobs, err
}

func describeStage(s *setup.Setup, job engine.Job) StagePlan {
	d := job.Layout.Decomposition
	plan := StagePlan{
		TimeStep: job.Scheme.TimeStep, Steps: job.Scheme.Steps,
		HighestFrequency: s.Stages[job.Stage].Resolved, NodesPerWavelength: s.Stages[job.Stage].NodesPerWavelength,
		Kernels: string(job.Scheme.Path), ShotsAtOnce: job.Layout.ShotsAtOnce(),
		Ranks: d.Ranks, Blocks: [2]int{d.Ranks[0] * d.Threads[0], d.Ranks[1] * d.Threads[1]},
	}
	if job.Tape.Replay {
		plan.Recomputed = float64(job.Tape.ReplayedSteps(job.Scheme.Steps)) / float64(job.Scheme.Steps)
	}
	return plan
}

// Check validates a problem without planning it, and returns its warnings.
func Check(p problem.Problem) (warnings []string, err error) {
	s, err := setup.New(p)
	if err != nil {
		return nil, err
	}
	return s.Warnings, nil
}
