package optimize

import (
	"slices"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// State is all that an inversion needs to go on. Its JSON names are part of the checkpoint format.
type State struct {
	Stage          int `json:"stage"` // from 0
	StageIteration int `json:"stageIteration"`
	Iteration      int `json:"iteration"` // over all stages

	Misfit        float64 `json:"misfit"`
	InitialMisfit float64 `json:"initialMisfit"` // of the stage
	Stalled       bool    `json:"stalled"`       // no step lowers the objective
	WaveSolves    int64   `json:"waveSolves"`

	Stops   []Stop `json:"stops"` // of the stages before this one
	History []Row  `json:"history"`
	Fits    []Fit  `json:"fits"` // at the end of the latest finished stage

	// Withheld is the misfit of the withheld shots at the stage's start and after each step, if the stage stops by it.
	Withheld []float64 `json:"withheld,omitempty"`

	Concluded bool `json:"concluded"` // Fits are those of this very model and stage

	// Numerics identifies the discrete problem that gave Misfit and Gradient. The first release left it out.
	Numerics string `json:"numerics,omitempty"`

	X           []float64 `json:"-"`
	Gradient    []float64 `json:"-"` // of the misfit
	Sensitivity []float32 `json:"-"` // nodal, at the stage's start, relative to its peak
	Pairs       []Pair    `json:"-"` // oldest first
}

// Row is the record of one iteration, or of a stage's start.
type Row struct {
	Stage      int     `json:"stage"`
	Iteration  int     `json:"iteration"`
	Misfit     float64 `json:"misfit"`
	Penalty    float64 `json:"penalty"` // with its factors, in the misfit's units
	Step       float64 `json:"step"`    // the largest relative change at any node
	Change     float64 `json:"change"`  // the step's norm over the model's
	WaveSolves int64   `json:"waveSolves"`

	ModelError *[2]float64 `json:"modelError,omitempty"` // in λ and μ, if the truth is known
}

// Fit is how well a model matches one shot.
type Fit struct {
	Shot        int     `json:"shot"`
	Misfit      float64 `json:"misfit"`
	Correlation float64 `json:"correlation"`
}

// Stop is why a stage ends.
type Stop string

// The reasons.
const (
	Converged        Stop = "Converged"
	Settled          Stop = "Settled"
	IterationsSpent  Stop = "IterationsSpent"
	NoFurtherDescent Stop = "NoFurtherDescent"

	NoBetterPrediction Stop = "NoBetterPrediction"
)

// Stop is why the current stage is over, or empty if it is not. It follows edits to the stage's limits.
func (s *State) Stop(stage problem.Stage) Stop {
	switch {
	case s.Misfit <= stage.Tolerance*s.InitialMisfit:
		return Converged
	case s.Stalled:
		return NoFurtherDescent
	case s.predictsNoBetter():
		return NoBetterPrediction
	case s.StageIteration >= stage.Iterations:
		return IterationsSpent
	case s.settled(stage.SettleTolerance):
		return Settled
	}
	return ""
}

// predictsNoBetter spares the first step, which is short by design, and bears with two that gain nothing, as L-BFGS often has.
func (s *State) predictsNoBetter() bool {
	const steps, gain = 3, 0.1
	latest := len(s.Withheld) - steps
	return latest > 1 && slices.Min(s.Withheld[latest:]) > (1-gain)*slices.Min(s.Withheld[:latest])
}

// settleWindow evens out the steps of L-BFGS, which vary tenfold from one to the next.
const settleWindow = 5

// settled reports whether the latest steps make up less than a fraction of the way that the model has come in this stage.
func (s *State) settled(fraction float64) bool {
	var latest, whole float64
	for k, row := range s.History[max(len(s.History)-s.StageIteration, 0):] {
		if whole += row.Change; k >= s.StageIteration-settleWindow {
			latest += row.Change
		}
	}
	return latest < fraction*whole
}
