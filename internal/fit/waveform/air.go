package waveform

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// airWave is the sound of the blow, which shakes each sensor by that sensor's own coupling: coupling·exp(−s·offset/speed)/offset.
type airWave struct {
	speed  float64        // m/s
	values [][]complex128 // by frequency and trace
}

// newAirWave takes a coupling for each station, or nil for 1.
func (r *records) newAirWave(speed float64, couplings []float64) *airWave {
	air := &airWave{speed: speed, values: make([][]complex128, len(r.frequencies))}
	for f, frequency := range r.frequencies {
		s := complex(r.damping(), 2*math.Pi*frequency)
		air.values[f] = make([]complex128, len(r.traces))
		for n, t := range r.traces {
			size := 1 / t.offset
			if couplings != nil {
				size *= couplings[r.station[n]]
			}
			air.values[f][n] = scaled(size, cmplx.Exp(scaled(-t.offset/speed, s)))
		}
	}
	return air
}

// AirSpeed is that of the air wave beside a ground's waves, in m/s, or 0 if there is none.
func (t Term) AirSpeed(m ground.Model) float64 {
	t = t.unweighted()
	all := t.weights.frequencies()
	if air := t.withAirWave(all, t.engine.Spectra(m, nil, all)).air; air != nil {
		return air.speed
	}
	return 0
}

// withAirWave looks for an air wave in what a ground leaves, where even a weak one shows, and finds its speed and couplings.
// The weights are then balanced on the ground's waves alone.
func (t Term) withAirWave(used []int, spectra []engine.Spectrum) Term {
	const (
		leastShare = 0.2 // of the misfit, beyond what any wave of that many factors would take
		rounds     = 3
	)
	left := func(speed float64) float64 {
		trial := t
		trial.air, trial.gainPull = nil, 0
		if speed > 0 {
			trial.air = t.newAirWave(speed, nil)
		}
		c := trial.match(used, spectra)
		return c.misfit * c.energy
	}
	// Half a radian at the farthest sensor and the top of the band.
	step := 0.5 * dispersion.Sound[0] / (2 * math.Pi * t.scales.Band[1] * t.scales.Offsets[1])
	speeds := floats.LogSpan(make([]float64, 3+int(math.Log(dispersion.Sound[1]/dispersion.Sound[0])/step)), dispersion.Sound[0], dispersion.Sound[1])
	energies := make([]float64, len(speeds))
	for k, speed := range speeds {
		energies[k] = left(speed)
	}
	k := floats.MinIdx(energies)
	speed := speeds[k]
	if k > 0 && k+1 < len(speeds) && energies[k-1] > energies[k] { // the vertex of a parabola
		before, after := energies[k-1]-energies[k], energies[k+1]-energies[k]
		speed *= math.Pow(speeds[1]/speeds[0], (before-after)/(before+after)/2)
	}
	// Waves a little slower and faster show what chance and the ground's own residuals give.
	const apart = 1.3
	if t.air = nil; !(left(speed) < (1-leastShare)*min(left(speed*apart), left(speed/apart), left(0))) {
		return t
	}
	plain := t.newAirWave(speed, nil)
	t.air = plain
	for range rounds {
		t.air = t.newAirWave(speed, t.match(used, spectra).couplings(plain))
	}
	c := t.match(used, spectra)
	cleaned := make([][]complex128, len(used))
	for k := range used {
		for n := range t.traces {
			cleaned[k] = append(cleaned[k], c.groundWave(k, n))
		}
	}
	t.weights = t.balanced(cleaned)
	return t
}

// couplings are those that best explain what the ground leaves, drawn towards 1 as the gains are.
func (c *comparison) couplings(plain *airWave) []float64 {
	agreement, power := make([]float64, c.stations), make([]float64, c.stations)
	for k, f := range c.used {
		for n, weight := range c.weights[f] {
			b := scaled(weight, c.factors[k][c.traces[n].gather].air*plain.values[f][n])
			agreement[c.station[n]] += real(cmplx.Conj(b) * scaled(weight, c.values[f][n]-c.fitted(k, n)))
			power[c.station[n]] += square(b)
		}
	}
	pull := leastGainPull*floats.Sum(power)/float64(c.stations) + tiny
	floats.AddConst(pull, agreement)
	floats.AddConst(pull, power)
	return floats.DivTo(agreement, agreement, power)
}
