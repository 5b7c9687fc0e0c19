// Package survey puts pulses, loads and receivers on the mesh and on the time axis.
package survey

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Sample evaluates a pulse at count times, interval apart from t = 0.
func Sample(p problem.Pulse, interval float64, count int) []float64 {
	if s := p.Samples; s != nil {
		return s.Resample(interval, count)
	}
	values := make([]float64, count)
	for k := range values {
		values[k] = value(p, float64(k)*interval)
	}
	return values
}

func value(p problem.Pulse, t float64) float64 {
	switch {
	case p.Gaussian != nil:
		a := (t - p.Gaussian.Center) / p.Gaussian.Width
		return math.Exp(-a * a)
	case p.Ricker != nil:
		a := math.Pi * p.Ricker.Frequency * (t - p.Ricker.Center)
		return (1 - 2*a*a) * math.Exp(-a*a)
	}
	s := p.Sweep
	fromEnd := min(t, s.Duration-t)
	if fromEnd <= 0 {
		return 0
	}
	cycles := t * (s.StartFrequency + (s.EndFrequency-s.StartFrequency)*t/(2*s.Duration))
	return math.Sin(2*math.Pi*cycles) * (1 - math.Cos(math.Pi*min(fromEnd/s.Taper, 1))) / 2
}

// bandEdge is the fraction of its peak at which a spectrum is taken to end. The preset p20 then reaches 20 Hz.
const bandEdge = 0.004

// HighestFrequency is where a pulse's spectrum ends, in Hz.
func HighestFrequency(p problem.Pulse) float64 {
	switch {
	case p.Gaussian != nil:
		return math.Sqrt(-math.Log(bandEdge)) / (math.Pi * p.Gaussian.Width)
	case p.Ricker != nil:
		return 2.95 * p.Ricker.Frequency // x² exp(1 − x²) = bandEdge
	case p.Sweep != nil:
		return max(p.Sweep.StartFrequency, p.Sweep.EndFrequency) + 2/p.Sweep.Taper
	}
	padded := make([]float64, PowerOfTwo(2*len(p.Samples.Values)))
	copy(padded, p.Samples.Values)
	var amplitudes []float64
	for _, c := range fourier.NewFFT(len(padded)).Coefficients(nil, padded) {
		amplitudes = append(amplitudes, cmplx.Abs(c))
	}
	last, edge := len(amplitudes)-1, bandEdge*floats.Max(amplitudes)
	for last > 1 && amplitudes[last] < edge {
		last--
	}
	return float64(last) / (float64(len(padded)) * p.Samples.Interval)
}

// PowerOfTwo is the least one not below n.
func PowerOfTwo(n int) int {
	size := 2
	for size < n {
		size *= 2
	}
	return size
}

// Trigger is the time in a pulse that stands for the instant of the blow: its peak, or the start of a sweep.
func Trigger(p problem.Pulse) float64 {
	switch {
	case p.Gaussian != nil:
		return p.Gaussian.Center
	case p.Ricker != nil:
		return p.Ricker.Center
	}
	return 0
}

// Onset is a pulse's size at t = 0 as a fraction of its peak. A large one is a step, which excites all frequencies.
func Onset(p problem.Pulse) float64 {
	if s := p.Samples; s != nil {
		return math.Abs(s.Values[0]) / floats.Norm(s.Values, math.Inf(1))
	}
	return math.Abs(value(p, 0))
}
