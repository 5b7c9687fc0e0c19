package waveform

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// ShotFit is a shot's traces and a ground's, filtered alike.
type ShotFit struct {
	Shot        *fieldsurvey.Shot
	Withheld    bool
	Correlation float64 // the mean over all its traces that were compared
	Compared    int

	// The traces of its first component, in order of offset.
	Traces             []*fieldsurvey.Trace
	Interval           float64 // s
	Observed, Computed [][]float64
}

// InTime compares any ground with all the shots over the whole band, without any air wave. Each frequency is weighted by the share
// of it that the ground explains in the fitted shots, as in Wiener's filter, so a bad end of the band costs little here too.
func (l Scattering) InTime(m ground.Model) (fits []ShotFit) {
	const (
		period          = 1.3 // durations, so that nothing wraps around
		mostFrequencies = 400
		taper, inside   = 0.2, 0.3 // the band's edges span this much in ln frequency, and this share of that lies outside it
	)
	s, fitted, withheld := m.Scales, l.Fitted, l.Withheld
	r := selectTraces(l.Survey, s, slices.Concat(fitted, withheld), selectionFor(m))
	if len(r.gathers) == 0 || s.Boreholes && m.Section == nil {
		return nil
	}
	band := m.Band()
	count := min(int(band.Span()*period*s.Duration)+4, mostFrequencies)
	r.transform(floats.Span(make([]float64, count), band[0], band[1]))
	all := r.allFrequencies()
	var t Term
	var spectra []engine.Spectrum
	if m.Section != nil {
		t = l.withEngine(r, m)
		spectra = t.engine.Rough().Spectra(m, nil, all)
	} else {
		t, spectra = Term{records: r}.unweighted(), r.spectraOnce(m, l.Workers.Tick)
	}
	c := t.withAirWave(all, spectra).match(all, spectra)

	filter := make([]float64, count)
	for f, frequency := range r.frequencies {
		edges := rise(math.Log(frequency/band[0])/taper+inside) * rise(math.Log(band[1]/frequency)/taper+inside)
		filter[f] = edges * max(1-c.left([]int{f}, func(g gather) bool { return len(fitted) == 0 || slices.Contains(fitted, g.Shot) }), 0)
	}
	for _, g := range r.gathers {
		firstComponent := len(fits) == 0 || fits[len(fits)-1].Shot != g.Shot
		if firstComponent {
			fits = append(fits, ShotFit{Shot: g.Shot, Withheld: slices.Contains(withheld, g.Shot), Interval: r.shownInterval()})
		}
		f := &fits[len(fits)-1]
		for n := g.first; n < g.end; n++ {
			observed := r.samplesOf(func(k int) complex128 { return scaled(filter[k], c.groundWave(k, n)) })
			computed := r.samplesOf(func(k int) complex128 { return scaled(filter[k], c.fitted(k, n)) })
			correlation := floats.Dot(observed, computed) / (floats.Norm(observed, 2)*floats.Norm(computed, 2) + tiny)
			f.Compared++
			f.Correlation += (correlation - f.Correlation) / float64(f.Compared)
			if firstComponent {
				f.Traces = append(f.Traces, r.traces[n].Trace.Trace)
				f.Observed, f.Computed = append(f.Observed, observed), append(f.Computed, computed)
			}
		}
	}
	return fits
}

// spectraOnce takes a few frequencies at a time, since an engine keeps much memory for each.
func (r *records) spectraOnce(m ground.Model, tick func()) (spectra []engine.Spectrum) {
	const atOnce = 16
	places := make([]int, atOnce)
	for k := range places {
		places[k] = k
	}
	layout := r.layout()
	for layout.Frequencies = range slices.Chunk(r.frequencies, atOnce) {
		spectra = append(spectra, engine.NewLayers(layout, r.surface).Spectra(m, nil, places[:len(layout.Frequencies)])...)
		if tick != nil {
			tick()
		}
	}
	return spectra
}

// left is the share of some gathers' weighted energy that is not explained, at some of the frequencies that are used.
func (c *comparison) left(frequencies []int, counts func(gather) bool) float64 {
	left, energy := 0.0, tiny
	for _, k := range frequencies {
		for _, g := range c.gathers {
			for n := g.first; n < g.end && counts(g); n++ {
				weight := c.weights[c.used[k]][n]
				left += square(scaled(weight, c.groundWave(k, n)-c.fitted(k, n)))
				energy += square(scaled(weight, c.groundWave(k, n)))
			}
		}
	}
	return left / energy
}

// shownInterval is in seconds.
func (r *records) shownInterval() float64 {
	const samplesPerPeriod = 8
	return 1 / (samplesPerPeriod * r.scales.Band[1])
}

// samplesOf turns a spectrum into a trace from the trigger on, and undoes the damping.
func (r *records) samplesOf(spectrum func(f int) complex128) []float64 {
	interval := r.shownInterval()
	samples := make([]float64, int(r.scales.Duration/interval)+2)
	for f, frequency := range r.frequencies {
		omega := 2 * math.Pi * frequency
		value := spectrum(f) * cmplx.Rect(1, omega*lead)
		step := cmplx.Exp(complex(r.damping()*interval, omega*interval))
		for k := range samples {
			samples[k] += real(value)
			value *= step
		}
	}
	return samples
}
