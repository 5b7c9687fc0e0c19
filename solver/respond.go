package solver

import (
	"context"

	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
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
