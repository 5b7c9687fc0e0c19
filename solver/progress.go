package solver

import (
	"io"
	"io/fs"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Store is a run's folder, where checkpoints and synthetic observations are kept. One goroutine at a time uses it.
type Store interface {
	fs.FS

	// Write replaces a file whole or not at all, and makes any folders that it needs.
	Write(name string, content func(io.Writer) error) error
	Remove(name string) error
}

// Observer follows an inversion. Any of its functions may be nil. An error from one stops the run.
type Observer struct {
	// Progress is called after every checkpoint, and when the run turns to something else.
	// Checkpoints are written behind the next solve, so it may be called from another goroutine, but never beside itself or Result.
	Progress func(Progress) error

	// Result is called at the end of every stage, and again if the run resumes there.
	Result func(Result) error

	// Tick is called after every time step, from another goroutine. It must be quick.
	Tick func()

	// Pause is asked before every iteration and stage. If it says yes, Result is given the model so far, and Invert returns ErrPaused.
	Pause func() bool
}

// Progress is how far an inversion has come.
type Progress struct {
	Activity string // in words

	Stage             int // from 0
	Iteration         int // completed, over all stages
	PlannedIterations int // at the end, if no remaining stage ends early

	InitialMisfit float64 // of the stage
	History       []Iteration
	Stops         []string // why each finished stage ended: Converged, Settled, IterationsSpent, NoFurtherDescent or NoBetterPrediction
	Fits          []Fit    // at the end of the latest finished stage, without traces
	Checkpoint    string   // the latest, in the Store; empty before the first
	Warnings      []string
}

// Iteration is the record of one iteration, or of a stage's start.
type Iteration struct {
	Stage      int // from 0
	Iteration  int
	Misfit     float64
	Penalty    float64 // with its factors, in the misfit's units
	Step       float64 // the largest relative change at any node
	Change     float64 // the step's norm over the model's
	WaveSolves int64   // so far

	ModelError *[2]float64 // relative, in λ and μ; nil unless the observations are synthetic
}

// Result is the ground at the end of a stage.
type Result struct {
	Stage int // from 0
	Model *problem.Grid
	Truth *problem.Grid // on the same nodes; nil unless the observations are synthetic

	// Sensitivity is how strongly the stage's data respond to shear stiffness around each node, relative to
	// the peak. It is indexed like the model's arrays.
	Sensitivity []float64

	Fits []Fit
}

// Fit is how well the model matches one shot, under the stage's processing.
type Fit struct {
	Shot        string
	Source      [2]float64
	Withheld    bool
	Misfit      float64
	Correlation float64 // the mean over its traces

	// A few of the traces, for display. They are nil for most of many shots, and when a result is repeated.
	Observed, Computed *Gather

	Depth float64 // of the source
}
