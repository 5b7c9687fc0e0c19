package problem

import "math"

// Pulse is a time history from t = 0: one of Gaussian, Ricker, Sweep and Samples.
type Pulse struct {
	Name     string    `fingerprint:"1,Name"`
	Gaussian *Gaussian `fingerprint:"2,Gaussian"`
	Ricker   *Ricker   `fingerprint:"3,Ricker"`
	Sweep    *Sweep    `fingerprint:"4,Sweep"`
	Samples  *Samples  `fingerprint:"5,Samples"`
}

// Gaussian is exp(−((t − Center)/Width)²).
type Gaussian struct {
	Center float64 `fingerprint:"1,Center"`
	Width  float64 `fingerprint:"2,Width"`
}

// Ricker is (1 − 2a²) exp(−a²) with a = π·Frequency·(t − Center).
type Ricker struct {
	Center    float64 `fingerprint:"1,Center"`
	Frequency float64 `fingerprint:"2,Frequency"`
}

// Sweep is a sine whose frequency changes linearly, with a cosine taper at each end.
type Sweep struct {
	StartFrequency float64 `fingerprint:"1,StartFrequency"`
	EndFrequency   float64 `fingerprint:"2,EndFrequency"`
	Duration       float64 `fingerprint:"3,Duration"`
	Taper          float64 `fingerprint:"4,Taper"`
}

// Samples is a band-limited series, zero outside its times.
type Samples struct {
	Start    float64   `fingerprint:"1,Start"`
	Interval float64   `fingerprint:"2,Interval"`
	Values   []float64 `fingerprint:"3,Values"`
}

// Shot is a load: one of Patch, Point and Explosion.
type Shot struct {
	Name  string `fingerprint:"1,Name"`
	Patch *Patch `fingerprint:"2,Patch"`
	Point *Point `fingerprint:"3,Point"`

	// Record, if set, is what was observed, and its receivers replace the problem's.
	Record *Record `fingerprint:"4,Record"`

	// Withheld keeps the shot out of the inversion, so that its fit tests the result.
	Withheld bool `fingerprint:"5,Withheld"`

	Explosion *Explosion `fingerprint:"6,Explosion"`
	Depth     float64    `fingerprint:"7,Depth"`

	// Direction is that of a positive force or pressure, along x, y and depth. Its length does not count, and zero is down.
	Direction [3]float64 `fingerprint:"8,Direction"`
}

// Explosion pushes outward alike in all directions.
type Explosion struct {
	At     [2]float64 `fingerprint:"1,At"`
	Moment float64    `fingerprint:"2,Moment"` // N·m: each diagonal entry of the moment tensor
}

// Patch is a uniform load on a rectangle, for each m² of its plan.
type Patch struct {
	X        Range   `fingerprint:"1,X"`
	Y        Range   `fingerprint:"2,Y"`
	Pressure float64 `fingerprint:"3,Pressure"`
}

// Point is a force at a point.
type Point struct {
	At    [2]float64 `fingerprint:"1,At"`
	Force float64    `fingerprint:"2,Force"`
}

// Component is a direction of motion.
type Component int

// The components. Z is up. Strain is the stretching of a fibre.
const (
	X Component = iota
	Y
	Z
	Strain
)

func (c Component) String() string {
	if c == Strain {
		return "s"
	}
	return string(rune('x' + c))
}

// Quantity is how many times displacement is differentiated in time.
type Quantity int

// The quantities.
const (
	Displacement Quantity = iota
	Velocity
	Acceleration
)

// Receivers are numbered from 1: the points first, then the grid with x varying fastest.
type Receivers struct {
	Points     [][2]float64  `fingerprint:"1,Points"`
	Grid       *ReceiverGrid `fingerprint:"2,Grid"`
	Components []Component   `fingerprint:"3,Components"` // nil is all three

	// These hold for records too.
	Quantity Quantity  `fingerprint:"4,Quantity"`
	Geophone *Geophone `fingerprint:"5,Geophone"`

	// More follow those of the points and the grid. They bring their own numbers and components, and no samples.
	More []Trace `fingerprint:"6,More"`
}

// ReceiverGrid places receivers from the lower limits on.
type ReceiverGrid struct {
	X       Range   `fingerprint:"1,X"`
	Y       Range   `fingerprint:"2,Y"`
	Spacing float64 `fingerprint:"3,Spacing"`
}

// Size is the number of receivers along x and y. They are floats because a bad spacing can overflow an int.
func (g *ReceiverGrid) Size() (nx, ny float64) {
	count := func(r Range) float64 { return math.Floor((r[1]-r[0])/g.Spacing+1e-9) + 1 }
	return count(g.X), count(g.Y)
}

// Position is where the receiver of a number lies, if there is one.
func (r Receivers) Position(number int) (at [2]float64, found bool) {
	if number >= 1 && number <= len(r.Points) {
		return r.Points[number-1], true
	}
	if number < 1 || r.Grid == nil {
		return at, false
	}
	nx, ny := r.Grid.Size()
	k := float64(number - len(r.Points) - 1)
	return [2]float64{r.Grid.X[0] + math.Mod(k, nx)*r.Grid.Spacing, r.Grid.Y[0] + math.Floor(k/nx)*r.Grid.Spacing}, k < nx*ny
}

// Geophone is the response s²/(s² + 2·Damping·ω·s + ω²), with ω = 2π·Frequency.
type Geophone struct {
	Frequency float64 `fingerprint:"1,Frequency"`
	Damping   float64 `fingerprint:"2,Damping"`
}

// Record is the observed motion for one shot, from the trigger on.
type Record struct {
	Interval float64 `fingerprint:"1,Interval"`
	Traces   []Trace `fingerprint:"2,Traces"`

	// Origin identifies what the traces were made from. Checkpoints depend on it rather than on the samples.
	Origin string `fingerprint:"3,Origin"`
}

// Trace is one component at one receiver.
type Trace struct {
	Receiver  int        `fingerprint:"1,Receiver"` // its number, for reports
	At        [2]float64 `fingerprint:"2,At"`
	Component Component  `fingerprint:"3,Component"`
	Samples   []float64  `fingerprint:"-"`

	Depth float64 `fingerprint:"4,Depth"`
	Turn  float64 `fingerprint:"5,Turn"` // degrees by which X and Y are turned, anticlockwise seen from above

	// Gauge is the fibre over which Strain is averaged: x, y and depth at each corner, with straight pieces between.
	Gauge [][3]float64 `fingerprint:"6,Gauge"`
}

// Synthetic makes the observations from a known ground.
type Synthetic struct {
	Model      Model `fingerprint:"1,Model"`
	Refinement int   `fingerprint:"2,Refinement"` // of the mesh and the time step

	// Pulses, if any, drive the shots in turn instead of each stage's pulse.
	Pulses []Pulse `fingerprint:"3,Pulses"`

	// NoiseLevel is the standard deviation of noise that is white at the stage's time step, as a fraction of each
	// trace's root-mean-square. Only a small part of that lies in the signal's band, and less with a shorter step.
	NoiseLevel float64 `fingerprint:"4,NoiseLevel"`
	NoiseSeed  int64   `fingerprint:"5,NoiseSeed"`

	// NoiseBandLevel is the root-mean-square of noise that lies wholly in the band that a stage compares,
	// as a fraction of that of each trace in the same band. It takes the place of NoiseLevel.
	NoiseBandLevel float64 `fingerprint:"6,NoiseBandLevel"`
}
