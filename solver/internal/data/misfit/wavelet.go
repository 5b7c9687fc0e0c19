package misfit

import (
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// waterLevel damps the wavelet's filter where the computed traces have little power.
// It is a fraction of their power averaged over frequency, with that power as the weight.
const waterLevel = 1e-4

// spectra transforms traces, padded so that filtering does not wrap around.
type spectra struct {
	fft    *fourier.FFT
	padded []float64
}

// of returns the spectrum of a trace times a window, which may be nil.
func (s spectra) of(trace []float64, w window) []complex128 {
	clear(s.padded)
	copy(s.padded, trace)
	if w != nil {
		w.apply(s.padded[:len(trace)])
	}
	return s.fft.Coefficients(nil, s.padded)
}

// into overwrites trace with the start of the series that has the spectrum given.
func (s spectra) into(trace []float64, spectrum []complex128) {
	s.fft.Sequence(s.padded, spectrum)
	for n := range trace {
		trace[n] = s.padded[n] / float64(len(s.padded))
	}
}

// fitWavelet applies to the traces, in place, the one filter that best matches them to the observed traces
// within the window. With A and B the spectra of the windowed traces and w their weights, it is
//
//	F = Σ w·conj(A)·B / (Σ w·|A|² + ε),
//
// the minimum of Σ w·|F·A − B|² + ε·|F|² at each frequency (Pratt 1999). A hammer's pulse is not known,
// but the traces are linear in it, so F takes the assumed pulse to the true one.
//
// The function returned takes derivatives with respect to the result back to the input. It follows
// the filter's dependence on the input too, so the gradient is exact whatever the misfit.
func (g *Gather) fitWavelet(traces [][]float64) (back func(derivatives [][]float64)) {
	size := survey.PowerOfTwo(2 * g.Samples)
	s := spectra{fourier.NewFFT(size), make([]float64, size)}
	weights := make([]float64, len(traces))
	whole, windowed, observed := make([][]complex128, len(traces)), make([][]complex128, len(traces)), make([][]complex128, len(traces))
	filter, power := make([]complex128, size/2+1), make([]float64, size/2+1)
	for k, trace := range traces {
		weights[k] = 1
		if g.Misfit != problem.L2 {
			weights[k] = inverse(g.norms[k] * g.norms[k])
		}
		whole[k], windowed[k], observed[k] = s.of(trace, nil), s.of(trace, g.window), s.of(g.observed[k], nil)
		for f, a := range windowed[k] {
			filter[f] += scaled(weights[k], cmplx.Conj(a)*observed[k][f])
			power[f] += weights[k] * real(cmplx.Conj(a)*a)
		}
	}
	// Each frequency but the first and last stands for its negative as well.
	count := func(f int) float64 { return float64(min(f, 1) + min(size/2-f, 1)) }
	var total, typical float64
	for f, p := range power {
		total, typical = total+count(f)*p, typical+count(f)*p*p
	}
	typical *= inverse(total)
	byPower := make([]float64, len(power))
	for f := range filter {
		byPower[f] = inverse(power[f] + waterLevel*typical)
		filter[f] = scaled(byPower[f], filter[f])
	}
	spectrum := make([]complex128, len(filter))
	for k, trace := range traces {
		for f := range spectrum {
			spectrum[f] = filter[f] * whole[k][f]
		}
		s.into(trace, spectrum)
	}

	return func(derivatives [][]float64) {
		// byFilter, perPower and perLevel are the misfit's derivatives, in the scale of the traces' spectra.
		byFilter := make([]complex128, len(filter))
		for k, derivative := range derivatives {
			for f, d := range s.of(derivative, nil) {
				byFilter[f] += cmplx.Conj(whole[k][f]) * d
				spectrum[f] = cmplx.Conj(filter[f]) * d
			}
			s.into(derivative, spectrum)
		}
		perPower, perLevel := make([]float64, len(filter)), 0.0
		for f := range filter {
			byFilter[f] = scaled(byPower[f], byFilter[f])
			perPower[f] = -real(cmplx.Conj(byFilter[f]) * filter[f])
			perLevel += count(f) * perPower[f]
		}
		for f, p := range power {
			perPower[f] += perLevel * waterLevel * (2*p - typical) * inverse(total)
		}
		through := make([]float64, g.Samples)
		for k, derivative := range derivatives {
			for f := range spectrum {
				spectrum[f] = scaled(weights[k], cmplx.Conj(byFilter[f])*observed[k][f]+scaled(2*perPower[f], windowed[k][f]))
			}
			s.into(through, spectrum)
			for n := range derivative {
				derivative[n] += g.window[n] * through[n]
			}
		}
	}
}

func scaled(factor float64, c complex128) complex128 { return complex(factor*real(c), factor*imag(c)) }
