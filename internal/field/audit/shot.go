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
	traces  []*fieldsurvey.Trace
	spectra [][]complex128 // by trace and pick; each trace has unit energy
}

// newShot is nil if the traces are too few, or buried, where they hold body waves.
func (a *audit) newShot(of *fieldsurvey.Shot, gather dispersion.Gather) *shot {
	const fewestTraces, mostPicks = 8, 32
	s := &shot{Shot: of, survey: a.Survey}
	for k := 0; k < len(a.curve); k += 1 + len(a.curve)/mostPicks {
		s.picks = append(s.picks, a.curve[k])
	}
	for _, t := range gather.Traces {
		trace := &of.Traces[t.Index]
		if trace.Fault != "" || max(trace.Depth, of.Depth) > t.Offset/10 {
			continue
		}
		samples, spectrum := slices.Concat(t.Noise, t.Samples), make([]complex128, len(s.picks))
		floats.AddConst(-floats.Sum(samples)/float64(len(samples)), samples)
		for f, pick := range s.picks {
			cycles := pick.Frequency * gather.Interval
			spectrum[f] = dispersion.Fourier(samples, cycles) * cmplx.Rect(1/floats.Norm(samples, 2), 2*math.Pi*cycles*float64(len(t.Noise)))
		}
		s.traces, s.spectra = append(s.traces, trace), append(s.spectra, spectrum)
	}
	if len(s.traces) < fewestTraces {
		return nil
	}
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

// places gives each channel the trace whose place it has, or would have in reverse order. Those left out keep theirs in the order.
func (s *shot) places(reversed bool) map[int]fieldsurvey.Trace {
	all := slices.SortedStableFunc(slices.Values(slices.Concat(s.Traces, s.LeftOut)), func(a, b fieldsurvey.Trace) int { return a.Channel - b.Channel })
	places := map[int]fieldsurvey.Trace{}
	for k, t := range all {
		if places[t.Channel] = t; reversed {
			places[t.Channel] = all[len(all)-1-k]
		}
	}
	return places
}

// flattened is a trace's phases with the wave's travel over an offset taken out.
func (s *shot) flattened(n int, offset float64) []complex128 {
	phases := make([]complex128, len(s.picks))
	for f, pick := range s.picks {
		phases[f] = cmplx.Rect(1, cmplx.Phase(s.spectra[n][f])+2*math.Pi*offset/pick.Wavelength())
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

// coherence is the mean likeness of successive traces. It holds however the ground changes along the spread.
func (s *shot) coherence(l layout) (mean float64) {
	offsets := s.offsets(l)
	before := s.flattened(0, offsets[0])
	for n := 1; n < len(offsets); n++ {
		here := s.flattened(n, offsets[n])
		mean, before = mean+likeness(before, here)/float64(len(offsets)-1), here
	}
	return mean
}

// lag is how long a shot's waves come after those of another at the same offsets, in seconds. It takes the shortest offsets
// that both have, and its error grows with their travel time. The travel time is 0 if the shots cannot be compared.
func (s *shot) lag(l layout, other *shot, theirs layout) (lag, travel float64) {
	const pairs, longest, step, leastLikeness = 6, 0.5, 1e-3, 0.55
	offsets, others := s.offsets(l), other.offsets(theirs)
	order := make([]int, len(offsets))
	for n := range order {
		order[n] = n
	}
	slices.SortStableFunc(order, func(m, n int) int { return cmp.Compare(offsets[m], offsets[n]) })
	cross, found, total := make([]complex128, len(s.picks)), 0, 0.0
	for _, n := range order {
		twin := floats.NearestIdx(others, offsets[n])
		if found == pairs || offsets[n] < 0.95*slices.Min(others) || math.Abs(others[twin]-offsets[n]) > s.picks[len(s.picks)/2].Wavelength()/3 {
			continue
		}
		mine, phases := s.flattened(n, offsets[n]), other.flattened(twin, others[twin])
		for f, pick := range s.picks {
			weight := math.Sqrt(cmplx.Abs(s.spectra[n][f]*other.spectra[twin][f])) * pick.Frequency
			cross[f], total = cross[f]+mine[f]*cmplx.Conj(phases[f])*complex(weight, 0), total+weight
		}
		if found++; found == pairs/2 {
			travel = offsets[n] / s.picks.Slowest()
		}
	}
	loudest := 0.0
	for at := -longest; at < longest && found == pairs; at += step {
		var envelope complex128
		for f, pick := range s.picks {
			envelope += cross[f] * cmplx.Rect(1, 2*math.Pi*pick.Frequency*at)
		}
		if size := cmplx.Abs(envelope); size > loudest {
			lag, loudest = at, size
		}
	}
	if !(loudest > leastLikeness*total) {
		return 0, 0
	}
	return lag, travel
}
