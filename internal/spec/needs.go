package spec

import (
	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Needs checks that a problem can be inverted, and sizes the pods and the volume for it.
func Needs(p problem.Problem, execution *v1alpha1.Execution, threadsPerRank int) (v1alpha1.Needs, error) {
	pods, ranksPerPod := max(int(execution.Pods), 1), max(int(execution.RanksPerPod), 1)
	plan, err := solver.Estimate(p, pods*ranksPerPod, threadsPerRank)
	if err != nil {
		return v1alpha1.Needs{}, err
	}
	others := int64(ranksPerPod-1) * plan.WorkerMemory
	return v1alpha1.Needs{
		LeaderMemoryBytes: plan.LeaderMemory + others, WorkerMemoryBytes: plan.WorkerMemory + others, DiskBytes: plan.Disk,
		UsefulPods: usefulPods(plan.Shots, execution, threadsPerRank),
	}, nil
}

func coresPerPod(execution *v1alpha1.Execution, threadsPerRank int) int {
	return max(int(execution.RanksPerPod), 1) * max(threadsPerRank, 1)
}

// usefulPods is for so many independent solves.
func usefulPods(solves int, execution *v1alpha1.Execution, threadsPerRank int) int32 {
	cores := coresPerPod(execution, threadsPerRank)
	return int32((solves + cores - 1) / cores)
}

// NeedsOfVolume sizes the pods and the claim for a run whose layers are found.
func (s *Site) NeedsOfVolume(v site.VolumePlan, execution *v1alpha1.Execution, threadsPerRank int) v1alpha1.Needs {
	needs, solving := s.NeedsOfLayers(execution), int64(min(coresPerPod(execution, threadsPerRank), v.AtOnce))*v.MemoryPerSolve
	needs.LeaderMemoryBytes += solving + max(v.Memory-s.sectionMemory(), 0)
	needs.WorkerMemoryBytes += solving
	needs.DiskBytes += v.Disk
	needs.UsefulPods = usefulPods(v.AtOnce, execution, threadsPerRank)
	return needs
}

func (s *Site) sectionMemory() int64 {
	traces := 0
	for _, shot := range s.read.Shots {
		traces += len(shot.Traces)
	}
	return waveform.SectionMemory(traces)
}

// NeedsOfLayers sizes the pods and the volume for a run that ends with its layers or its section.
func (s *Site) NeedsOfLayers(execution *v1alpha1.Execution) v1alpha1.Needs {
	const idleRank, work, results = 32 << 20, 512 << 20, 512 << 20 // bytes, at the limits on the traces and the image
	var records int64
	if s.read.Noise != nil {
		records = 64 << 20 // its sums for each pair of stations, at their limit
	}
	for _, shot := range s.read.Shots {
		records += int64(8 * len(shot.Traces) * (len(shot.Traces[0].Samples) + len(shot.Traces[0].Noise)))
	}
	ranks := idleRank * max(int64(execution.RanksPerPod), 1)
	return v1alpha1.Needs{LeaderMemoryBytes: ranks + work + s.sectionMemory() + 3*records, WorkerMemoryBytes: ranks, DiskBytes: results}
}
