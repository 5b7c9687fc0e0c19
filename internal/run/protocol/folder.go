// Package protocol is what the solver, the launcher, the operator and the plugin must agree on:
// the names in a run's folder, and the report in which a pod tells the operator of its progress.
package protocol

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/run/filename"
)

// The files in a run's folder.
const (
	StatusFile     = "status.json"
	HistoryFile    = "history.csv"
	SpecFile       = "spec.yaml"
	ModelFile      = filename.Model
	TargetFile     = "target.npz" // the true model, if the observations are synthetic
	FitFile        = "fit.json"
	DerivedFile    = filename.Derived  // the layers, and what follows from them
	AnswerFile     = "answer.json"     // the figures for a design
	SurveyFile     = "survey.json"     // a sketch of the field records, and what was left out
	DispersionFile = "dispersion.json" // the dispersion images of field records
	PicksFile      = "picks.sgt"       // the first arrivals, if there are any
	PageFile       = "report.html"
	VTKFile        = "model.vtr"
	SlopingVTKFile = "model.vts"        // in its place, if the surface's elevation is known
	AttemptFile    = "attempt"          // the highest attempt that has asked for the folder, in decimal
	HeartbeatFile  = filename.Heartbeat // its modification time shows that time steps advance
)

// ComparisonFile is the page of a campaign, beside the folders of its runs.
const ComparisonFile = "comparison.html"

// The folders in a run's folder. Package solver names the first two itself, since it writes to any store.
const (
	CheckpointsFolder  = filename.Checkpoints
	ObservationsFolder = "observations" // the synthetic records of the current stage
	InputsFolder       = "inputs"       // on a cluster, the download from spec.inputs.url
	FromRunFolder      = "from-run"     // on a cluster, the copy of the result that the run starts from
	LogsFolder         = "logs"         // on a cluster
)

// WorkingFolders are of use only to a run that goes on.
var WorkingFolders = []string{CheckpointsFolder, ObservationsFolder, InputsFolder, FromRunFolder}

// IsResult reports whether a file lies outside the WorkingFolders.
func IsResult(name string) bool {
	top, _, _ := strings.Cut(name, "/")
	return !slices.Contains(WorkingFolders, top)
}

// LogFile is the output of one attempt on a cluster.
func LogFile(attempt int32) string { return fmt.Sprintf("%s/attempt-%d.log", LogsFolder, attempt) }

// PlanLogFile is the output of the planning pods that had the run's volume.
const PlanLogFile = LogsFolder + "/plan.log"
