package audit

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// shot is the traces of a gather at some frequencies.
type shot struct {
	*fieldsurvey.Shot
	survey  *fieldsurvey.Survey
	picks   dispersion.Curve
	traces  []*fieldsurvey.Trace // in order of place
	spectra [][]complex128       // by trace and pick; each trace has unit energy
	spacing float64              // m
	steps   []pair               // from each trace to the next on the ground
}

const (
	fewestTraces = 8  // in a shot, for a majority of sound ones to show up the rest
	mostPicks    = 32 // frequencies; more are not independent in records of about a second
	// A source or a receiver counts as buried from this share of the offset down.
	buriedShare = 0.1
)

// newShot is nil if the traces are too few, or buried, where they hold body waves.
func (a *audit) newShot(of *fieldsurvey.Shot, gather dispersion.Gather) *shot {
	s := &shot{Shot: of, survey: a.Survey, spacing: gather.Spacing}
	for k := 0; k < len(a.curve); k += 1 + len(a.curve)/mostPicks {
		s.picks = append(s.picks, a.curve[k])
	}
	for _, t := range gather.Traces {
		trace := &of.Traces[t.Index]
		if trace.Fault != "" || max(trace.Depth, of.Depth) > buriedShare*t.Offset {
			continue
		}
		samples := slices.Concat(t.Noise, t.Samples)
		floats.AddConst(-floats.Sum(samples)/float64(len(samples)), samples)
		size := floats.Norm(samples, 2)
		spectrum := make([]complex128, len(s.picks))
		for f, pick := range s.picks {
			cycles := pick.Frequency * gather.Interval
			spectrum[f] = dispersion.Fourier(samples, cycles) * cmplx.Rect(1/size, 2*math.Pi*cycles*float64(len(t.Noise)))
		}
		s.traces = append(s.traces, trace)
		s.spectra = append(s.spectra, spectrum)
	}
	if len(s.traces) < fewestTraces {
		return nil
	}
	s.steps = shortestPairs(s.traces)
	return s
}

// layout is a guess at where a shot's source and receivers were.
type layout struct {
	source   fieldsurvey.Point
	reversed bool // the channels run the other way
}

func (s *shot) given() layout { return layout{source: s.Source} }

func (s *shot) offsets(l layout) (offsets []float64) {
	places := s.places(l.reversed)
	for _, t := range s.traces {
		offsets = append(offsets, s.survey.Path(l.source, places[t.Channel].At))
	}
	return offsets
}

// byOffset returns the indices of offsets, from the shortest to the longest.
func byOffset(offsets []float64) []int {
	order := make([]int, len(offsets))
	for n := range order {
		order[n] = n
	}
	slices.SortStableFunc(order, func(m, n int) int { return cmp.Compare(offsets[m], offsets[n]) })
	return order
}

// places gives each channel the trace whose place it has, or would have in reverse order. Those left out keep theirs in the order.
// The order is that along a straight line, whatever the channels are called. Over an area, only their numbers show how the cable ran.
func (s *shot) places(reversed bool) map[int]fieldsurvey.Trace {
	all := slices.Concat(s.Traces, s.LeftOut)
	if isAlongX(all) {
		slices.SortStableFunc(all, fieldsurvey.ByPlace)
	} else {
		slices.SortStableFunc(all, func(a, b fieldsurvey.Trace) int { return a.Channel - b.Channel })
	}
	places := map[int]fieldsurvey.Trace{}
	for k, t := range all {
		places[t.Channel] = t
		if reversed {
			places[t.Channel] = all[len(all)-1-k]
		}
	}
	return places
}

// isAlongX reports whether the traces lie in single file: no farther apart in y than they are, on average, in x.
func isAlongX(traces []fieldsurvey.Trace) bool {
	var xs, ys []float64
	for _, t := range traces {
		xs, ys = append(xs, t.At[0]), append(ys, t.At[1])
	}
	return slices.Max(ys)-slices.Min(ys) < (slices.Max(xs)-slices.Min(xs))/float64(len(traces))
}

// flattened is a trace's phases with the wave's travel over an offset taken out.
func (s *shot) flattened(n int, offset float64) []complex128 {
	phases := make([]complex128, len(s.picks))
	for f, pick := range s.picks {
		phases[f] = cmplx.Rect(1, cmplx.Phase(s.spectra[n][f])+2*math.Pi*offset/pick.Wavelength())
	}
	return phases
}

func (s *shot) flattenedAll(offsets []float64) (phases [][]complex128) {
	for n, offset := range offsets {
		phases = append(phases, s.flattened(n, offset))
	}
	return phases
}

// likeness runs from −1 for opposite phases to 1 for the same.
func likeness(a, b []complex128) (mean float64) {
	for f := range a {
		mean += real(a[f]*cmplx.Conj(b[f])) / float64(len(a))
	}
	return mean
}

// coherence is the mean likeness of neighbouring traces. It holds however the ground changes along the spread.
func (s *shot) coherence(l layout) (mean float64) {
	phases := s.flattenedAll(s.offsets(l))
	for _, p := range s.steps {
		mean += likeness(phases[p[0]], phases[p[1]]) / float64(len(s.steps))
	}
	return mean
}
