package waveform

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// comparison is a ground's spectra u, matched to the records d by least squares, with weights w:
//
//	minimise  Σ w²·|g·s·u + a·b − d|² + pull·Σ (g − 1)².
//
// The factor s, for each gather and frequency, takes out the blow, the trigger's error and the sensors' response.
// g is each sensor's gain. b is the air wave, if there is one, and a is its factor, like s.
type comparison struct {
	*Term
	used    []int             // the frequencies that have weights
	spectra []engine.Spectrum // for those
	factors [][]factors       // for those, by gather
	gains   []float64         // by station
	power   []float64         // by station: Σ w²·|s·u|² + pull

	energy float64 // Σ w²·|d|², without the air wave
	misfit float64 // the minimum, over the energy
}

type factors struct{ source, air complex128 }

func (t Term) compare(m ground.Model, unknowns []ground.Unknown) *comparison {
	used := t.weights.frequencies()
	return t.match(used, t.engine.Spectra(m, unknowns, used))
}

// match solves for the factors and the gains in turn.
func (t Term) match(used []int, spectra []engine.Spectrum) *comparison {
	rounds := 3 // most shots are heard by most sensors, so the two hardly depend on each other
	if t.air != nil {
		rounds = 6 // its factors can stand in for gains near the shots
	}
	c := &comparison{Term: &t, used: used, spectra: spectra, gains: slices.Repeat([]float64{1}, t.stations)}
	c.factors = slices.Collect(slices.Chunk(make([]factors, len(used)*len(t.gathers)), len(t.gathers)))
	left := c.solveFactors()
	pull := t.gainPull * c.energy / float64(t.stations)
	for round := 0; round < rounds && pull > 0; round++ {
		c.solveGains(pull)
		left = c.solveFactors()
	}
	for _, gain := range c.gains {
		left += pull * (gain - 1) * (gain - 1)
	}
	c.misfit = max(left, 0) / c.energy
	return c
}

// tiny keeps a silent gather from a division by zero.
const tiny = 1e-150

// solveFactors returns the weighted energy that is left.
func (c *comparison) solveFactors() (left float64) {
	c.energy = tiny
	for k, f := range c.used {
		weights, records, values := c.weights[f], c.values[f], c.spectra[k].Values
		for index, g := range c.gathers {
			// These are the products of the weighted prediction u, records d and air wave b.
			var ud, bu, bd complex128
			uu, dd, bb := tiny, 0.0, tiny
			for n := g.first; n < g.end; n++ {
				u, d := scaled(weights[n]*c.gains[c.station[n]], values[n]), scaled(weights[n], records[n])
				uu += square(u)
				dd += square(d)
				ud += cmplx.Conj(u) * d
				if c.air != nil {
					b := scaled(weights[n], c.air.values[f][n])
					bb += square(b)
					bu += cmplx.Conj(b) * u
					bd += cmplx.Conj(b) * d
				}
			}
			uu = max(uu-square(bu)/bb, 1e-9*uu)
			dd -= square(bd) / bb
			ud -= scaled(1/bb, cmplx.Conj(bu)*bd)
			source := scaled(1/uu, ud)
			c.factors[k][index] = factors{source, scaled(1/bb, bd-source*bu)}
			c.energy += dd
			left += dd - square(ud)/uu
		}
	}
	return left
}

// groundWave is the records without the air wave. k counts the frequencies that are used.
func (c *comparison) groundWave(k, n int) complex128 {
	f := c.used[k]
	if c.air == nil {
		return c.values[f][n]
	}
	return c.values[f][n] - c.factors[k][c.traces[n].gather].air*c.air.values[f][n]
}

// fitted is the prediction of that.
func (c *comparison) fitted(k, n int) complex128 {
	return scaled(c.gains[c.station[n]], c.factors[k][c.traces[n].gather].source*c.spectra[k].Values[n])
}

func (c *comparison) solveGains(pull float64) {
	c.power = slices.Repeat([]float64{pull}, c.stations)
	agreement := slices.Clone(c.power)
	for k, f := range c.used {
		for index, g := range c.gathers {
			source := c.factors[k][index].source
			for n := g.first; n < g.end; n++ {
				weight, u := c.weights[f][n]*c.weights[f][n], source*c.spectra[k].Values[n]
				agreement[c.station[n]] += weight * real(cmplx.Conj(u)*c.groundWave(k, n))
				c.power[c.station[n]] += weight * square(u)
			}
		}
	}
	floats.DivTo(c.gains, agreement, c.power)
	// A factor on all gains changes only their pull, since the sources' factors make up for it.
	floats.Scale(floats.Sum(c.gains)/floats.Dot(c.gains, c.gains), c.gains)
}

// normalEquations gives Jᵀr and JᵀJ, for the weighted residuals r. J loses the parts that the factors and the gains
// would take up (Kaufman 1975).
func (c *comparison) normalEquations(unknowns int) (gradient []float64, curvature *mat.SymDense) {
	count := len(c.traces)
	gradient = make([]float64, unknowns)
	gram := dense.NewGram(unknowns, c.workers.Each)
	jacobian := mat.NewDense(unknowns, 2*count, nil)
	byGains := mat.NewDense(unknowns, c.stations, nil)
	row := make([]complex128, count)
	for k := range c.used {
		l := c.linearised(k)
		for unknown, slopes := range c.spectra[k].Jacobian {
			l.weigh(row, slopes)
			parts, byGain := jacobian.RawRowView(unknown), byGains.RawRowView(unknown)
			for n, slope := range row {
				parts[2*n], parts[2*n+1] = real(slope), imag(slope)
				byGain[c.station[n]] += real(l.predicted[n])*real(slope) + imag(l.predicted[n])*imag(slope)
			}
			gradient[unknown] += floats.Dot(parts, l.residuals)
		}
		gram.Add(jacobian)
	}
	curvature = gram.Sum()
	if c.power != nil {
		byGains.Apply(func(_, station int, value float64) float64 {
			return value / (c.gains[station] * math.Sqrt(c.power[station]))
		}, byGains)
		curvature.SymRankK(curvature, -1, byGains)
	}
	return gradient, curvature
}

// precision turns the weighted residuals' energy into twice the cost.
func (c *comparison) precision() float64 { return c.samples / (c.misfit + Floor) / c.energy }

// linearised is a comparison at one frequency.
type linearised struct {
	*records
	factors, predicted []complex128   // w·g·s, and that times u
	residuals          []float64      // their real and imaginary parts in turn
	bases              [][]complex128 // of what the gathers' factors can take up
}

// linearised counts the frequencies that are used.
func (c *comparison) linearised(k int) linearised {
	f, l := c.used[k], linearised{records: c.records}
	var air []complex128
	for n, weight := range c.weights[f] {
		l.factors = append(l.factors, scaled(weight*c.gains[c.station[n]], c.factors[k][c.traces[n].gather].source))
		l.predicted = append(l.predicted, l.factors[n]*c.spectra[k].Values[n])
		residual := l.predicted[n] - scaled(weight, c.groundWave(k, n))
		l.residuals = append(l.residuals, real(residual), imag(residual))
		if c.air != nil {
			air = append(air, scaled(weight, c.air.values[f][n]))
		}
	}
	if l.bases = [][]complex128{slices.Clone(l.predicted)}; air != nil {
		l.bases = append(l.bases, air)
	}
	c.orthonormalise(l.bases)
	return l
}

// weigh turns the spectra's derivatives into those of the residuals.
func (l linearised) weigh(into, slopes []complex128) {
	for n, slope := range slopes {
		into[n] = l.factors[n] * slope
	}
	l.projectOut(into, l.bases)
}

// orthonormalise works within each gather.
func (r *records) orthonormalise(bases [][]complex128) {
	for k, basis := range bases {
		r.projectOut(basis, bases[:k])
		for _, g := range r.gathers {
			norm := tiny
			for _, value := range basis[g.first:g.end] {
				norm += square(value)
			}
			for n := g.first; n < g.end; n++ {
				basis[n] = scaled(1/math.Sqrt(norm), basis[n])
			}
		}
	}
}

// projectOut takes from each gather's values their parts along some orthonormal bases.
func (r *records) projectOut(values []complex128, bases [][]complex128) {
	for _, basis := range bases {
		for _, g := range r.gathers {
			values, basis := values[g.first:g.end], basis[g.first:g.end]
			var along complex128
			for n, b := range basis {
				along += cmplx.Conj(b) * values[n]
			}
			for n, b := range basis {
				values[n] -= along * b
			}
		}
	}
}
