package v1alpha1

// Name labels a pulse or a shot. It becomes part of file names.
//
// +kubebuilder:validation:MaxLength=63
// +kubebuilder:validation:Pattern=`^[A-Za-z0-9][-A-Za-z0-9_]*$`
type Name string

// Pulse is a time history that scales a shot's load. It starts at t = 0.
//
// +kubebuilder:validation:XValidation:rule="[has(self.preset), has(self.gaussian), has(self.ricker), has(self.sweep), has(self.file)].exists_one(given, given)",message="give exactly one of preset, gaussian, ricker, sweep and file"
type Pulse struct {
	// The name that stages refer to: letters, digits, - and _.
	Name Name `json:"name"`

	// A Gaussian pulse of Fathi, Kallivokas and Poursartip (2015), reaching 20, 30 or 40 Hz.
	// +kubebuilder:validation:Enum=p20;p30;p40
	// +optional
	Preset string `json:"preset,omitempty"`

	// The pulse exp(−((t − center) / width)²).
	// +optional
	Gaussian *GaussianPulse `json:"gaussian,omitempty"`

	// A Ricker wavelet of peak 1.
	// +optional
	Ricker *RickerPulse `json:"ricker,omitempty"`

	// A linear frequency sweep of amplitude 1, as from a vibrator.
	// +optional
	Sweep *SweepPulse `json:"sweep,omitempty"`

	// A table of time and amplitude at even intervals, relative to the inputs.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=1024
	// +optional
	File string `json:"file,omitempty"`
}

// GaussianPulse is exp(−((t − center) / width)²).
type GaussianPulse struct {
	// The time of the peak, in seconds. Three widths or more give a smooth start.
	// +kubebuilder:validation:Minimum=0
	Center float64 `json:"center"`

	// The time from the peak at which the pulse has fallen to 1/e, in seconds.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Width float64 `json:"width"`
}

// RickerPulse is (1 − 2a²) exp(−a²) with a = π · frequency · (t − center).
type RickerPulse struct {
	// The peak frequency, in Hz.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Frequency float64 `json:"frequency"`

	// The time of the peak, in seconds. Default: 1.5 / frequency.
	// +kubebuilder:validation:Minimum=0
	// +optional
	Center *float64 `json:"center,omitempty"`
}

// SweepPulse is a sine whose frequency changes linearly, with a cosine taper at each end.
type SweepPulse struct {
	// The frequency at t = 0, in Hz.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	StartFrequency float64 `json:"startFrequency"`

	// The frequency at the end, in Hz.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	EndFrequency float64 `json:"endFrequency"`

	// The length of the sweep, in seconds.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Duration float64 `json:"duration"`

	// The length of each taper, in seconds: at most half the duration. Default: a tenth of it.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Taper *float64 `json:"taper,omitempty"`
}

// Shot is a load anywhere in the domain.
//
// +kubebuilder:validation:XValidation:rule="[has(self.patch), has(self.point), has(self.explosion)].exists_one(given, given)",message="give exactly one of patch and point, or else an explosion"
type Shot struct {
	// The shot's name: letters, digits, - and _.
	Name Name `json:"name"`

	// A uniform pressure on a rectangle.
	// +optional
	Patch *PatchLoad `json:"patch,omitempty"`

	// A force at a point.
	// +optional
	Point *PointLoad `json:"point,omitempty"`

	// A source that pushes outward alike in all directions.
	// +optional
	Explosion *Explosion `json:"explosion,omitempty"`
}

// Explosion is an isotropic moment at a point.
type Explosion struct {
	// x and y, in metres.
	At SurfacePoint `json:"at"`

	// The depth under the surface, in metres.
	// +kubebuilder:validation:Minimum=0
	// +optional
	Depth float64 `json:"depth,omitempty"`

	// Each diagonal entry of the moment tensor when the pulse is 1, in N·m.
	Moment float64 `json:"moment"`
}

// PatchLoad is a uniform pressure on a rectangle, which need not follow element edges.
type PatchLoad struct {
	// The lowest and highest x, in metres.
	XRange Range `json:"xRange"`

	// The lowest and highest y, in metres.
	YRange Range `json:"yRange"`

	// The load on each m² of the plan when the pulse is 1, in Pa.
	Pressure float64 `json:"pressure"`

	// The direction of a positive pressure, as [x, y, depth] of any length. Default: [0, 0, 1], which is down.
	// +optional
	Direction Vector `json:"direction,omitempty"`
}

// PointLoad is a force at a point, which need not be a node.
type PointLoad struct {
	// x and y, in metres.
	At SurfacePoint `json:"at"`

	// The force when the pulse is 1, in N.
	Force float64 `json:"force"`

	// The depth under the surface, in metres.
	// +kubebuilder:validation:Minimum=0
	// +optional
	Depth float64 `json:"depth,omitempty"`

	// The direction of a positive force, as [x, y, depth] of any length. Default: [0, 0, 1], which is down.
	// +optional
	Direction Vector `json:"direction,omitempty"`
}

// Receivers are numbered from 1: points first, then the grid, the sensors and the fibre's channels. With observations.records, the positions
// and components come from there instead.
type Receivers struct {
	// Positions as [x, y], anywhere on the domain's surface.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=16384
	// +listType=atomic
	// +optional
	Points []SurfacePoint `json:"points,omitempty"`

	// A square grid of receivers, x varying fastest.
	// +optional
	Grid *ReceiverGrid `json:"grid,omitempty"`

	// Geophones that are buried or turned.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=4096
	// +listType=atomic
	// +optional
	Sensors []Sensor `json:"sensors,omitempty"`

	// A cable for distributed acoustic sensing. With the quantity Displacement it records strain, and with Velocity strain rate.
	// +optional
	Fibre *Fibre `json:"fibre,omitempty"`

	// The directions that the geophones record. Default: all three.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=3
	// +listType=set
	// +optional
	Components []Component `json:"components,omitempty"`

	// What is recorded. Default: Velocity for field records that have their own geometry, else Displacement.
	// +kubebuilder:validation:Enum=Displacement;Velocity;Acceleration
	// +optional
	Quantity string `json:"quantity,omitempty"`

	// The response of the sensors, which the computed traces are given too.
	// +optional
	Geophone *Geophone `json:"geophone,omitempty"`
}

// Sensor is a geophone anywhere in the domain.
type Sensor struct {
	// x and y, in metres.
	At SurfacePoint `json:"at"`

	// The depth under the surface, in metres.
	// +kubebuilder:validation:Minimum=0
	// +optional
	Depth float64 `json:"depth,omitempty"`

	// The direction of its AlongX, in degrees clockwise from the domain's y. AlongY points 90° anticlockwise from that. Default: 90.
	// +kubebuilder:validation:Minimum=-360
	// +kubebuilder:validation:Maximum=360
	// +optional
	Azimuth *float64 `json:"azimuth,omitempty"`
}

// Fibre has its first channel half a gauge length from its start, and its last no nearer to its end.
type Fibre struct {
	// The places that it runs through, as [x, y, depth]. Between them it follows the surface.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=1024
	// +listType=atomic
	Path []Vector `json:"path"`

	// The length of cable from one channel to the next, in metres.
	// +kubebuilder:validation:Minimum=0.01
	Spacing float64 `json:"spacing"`

	// The length of cable over which each channel averages, in metres.
	// +kubebuilder:validation:Minimum=0.01
	GaugeLength float64 `json:"gaugeLength"`
}

// Component is a direction of motion. Vertical is positive up.
//
// +kubebuilder:validation:Enum=AlongX;AlongY;Vertical
type Component string

// The components.
const (
	ComponentAlongX   Component = "AlongX"
	ComponentAlongY   Component = "AlongY"
	ComponentVertical Component = "Vertical"
)

// Geophone is the response s²/(s² + 2·damping·ω·s + ω²), with ω = 2π·frequency.
type Geophone struct {
	// The natural frequency, in Hz.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Frequency float64 `json:"frequency"`

	// The damping, as a fraction of critical.
	// +kubebuilder:validation:Minimum=0.05
	// +kubebuilder:validation:Maximum=5
	// +kubebuilder:default=0.7
	// +optional
	Damping *float64 `json:"damping,omitempty"`
}

// ReceiverGrid places receivers from the lower limits on, as far as the upper limits allow.
type ReceiverGrid struct {
	// The lowest and highest x, in metres.
	XRange Range `json:"xRange"`

	// The lowest and highest y, in metres. Equal limits give a line.
	YRange Range `json:"yRange"`

	// The distance between receivers, in metres.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Spacing float64 `json:"spacing"`
}
