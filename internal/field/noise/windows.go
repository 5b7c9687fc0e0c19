package noise

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	taper "gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// The length of a window, in seconds. It is less than the longest only if the records are.
const shortestWindow, longestWindow = 2, 60

// The frequencies that are measured, in Hz.
const lowestFrequency, highestFrequency = 0.2, 100

// window is one stretch of time at all the stations.
type window struct {
	duration float64 // s
	stations [][3]segment
}

// segment is one channel's part of a window.
type segment struct {
	samples []float64 // nil if the channel has a gap there
	late    float64   // s: the first sample's time in the window
}

// stationSpectra are a window's, at the multiples of a step in frequency. The horizontals are nil unless both are sound.
type stationSpectra struct {
	step        float64 // Hz
	vertical    []complex128
	horizontals [2][]complex128
}

// windowCount is in seconds.
type windowCount struct{ used, disturbed float64 }

// transform hands on the spectra of each window, with nil for a station that has a gap or a transient there.
func (f *folder) transform(use func([]*stationSpectra)) ([]windowCount, error) {
	counts, t := make([]windowCount, len(f.stations)), &transformer{}
	each := func(w window) {
		spectra := make([]*stationSpectra, len(w.stations))
		for n, channels := range w.stations {
			if channels[0].samples == nil {
				continue
			} else if !steady(channels[0].samples, w.duration) {
				counts[n].disturbed += w.duration
				continue
			}
			counts[n].used += w.duration
			spectra[n] = &stationSpectra{step: 1 / w.duration, vertical: t.spectrum(channels[0], w.duration)}
			if steady(channels[1].samples, w.duration) && steady(channels[2].samples, w.duration) {
				spectra[n].horizontals = [2][]complex128{t.spectrum(channels[1], w.duration), t.spectrum(channels[2], w.duration)}
			}
		}
		use(spectra)
	}
	if f.spreads != nil {
		return counts, f.spreadWindows(each)
	}
	return counts, f.continuousWindows(each)
}

// steady is false if some second of a window is far louder than most, as under a footstep, or if most are silent.
// Differences of the samples are judged, since a drift or the ocean's swell would hide either.
func steady(samples []float64, duration float64) bool {
	const loudest = 10 // times the median amplitude: passing traffic is less, and is the very noise that is wanted
	if samples == nil {
		return false
	}
	powers := make([]float64, max(int(duration), 8))
	for k := 1; k < len(samples); k++ {
		change := samples[k] - samples[k-1]
		powers[k*len(powers)/len(samples)] += change * change
	}
	return !math.IsNaN(floats.Sum(powers)) && slices.Max(powers) < loudest*loudest*stats.Median(powers)
}

// transformer keeps what the latest length of window needs.
type transformer struct {
	fft                  *fourier.FFT
	times, taper, buffer []float64
}

// spectrum removes the trend, and tapers a twentieth at each end. It ends below the recorder's own filter.
func (t *transformer) spectrum(s segment, duration float64) []complex128 {
	const tapered, belowNyquist = 0.1, 0.8
	count := len(s.samples)
	if len(t.times) != count {
		t.fft, t.times, t.buffer = fourier.NewFFT(count), floats.Span(make([]float64, count), 0, 1), make([]float64, count)
		t.taper = taper.NewValues(taper.Tukey{Alpha: tapered}.Transform, count)
	}
	level, slope := stat.LinearRegression(t.times, s.samples, nil, false)
	for k, sample := range s.samples {
		t.buffer[k] = (sample - level - slope*t.times[k]) * t.taper[k]
	}
	spectrum := t.fft.Coefficients(nil, t.buffer)
	spectrum = spectrum[:min(int(belowNyquist*float64(len(spectrum))), int(highestFrequency*duration))]
	delay, turn := complex(1/float64(count), 0), cmplx.Rect(1, -2*math.Pi*s.late/duration)
	for k := range spectrum {
		spectrum[k] *= delay
		delay *= turn
	}
	return spectrum
}
