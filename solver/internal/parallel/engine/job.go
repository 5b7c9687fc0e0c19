package engine

import (
	"errors"
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Purpose is what a job's wave solves are for.
type Purpose int

// The purposes.
const (
	Simulation Purpose = iota // forward solves alone
	Synthesis                 // forward solves through the true model, on the finer mesh
	Inversion                 // misfits and gradients
)

// Resources are what every rank has.
type Resources struct {
	partition.Cores
	Paths      []kernel.Path // the kernels allowed, fastest first
	Memory     int64         // bytes on a host
	Neighbours int           // other ranks that share the host
}

// Job is one stage's wave solves, laid out on the resources.
type Job struct {
	Stage   int
	Purpose Purpose
	Scheme  wave.Scheme
	Slack   int // the elements along x by which the box is longer than the scheme's mesh, which is then a shot's section
	Stride  int // time steps per recorded sample
	Layout  partition.Layout
	Tape    tape.Tape

	// The peak memory, in bytes, of the leader and of the largest other rank.
	LeaderMemory, WorkerMemory int64

	reserved int64 // of the leader's, by the caller
}

// box is the mesh of the whole model.
func (j Job) box() mesh.Mesh {
	m := j.Scheme.Mesh
	m.Elements[0] += j.Slack
	return m
}

// window is the nodes of the box that a rank of a group needs, for any shot.
func (j Job) window(rank int) mesh.Window {
	w := j.Layout.Decomposition.Window(j.Scheme.Mesh, rank)
	w.Hi[0] += j.Slack * j.Scheme.Mesh.Order
	return w
}

// sample keeps the walls of voids stable. That needs the elements around each node, so all ranks find the same values.
func (j Job) sample(ground problem.Model, w mesh.Window) material.Nodal {
	m := j.box()
	if len(ground.Voids) == 0 {
		return material.Sample(ground, m, w)
	}
	wide := w
	for axis := range wide.Lo {
		wide.Lo[axis], wide.Hi[axis] = max(w.Lo[axis]-1, 0)/m.Order*m.Order, min((w.Hi[axis]-1)/m.Order*m.Order+m.Order+1, m.Nodes(axis))
	}
	around, own := material.Sample(ground, m, wide), material.Sample(ground, m, w)
	j.Scheme.KeepStable(wide, around.Lambda, around.Mu, around.Density)
	wide.Extract(w, own.Density, around.Density)
	return own
}

// section is the mesh on which a shot is solved.
func (j Job) section(s *setup.Setup, shot int) mesh.Mesh {
	m := j.Scheme.Mesh
	if j.Slack > 0 {
		m.Origin[0] += float64(s.Stages[j.Stage].Sections.First[shot]) * m.ElementSize
	}
	return m
}

func (j Job) traces(s *setup.Setup, shot int) []problem.Trace {
	if j.Purpose == Simulation {
		return s.Traces(shot)
	}
	return s.Compared(j.Stage, shot)
}

// HostMemory is the peak memory of the leader and the ranks beside it.
func (j Job) HostMemory(r Resources) int64 {
	return j.LeaderMemory + int64(r.Neighbours)*j.WorkerMemory
}

// ErrTooManyRanks means that the mesh cannot be cut among the ranks asked for.
var ErrTooManyRanks = errors.New("the mesh is too small to divide among so many ranks")

// Plan lays out the solves for so many shots. The leader's caller holds reserved bytes of its memory.
// If the job fits in memory in no layout, Plan returns one in which it does not.
func Plan(s *setup.Setup, stage int, purpose Purpose, shots int, r Resources, reserved int64) (Job, error) {
	job := Job{Stage: stage, Purpose: purpose, Scheme: s.Stages[stage].Scheme, Stride: 1, reserved: reserved}
	if purpose == Synthesis {
		job.Scheme, job.Stride = s.Stages[stage].Synthesis, s.Stages[stage].SynthesisStride
	}
	if purpose == Inversion {
		job.Scheme.Mesh.Elements[0] = s.Stages[stage].Sections.Elements
		job.Slack = s.Mesh.Elements[0] - job.Scheme.Mesh.Elements[0]
	}
	job.Scheme.Path = r.Paths[0]
	if job.Scheme.Double {
		job.Scheme.Path = kernel.InDouble(r.Paths)
	}

	layout, found := partition.Choose(job.Scheme.Mesh, shots, r.Cores, func(l partition.Layout) float64 {
		job := job.on(l, s, shots, r)
		if job.HostMemory(r) > r.Memory {
			return math.Inf(1)
		}
		return job.SweepsPerShot() / (job.SweepsPerShot() - float64(2*job.replayedSteps()))
	})
	if !found {
		return Job{}, fmt.Errorf("%w: %d for each shot, of %d", ErrTooManyRanks, r.GroupSize, r.Ranks)
	}
	return job.on(layout, s, shots, r), nil
}

// SweepsPerShot is the work of one shot: a forward solve and, for an inversion, its adjoint.
func (j Job) SweepsPerShot() float64 {
	sweeps := float64(2 * j.Scheme.Steps)
	if j.Purpose != Inversion {
		return sweeps
	}
	const sweepsPerSnapshot = 3 // to take it and to correlate it
	return 2*sweeps + float64(2*j.replayedSteps()+sweepsPerSnapshot*j.Scheme.Steps/j.Tape.Stride)
}

func (j Job) replayedSteps() int {
	if !j.Tape.Replay {
		return 0
	}
	return j.Tape.ReplayedSteps(j.Scheme.Steps)
}

// on completes the job for a layout, with the longest tape that the spec and the memory allow.
func (j Job) on(l partition.Layout, s *setup.Setup, shots int, r Resources) Job {
	j.Layout = l
	if j.Purpose == Inversion {
		stride, teams := s.Stages[j.Stage].SnapshotStride, int64(l.Teams)
		j.Tape = tape.Tape{Stride: stride}
		j.estimateMemory(s, shots)
		budget := (r.Memory - j.HostMemory(r)) / int64(r.Neighbours+1)
		budget -= budget / 8 // headroom, since the rest is an estimate
		if s.WavefieldMemory > 0 {
			budget = min(budget, s.WavefieldMemory)
		}
		j.Tape = wave.PlanTape(j.Scheme, l.Decomposition, stride, budget/teams)
	}
	j.estimateMemory(s, shots)
	return j
}

func (j *Job) estimateMemory(s *setup.Setup, shots int) {
	const (
		value       = 8        // bytes in a float64
		runtime     = 24 << 20 // the program, the Go runtime and the spec
		mpiRuntime  = 16 << 20
		perChannel  = 400 // the taps of a trace on the surface, in all their forms
		perTap      = 110
		uncollected = 1.1 // the garbage collector's slack
	)
	l, teams := j.Layout, int64(j.Layout.Teams)
	var solver, window int64
	for _, rank := range l.Decomposition.TypicalRanks(j.Scheme.Mesh) {
		section := int64(min(j.Slack, 1) * l.Decomposition.Window(j.Scheme.Mesh, rank).Len()) // its material and gradient
		solver = max(solver, wave.Footprint(j.Scheme, l.Decomposition, rank, j.Tape)+5*section*value)
		window = max(window, int64(j.window(rank).Len()))
	}
	arrays, gathers := int64(3), 2*teams // the material; each team's traces, and the last ones until they are collected
	if j.Purpose == Inversion {
		arrays += 2 * teams
		gathers += int64((shots + l.Groups - 1) / l.Groups) // the observations
		if s.Stages[j.Stage].Comparison.EstimateWavelet {
			gathers += 9 * teams // three spectra, padded to two to four times the length
		}
	}
	traces := int64(s.LargestGather())
	gather := (traces + int64(s.ExtraChannels)) * int64(j.Scheme.Steps/j.Stride+1) * value
	perRank := runtime + teams*(solver+traces*perChannel+int64(s.ExtraTaps)*perTap) + arrays*window*value
	if l.GroupSize()*l.Groups > 1 {
		perRank += mpiRuntime
	}
	j.WorkerMemory = perRank + int64(uncollected*float64(gathers*gather))
	j.LeaderMemory = j.WorkerMemory + j.reserved
	if l.Groups == 1 {
		j.WorkerMemory = perRank + 2*gather
	}
}
