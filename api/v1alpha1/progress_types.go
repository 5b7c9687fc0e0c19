package v1alpha1

// Phase sums up a run's state in a word.
type Phase string

// The phases that the solver itself reports.
const (
	PhaseRunning   Phase = "Running"
	PhaseSuspended Phase = "Suspended"
	PhaseSucceeded Phase = "Succeeded"
	PhaseFailed    Phase = "Failed"
)

// Why a stage ended.
const (
	ReasonConverged        = "Converged"
	ReasonSettled          = "Settled"
	ReasonIterationsSpent  = "IterationsSpent"
	ReasonNoFurtherDescent = "NoFurtherDescent"

	ReasonNoBetterPrediction = "NoBetterPrediction" // of the withheld shots
)

// How a run with a model from the records ended. The verdict says why.
const (
	ReasonLayersSuffice      = "LayersSuffice"      // without a stage, and with the grade Good or Fair
	ReasonSectionFound       = "SectionFound"       // the same, with a section in the place of the layers
	ReasonVolumeFound        = "VolumeFound"        // or with a volume
	ReasonPoorFit            = "PoorFit"            // with the grade Poor
	ReasonRecordsUnexplained = "RecordsUnexplained" // with the grade None; there is no ground in the status
)

// Why the solver stopped before its last stage ended.
const (
	ReasonInterrupted    = "Interrupted"
	ReasonLimitReached   = "LimitReached" // a deadline, or a limit on time or core-hours; the result so far is written
	ReasonInvalidInput   = "InvalidInput"
	ReasonUnstable       = "Unstable"
	ReasonOutOfMemory    = "OutOfMemory"
	ReasonStorageFailure = "StorageFailure"
	ReasonSolverError    = "SolverError"
)

// ReasonStoreUnavailable means that the run waits for an object store that does not answer.
const ReasonStoreUnavailable = "StoreUnavailable"

// Progress is the part of a run's status that the solver reports. It is also the content of status.json.
type Progress struct {
	// The run's state in a word.
	// +optional
	Phase Phase `json:"phase,omitempty"`

	// Why the run is in this phase, in one word. For a finished run, why its last stage ended, unless its grade is Poor or None.
	// +optional
	Reason string `json:"reason,omitempty"`

	// What the run is doing, or what went wrong and how to mend it.
	// +optional
	Message string `json:"message,omitempty"`

	// How far the answer can be relied on, when the model comes from the records. Until the run has succeeded it is provisional.
	// +optional
	Verdict *Verdict `json:"verdict,omitempty"`

	// The answer, when the model comes from the records and they constrain it. Until the run has succeeded it is provisional.
	// +optional
	Ground *Ground `json:"ground,omitempty"`

	// The current stage, counted from 1.
	// +optional
	Stage int32 `json:"stage,omitempty"`

	// The iterations completed, over all stages.
	// +optional
	Iteration int32 `json:"iteration"`

	// The iteration at which the run ends if no remaining stage ends early.
	// +optional
	PlannedIterations int32 `json:"plannedIterations,omitempty"`

	// The difference from the records, summed over shots and traces. For displacement and L2 it is in m² s.
	// +optional
	Misfit *float64 `json:"misfit,omitempty"`

	// The misfit at the start of the current stage. Misfits of different stages are not comparable.
	// +optional
	InitialMisfit *float64 `json:"initialMisfit,omitempty"`

	// The distance from the true model, when the observations are synthetic.
	// +optional
	ModelError *ModelError `json:"modelError,omitempty"`

	// The mean correlation of computed with recorded traces, at the end of the latest finished stage.
	// +optional
	Correlation *float64 `json:"correlation,omitempty"`

	// The same for the shots that were withheld from the inversion.
	// +optional
	WithheldCorrelation *float64 `json:"withheldCorrelation,omitempty"`

	// The forward and adjoint solves so far, each shot counted.
	// +optional
	WaveSolves int64 `json:"waveSolves,omitempty"`

	// The latest checkpoint, relative to the run's folder.
	// +optional
	Checkpoint string `json:"checkpoint,omitempty"`

	// Why each finished stage ended: Converged, Settled, IterationsSpent, NoFurtherDescent or NoBetterPrediction.
	// +kubebuilder:validation:MaxItems=32
	// +listType=atomic
	// +optional
	StopReasons []string `json:"stopReasons,omitempty"`

	// At most 40 points of the convergence so far, evenly thinned. history.csv has them all.
	// +kubebuilder:validation:MaxItems=40
	// +listType=atomic
	// +optional
	History []HistoryPoint `json:"history,omitempty"`

	// Things that do not stop the run but may spoil its result.
	// +kubebuilder:validation:MaxItems=16
	// +listType=atomic
	// +optional
	Warnings []string `json:"warnings,omitempty"`
}

// ModelError is ‖m − m_true‖ / ‖m_true‖ over the domain, as a fraction.
type ModelError struct {
	// The error in λ.
	Lambda float64 `json:"lambda"`

	// The error in μ.
	Mu float64 `json:"mu"`
}

// HistoryPoint is the misfit after one iteration, or at the start of a stage.
type HistoryPoint struct {
	// The stage, counted from 1.
	Stage int32 `json:"stage"`

	// The iterations completed, over all stages.
	Iteration int32 `json:"iteration"`

	// The misfit.
	Misfit float64 `json:"misfit"`
}
