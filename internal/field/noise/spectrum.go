package noise

import (
	"math"
	"path"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Spectra has the dispersion image of each array that can measure a speed. Its strength is the evidence for a wave.
func (n *Noise) Spectra() (all []dispersion.Spectrum) {
	const (
		step  = 0.02 // in ln wavenumber
		faint = 6    // twice the evidence at which an array is said to show a wave
	)
	for _, a := range n.Arrays {
		if len(a.paired()) < fewestStations {
			continue
		}
		least, greatest := a.Distances()
		s := dispersion.Around(n.Curve)
		if n.Curve == nil {
			s.Frequencies = stats.Range{1, highestFrequency}
		}
		s.Frequencies = stats.Range{max(s.Frequencies[0], lowestFrequency), min(s.Frequencies[1], highestFrequency)}
		s.Name, s.Wavelengths = "Array "+path.Base(a.Name), stats.Range{shortestWave * least, longestWave * greatest}
		for _, pick := range n.Curve {
			if s.Wavelengths.Holds(pick.Wavelength()) {
				s.Picks = append(s.Picks, pick)
			}
		}
		shapes := map[float64]*patterns{}
		all = append(all, s.Measured(faint, func(frequency float64) func(float64) float64 {
			samples := a.samples(frequency, Smoothing)
			return func(velocity float64) float64 {
				place := math.Round(math.Log(2*math.Pi*frequency/velocity) / step)
				if shapes[place] == nil {
					shapes[place] = a.patterns(math.Exp(place*step), Smoothing)
				}
				return shapes[place].fit(samples).evidence
			}
		}))
	}
	return all
}
