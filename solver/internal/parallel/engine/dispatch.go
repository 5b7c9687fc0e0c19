package engine

import (
	"cmp"
	"context"
	"encoding/binary"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
)

// Each team of every rank takes the next load when it is free, so a slow one delays only its own.
// A follower's team posts its last load with the response. The leader answers with the next load, or with noLoad.
const noLoad = -1

// Respond solves on all ranks. The first error from use stops the handing out of loads.
// When the context ends, the other ranks are left waiting.
func (j *BatchJob) Respond(ctx context.Context, world comm.Group, tick func(), use func(load int, r solves.Response) error) error {
	announce(world, command{Operation: opRespond, Batch: j})
	q := &queue{loads: len(j.Loads), use: use}
	var teams errgroup.Group
	teams.Go(func() error { return j.work(ctx, tick, q.exchange) })
	for left := (world.Size() - 1) * j.Teams; left > 0 && ctx.Err() == nil; {
		from := world.Sender()
		if from < 0 {
			time.Sleep(time.Millisecond)
			continue
		}
		next := q.exchange(j.decode(world.Collect(from)))
		if world.Send(from, []float64{float64(next)}); next == noLoad {
			left--
		}
		if tick != nil {
			tick()
		}
	}
	if err := teams.Wait(); err != nil || ctx.Err() != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return q.failure
}

// serve is a follower's part in Respond.
func (j *BatchJob) serve(ctx context.Context, world comm.Group) error {
	var talking sync.Mutex
	return j.work(ctx, nil, func(load int, r solves.Response) int {
		message := encode(load, r)
		talking.Lock()
		defer talking.Unlock()
		next := []float64{0}
		world.Post(0, message)
		world.Receive(0, next)
		return int(next[0])
	})
}

// work runs this rank's teams. Exchange takes a response, or none at first, and gives the next load.
func (j *BatchJob) work(ctx context.Context, tick func(), exchange func(load int, r solves.Response) int) error {
	var teams errgroup.Group
	for range j.Teams {
		teams.Go(func() error {
			load := exchange(noLoad, nil)
			if load == noLoad {
				return nil
			}
			team, err := j.newResponder(tick)
			if err != nil {
				return err
			}
			defer team.solver.Close()
			for load != noLoad {
				response, err := team.respond(ctx, load)
				if err != nil {
					return err
				}
				load = exchange(load, response)
			}
			return nil
		})
	}
	return teams.Wait()
}

// queue is the leader's record of a batch.
type queue struct {
	sync.Mutex
	next, loads int
	use         func(load int, r solves.Response) error
	failure     error
}

func (q *queue) exchange(load int, r solves.Response) int {
	q.Lock()
	defer q.Unlock()
	if load != noLoad && q.failure == nil {
		if q.failure = checkStable(r); q.failure == nil {
			q.failure = q.use(load, r)
		}
	}
	if q.failure != nil || q.next == q.loads {
		return noLoad
	}
	q.next++
	return q.next - 1
}

func encode(load int, r solves.Response) []byte {
	message, _ := binary.Append(binary.LittleEndian.AppendUint64(nil, uint64(load)), binary.LittleEndian, []float32(r)) // the type has a fixed size
	return message
}

func (j *BatchJob) decode(message []byte) (load int, r solves.Response) {
	if load = int(binary.LittleEndian.Uint64(message)); load != noLoad {
		r = make(solves.Response, j.ResponseLen())
		_, _ = binary.Decode(message[8:], binary.LittleEndian, []float32(r)) // encode made it that long
	}
	return load, r
}
