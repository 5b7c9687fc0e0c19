// Package setup checks a problem and derives what it leaves open: the PML, the bounds and the time step.
package setup

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/data/misfit"
	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Limits on size. All are checked before anything of that size is allocated.
const (
	MaxNodes        = 1e9  // with the PML's, also in the mesh for synthetic observations
	MaxAxisElements = 4096 // along one axis, with the PML's
	MaxPMLElements  = 64
	MaxReceivers    = 250_000
	MaxTraces       = 1 << 22 // over all shots
	MaxSteps        = 1_000_000
	MaxGather       = 1 << 29 // samples in all the traces of one shot
)

// Setup is a valid problem, with everything derived.
type Setup struct {
	problem.Problem
	Mesh     mesh.Mesh
	Bounds   [4]problem.Range // of the parameters that are inverted for
	Warnings []string

	scheme     wave.Scheme // without the time axis and kernels
	stableStep float64     // s: the default time step, unless a stage needs a shorter one
	traces     []problem.Trace
	inRange    map[problem.Range][]int // the shots with a trace at such offsets
}

// New checks a problem. Its errors are of type *problem.InputError.
func New(p problem.Problem) (*Setup, error) {
	s := &Setup{Problem: p, inRange: map[problem.Range][]int{}}
	for _, step := range []func() error{s.checkDomain, s.checkModels, s.checkSurvey, s.checkSchedule, s.deriveScheme, s.checkTimeAxes} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.warnOfResolution()
	return s, nil
}

func (s *Setup) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(s.Warnings, text) {
		s.Warnings = append(s.Warnings, text)
	}
}

// Observed reports whether there are observations to fit.
func (s *Setup) Observed() bool { return s.Synthetic != nil || s.Shots[0].Record != nil }

// CheckInvertible reports what an inversion needs and the problem lacks.
func (s *Setup) CheckInvertible() error {
	if !s.Observed() {
		return problem.Invalid("observations", "are needed to invert")
	}
	for k, stage := range s.Stages {
		if stage.Iterations == 0 {
			return problem.Invalid(stageField(k, "iterations"), "is needed to invert")
		}
	}
	return nil
}

// Scheme is the discrete problem of a stage, without a choice of kernels.
func (s *Setup) Scheme(stage int) wave.Scheme {
	scheme := s.scheme
	scheme.TimeStep = s.timeStep(stage)
	scheme.Steps = int(steps(s.Stages[stage].Duration, scheme.TimeStep))
	return scheme
}

// FineScheme is the discrete problem for a stage's synthetic observations, and its time steps per step of Scheme.
func (s *Setup) FineScheme(stage int) (scheme wave.Scheme, stride int) {
	scheme = s.Scheme(stage)
	scheme.Mesh = s.Mesh.Refined(s.Synthetic.Refinement)
	limit := scheme.StableStep(s.safeStiffness(s.Synthetic.Model))
	stride = max(s.Synthetic.Refinement, int(math.Ceil(min(scheme.TimeStep/limit, MaxSteps))))
	scheme.TimeStep /= float64(stride)
	scheme.Steps *= stride
	return scheme, stride
}

// Highest is where a stage's pulse's spectrum ends, in Hz.
func (s *Setup) Highest(stage int) float64 { return survey.HighestFrequency(s.Stages[stage].Pulse) }

// Resolved is the highest frequency that a stage compares, in Hz.
func (s *Setup) Resolved(stage int) float64 {
	if cut := s.Stages[stage].Comparison.Band[1]; cut > 0 {
		return min(cut, s.Highest(stage))
	}
	return s.Highest(stage)
}

// NodesPerWavelength is the sampling of the slowest shear wave in the initial model at a stage's highest frequency.
func (s *Setup) NodesPerWavelength(stage int) float64 {
	return material.Span(s.Initial, problem.Vs)[0] / s.Resolved(stage) * float64(s.Mesh.Order) / s.Mesh.ElementSize
}

// SnapshotStride is the number of time steps between the snapshots from which a stage's gradient is summed.
// The product of two fields reaches twice their highest frequency; sampling at four times leaves a margin for
// the edges of the time window. In double precision, which serves checks, every step is kept.
func (s *Setup) SnapshotStride(stage int) int {
	scheme := s.Scheme(stage)
	if s.Double {
		return 1
	}
	rate := 4 * max(s.Highest(stage), s.Stages[stage].Comparison.Band[1])
	if survey.Onset(s.Stages[stage].Pulse) > abruptOnset {
		rate *= 2
	}
	const fewestSnapshots = 16
	return max(1, min(int(1/(rate*scheme.TimeStep)), scheme.Steps/fewestSnapshots))
}

// Traces lists what a shot records.
func (s *Setup) Traces(shot int) []problem.Trace {
	if record := s.Shots[shot].Record; record != nil {
		return record.Traces
	}
	return s.traces
}

// Compared lists the traces of a shot that a stage compares.
func (s *Setup) Compared(stage, shot int) []problem.Trace {
	offsets := s.Stages[stage].Comparison.Offsets
	if offsets == (problem.Range{}) {
		return s.Traces(shot)
	}
	return slices.DeleteFunc(slices.Clone(s.Traces(shot)), func(trace problem.Trace) bool { return !s.within(offsets, shot, trace) })
}

// Comparison is a stage's comparison on its time axis.
func (s *Setup) Comparison(stage int) misfit.Config {
	scheme := s.Scheme(stage)
	c := misfit.Config{
		Comparison: s.Stages[stage].Comparison, Receivers: s.Receivers,
		TimeStep: scheme.TimeStep, Samples: scheme.Steps + 1, Highest: s.Highest(stage),
	}
	if s.Shots[0].Record != nil && c.EstimateWavelet {
		c.Trigger = survey.Trigger(s.Stages[stage].Pulse)
	}
	// Frequencies beyond the pulse's would alias in the snapshots. Records hold them, and a time derivative
	// magnifies the mesh's own ringing into them.
	if (s.Shots[0].Record != nil || s.Receivers.Quantity != problem.Displacement) && c.Band[1] == 0 {
		c.Band[1] = c.Highest
	}
	return c
}

// ShotsIn lists the shots of a stage that are withheld, or those that are not. It leaves out any with no trace to compare.
func (s *Setup) ShotsIn(stage int, withheld bool) []int {
	shots := slices.Clone(s.inRange[s.Stages[stage].Comparison.Offsets])
	return slices.DeleteFunc(shots, func(shot int) bool { return s.Shots[shot].Withheld != withheld })
}

// findShots prepares ShotsIn for a stage's offsets.
func (s *Setup) findShots(offsets problem.Range) {
	if _, known := s.inRange[offsets]; known {
		return
	}
	s.inRange[offsets] = nil
	for shot := range s.Shots {
		if offsets == (problem.Range{}) || slices.ContainsFunc(s.Traces(shot), func(trace problem.Trace) bool { return s.within(offsets, shot, trace) }) {
			s.inRange[offsets] = append(s.inRange[offsets], shot)
		}
	}
}

func (s *Setup) within(offsets problem.Range, shot int, trace problem.Trace) bool {
	offset := survey.Offset(s.Shots[shot], trace.At)
	return offset >= offsets[0]-rounding && offset <= offsets[1]+rounding
}

// LargestGather is the most traces that any shot records.
func (s *Setup) LargestGather() int {
	largest := 0
	for shot := range s.Shots {
		largest = max(largest, len(s.Traces(shot)))
	}
	return largest
}

func stageField(stage int, name string) string {
	return fmt.Sprintf("continuation[%d].%s", stage, name)
}
