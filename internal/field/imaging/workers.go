package imaging

import (
	"context"
	"sync"
	"sync/atomic"
)

// workers share independent tasks. No result depends on their number.
type workers struct {
	ctx context.Context
	Pace
}

// each runs work(0) to work(count−1), in any order.
func (w workers) each(count int, work func(k int)) {
	var next atomic.Int64
	var all sync.WaitGroup
	for range min(max(w.Threads, 1), count) {
		all.Go(func() {
			for k := int(next.Add(1)) - 1; k < count; k = int(next.Add(1)) - 1 {
				work(k)
			}
		})
	}
	all.Wait()
}

// goOn is false once the work is no longer wanted.
func (w workers) goOn() bool {
	if w.Tick != nil {
		w.Tick()
	}
	return w.ctx.Err() == nil
}
