package noise

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Coherency is that of the vertical motion across one array at one frequency, as it would be if the noise came from all sides alike.
type Coherency struct {
	Array     *Array
	Frequency float64 // Hz
	Velocity  float64 // m/s, of the strongest wave
	Rings     []Ring  // in order of distance
}

// Ring is the mean of some pairs of stations that are about as far apart.
type Ring struct {
	Distances    []float64 // m
	Value, Error float64
}

// Distance is the ring's mean, in metres.
func (r Ring) Distance() float64 { return (r.Distances[0] + r.Distances[len(r.Distances)-1]) / 2 }

func (w wave) velocity() float64 { return 2 * math.Pi * w.frequency / w.wavenumber }

func curveOf(waves []wave) (curve dispersion.Curve) {
	for _, w := range waves {
		pick := dispersion.Pick{Frequency: w.frequency, Velocity: w.velocity()}
		for _, f := range w.fits {
			pick.Coherence = min(max(pick.Coherence, f.share), 1)
		}
		curve = append(curve, pick)
	}
	return curve
}

func coherenciesOf(arrays []*Array, waves []wave) (all []Coherency) {
	const most = 18 // frequencies
	for _, w := range stats.Evenly(waves, min((len(waves)+1)/2, most)) {
		for n, f := range w.fits {
			if rings := f.rings(w.wavenumber); len(rings) > 0 {
				all = append(all, Coherency{arrays[n], w.frequency, w.velocity(), rings})
			}
		}
	}
	return all
}

// rings leaves out pairs that are many wavelengths apart. They move with the least change of the ground, and so show none.
func (f waveFit) rings(wavenumber float64) (rings []Ring) {
	const farthest, width = 6 * math.Pi, 0.8 // radians of the wave
	const relativeWidth = 0.25               // of the distance
	for first, end := 0, 0; first < len(f.samples) && wavenumber*f.samples[first].distance < farthest; first = end {
		var ring Ring
		from := f.samples[first].distance
		for ; end < len(f.samples) && f.samples[end].distance-from < min(width/wavenumber, relativeWidth*from); end++ {
			s := f.samples[end]
			ring.Distances = append(ring.Distances, s.distance)
			ring.Value += s.even
			ring.Error += (s.variance + leastScatter*leastScatter) / (f.share * f.share)
		}
		count := float64(len(ring.Distances))
		ring.Value, ring.Error = ring.Value/count, math.Sqrt(ring.Error/count/math.Sqrt(count)) // pairs share stations, and so errors
		if !math.IsInf(ring.Error, 0) {
			rings = append(rings, ring)
		}
	}
	return rings
}
