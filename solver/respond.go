package solver

import (
	"context"

	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

// Solves serves package site, whose fit of a volume needs many independent solves. Tick, if set, is called often and from any goroutine.
func (p *Pool) Solves(tick func()) solves.Solver {
	return func(ctx context.Context, b *solves.Batch, loads []solves.Load, use func(int, solves.Response) error) error {
		job := engine.PlanBatch(b, loads, p.resources)
		if err := p.checkMemory(job.Memory, job.Memory); err != nil {
			return err
		}
		return job.Respond(ctx, p.world, tick, use)
	}
}

// SizeOfSolve gives the nodes, the time steps and the bytes of each solve in a batch. It too serves package site.
func SizeOfSolve(b *solves.Batch) (nodes, steps int, memory int64) {
	widest := []kernel.Path{kernel.AVX512} // which has the most padding
	job := engine.PlanBatch(b, b.Sensors[:1], engine.Resources{Cores: partition.Cores{Ranks: 1, Threads: 1}, Paths: widest, Memory: unlimited})
	return job.Scheme.Mesh.AllNodes(), job.Scheme.Steps, job.Memory
}
