package imaging

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// Limits on what is fitted. A larger survey is thinned evenly.
const (
	mostShots, mostTraces = 24, 1000
	fewestTraces          = 4 // of a shot
)

type trace struct {
	*fieldsurvey.Trace
	offset  float64 // m, along the surface
	reading int     // in spectra.readings
	wave    layered.Wave
	station int
}

// gather is one component of one shot, in order of offset.
type gather struct {
	*fieldsurvey.Shot
	first, end int     // in spectra.traces
	onset      float64 // s after the trigger
}

// station is a sensor, which has a gain of its own.
type station struct {
	at        fieldsurvey.Point
	component seismic.Component
}

// spectra is a survey at a few frequencies.
type spectra struct {
	scales   *Scales
	interval float64 // s
	gathers  []gather
	traces   []trace
	readings []layered.Reading // each once
	stations []station

	frequencies []float64
	values      [][]complex128          // by frequency and trace
	transforms  [][2]*layered.Transform // by frequency: the fine one, and the rough one
}

// selectTraces takes those near the surface at the offsets that are fitted, from at most so many shots and traces.
func selectTraces(survey *fieldsurvey.Survey, scales *Scales, shots []int) *spectra {
	s, ground := &spectra{scales: scales, interval: survey.Interval}, scales.ground(survey)
	type group struct {
		shot   *fieldsurvey.Shot
		traces []trace
	}
	var groups []group
	for _, k := range evenly(shots, mostShots) {
		shot := &survey.Shots[k]
		for _, component := range []seismic.Component{seismic.Z, seismic.Y, seismic.X, seismic.Strain} {
			var traces []trace
			for n := range shot.Traces {
				if t := &shot.Traces[n]; t.Component == component && ground.fits(shot, t) {
					traces = append(traces, trace{Trace: t, offset: ground.offset(shot, t.At)})
				}
			}
			if slices.SortStableFunc(traces, func(a, b trace) int { return cmp.Compare(a.offset, b.offset) }); len(traces) >= fewestTraces {
				groups = append(groups, group{shot, traces})
			}
		}
	}
	for _, g := range groups {
		first, whole := len(s.traces), dispersion.Gather{Interval: survey.Interval, Traces: []dispersion.Trace{{Samples: g.traces[0].Samples}}}
		for _, t := range evenly(g.traces, mostTraces/len(groups)) {
			reading := ground.reading(g.shot, t.Trace)
			if t.reading = slices.IndexFunc(s.readings, func(r layered.Reading) bool { return slices.Equal(r, reading) }); t.reading < 0 {
				t.reading, s.readings = len(s.readings), append(s.readings, reading)
			}
			t.wave, t.station = reading.Wave(), place(&s.stations, station{t.At, t.Component})
			s.traces = append(s.traces, t)
		}
		s.gathers = append(s.gathers, gather{g.shot, first, len(s.traces), whole.Onset()})
	}
	return s
}

// place finds a value in a list, and appends it if it is new.
func place[T comparable](list *[]T, value T) int {
	if k := slices.Index(*list, value); k >= 0 {
		return k
	}
	*list = append(*list, value)
	return len(*list) - 1
}

// evenly keeps at most so many items, with the first and the last.
func evenly[T any](items []T, most int) []T {
	kept := make([]T, min(len(items), most))
	for k := range kept {
		kept[k] = items[k*(len(items)-1)/max(len(kept)-1, 1)]
	}
	return kept
}

// damping is the rate at which records are faded with time, in 1/s. The layers' response is faded alike, so this is
// exact. It quietens late noise, and smooths the response in wavenumber.
func (s *spectra) damping() float64 { return 2 / s.scales.Duration }

// transform takes the spectra at some frequencies. Each trace ends when its waves have passed.
func (s *spectra) transform(frequencies []float64, team workers) {
	faded := make([][]float64, len(s.traces))
	for _, g := range s.gathers {
		for n := g.first; n < g.end; n++ {
			t := s.traces[n]
			faded[n] = s.fade(t, g.onset+s.scales.Picks.Passed(t.offset))
		}
	}
	s.frequencies, s.values, s.transforms = frequencies, make([][]complex128, len(frequencies)), make([][2]*layered.Transform, len(frequencies))
	team.each(len(frequencies), func(f int) {
		s.values[f] = make([]complex128, len(s.traces))
		for n, samples := range faded {
			s.values[f][n] = dispersion.Fourier(samples, frequencies[f]*s.interval)
		}
		for k := range s.transforms[f] {
			s.transforms[f][k] = layered.NewTransform(layered.Sampling{
				Frequency: frequencies[f], Damping: s.damping(), Slowest: slowestShare * s.scales.Slowest, Readings: s.readings, Rough: k == 1,
			})
		}
	})
}

// slowestShare is the slowest wave that is computed, relative to the slowest that is seen.
const slowestShare = 0.7

// lead is the time before the trigger at which faded traces start, in seconds, since a trigger can be late.
const lead = 0.02

func (s *spectra) fade(t trace, end float64) []float64 {
	before, recorded := int(lead/s.interval), s.interval*float64(len(t.Samples))
	taper := min(1/s.scales.Band[0], recorded/8)
	end = min(end+taper, recorded)
	samples := make([]float64, before+int(end/s.interval))
	noise := t.Noise[max(len(t.Noise)-before, 0):]
	copy(samples[before-len(noise):], noise)
	copy(samples[before:], t.Samples)
	for k := range samples {
		time := float64(k-before) * s.interval
		samples[k] *= math.Exp(-s.damping()*time) * rise((end-time)/taper) * rise(2*(time+lead)/lead)
	}
	return samples
}

// rise goes smoothly from 0 at x = 0 to 1 at x = 1.
func rise(x float64) float64 { return 0.5 - 0.5*math.Cos(math.Pi*min(max(x, 0), 1)) }

// weights has one for each frequency and trace. A frequency without any is left out.
type weights [][]float64

// balanced divides each value by the size of those at neighbouring offsets, so that all count alike.
func (s *spectra) balanced() weights {
	const neighbours = 2 // on each side
	w := make(weights, len(s.values))
	for f, values := range s.values {
		w[f] = make([]float64, len(values))
		for _, g := range s.gathers {
			for n := g.first; n < g.end; n++ {
				first, end, power := max(n-neighbours, g.first), min(n+neighbours+1, g.end), 0.0
				for k := first; k < end; k++ {
					power += square(values[k]) * s.traces[k].offset / s.traces[n].offset
				}
				if power > 0 {
					w[f][n] = math.Sqrt(float64(end-first) / power)
				}
			}
		}
	}
	return w
}

// times returns the weights of every so-manyth frequency from the first, each multiplied by a factor.
func (w weights) times(first, stride int, factor func(frequency, trace int) float64) weights {
	product := make(weights, len(w))
	for f := first; f < len(w); f += stride {
		for n, weight := range w[f] {
			product[f] = append(product[f], weight*factor(f, n))
		}
	}
	return product
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scaled(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }
