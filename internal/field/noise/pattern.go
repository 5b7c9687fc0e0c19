package noise

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// Waves of one wavenumber k give two stations, r apart in the direction φ, the real coherency (Aki 1957)
//
//	a₀·J₀(kr) + 2·Σₙ (−1)ⁿ·J₂ₙ(kr)·(aₙ·cos 2nφ + bₙ·sin 2nφ).
//
// a₀ is their share of the power. The rest are 0 if they come from all sides alike, and up to a₀ if they come from one.
// A last term is J₀(kr)·(r/R)², where R is the greatest distance. Sources near the array, and ground that changes, take that much
// from the coherency. In waves much longer than R it cannot be told from a lower speed.
const (
	orders       = 4 // of n
	coefficients = 2 + 2*orders

	shareScatter = 0.2  // of a₀
	leastScatter = 0.04 // of a coherency: ground is not quite flat, nor a wave one mode

	mostPairs = 200 // of one array; more are thinned evenly
)

// field is a kind of noise, by the usual a₀ and the scatter of each other coefficient.
type field struct{ share, sides, decay float64 }

// Long waves come from afar, and often from one side. Short ones are scattered, and mixed with other modes and with what is local.
var fields = [...]field{{0.9, 0.25, 0.2}, {0.45, 0.04, 0.04}}

// sample is a pair's coherency at one frequency.
type sample struct {
	pair
	value, variance float64

	// These are set once a wave has been fitted.
	even   float64 // what the value would be if that wave had all the power, and came from all sides alike
	misfit float64
}

func (a *Array) samples(frequency float64, s smoothing) (samples []sample) {
	for _, p := range stats.Evenly(a.pairs, mostPairs) {
		value, variance := p.at(frequency, s)
		samples = append(samples, sample{pair: p, value: value, variance: variance})
	}
	return samples
}

// pattern is the terms of that sum for one array, wavenumber and field.
type pattern struct {
	field
	terms    *mat.Dense   // by pair and coefficient, each times its coefficient's scatter
	variance mat.SymDense // of the coefficients, given the pairs
	logDet   float64      // of its inverse
}

type patterns [len(fields)]pattern

func (a *Array) patterns(k float64, s smoothing) *patterns {
	pairs, line := stats.Evenly(a.pairs, mostPairs), a.IsLine()
	terms := mat.NewDense(len(pairs), coefficients, nil)
	for row, pair := range pairs {
		x := k * pair.distance
		terms.Set(row, 0, s.fade(x)*math.J0(x))
		terms.Set(row, coefficients-1, terms.At(row, 0)*math.Pow(pair.distance/pairs[len(pairs)-1].distance, 2))
		for n := 1; n <= orders && !line; n++ { // along a line they cannot be told from another speed
			sin, cos := math.Sincos(float64(2*n) * pair.azimuth)
			size := 2 * s.fade(x) * math.Jn(2*n, x)
			terms.Set(row, 2*n-1, size*cos)
			terms.Set(row, 2*n, size*sin)
		}
	}
	var all patterns
	for n, f := range fields {
		p := &all[n]
		p.field, p.terms = f, mat.DenseCopyOf(terms)
		for row := range pairs {
			p.terms.RawRowView(row)[0] *= shareScatter
			p.terms.RawRowView(row)[coefficients-1] *= f.decay
			floats.Scale(f.sides, p.terms.RawRowView(row)[1:coefficients-1])
		}
		var precision mat.SymDense
		precision.SymOuterK(1/(leastScatter*leastScatter), p.terms.T())
		for c := range coefficients {
			precision.SetSym(c, c, precision.At(c, c)+1)
		}
		var factors mat.Cholesky
		factors.Factorize(&precision) // it is the identity and more
		_ = factors.InverseTo(&p.variance)
		p.logDet = factors.LogDet()
	}
	return &all
}

// waveFit is that of one wavenumber to an array's samples.
type waveFit struct {
	evidence float64 // the logarithm of how much likelier they are with the wave than with none
	share    float64 // a₀
	samples  []sample

	pattern *pattern
	found   [coefficients]float64 // over their scatters, from their usual values
}

// fit takes the coefficients as Gaussian, and the size of the errors as unknown.
func (p *pattern) fit(samples []sample) waveFit {
	const mostIndependent = 40 // pairs: those of a dense array repeat each other
	var pull [coefficients]float64
	var misfit, energy float64
	for row, s := range samples {
		terms := p.terms.RawRowView(row)
		left := (s.value - p.share/shareScatter*terms[0]) / leastScatter
		floats.AddScaled(pull[:], left/leastScatter, terms)
		misfit, energy = misfit+left*left, energy+s.value*s.value/(leastScatter*leastScatter)
	}
	f, count := waveFit{samples: samples, pattern: p}, float64(len(samples))
	for c := range f.found {
		for other, value := range pull {
			f.found[c] += p.variance.At(c, other) * value
		}
		misfit -= pull[c] * f.found[c]
	}
	f.share = p.share + shareScatter*f.found[0]
	f.evidence = ((count+coefficients)*math.Log((count+energy)/(count+misfit)) - p.logDet) / 2 * min(mostIndependent/count, 1)
	return f
}

// fit takes the likeliest field.
func (all *patterns) fit(samples []sample) waveFit {
	best := all[0].fit(samples)
	for n := 1; n < len(all); n++ {
		if other := all[n].fit(samples); other.evidence > best.evidence {
			best = other
		}
	}
	return best
}

// explain fills in what follows for each sample.
func (f waveFit) explain() {
	for row := range f.samples {
		s, terms := &f.samples[row], f.pattern.terms.RawRowView(row)
		even := s.value - floats.Dot(terms[1:], f.found[1:])
		s.even, s.misfit = even/f.share, even-f.share*terms[0]/shareScatter
	}
}
