package v1alpha1

// Regularization penalises the gradients of λ and μ, both taken in MPa.
type Regularization struct {
	// Tikhonov is ½∫|∇m|² and favours smooth ground. TotalVariation is ∫√(|∇m|² + epsilon) and keeps interfaces sharp.
	// +kubebuilder:validation:Enum=Tikhonov;TotalVariation
	Type string `json:"type"`

	// The ε of Total Variation, in (MPa/m)².
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:default=0.01
	// +optional
	Epsilon *float64 `json:"epsilon,omitempty"`
}

// Stage is a number of iterations with one pulse.
//
// +kubebuilder:validation:XValidation:rule="!(has(self.regularizationRatio) && has(self.regularizationFactor))",message="give regularizationRatio or regularizationFactor, not both"
// +kubebuilder:validation:XValidation:rule="!has(self.finalRegularizationRatio) || has(self.regularizationRatio)",message="finalRegularizationRatio needs regularizationRatio"
type Stage struct {
	// The name of the pulse that drives every shot.
	Pulse Name `json:"pulse"`

	// The time simulated, in seconds.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=3600
	Duration float64 `json:"duration"`

	// The most iterations the stage may take. Needed only to invert.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100000
	// +optional
	Iterations *int32 `json:"iterations,omitempty"`

	// The stage has converged when the misfit has fallen to this fraction of its value at the stage's start.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +kubebuilder:validation:ExclusiveMaximum=true
	// +optional
	Tolerance float64 `json:"tolerance,omitempty"`

	// ℘: the size of the regularisation's gradient relative to the misfit's, restored at every iteration.
	// Default: 0.4 when spec.regularization is given.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +optional
	RegularizationRatio *float64 `json:"regularizationRatio,omitempty"`

	// Ramps ℘ linearly to this value at the stage's last iteration.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +optional
	FinalRegularizationRatio *float64 `json:"finalRegularizationRatio,omitempty"`

	// A fixed factor R instead of ℘: the objective is the misfit, in m² s, plus R times the penalty.
	// +kubebuilder:validation:Minimum=0
	// +optional
	RegularizationFactor *float64 `json:"regularizationFactor,omitempty"`
}

// Parameter is a property of the ground that can be inverted for.
//
// +kubebuilder:validation:Enum=Lambda;Mu
type Parameter string

// The parameters.
const (
	ParameterLambda Parameter = "Lambda"
	ParameterMu     Parameter = "Mu"
)

// Optimizer configures L-BFGS.
type Optimizer struct {
	// The parameters to invert for. The others keep their initial values.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=2
	// +kubebuilder:default={Lambda,Mu}
	// +listType=set
	// +optional
	Parameters []Parameter `json:"parameters,omitempty"`

	// For this many iterations λ's search direction leans on μ's, fully at first and linearly less.
	// It acts only when both are inverted for.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100000
	// +optional
	LambdaBiasIterations int32 `json:"lambdaBiasIterations,omitempty"`

	// The number of past steps that L-BFGS remembers.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100
	// +kubebuilder:default=15
	// +optional
	HistorySize *int32 `json:"historySize,omitempty"`

	// Limits that every iterate keeps. The upper ones set the time step, so tight limits run faster.
	// +optional
	Bounds *Bounds `json:"bounds,omitempty"`
}

// Bounds limit the moduli. A limit not given reaches from a quarter of the initial model's lowest value
// to 2.5 times its highest.
type Bounds struct {
	// The lowest and highest λ, in MPa.
	// +kubebuilder:validation:XValidation:rule="size(self) == 0 || self[0] >= 0.0",message="λ cannot be negative"
	// +optional
	LambdaMPa Range `json:"lambdaMPa,omitempty"`

	// The lowest and highest μ, in MPa.
	// +kubebuilder:validation:XValidation:rule="size(self) == 0 || self[0] > 0.0",message="μ must be positive"
	// +optional
	MuMPa Range `json:"muMPa,omitempty"`
}

// Solver configures the wave solver.
type Solver struct {
	// The time step, in seconds. Default: the largest that is safely stable for any model within the bounds.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	TimeStep *float64 `json:"timeStep,omitempty"`

	// Single runs on the vector kernels and suits inversions. Double is many times slower and serves checks.
	// +kubebuilder:validation:Enum=Single;Double
	// +kubebuilder:default=Single
	// +optional
	Precision string `json:"precision,omitempty"`

	// The most memory that each process spends on the stored forward wavefield, in MiB. Beyond it the
	// wavefield is recomputed: the same gradient, more slowly. It may be changed during a run.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:default=4096
	// +optional
	WavefieldMemoryMiB *int32 `json:"wavefieldMemoryMiB,omitempty"`
}
