package waveform

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// weights has one for each frequency and trace. A frequency without any is left out.
type weights [][]float64

func (w weights) frequencies() (used []int) {
	for f := range w {
		if w[f] != nil {
			used = append(used, f)
		}
	}
	return used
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

// around gives the traces of one's gather that lie within so many places of it, in order of offset.
func (r *records) around(n, places int) (first, end int) {
	g := r.gathers[r.traces[n].gather]
	return max(n-places, g.first), min(n+places+1, g.end)
}

func (t Term) tooNear(f, n int) bool { return t.nearest != nil && t.traces[n].offset < t.nearest[f] }

// balanced divides each value by the size of those at neighbouring offsets, so that all count alike.
func (t Term) balanced(values [][]complex128) weights {
	const neighbours = 2 // on each side
	w := make(weights, len(values))
	for f := range values {
		w[f] = make([]float64, len(t.traces))
		for n, here := range t.traces {
			first, end := t.around(n, neighbours)
			power := 0.0
			for k := first; k < end; k++ {
				power += square(values[f][k]) * t.traces[k].offset / here.offset // a surface wave's power spreads as 1/offset
			}
			if power > 0 && !t.tooNear(f, n) {
				w[f][n] = math.Sqrt(float64(end-first) / power)
			}
		}
	}
	return w
}

// leastGainPull is what holds the gains when a ground fits perfectly. The misfit adds to it, so that gains do not cover for a wrong one.
const leastGainPull = 0.02

// Reweighted divides each value by the size of the residuals around it. At each frequency those are of the ground that does best there.
// So an end of the band that no ground explains costs little, and one that only the first ground misses still counts against it.
func (t Term) Reweighted(models ...ground.Model) fit.Term {
	spectra := make([][]engine.Spectrum, len(models))
	for k, m := range models {
		spectra[k] = t.engine.Spectra(m, nil, t.allFrequencies())
	}
	return t.reweighted(spectra...)
}

func (t Term) reweighted(spectra ...[]engine.Spectrum) Term {
	t = t.unweighted()
	all := t.allFrequencies()
	t.gainPull = leastGainPull + t.match(all, spectra[0]).misfit
	t = t.withAirWave(all, spectra[0])

	var local [][]float64
	for _, ofModel := range spectra {
		left := t.match(all, ofModel).localMisfits()
		if local == nil {
			local = left
		}
		for f := range local {
			if floats.Sum(left[f]) < floats.Sum(local[f]) {
				local[f] = left[f]
			}
		}
	}
	// The residuals of a few values are small by chance, so none is trusted much more than the better quarter.
	usual := stat.Quantile(0.25, stat.Empirical, slices.Sorted(slices.Values(slices.Concat(local...))), nil) + Floor
	t.weights = t.weights.times(0, 1, func(f, n int) float64 {
		near := local[max(f-1, 0):min(f+2, len(local))]
		mean := 0.0
		for _, misfits := range near {
			mean += misfits[n] / float64(len(near))
		}
		return 1 / math.Sqrt(max(mean, (mean+local[f][n])/2)+usual) // hum spoils one frequency alone
	})

	c := t.match(all, spectra[0])
	t.gainPull = leastGainPull + c.misfit
	r, redundancy := c.residual()
	// Noise averages out over all the values, and a systematic error only over a few for each shot.
	values := float64(len(t.traces)*len(all)) / redundancy
	t.samples = (r.Whole + Floor) / (r.Whole/values + r.Systematic/t.overShots(t.independent.systematic) + Floor/t.overShots(t.independent.floor))
	return t
}

// independent counts the independent values in one shot's errors that are not noise.
type independent struct {
	systematic float64 // in ground that the model lacks
	floor      float64 // in the computation's own error
}

// What layers lack shifts whole gathers. What a section lacks is smaller, or lies beside the line, and its mesh errs in another
// way at each frequency.
var inLayers, inSection = independent{30, 30}, independent{60, 600}

// overShots turns a count for one shot into that for all. Shots over the same ground share much of their errors, hence the root.
func (r *records) overShots(count float64) float64 { return count * math.Sqrt(float64(len(r.gathers))) }

// localMisfits are the mean squares of the weighted residuals over neighbouring offsets, by frequency and trace.
func (c *comparison) localMisfits() [][]float64 {
	const neighbours = 3 // on each side
	local := make([][]float64, len(c.used))
	squares := make([]float64, len(c.traces))
	for k, f := range c.used {
		for n, weight := range c.weights[f] {
			squares[n] = square(scaled(weight, c.groundWave(k, n)-c.fitted(k, n)))
		}
		for n := range squares {
			first, end := c.around(n, neighbours)
			for first+1 < end && c.tooNear(f, first) {
				first++
			}
			local[k] = append(local[k], stat.Mean(squares[first:end], nil))
		}
	}
	return local
}

// Residual implements fit.Term.
func (t Term) Residual(m ground.Model) fit.Residual {
	r, _ := t.compare(m, nil).residual()
	return r
}

// residual takes as systematic the part that persists from one frequency and receiver to the next, as noise does not.
// The redundancy is how many values of the rest count as one. Scattered waves and traffic are alike at neighbouring
// frequencies, or at neighbouring receivers.
func (c *comparison) residual() (r fit.Residual, redundancy float64) {
	const mostCorrelation = 0.8
	relative := func(k, n int) complex128 { // in the phase of the prediction, so that the wave's own travel drops out
		fitted := c.fitted(k, n)
		return (c.groundWave(k, n) - fitted) * cmplx.Rect(c.weights[c.used[k]][n], -cmplx.Phase(fitted))
	}
	var persistent, overFrequency, overDistance float64
	energy := tiny
	for n := range c.traces {
		next := c.neighbour(n)
		for k := 1; k < len(c.used); k++ {
			here := cmplx.Conj(relative(k, n))
			persistent += real(here * relative(k-1, next))
			overFrequency += real(here * relative(k-1, n))
			overDistance += real(here * relative(k, next))
			energy += square(scaled(c.weights[c.used[k]][n], c.groundWave(k, n)))
		}
	}
	r.Whole = c.misfit
	r.Systematic = stats.Range{0, r.Whole}.Clamp(persistent / energy)
	r.Unexplained = c.samples * r.Systematic / (r.Whole + Floor) / 2
	redundancy = 1
	for _, covariance := range []float64{overFrequency, overDistance} { // as for an autoregressive series
		correlation := stats.Range{0, mostCorrelation}.Clamp((covariance/energy - r.Systematic) / (r.Whole - r.Systematic + Floor))
		redundancy *= (1 + correlation) / (1 - correlation)
	}
	return r, redundancy
}

// neighbour is the other trace of one's gather whose sensor is closest to it.
func (r *records) neighbour(n int) (nearest int) {
	g, least := r.gathers[r.traces[n].gather], math.Inf(1)
	for k := g.first; k < g.end; k++ {
		if distance := r.traces[k].At.Distance(r.traces[n].At); k != n && distance < least {
			nearest, least = k, distance
		}
	}
	return nearest
}
