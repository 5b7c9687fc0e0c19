// Package setup checks a problem and derives what it leaves open: the PML, the bounds and the time step.
package setup

import (
	"fmt"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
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
	MaxGaugeCorners = 64
	MaxExtraTaps    = 1 << 24
	MaxSteps        = 1_000_000
	MaxGather       = 1 << 29 // samples in all the traces of one shot
)

// Setup is a valid problem, with everything derived.
type Setup struct {
	problem.Problem
	Mesh     mesh.Mesh
	Bounds   [4]problem.Range // of the parameters that are inverted for, and those given for Vp
	Stages   []Stage          // in place of the problem's
	Warnings []string

	// What buried receivers and fibres add to a shot, at most: weights on nodes, and parts of traces.
	ExtraTaps, ExtraChannels int

	scheme     wave.Scheme // without the time axis and kernels
	stableStep float64     // s: the default time step, unless a stage needs a shorter one
	slowest    float64     // m/s: the least Vs in the initial model
	traces     []problem.Trace
	inRange    map[problem.Range]Shots // by offsets, since many stages may share them
}

// New checks a problem. Its errors are of type *problem.InputError.
func New(p problem.Problem) (*Setup, error) {
	s := &Setup{Problem: p, inRange: map[problem.Range]Shots{}}
	for _, step := range []func() error{s.checkDomain, s.checkSurface, s.checkModels, s.checkSurvey, s.checkSchedule, s.deriveScheme, s.deriveStep, s.deriveTimeAxes} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.warnOfResolution()
	s.warnOfNearReceivers()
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
	if len(s.Initial.Voids) > 0 {
		return problem.Invalid("initialModel.voids", "cannot be inverted from; leave them out, and let initialModel.fromRecords find them")
	}
	for k, stage := range s.Stages {
		if stage.Iterations == 0 {
			return problem.Invalid(stageField(k, "iterations"), "is needed to invert")
		}
	}
	return nil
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

func (s *Setup) within(offsets problem.Range, shot int, trace problem.Trace) bool {
	offset := survey.Offset(s.Shots[shot], trace)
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
