package noise

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// checkStations mends a reversed sensor, and leaves out one whose clock is wrong or that shares no waves with the others.
// Waves much longer than the distance between two stations move both alike, whatever the ground.
func (a *Array) checkStations() {
	const (
		fewest    = 4   // stations, for the others to outvote one
		unrelated = 0.3 // of the coherency that the other pairs have
	)
	paired := a.paired()
	for k, s := range a.Stations {
		if len(paired) >= fewestStations && !slices.Contains(paired, k) {
			a.warn("station %s recorded with no other for %d s, so check its clock; it is left out of the array", s.Name, shortestRecord)
		}
	}
	for range paired { // one at a time, since a wrong station makes its neighbours look wrong
		if len(a.paired()) < fewest {
			return
		}
		var matches []match
		for _, k := range a.paired() {
			matches = append(matches, a.compare(k))
		}
		worst := slices.MinFunc(matches, func(a, b match) int { return cmp.Compare(a.asItIs, b.asItIs) })
		name := a.Stations[worst.station].Name
		switch {
		case worst.asItIs > unrelated && !worst.shifted:
			return
		case math.Abs(worst.best) < unrelated:
			a.warn("station %s shares no waves with its neighbours, so check its clock and its sensor; it is left out of the array", name)
			a.leaveOut(worst.station)
		case worst.shifted || worst.best > 0:
			a.warn("the clock of station %s is about %.2f s %s; it is left out of the array", name, math.Abs(worst.lag), map[bool]string{true: "fast", false: "slow"}[worst.lag > 0])
			a.leaveOut(worst.station)
		default:
			a.warn("station %s has its polarity reversed, which is corrected", name)
			a.reverse(worst.station)
		}
	}
}

// match is how a station's long waves compare with its neighbours', as a share of how those of other pairs do.
type match struct {
	station      int
	asItIs, best float64 // the second is at the lag that suits best, and is negative if it needs the other polarity
	lag          float64 // s: by how much its waves are late
	shifted      bool    // the lag is more than any wave takes
}

func (a *Array) compare(station int) match {
	const (
		neighbours   = 3
		longestLag   = 3   // s
		travel       = 0.4 // periods of the highest frequency that is compared: the most that a wave takes to a neighbour
		lagsInPeriod = 16
	)
	sums, usual, highest, count := make([]complex128, bandCount), 0.0, 0.0, 0
	for _, p := range a.pairs {
		if count == neighbours || !slices.Contains(p.stations[:], station) {
			continue
		}
		count++
		for band, expected := range a.usualCoherency(station, p.distance) {
			coherency := p.coherency[band]
			if p.stations[0] != station {
				coherency = cmplx.Conj(coherency)
			}
			sums[band] += complex(expected, 0) * coherency
			if usual += expected * expected; expected > 0 {
				highest = max(highest, bandFrequency(band))
			}
		}
	}
	if usual == 0 { // there is nothing to compare with
		return match{station: station, asItIs: 1, best: 1}
	}
	at := func(lag float64) (sum float64) {
		for band := range bandOf(highest) + 1 {
			sum += real(sums[band] * cmplx.Rect(1, 2*math.Pi*bandFrequency(band)*lag))
		}
		return sum / usual
	}
	m := match{station: station, asItIs: at(0)}
	for lag := -float64(longestLag); lag <= longestLag; lag += 1 / (lagsInPeriod * highest) {
		if here := at(lag); math.Abs(here) > math.Abs(m.best) {
			m.best, m.lag = here, lag
		}
	}
	m.shifted = math.Abs(m.lag)*highest > travel
	return m
}

// usualCoherency is that of the pairs without a station that are about as far apart, by band. It is 0 where they do not move alike,
// and above the first fall.
func (a *Array) usualCoherency(without int, distance float64) []float64 {
	const like, alike, stride = 6, 0.4, 5 // pairs; the least coherency; bands
	others := slices.DeleteFunc(slices.Clone(a.pairs), func(p pair) bool { return slices.Contains(p.stations[:], without) })
	unlike := func(p pair) float64 { return max(math.Log(p.distance/distance), 3*math.Log(distance/p.distance)) } // shorter pairs promise too much
	slices.SortStableFunc(others, func(a, b pair) int { return cmp.Compare(unlike(a), unlike(b)) })
	others = others[:min(len(others), like)]
	usual, risen := make([]float64, bandCount), false
	for first := 0; first+stride <= bandCount && len(others) > 0; first += stride {
		var values []float64
		for _, p := range others {
			coherency, _ := p.at(bandFrequency(first+stride/2)*max(distance/p.distance, 1), Smoothing)
			values = append(values, coherency)
		}
		median := stats.Median(values)
		if risen = risen || median > 1.5*alike; risen && median < alike {
			break
		}
		for band := first; band < first+stride && median >= alike; band++ {
			if others[0].values[band] > 0 {
				usual[band] = median
			}
		}
	}
	return usual
}

func (a *Array) leaveOut(station int) {
	a.pairs = slices.DeleteFunc(a.pairs, func(p pair) bool { return slices.Contains(p.stations[:], station) })
}

func (a *Array) reverse(station int) {
	for _, p := range a.pairs {
		for band := 0; band < bandCount && slices.Contains(p.stations[:], station); band++ {
			p.coherency[band] *= -1
		}
	}
}

// leaveOutMisfit leaves out the station that the waves fit far worse than the rest, if there is one. A small error of its clock
// or of its position shows only so. The array has some place among those that the waves were followed across.
func (a *Array) leaveOutMisfit(place int, waves []wave) bool {
	const fewest, worse = 6, 4 // stations; times the others' mean square
	if len(a.paired()) < fewest {
		return false
	}
	own, counts := make([]float64, len(a.Stations)), make([]float64, len(a.Stations))
	var all, count float64
	for _, w := range waves {
		for _, s := range w.fits[place].samples {
			all, count = all+s.misfit*s.misfit, count+1
			for _, k := range s.stations {
				own[k] += s.misfit * s.misfit
				counts[k]++
			}
		}
	}
	worst, ratio := 0, 0.0
	for k := range own {
		if here := own[k] / counts[k] / ((all-own[k])/(count-counts[k]) + leastScatter*leastScatter); here > ratio {
			worst, ratio = k, here
		}
	}
	if !(ratio > worse) {
		return false
	}
	a.warn("the waves do not fit station %s, so check its clock and its position; it is left out of the array", a.Stations[worst].Name)
	a.leaveOut(worst)
	return true
}
