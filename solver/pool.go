// Package solver runs 3D elastic full-waveform inversions, on one machine or under MPI.
//
// Every process calls Join. The leader then calls the Pool's other methods, while the others call Follow.
// Faults in a problem are reported as *problem.InputError.
package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/terrafwi/terrafwi/solver/internal/checkpoint"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/machine"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

// Kinds of failure, for errors.Is.
var (
	ErrUnstable          = engine.ErrUnstable
	ErrOutOfMemory       = errors.New("not enough memory")
	ErrOptions           = errors.New("bad option")
	ErrForeignCheckpoint = errors.New("the checkpoint cannot be resumed")
)

// Options tune how a pool works. Results depend on them only through rounding.
type Options struct {
	Threads      int    // per process; 0 shares the CPUs that may be used among the host's processes
	Kernels      string // avx512, avx2, neon or go; empty for the fastest. In double precision, avx512 means avx2.
	RanksPerShot int    // 0 chooses the fastest split between shots and subdomains
}

// Pool is the processes that work on a problem: this one alone, or all that mpirun started.
type Pool struct {
	world     comm.Group
	leave     func()
	resources engine.Resources
}

// Join connects the processes. It and Close must be called on one locked OS thread.
func Join(options Options) (*Pool, error) {
	if options.Threads < 0 || options.Threads > maxThreads || options.RanksPerShot < 0 {
		return nil, fmt.Errorf("%w: threads must be from 0 to %d, and ranks per shot 0 or more", ErrOptions, maxThreads)
	}
	paths, err := kernel.StartingAt(kernel.Available(), kernel.Path(options.Kernels))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrOptions, err)
	}
	world, leave, err := comm.Join()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrOptions, err)
	}

	// Ranks exchange whole vectors and cut the mesh alike, so they all make do with the least that any has.
	limits, sharing := machine.Detect(), comm.RanksOnHost()
	r := engine.Resources{Cores: partition.Cores{Ranks: world.Size(), GroupSize: options.RanksPerShot, Sharers: world.Sharers()}}
	r.Threads = int(world.Least(float64(cmp.Or(options.Threads, max(limits.CPUs/sharing, 1)))))
	r.Memory, r.Neighbours = int64(world.Least(float64(min(limits.Memory, unlimited)))), int(-world.Least(float64(1-sharing)))
	r.Paths = paths[len(paths)-int(world.Least(float64(len(paths)))):]
	return &Pool{world, leave, r}, nil
}

const (
	maxThreads = 1024
	unlimited  = 1 << 52 // bytes
)

// Leads reports whether this process is the one that gives the orders.
func (p *Pool) Leads() bool { return p.world.Rank() == 0 }

// Size is the number of processes.
func (p *Pool) Size() int { return p.world.Size() }

// Follow works for the leader until that calls Close.
func (p *Pool) Follow(ctx context.Context) error { return engine.Follow(ctx, p.world) }

// Close parts the processes. If a context has ended in the middle of their work, they are out of step:
// do not call it then, but exit with a code other than zero, which makes mpirun end the rest.
func (p *Pool) Close() {
	if p.Leads() {
		engine.Dismiss(p.world)
	}
	p.leave()
}

// classify gives errors from the internal packages their exported kinds.
func classify(err error) error {
	switch {
	case errors.Is(err, checkpoint.ErrForeign), errors.Is(err, checkpoint.ErrNewer):
		return fmt.Errorf("%w: %w", ErrForeignCheckpoint, err)
	case errors.Is(err, engine.ErrTooManyRanks):
		return fmt.Errorf("%w: %w", ErrOptions, err)
	}
	return err
}
