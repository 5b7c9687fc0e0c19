package noise

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Ratio is H/V: the spectrum of the horizontal motion over that of the vertical. The horizontal is the root of the mean square of two components.
// Both are smoothed after Konno and Ohmachi (1998) with b = 40, and the windows' ratios are averaged by their logarithms.
type Ratio struct {
	Frequencies []float64 // Hz
	Values      []float64
	Spreads     []float64 // the standard deviations among the windows, as factors

	Peak Peak
}

// ratioFrequencies are a hundredth apart.
var ratioFrequencies = logGrid(lowestFrequency, 50, 0.01)

// nearPeak is how many of those a window's own peak may lie from that of the mean: a factor of 1.5.
const nearPeak = 40

// ratioSums are by frequency.
type ratioSums struct {
	counts, logs, squares []float64
	peaks, peakSquares    []float64 // of the frequency near each at which a window has its peak
	seconds, windows      float64   // of any station

	step    float64 // Hz, of the spectra that the kernels are for
	kernels []kernel
}

// kernel is the weights of a smoothed value, from some place in a spectrum on.
type kernel struct {
	first   int
	weights []float64
}

func newRatioSums() *ratioSums {
	zeros := func() []float64 { return make([]float64, len(ratioFrequencies)) }
	return &ratioSums{counts: zeros(), logs: zeros(), squares: zeros(), peaks: zeros(), peakSquares: zeros()}
}

// konnoOhmachi has the main lobe of (sin x / x)⁴, where x = b·log₁₀(f / frequency).
func konnoOhmachi(frequency, step float64) kernel {
	const b = 40
	reach := math.Pow(10, math.Pi/b)
	k := kernel{first: int(frequency/reach/step) + 1}
	for n := k.first; float64(n)*step < frequency*reach; n++ {
		x := b*math.Log10(float64(n)*step/frequency) + 1e-9
		k.weights = append(k.weights, math.Pow(math.Sin(x)/x, 4))
	}
	return k
}

func (s *ratioSums) add(spectra []*stationSpectra) {
	step := 0.0
	for _, station := range spectra {
		if station != nil && station.horizontals[0] != nil {
			step = station.step
			s.addWindow(s.logRatio(station))
		}
	}
	if step > 0 {
		s.seconds, s.windows = s.seconds+1/step, s.windows+1
	}
}

// logRatio is NaN at the frequencies that a window lacks.
func (s *ratioSums) logRatio(station *stationSpectra) []float64 {
	if s.step != station.step {
		s.step, s.kernels = station.step, nil
		for _, frequency := range ratioFrequencies {
			s.kernels = append(s.kernels, konnoOhmachi(frequency, s.step))
		}
	}
	count := min(len(station.vertical), len(station.horizontals[0]), len(station.horizontals[1]))
	horizontal, vertical := make([]float64, count), make([]float64, count)
	for k := range count {
		horizontal[k] = math.Sqrt((square(station.horizontals[0][k]) + square(station.horizontals[1][k])) / 2)
		vertical[k] = cmplx.Abs(station.vertical[k])
	}
	logs := slices.Repeat([]float64{math.NaN()}, len(ratioFrequencies))
	for f, k := range s.kernels {
		if end := k.first + len(k.weights); ratioFrequencies[f] >= fewestCycles*s.step && end <= count {
			logs[f] = math.Log(floats.Dot(k.weights, horizontal[k.first:end]) / floats.Dot(k.weights, vertical[k.first:end]))
		}
	}
	return logs
}

func (s *ratioSums) addWindow(logs []float64) {
	for f, log := range logs {
		if math.IsNaN(log) || math.IsInf(log, 0) {
			continue
		}
		first := max(f-nearPeak, 0)
		peak := ratioFrequencies[first+floats.MaxIdx(logs[first:min(f+nearPeak+1, len(logs))])]
		s.counts[f]++
		s.logs[f] += log
		s.squares[f] += log * log
		s.peaks[f] += peak
		s.peakSquares[f] += peak * peak
	}
}

func (s *ratioSums) merge(other *ratioSums) {
	floats.Add(s.counts, other.counts)
	floats.Add(s.logs, other.logs)
	floats.Add(s.squares, other.squares)
	floats.Add(s.peaks, other.peaks)
	floats.Add(s.peakSquares, other.peakSquares)
	s.seconds, s.windows = s.seconds+other.seconds, s.windows+other.windows
}

// ratio is nil if too little of the record has three components.
func (s *ratioSums) ratio() *Ratio {
	deviation := func(sum, squares, count float64) float64 {
		return math.Sqrt(max(squares-sum*sum/count, 0) / (count - 1))
	}
	r := &Ratio{}
	var peakScatters []float64
	for f, count := range s.counts {
		if count > 1 {
			r.Frequencies, r.Values = append(r.Frequencies, ratioFrequencies[f]), append(r.Values, math.Exp(s.logs[f]/count))
			r.Spreads = append(r.Spreads, math.Exp(deviation(s.logs[f], s.squares[f], count)))
			peakScatters = append(peakScatters, deviation(s.peaks[f], s.peakSquares[f], count))
		}
	}
	if s.seconds < shortestRecord || len(r.Values) < nearPeak {
		return nil
	}
	r.Peak = r.judgePeak(peakScatters, s.seconds, s.seconds/s.windows)
	return r
}

// At is the value at the nearest frequency.
func (r *Ratio) At(frequency float64) float64 {
	return r.Values[floats.NearestIdx(r.Frequencies, frequency)]
}
