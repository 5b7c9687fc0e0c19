package waveform

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Limits on what is fitted. A larger survey is thinned evenly.
const (
	MostShots    = 24
	mostTraces   = 1000
	mostInVolume = 2400
	FewestTraces = 4 // of a shot
)

type trace struct {
	engine.Trace
	offset float64 // m, along the surface
	gather int
}

// gather is one component of one shot, in order of offset.
type gather struct {
	*fieldsurvey.Shot
	first, end int // in records.traces
}

// station is a sensor, which has a gain of its own.
type station struct {
	at        fieldsurvey.Point
	depth     float64
	component seismic.Component
}

// records are the traces that are fitted, at some frequencies.
type records struct {
	scales   *scales.Scales
	surface  engine.Surface
	interval float64 // s
	gathers  []gather
	traces   []trace
	station  []int // by trace
	stations int

	frequencies []float64
	values      [][]complex128 // by frequency and trace
}

// selection says which traces an engine can compute.
type selection struct {
	takes func(engine.Surface, engine.Trace) bool
	most  int
}

var (
	forLayers  = selection{engine.Surface.Takes, mostTraces}
	forSection = selection{engine.Surface.TakesInSection, mostTraces}
	forVolume  = selection{engine.Surface.TakesInVolume, mostInVolume}
)

// selectionFor suits a ground's own engine.
func selectionFor(m ground.Model) selection {
	switch {
	case m.IsVolume():
		return forVolume
	case m.Section != nil:
		return forSection
	}
	return forLayers
}

// and narrows a selection.
func (s selection) and(takes func(engine.Surface, engine.Trace) bool) selection {
	return selection{func(surface engine.Surface, t engine.Trace) bool { return s.takes(surface, t) && takes(surface, t) }, s.most}
}

func selectTraces(survey *fieldsurvey.Survey, s *scales.Scales, shots []*fieldsurvey.Shot, selected selection) *records {
	r := &records{scales: s, surface: engine.NewSurface(survey, s), interval: survey.Interval}
	var groups [][]trace
	for _, shot := range shots {
		for _, component := range []seismic.Component{seismic.Z, seismic.Y, seismic.X, seismic.Strain} {
			if traces := r.tracesOf(shot, component, selected); len(traces) >= FewestTraces {
				groups = append(groups, traces)
			}
		}
	}
	stations := map[station]int{}
	for _, traces := range groups {
		first := len(r.traces)
		for _, t := range stats.Evenly(traces, selected.most/len(groups)) {
			sensor := station{t.At, t.Depth, t.Component}
			if _, known := stations[sensor]; !known {
				stations[sensor] = len(stations)
			}
			t.gather = len(r.gathers)
			r.station = append(r.station, stations[sensor])
			r.traces = append(r.traces, t)
		}
		r.gathers = append(r.gathers, gather{traces[0].Shot, first, len(r.traces)})
	}
	r.stations = len(stations)
	return r
}

func (r *records) tracesOf(shot *fieldsurvey.Shot, component seismic.Component, selected selection) (traces []trace) {
	for n := range shot.Traces {
		t := engine.Trace{Shot: shot, Trace: &shot.Traces[n]}
		if t.Component == component && selected.takes(r.surface, t) {
			traces = append(traces, trace{Trace: t, offset: math.Hypot(r.surface.Offset(shot, t.At), t.Depth-shot.Depth)})
		}
	}
	slices.SortStableFunc(traces, func(a, b trace) int { return cmp.Compare(a.offset, b.offset) })
	return traces
}

// damping is the rate at which records are faded with time, in 1/s. The engine's response is faded alike, so this is
// exact. It quietens late noise, and smooths the response in wavenumber.
func (r *records) damping() float64 { return 2 / r.scales.Duration }

func (r *records) layout() engine.Layout {
	layout := engine.Layout{Frequencies: r.frequencies, Damping: r.damping()}
	for _, t := range r.traces {
		layout.Traces = append(layout.Traces, t.Trace)
	}
	return layout
}

// spread gives frequencies over the band. They are closer at the low end, which alone sees the deep ground.
func spread(band stats.Range, count int) []float64 {
	roots := floats.Span(make([]float64, count), math.Sqrt(band[0]), math.Sqrt(band[1]))
	floats.Mul(roots, roots)
	return roots
}

func (r *records) allFrequencies() []int {
	all := make([]int, len(r.frequencies))
	for f := range all {
		all[f] = f
	}
	return all
}

// transform takes the spectra at some frequencies.
func (r *records) transform(frequencies []float64) {
	r.frequencies = frequencies
	r.values = make([][]complex128, len(frequencies))
	for _, t := range r.traces {
		samples := r.fade(t)
		for f, frequency := range frequencies {
			r.values[f] = append(r.values[f], dispersion.Fourier(samples, frequency*r.interval))
		}
	}
}

// lead is the time before the trigger at which faded traces start, in seconds, since a trigger can be late.
const lead = 0.02

// fade damps a trace, and tapers it off where little is left. It is not cut where the picked waves have passed,
// since soft soil on rock rings for much longer.
func (r *records) fade(t trace) []float64 {
	const durations = 2 // by then the damping has left 2 %
	before := int(lead / r.interval)
	recorded := r.interval * float64(len(t.Samples))
	taper := min(1/r.scales.Band[0], recorded/8)
	end := min(durations*r.scales.Duration, recorded)
	samples := make([]float64, before+int(end/r.interval))
	noise := t.Noise[max(len(t.Noise)-before, 0):]
	copy(samples[before-len(noise):], noise)
	copy(samples[before:], t.Samples)
	for k := range samples {
		time := float64(k-before) * r.interval
		samples[k] *= math.Exp(-r.damping()*time) * rise((end-time)/taper) * rise(2*(time+lead)/lead)
	}
	return samples
}

// rise goes smoothly from 0 at x = 0 to 1 at x = 1.
func rise(x float64) float64 { return 0.5 - 0.5*math.Cos(math.Pi*min(max(x, 0), 1)) }

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scaled(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }
