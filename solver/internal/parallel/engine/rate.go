package engine

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Rate is the seconds that one thread takes to sweep one vector of elements in the box, with the other threads busy too.
type Rate float64

// Time is how long a job takes for so many sweeps of each of so many shots.
func (r Rate) Time(job Job, shots int, sweeps float64) time.Duration {
	seconds := float64(r) * job.Layout.Cost(shots) * float64(job.Scheme.Chunks()) * sweeps
	return time.Duration(min(seconds*float64(time.Second), math.MaxInt64/1024))
}

// MeasureRate times a scheme for a moment, on a mesh cut down to a size that is quick to set up.
func MeasureRate(ctx context.Context, s wave.Scheme, threads int) (Rate, error) {
	side := int(math.Sqrt(float64(threads))*48) / s.Mesh.Order
	s.Mesh.PMLElements = min(s.Mesh.PMLElements, 5)
	for axis, most := range [3]int{side, side, 80 / s.Mesh.Order} {
		s.Mesh.Elements[axis] = min(s.Mesh.Elements[axis], most)
	}
	const long = 500 * time.Millisecond // a shared core's speed swings within less
	s.Steps = 2000

	decomposition, _ := partition.Best(s.Mesh, 1, threads) // one block always fits
	var ticks []time.Time
	timing, stop := context.WithCancel(ctx)
	defer stop()
	solver, err := wave.New(wave.Config{Scheme: s, Decomposition: decomposition, Tick: func() {
		if timing.Err() != nil {
			return
		}
		if ticks = append(ticks, time.Now()); len(ticks) >= wave.MinSteps && len(ticks)%2 == 0 && time.Since(ticks[1]) > long { // steps may end two at a time
			stop()
		}
	}})
	if err != nil {
		return 0, err
	}
	defer solver.Close()
	uniform := slices.Repeat([]float64{1}, s.Mesh.BoxNodes())
	solver.SetMaterial(uniform, uniform, uniform)
	if _, err := solver.Forward(timing, wave.Shot{Pulse: make([]float64, 2*s.Steps+1), Stride: 1}, false); err != nil && ctx.Err() != nil {
		return 0, err
	}
	// The first two steps fill the pipeline and the caches.
	perStep := ticks[len(ticks)-1].Sub(ticks[1]).Seconds() / float64(len(ticks)-2)
	return Rate(perStep / (2 * decomposition.Cost * float64(s.Chunks()))), nil
}

// SweptShare is the share of a job's sweeps that is left within its shots' cones, in the initial model. It looks at a few shots.
func SweptShare(s *setup.Setup, job Job) (share float64) {
	if job.Scheme.Double {
		return 1
	}
	ground, count := s.Initial, min(len(s.Shots), 4)
	if job.Purpose == Synthesis {
		ground = s.Synthetic.Model
	}
	fastest := material.Span(ground, problem.Vp)[1]
	for k := range count {
		shot, scheme := k*len(s.Shots)/count, job.Scheme
		scheme.Mesh = job.section(s, shot)
		channels, _ := survey.Channels(scheme.Mesh, job.traces(s, shot))
		share += wave.SweptShare(scheme, job.Layout.Decomposition, wave.Shot{Load: survey.Load(scheme.Mesh, s.Shots[shot]), Receivers: channels, Fastest: fastest})
	}
	return share / float64(count)
}
