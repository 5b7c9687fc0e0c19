package dispersion

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// Pick is a phase velocity at one frequency.
type Pick struct {
	Frequency float64 `json:"frequency"` // Hz
	Velocity  float64 `json:"velocity"`  // m/s
	Coherence float64 `json:"coherence"` // from 0 to 1, which means that every trace has the phase that this velocity predicts
}

// Wavelength is in metres.
func (p Pick) Wavelength() float64 { return p.Velocity / p.Frequency }

// slice is the gathers at one frequency.
type slice struct {
	frequency float64
	gathers   []Gather
	phases    [][]complex128 // by gather and trace; of modulus 1, or 0 for a silent trace
	strength  float64        // the summed spectral amplitude of the traces, each scaled to unit energy
}

// newSlice removes the air wave, unless its speed is 0.
func newSlice(gathers []Gather, frequency, airSpeed float64) slice {
	s := slice{frequency: frequency, gathers: gathers, phases: make([][]complex128, len(gathers))}
	for i, gather := range gathers {
		values := make([]complex128, len(gather.Traces))
		for j, trace := range gather.Traces {
			values[j] = Fourier(trace.Samples, frequency*gather.Interval)
			if values[j] != 0 {
				s.strength += cmplx.Abs(values[j]) / floats.Norm(trace.Samples, 2)
			}
		}
		if airSpeed > 0 {
			removeAir(values, gather, frequency, airSpeed)
		}
		for j, value := range values {
			if value != 0 {
				values[j] /= complex(cmplx.Abs(value), 0)
			}
		}
		s.phases[i] = values
	}
	return s
}

// coherence is the phase-shift transform of Park, Miller and Xia (1998) at a velocity in m/s: the modulus of the sum of
// the traces' phases, each advanced by wavenumber × offset, over the number of traces.
// It sums each gather apart, since shots differ in their wavelets' phase.
func (s slice) coherence(velocity float64) float64 {
	perMetre := s.frequency / velocity // cycles
	total, traces := 0.0, 0
	for i, gather := range s.gathers {
		var sum complex128
		for j, trace := range gather.Traces {
			sum += s.phases[i][j] * phasor(perMetre*trace.Offset)
		}
		total, traces = total+cmplx.Abs(sum), traces+len(gather.Traces)
	}
	return total / float64(traces)
}

const stepsInCycle = 1024

var phasors = func() (table [stepsInCycle]complex128) {
	for k := range table {
		table[k] = cmplx.Rect(1, 2*math.Pi*float64(k)/stepsInCycle)
	}
	return table
}()

// phasor is exp(2πi·cycles) within 1e-7, and several times faster than a sine and a cosine.
func phasor(cycles float64) complex128 {
	steps := int(cycles * stepsInCycle)
	rest := 2 * math.Pi * (cycles - float64(steps)/stepsInCycle)
	return phasors[steps&(stepsInCycle-1)] * complex(1-rest*rest/2, rest)
}

// peaks returns the local maxima of coherence, each refined by a parabola through its neighbours.
func (s slice) peaks(slowest, fastest, ratio float64) []Pick {
	var peaks []Pick
	if !(slowest > 0) {
		return nil
	}
	before, here := s.coherence(slowest/ratio), s.coherence(slowest)
	for velocity := slowest; velocity <= fastest; velocity *= ratio {
		after := s.coherence(velocity * ratio)
		if here > before && here >= after {
			top := velocity * math.Pow(ratio, (after-before)/(2*(2*here-before-after)))
			peaks = append(peaks, Pick{s.frequency, top, s.coherence(top)})
		}
		before, here = here, after
	}
	return peaks
}
