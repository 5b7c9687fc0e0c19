package noise

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Cross-spectra are summed in bands that are each this much wide, in ln frequency.
const bandWidth = 0.012

var bandCount = bandOf(highestFrequency) + 1

func bandOf(frequency float64) int {
	return int(math.Floor(math.Log(frequency/lowestFrequency) / bandWidth))
}

func bandFrequency(band int) float64 {
	return lowestFrequency * math.Exp((float64(band)+0.5)*bandWidth)
}

// fewestCycles is the least number in a window, for a frequency to be measured.
const fewestCycles = 10

// crossSums are those of the vertical spectra. Each window's are whitened first, so that neither a sensor's gain nor a loud minute counts.
type crossSums struct {
	cross   [][]complex128 // by pair, and band
	seconds []float64      // by pair
	power   [][]float64    // by station and band
	values  [][]float64    // the number that were summed, likewise
	own     []float64      // s, by station
}

func newCrossSums(stations int) *crossSums {
	s := &crossSums{seconds: make([]float64, stations*(stations-1)/2), own: make([]float64, stations)}
	for range s.seconds {
		s.cross = append(s.cross, make([]complex128, bandCount))
	}
	for range stations {
		s.power, s.values = append(s.power, make([]float64, bandCount)), append(s.values, make([]float64, bandCount))
	}
	return s
}

func pairIndex(later, earlier int) int { return later*(later-1)/2 + earlier }

func (s *crossSums) add(spectra []*stationSpectra) {
	var bands []int // by place in a spectrum, from the first that is measured
	first, white := 0, make([][]complex128, len(spectra))
	for n, station := range spectra {
		if station == nil {
			continue
		}
		first = max(fewestCycles, int(lowestFrequency/station.step)+1)
		white[n] = whitened(station.vertical)[min(first, len(station.vertical)):]
		s.own[n] += 1 / station.step
		for k, value := range white[n] {
			if k == len(bands) {
				bands = append(bands, bandOf(float64(first+k)*station.step))
			}
			s.power[n][bands[k]] += square(value)
			s.values[n][bands[k]]++
		}
		for m, other := range white[:n] {
			if other == nil {
				continue
			}
			cross := s.cross[pairIndex(n, m)]
			for k := range min(len(other), len(white[n])) {
				cross[bands[k]] += white[n][k] * cmplx.Conj(other[k])
			}
			s.seconds[pairIndex(n, m)] += 1 / station.step
		}
	}
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// whitened divides each value by the size of those around it.
func whitened(spectrum []complex128) []complex128 {
	const fewest, share = 8, 0.04             // on each side: so many values, or that share of the frequency
	above := make([]float64, len(spectrum)+1) // the power from each value up, since that is the weaker end
	for k, value := range slices.Backward(spectrum) {
		above[k] = above[k+1] + square(value)
	}
	white := make([]complex128, len(spectrum))
	for k, value := range spectrum {
		reach := max(fewest, int(share*float64(k)))
		from, to := max(k-reach, 0), min(k+reach+1, len(spectrum))
		if power := (above[from] - above[to]) / float64(to-from); power > 0 {
			white[k] = value * complex(1/math.Sqrt(power), 0)
		}
	}
	return white
}

// pair is two stations that recorded together.
type pair struct {
	stations          [2]int
	distance, azimuth float64 // m, and radians

	// These are by band.
	coherency []complex128 // of the first station with the second
	values    []float64    // the number behind each
}

// pairs are in order of distance. There are none without an array.
func (s *crossSums) pairs(stations []fieldsurvey.Station) (pairs []pair) {
	for n := 0; n < len(stations) && len(stations) >= fewestStations; n++ {
		for m := range n {
			seconds := s.seconds[pairIndex(n, m)]
			if seconds < shortestRecord {
				continue
			}
			a, b := stations[n].At, stations[m].At
			p := pair{[2]int{n, m}, a.Distance(b), math.Atan2(a[1]-b[1], a[0]-b[0]), s.cross[pairIndex(n, m)], make([]float64, bandCount)}
			ofFirst, ofSecond := seconds/s.own[n], seconds/s.own[m]
			for band := range bandCount {
				if p.values[band] = min(ofFirst*s.values[n][band], ofSecond*s.values[m][band]); p.values[band] > 0 {
					p.coherency[band] /= complex(math.Sqrt(ofFirst*s.power[n][band]*ofSecond*s.power[m][band])+math.SmallestNonzeroFloat64, 0)
				}
			}
			pairs = append(pairs, p)
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	return pairs
}

// smoothing is the rate σ at which correlations are faded with their lag τ, over the angular frequency.
// The fade is 2·exp(−στ) − exp(−2στ).
type smoothing float64

const (
	// Smoothing is that of a Coherency. A ground's response must be smoothed alike, and takes less time the more it is.
	Smoothing = 0.04

	sharp smoothing = 0.015 // for a speed, which the farthest pairs measure best
)

// fade is that factor for a wave that has gone so many radians.
func (s smoothing) fade(radians float64) float64 {
	return 2*math.Exp(-float64(s)*radians) - math.Exp(-2*float64(s)*radians)
}

// at is the real part of the coherency, smoothed around a frequency, with the variance that the record's length leaves.
func (p pair) at(frequency float64, s smoothing) (coherency, variance float64) {
	reach := int(9 * s / bandWidth) // beyond that there is 0.2 % of the weight
	var sum, weights, squares float64
	for band := max(bandOf(frequency)-reach, 0); band <= min(bandOf(frequency)+reach, bandCount-1); band++ {
		x := (bandFrequency(band)/frequency - 1) / float64(s)
		weight := 1 / ((1 + x*x) * (4 + x*x)) // the fade's Fourier transform
		sum += weight * p.values[band] * real(p.coherency[band])
		weights += weight * p.values[band]
		squares += weight * weight * p.values[band]
	}
	if weights == 0 {
		return 0, math.Inf(1)
	}
	return sum / weights, squares / (2 * weights * weights)
}
