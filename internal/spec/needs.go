package spec

import (
	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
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
	return v1alpha1.Needs{LeaderMemoryBytes: plan.LeaderMemory + others, WorkerMemoryBytes: plan.WorkerMemory + others, DiskBytes: plan.Disk}, nil
}

// NeedsOfLayers sizes the pods and the volume for a run that ends with its layers or its section.
func (s *Site) NeedsOfLayers(execution *v1alpha1.Execution) v1alpha1.Needs {
	const idleRank, work, results = 32 << 20, 512 << 20, 512 << 20 // bytes, at the limits on the traces and the image
	records, traces := int64(0), 0
	for _, shot := range s.read.Shots {
		traces += len(shot.Traces)
		records += int64(8 * len(shot.Traces) * (len(shot.Traces[0].Samples) + len(shot.Traces[0].Noise)))
	}
	ranks := idleRank * max(int64(execution.RanksPerPod), 1)
	return v1alpha1.Needs{LeaderMemoryBytes: ranks + work + waveform.SectionMemory(traces) + 3*records, WorkerMemoryBytes: ranks, DiskBytes: results}
}
