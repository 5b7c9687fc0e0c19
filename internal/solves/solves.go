// Package solves is what the fit asks of the 3D solver: independent solves on one ground, each for a load of its own.
// The waves are elastic. A Laplace variable with a greater real part stands for their loss.
package solves

import (
	"context"
	"math"
	"math/cmplx"
)

// Solver hands over the response to each load as it is finished, one at a time and in any order. An error from use ends the work.
type Solver func(ctx context.Context, b *Batch, loads []Load, use func(load int, r Response) error) error

// Force is in newtons. Its place and its vector are along x, y and depth.
type Force struct{ At, Vector [3]float64 }

// Load is a source. As a sensor it reads the work that its forces would do.
type Load []Force

// Batch is what some solves share.
type Batch struct {
	Mesh
	Lambda, Mu, Density []float64 // at the nodes; a void may have any small values

	Absorbed float64 // m/s: the Vp that the PML is made for
	Highest  float64 // Hz
	Duration float64 // s, from the pulse's peak
	Sensors  []Load

	// Each response has the Laplace transform of the displacement in each window, at each variable.
	Windows []Window
	Laplace []complex128
}

// Response is one solve's result. Its batch knows the parts.
type Response []float32

// The pulse is Ricker's, and these are in terms of the highest frequency. Aliases are then below a thousandth.
const (
	peakFrequency    = 0.55
	periodsToPeak    = 2.1
	samplesPerPeriod = 3
)

// Interval is that of the samples, in seconds.
func (b *Batch) Interval() float64 { return 1 / (samplesPerPeriod * b.Highest) }

// Samples counts those of a trace.
func (b *Batch) Samples() int { return int((periodsToPeak/b.Highest+b.Duration)/b.Interval()) + 2 }

// Pulse scales the load at a time in seconds.
func (b *Batch) Pulse(time float64) float64 {
	x := math.Pi * peakFrequency * (b.Highest*time - periodsToPeak)
	return (1 - 2*x*x) * math.Exp(-x*x)
}

// Weights turn samples into the response to a steady newton, at a Laplace variable.
func (b *Batch) Weights(s complex128) []complex128 {
	const taper = 0.2 // of the samples, at their end
	weights := make([]complex128, b.Samples())
	var ofPulse complex128
	for n := range weights {
		time := float64(n) * b.Interval()
		left := min(float64(len(weights)-n)/(taper*float64(len(weights))), 1)
		weights[n] = cmplx.Exp(-s*complex(time, 0)) * complex(0.5-0.5*math.Cos(math.Pi*left), 0)
		ofPulse += weights[n] * complex(b.Pulse(time), 0)
	}
	for n := range weights {
		weights[n] /= ofPulse
	}
	return weights
}

// ResponseLen counts the values of each response.
func (b *Batch) ResponseLen() int { return b.fieldsBefore(len(b.Windows)) }

func (b *Batch) fieldsBefore(window int) int {
	values := len(b.Sensors) * b.Samples()
	for _, w := range b.Windows[:window] {
		values += 2 * 3 * w.Len() * len(b.Laplace)
	}
	return values
}

// Trace is what a sensor reads under the Pulse.
func (b *Batch) Trace(r Response, sensor int) []float32 { return r[sensor*b.Samples():][:b.Samples()] }

// Field is the displacement in a window at one Laplace variable, in metres per newton. Each node has its three components.
func (b *Batch) Field(r Response, window, variable int) (reals, imaginaries []float32) {
	size := 3 * b.Windows[window].Len()
	both := r[b.fieldsBefore(window)+2*size*variable:]
	return both[:size], both[size : 2*size]
}
