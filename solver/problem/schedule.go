package problem

// Penalty is a measure of a model's roughness, with moduli in MPa and speeds in m/s.
type Penalty int

// The penalties.
const (
	NoPenalty      Penalty = iota
	Tikhonov               // ½∫|∇m|²
	TotalVariation         // ∫√(|∇m|² + ε)
)

// Regularization is added to the misfit, with each stage's factor.
type Regularization struct {
	Penalty Penalty `fingerprint:"1,Penalty"`
	Epsilon float64 `fingerprint:"2,Epsilon"`

	// Relative takes each parameter as a percentage of the initial model's.
	Relative bool `fingerprint:"3,Relative"`
}

// Stage is a number of iterations with one pulse.
type Stage struct {
	Pulse    Pulse   `fingerprint:"1,Pulse"`
	Duration float64 `fingerprint:"2,Duration"`

	// These three may change while a run is in or after the stage.
	Iterations int     `fingerprint:"-"`
	Tolerance  float64 `fingerprint:"-"` // the fraction of its initial misfit at which the stage ends

	// SettleTolerance ends the stage when its last five steps add up to less than this fraction of all its steps.
	SettleTolerance float64 `fingerprint:"-"`

	// Ratio is ℘, the size of the penalty's gradient relative to the misfit's, at the first and the last iteration.
	Ratio Range `fingerprint:"3,Ratio"`
	// Factor, if positive, multiplies the penalty instead.
	Factor float64 `fingerprint:"4,Factor"`

	Comparison Comparison `fingerprint:"5,Comparison"`

	// StopByWithheld ends the stage when three steps together have not lowered the withheld shots' misfit by a tenth.
	StopByWithheld bool `fingerprint:"6,StopByWithheld"`
}

// Misfit is a measure of the difference between computed and observed traces.
type Misfit int

// The misfits.
const (
	L2              Misfit = iota // half the integral of the squared difference
	TraceNormalized               // the same, with each pair of traces divided by the observed one's norm
	Correlation                   // the sum over traces of 1 minus their correlation
)

// Comparison is what is done to both computed and observed traces, and how they are compared.
type Comparison struct {
	Misfit  Misfit `fingerprint:"1,Misfit"`
	Band    Range  `fingerprint:"2,Band"`    // Hz; a zero limit is none
	Window  Range  `fingerprint:"3,Window"`  // s after the trigger; zero is the whole duration
	Offsets Range  `fingerprint:"4,Offsets"` // m from the shot; zero is all

	// EstimateWavelet fits a filter to each shot, which makes up for an unknown source.
	EstimateWavelet bool `fingerprint:"5,EstimateWavelet"`
}

// Parameter is a property of the ground that can be inverted for.
type Parameter int

// The parameters. Moduli and speeds do not mix. Vs alone keeps each node's Poisson's ratio.
const (
	Lambda Parameter = iota
	Mu
	Vs
	Vp
)

func (p Parameter) String() string { return [...]string{"Lambda", "Mu", "Vs", "Vp"}[p] }

// Preconditioner is the initial matrix of L-BFGS.
type Preconditioner int

// The preconditioners.
const (
	// Mass is the inverse mass matrix, with a recursion each for λ and μ, as in Fathi, Kallivokas and Poursartip (2015).
	Mass Preconditioner = iota
	// Illumination also evens out the data's sensitivity, smooths, and favours changes that keep Poisson's ratio.
	Illumination
)

// Optimizer configures L-BFGS.
type Optimizer struct {
	Parameters     []Parameter    `fingerprint:"1,Parameters"`
	HistorySize    int            `fingerprint:"2,HistorySize"`
	Preconditioner Preconditioner `fingerprint:"3,Preconditioner"`

	// Smoothing, if set, is the length in metres over which gradients are smoothed along x, y and depth.
	Smoothing *[3]float64 `fingerprint:"4,Smoothing"`

	// BiasIterations is how long λ's search direction leans on μ's.
	BiasIterations int `fingerprint:"5,BiasIterations"`

	// Bounds are indexed by Parameter, in MPa or m/s. A zero Range is derived from the initial model.
	// With Vs alone, a Range given for Vp holds too.
	Bounds [4]Range `fingerprint:"6,Bounds"`
}
