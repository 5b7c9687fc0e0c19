package solver

import (
	"fmt"
	"math"
	"time"

	"github.com/terrafwi/terrafwi/solver/internal/checkpoint"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// setTimes predicts how long a stage takes.
func (p *StagePlan) setTimes(s *setup.Setup, jobs stageJobs, rate engine.Rate) {
	const (
		trialsPerIteration = 1.15 // most line searches accept their first trial
		startIterations    = 2.5  // a stage's first gradient, its sensitivity and its final fit
	)
	shots := len(s.Stages[jobs.main.Stage].Inverted)
	if !s.Observed() {
		shots = len(s.Shots)
	}
	swept := engine.SweptShare(s, jobs.main)
	p.Forward = rate.Time(jobs.main, shots, swept*float64(2*jobs.main.Scheme.Steps))
	p.Total = p.Forward
	if s.Observed() {
		p.Iteration = rate.Time(jobs.main, shots, swept*jobs.main.SweepsPerShot()) + time.Duration((trialsPerIteration-1)*float64(p.Forward)) + optimizerTime(s)
		p.Total = time.Duration(min((float64(s.Stages[jobs.main.Stage].Iterations)+startIterations)*float64(p.Iteration), math.MaxInt64/64))
	}
	if jobs.synthesis != nil {
		p.Total += rate.Time(*jobs.synthesis, len(s.Shots), engine.SweptShare(s, *jobs.synthesis)*jobs.synthesis.SweepsPerShot())
	}
}

// vectorLength is the number of values that are inverted for.
func vectorLength(s *setup.Setup) int64 {
	return int64(len(s.Optimizer.Parameters) * s.Mesh.BoxNodes())
}

// pairsSize is the bytes in the L-BFGS history at its longest.
func pairsSize(s *setup.Setup) int64 {
	pairs, arrays := 0, int64(3)
	for _, stage := range s.Stages {
		pairs = max(pairs, min(stage.Iterations, s.Optimizer.HistorySize))
	}
	if s.Regularization.Penalty == problem.NoPenalty {
		arrays = 2
	}
	return int64(pairs) * arrays * 4 * vectorLength(s)
}

// optimizerMemory is the bytes that the leader holds besides a job.
func optimizerMemory(s *setup.Setup, purpose engine.Purpose) int64 {
	if purpose == engine.Simulation {
		return 0
	}
	const nodalArrays, vectors = 18, 12 // the models, their copies and the smoother; the points, gradients and directions
	memory := 8 * (nodalArrays*int64(s.Mesh.BoxNodes()) + vectors*vectorLength(s))
	if purpose == engine.Inversion {
		memory += pairsSize(s)
	}
	return memory
}

// optimizerTime is the leader's own work in an iteration: the recursion, the penalty and the checkpoint.
func optimizerTime(s *setup.Setup) time.Duration {
	const perValue, perHistoryByte = 200 * time.Nanosecond, 2 * time.Nanosecond
	return time.Duration(vectorLength(s))*perValue + time.Duration(pairsSize(s))*perHistoryByte
}

func diskSpace(s *setup.Setup, samples int) int64 {
	const reports, resultArrays = 32 << 20, 28 // the model, the target and the VTK file, which is there twice while it is replaced
	gathers := 8 * int64(len(s.Shots)) * int64(s.LargestGather()) * int64(samples)
	const perValue = 20 + 12 // in a checkpoint, and in the pair that comes with it
	checkpoints := int64(len(s.Stages))*pairsSize(s) + int64(checkpoint.Kept+len(s.Stages))*perValue*vectorLength(s)
	return reports + 8*resultArrays*int64(s.Mesh.BoxNodes()) + gathers + checkpoints
}

// checkMemory fails if the leader and the processes beside it need more than they may use.
func (p *Pool) checkMemory(leader, worker int64) error {
	needed := leader + int64(p.resources.Neighbours)*worker
	if needed <= p.resources.Memory {
		return nil
	}
	return fmt.Errorf("%w: this needs %d MiB in one place, and %d MiB is allowed; raise the memory limit, use more pods, or raise spec.domain.elementSize",
		ErrOutOfMemory, needed>>20, p.resources.Memory>>20)
}
