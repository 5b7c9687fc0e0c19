package dispersion

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// Spectrum is a dispersion image: how strong a wave is at each frequency and phase velocity.
type Spectrum struct {
	Name string `json:"name"`
	Love bool   `json:"love,omitempty"`

	Frequencies stats.Range `json:"frequencies"` // Hz
	Velocities  stats.Range `json:"velocities"`  // m/s

	// Strengths are by frequency, in even ratios, and then by velocity, in even steps. Each frequency's strongest has 255, unless it is faint.
	// A curve that was given has none.
	Strengths [][]byte `json:"strengths,omitempty"`

	// Wavelengths are those that the stations resolve, in metres. Shorter ones alias, and longer ones blur.
	Wavelengths stats.Range `json:"wavelengths,omitzero"`

	Picks Curve    `json:"picks,omitempty"`
	X     *float64 `json:"x,omitempty"` // m: the middle of a single shot's spread
}

// Around is an empty spectrum whose axes leave room around some picks. Without any, they suit a hammer on soil or weak rock.
func Around(picks Curve) Spectrum {
	if len(picks) == 0 {
		return Spectrum{Frequencies: stats.Range{3, 120}, Velocities: stats.Range{slowestVelocity, 1200}}
	}
	const beyondBand, beyondSlowest, beyondFastest = 1.7, 2.5, 2.2 // the last leaves room for higher modes
	speeds := stats.Empty()
	for _, pick := range picks {
		speeds = speeds.With(pick.Velocity)
	}
	return Spectrum{
		Frequencies: stats.Range{picks[0].Frequency / beyondBand, picks[len(picks)-1].Frequency * beyondBand},
		Velocities:  stats.Range{speeds[0] / beyondSlowest, speeds[1] * beyondFastest},
	}
}

// Measured fills in the strengths. Each frequency's are divided by their greatest, or by faint if that is more.
func (s Spectrum) Measured(faint float64, at func(frequency float64) func(velocity float64) float64) Spectrum {
	const frequencies, velocities = 80, 120
	s.Strengths = nil
	for _, frequency := range floats.LogSpan(make([]float64, frequencies), s.Frequencies[0], s.Frequencies[1]) {
		strength, values := at(frequency), floats.Span(make([]float64, velocities), s.Velocities[0], s.Velocities[1])
		for k, velocity := range values {
			values[k] = max(strength(velocity), 0)
		}
		row, greatest := make([]byte, velocities), max(floats.Max(values), faint)
		for k, value := range values {
			row[k] = byte(math.Round(255 * value / greatest))
		}
		s.Strengths = append(s.Strengths, row)
	}
	return s
}

// OfGathers is the phase-shift transform of some gathers, on the axes of this spectrum. It is false if none has enough traces.
func (s Spectrum) OfGathers(gathers []Gather) (Spectrum, bool) {
	if gathers = usable(gathers); len(gathers) == 0 {
		return s, false
	}
	s.Love, s.Wavelengths = gathers[0].Love, stats.Empty()
	for _, g := range gathers {
		aperture, spacing := g.Spread()
		s.Wavelengths = s.Wavelengths.With(min(2*spacing, aperture)).With(aperture)
		s.Frequencies[1] = max(min(s.Frequencies[1], 0.5/g.Interval), 2*s.Frequencies[0])
	}
	const faint = 0.1
	return s.Measured(faint, func(frequency float64) func(float64) float64 {
		slice := newSlice(gathers, frequency, 0)
		return func(velocity float64) float64 {
			coherence := slice.coherence(velocity)
			return coherence * coherence
		}
	}), true
}
