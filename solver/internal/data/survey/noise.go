package survey

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Noise makes seeded Gaussian noise for traces of one length.
//
// The noise is white, and then loses what lies well above the pulse's band, as it would in a recorder's
// anti-alias filter. No model could fit that part, and it would alias in the gradient's snapshots.
type Noise struct {
	random   *rand.Rand
	fft      *fourier.FFT
	interval float64 // s
	gains    []float64
	series   []float64
	spectrum []complex128
}

// NewNoise returns the stream for a seed, a stage and a shot. It is flat up to 1.5 times highest (Hz), and zero from 2.5 times.
func NewNoise(seed int64, stage, shot, samples int, interval, highest float64) *Noise {
	size := PowerOfTwo(samples)
	n := &Noise{
		random: rand.New(rand.NewPCG(uint64(seed), uint64(stage)<<32|uint64(shot))),
		fft:    fourier.NewFFT(size), interval: interval, series: make([]float64, size), spectrum: make([]complex128, size/2+1),
	}
	for k := range n.spectrum {
		beyond := min(max(n.fft.Freq(k)/interval/highest-1.5, 0), 1)
		n.gains = append(n.gains, (1+math.Cos(math.Pi*beyond))/2/float64(size))
	}
	return n
}

// Add adds noise to a trace. Before filtering, its standard deviation is level times the trace's root-mean-square.
func (n *Noise) Add(trace []float64, level float64) {
	rms := floats.Norm(trace, 2) / math.Sqrt(float64(len(trace)))
	floats.AddScaled(trace, level*rms, n.Next()[:len(trace)])
}

// Next returns at least a trace's length of noise whose standard deviation before filtering is 1. It is valid until the next call.
func (n *Noise) Next() []float64 {
	n.draw()
	n.fft.Coefficients(n.spectrum, n.series)
	for k, gain := range n.gains {
		n.spectrum[k] *= complex(gain, 0)
	}
	return n.fft.Sequence(n.series, n.spectrum)
}

// AddInBand adds noise that is white within a band (Hz) and has nothing outside it. Its root-mean-square is level times
// that of the part of the trace in the band, so neither depends on the time step.
func (n *Noise) AddInBand(trace []float64, level float64, band problem.Range) {
	// A band narrower than the spacing of the spectrum takes the next line up.
	spacing, top := n.fft.Freq(1)/n.interval, len(n.spectrum)-1
	first := min(int(math.Ceil(band[0]/spacing)), top)
	last := min(max(int(band[1]/spacing), first), top)
	inBand := func() []float64 {
		n.fft.Coefficients(n.spectrum, n.series)
		clear(n.spectrum[:first])
		clear(n.spectrum[last+1:])
		return n.fft.Sequence(n.series, n.spectrum)[:len(trace)]
	}
	clear(n.series[copy(n.series, trace):])
	signal := floats.Norm(inBand(), 2) / float64(len(n.series)) // the transform there and back multiplies by its length
	n.draw()
	noise := inBand()
	floats.AddScaled(trace, level*signal/floats.Norm(noise, 2), noise)
}

// draw fills the series with white noise of unit variance.
func (n *Noise) draw() {
	for k := range n.series {
		n.series[k] = n.random.NormFloat64()
	}
}
