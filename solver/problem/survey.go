package problem

import "math"

// Pulse is a time history from t = 0: one of Gaussian, Ricker, Sweep and Samples.
type Pulse struct {
	Name     string
	Gaussian *Gaussian
	Ricker   *Ricker
	Sweep    *Sweep
	Samples  *Samples
}

// Gaussian is exp(−((t − Center)/Width)²).
type Gaussian struct{ Center, Width float64 }

// Ricker is (1 − 2a²) exp(−a²) with a = π·Frequency·(t − Center).
type Ricker struct{ Center, Frequency float64 }

// Sweep is a sine whose frequency changes linearly, with a cosine taper at each end.
type Sweep struct{ StartFrequency, EndFrequency, Duration, Taper float64 }

// Samples is a band-limited series, zero outside its times.
type Samples struct {
	Start, Interval float64
	Values          []float64
}

// Shot is a vertical load, either Patch or Point. Positive pushes down.
type Shot struct {
	Name  string
	Patch *Patch
	Point *Point

	// Record, if set, is what was observed, and its receivers replace the problem's.
	Record *Record

	// Withheld keeps the shot out of the inversion, so that its fit tests the result.
	Withheld bool
}

// Patch is a uniform pressure on a rectangle.
type Patch struct {
	X, Y     Range
	Pressure float64
}

// Point is a force at a point.
type Point struct {
	At    [2]float64
	Force float64
}

// Component is a direction of motion.
type Component int

// The components. Z is up.
const (
	X Component = iota
	Y
	Z
)

func (c Component) String() string { return string(rune('x' + c)) }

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
	Points     [][2]float64
	Grid       *ReceiverGrid
	Components []Component // nil is all three

	// These hold for records too.
	Quantity Quantity
	Geophone *Geophone
}

// ReceiverGrid places receivers from the lower limits on.
type ReceiverGrid struct {
	X, Y    Range
	Spacing float64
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
type Geophone struct{ Frequency, Damping float64 }

// Record is the observed motion for one shot, from the trigger on.
type Record struct {
	Interval float64
	Traces   []Trace

	// Origin identifies what the traces were made from. Checkpoints depend on it rather than on the samples.
	Origin string
}

// Trace is one component at one receiver.
type Trace struct {
	Receiver  int // its number, for reports
	At        [2]float64
	Component Component
	Samples   []float64 `fingerprint:"-"`
}

// Synthetic makes the observations from a known ground.
type Synthetic struct {
	Model      Model
	Refinement int // of the mesh and the time step

	// Pulses, if any, drive the shots in turn instead of each stage's pulse.
	Pulses []Pulse

	// NoiseLevel is the standard deviation of noise that is white at the stage's time step, as a fraction of each
	// trace's root-mean-square. Only a small part of that lies in the signal's band, and less with a shorter step.
	NoiseLevel float64
	NoiseSeed  int64

	// NoiseBandLevel is the root-mean-square of noise that lies wholly in the band that a stage compares,
	// as a fraction of that of each trace in the same band. It takes the place of NoiseLevel.
	NoiseBandLevel float64
}
