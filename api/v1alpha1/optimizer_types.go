package v1alpha1

// Regularization penalises the gradients of what is inverted for, taken in MPa or m/s.
type Regularization struct {
	// Tikhonov is ½∫|∇m|² and favours smooth ground. TotalVariation is ∫√(|∇m|² + epsilon) and keeps interfaces sharp.
	// +kubebuilder:validation:Enum=Tikhonov;TotalVariation
	Type string `json:"type"`

	// The ε of Total Variation, in (MPa/m)² or, for speeds, 1/s².
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:default=0.01
	// +optional
	Epsilon *float64 `json:"epsilon,omitempty"`

	// Takes m as a percentage of the initial model, so that its layers cost nothing and only departures from them do.
	// +optional
	Relative bool `json:"relative,omitempty"`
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

	// The model has settled, and the stage ends, when its last five steps add up to less than this fraction of all its steps.
	// Default: 0.1, but 0 in the last stage and with the preconditioner Mass.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +kubebuilder:validation:ExclusiveMaximum=true
	// +optional
	SettleTolerance *float64 `json:"settleTolerance,omitempty"`

	// Ends the stage when three steps together have not lowered the misfit of the withheld shots by a tenth.
	// +optional
	StopByWithheld bool `json:"stopByWithheld,omitempty"`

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

	// A fixed factor R instead of ℘: the objective is the misfit plus R times the penalty.
	// +kubebuilder:validation:Minimum=0
	// +optional
	RegularizationFactor *float64 `json:"regularizationFactor,omitempty"`

	// What is done to both the records and the computed traces, and how they are compared.
	// +optional
	Processing *Processing `json:"processing,omitempty"`
}

// Processing applies to records and computed traces alike.
type Processing struct {
	// The corners of a fourth-order Butterworth band-pass, in Hz. A lower one of 0 makes it a low-pass.
	// +optional
	Band Range `json:"band,omitempty"`

	// The times compared, in seconds after the trigger. The edges are tapered.
	// +optional
	Window Range `json:"window,omitempty"`

	// The distances from the shot at which receivers are compared, in metres.
	// +optional
	Offsets Range `json:"offsets,omitempty"`

	// L2 is half the integral of the squared difference. TraceNormalized first divides each pair of traces by the
	// record's norm, so that far receivers count as much as near ones. Correlation ignores amplitudes altogether.
	// Default: L2.
	// +kubebuilder:validation:Enum=L2;TraceNormalized;Correlation
	// +optional
	Misfit string `json:"misfit,omitempty"`

	// Estimates each shot's source wavelet at every evaluation; the pulse then only has to cover the band.
	// Default: true for field records that have their own geometry, else false.
	// +optional
	EstimateWavelet *bool `json:"estimateWavelet,omitempty"`
}

// Parameter is a property of the ground that can be inverted for.
//
// +kubebuilder:validation:Enum=Lambda;Mu;Vs;Vp
type Parameter string

// The parameters.
const (
	ParameterLambda Parameter = "Lambda"
	ParameterMu     Parameter = "Mu"
	ParameterVs     Parameter = "Vs"
	ParameterVp     Parameter = "Vp"
)

// Optimizer configures L-BFGS.
type Optimizer struct {
	// The parameters to invert for: Lambda, Mu or both; Vs and Vp; or Vs alone, which keeps the initial Poisson's ratio.
	// With derived stages and no bounds, the default is Vs instead, or Mu if there is a water table. A cluster fills in [Lambda, Mu]
	// where the field is left out, so write [Mu, Lambda] to ask for both there.
	// +kubebuilder:validation:XValidation:rule="self.all(p, p in ['Lambda', 'Mu']) || 'Vs' in self && self.all(p, p in ['Vs', 'Vp'])",message="must be [Lambda, Mu], [Lambda], [Mu], [Vs, Vp] or [Vs]"
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=2
	// +kubebuilder:default={Lambda,Mu}
	// +listType=set
	// +optional
	Parameters []Parameter `json:"parameters,omitempty"`

	// How gradients become steps. Illumination evens out the data's sensitivity, smooths, and favours changes
	// that keep Poisson's ratio. Mass is the plain inverse mass matrix of the published method, and converges more slowly.
	// +kubebuilder:validation:Enum=Illumination;Mass
	// +kubebuilder:default=Illumination
	// +optional
	Preconditioner string `json:"preconditioner,omitempty"`

	// The lengths over which gradients are smoothed along x, y and depth, in metres, as standard deviations.
	// Across a single line of receivers, give more than the domain's width.
	// Default: none with Mass. With Illumination they follow the wavelength, the sensitivity and the model's edges.
	// +kubebuilder:validation:MinItems=3
	// +kubebuilder:validation:MaxItems=3
	// +kubebuilder:validation:items:Minimum=0
	// +listType=atomic
	// +optional
	Smoothing []float64 `json:"smoothing,omitempty"`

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

	// Limits that every iterate keeps. Those of what is not inverted for are ignored, but for vp with Vs alone.
	// The upper ones set the time step, so tight limits run faster. A limit not given reaches from a quarter of the
	// initial model's lowest modulus to 2.5 times its highest; for a speed, from 0.5 to 1.58 times.
	// +optional
	Bounds *Bounds `json:"bounds,omitempty"`
}

// Bounds limit what is inverted for.
type Bounds struct {
	// The lowest and highest λ, in MPa.
	// +kubebuilder:validation:XValidation:rule="size(self) == 0 || self[0] >= 0.0",message="λ cannot be negative"
	// +optional
	LambdaMPa Range `json:"lambdaMPa,omitempty"`

	// The lowest and highest μ, in MPa.
	// +kubebuilder:validation:XValidation:rule="size(self) == 0 || self[0] > 0.0",message="μ must be positive"
	// +optional
	MuMPa Range `json:"muMPa,omitempty"`

	// The lowest and highest shear-wave speed, in m/s.
	// +optional
	Vs Range `json:"vs,omitempty"`

	// The lowest and highest compression-wave speed, in m/s. It holds also when Vs alone is inverted for:
	// Vp then follows Vs at the initial Vp/Vs, so Vs is held to where Vp stays within these limits.
	// +optional
	Vp Range `json:"vp,omitempty"`
}

// Solver configures the wave solver.
type Solver struct {
	// The time step, in seconds. Default: the largest that is safely stable for any model within the bounds.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	TimeStep *float64 `json:"timeStep,omitempty"`

	// Single suits inversions. Double serves checks: it is slower, and keeps the wavefield at every time step.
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
