// Package waveform is the data term for shot records, which it compares as spectra.
package waveform

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

type term struct {
	*records
	engine  engine.Engine
	weights weights
	samples float64 // the effective sample size
}

// MisfitFloor stands for the error of the computation itself, which must not be fitted.
const MisfitFloor = 0.002

// New returns the term for some of a survey's shots.
func New(survey *fieldsurvey.Survey, s *scales.Scales, shots []*fieldsurvey.Shot) (fit.Term, error) {
	r := selectTraces(survey, s, shots)
	if len(r.gathers) == 0 {
		return nil, fmt.Errorf("finding layers needs a shot on the surface that is not withheld, with %d or more sensors there from %.3g m away; "+
			"for a survey in boreholes give a model to start from, as init --vs does", FewestTraces, s.Offsets[0])
	}
	frequencies := floats.Span(make([]float64, 20), math.Sqrt(s.Band[0]), math.Sqrt(s.Band[1]))
	floats.Mul(frequencies, frequencies)
	r.transform(frequencies)
	return term{r, engine.NewLayers(r.layout(), r.surface), r.balanced(), 2 * systematicSamples(len(r.gathers))}, nil
}

func systematicSamples(shots int) float64 { return 30 * math.Sqrt(float64(shots)) }

func (t term) Rough() fit.Term {
	t.weights, t.engine = t.weights.times(0, 2, func(int, int) float64 { return 1 }), t.engine.Rough()
	return t
}

func (t term) Smooth() fit.Term {
	nearest := make([]float64, len(t.traces))
	for _, g := range t.gathers {
		for n := g.first; n < g.end; n++ {
			nearest[n] = t.traces[g.first].offset
		}
	}
	t.engine = t.engine.Rough()
	t.weights = t.weights.times(0, 3, func(f, n int) float64 {
		beyond := (t.traces[n].offset - nearest[n]) * t.frequencies[f] / t.scales.Velocity(t.frequencies[f]) / 2.5
		return math.Exp(-beyond * beyond / 2)
	})
	return t
}

func (t term) Resampled(first int, random *rand.Rand) fit.Term {
	const blocks = 6
	var ofBlock [blocks]float64
	for k := range ofBlock {
		ofBlock[k] = (1 + random.ExpFloat64()) / 2
	}
	factors := make([]float64, len(t.traces))
	for _, g := range t.gathers {
		ofShot := random.ExpFloat64()
		for n := g.first; n < g.end; n++ {
			block := int(blocks * (t.traces[n].At[0] - t.scales.Spread[0][0]) / (t.scales.Spread[0].Span() + 1e-6))
			factors[n] = math.Sqrt(ofShot * ofBlock[block])
		}
	}
	t.weights = t.weights.times(first, 2, func(_, n int) float64 { return factors[n] })
	return t
}

func (t term) Expand(m ground.Model, unknowns []ground.Unknown) fit.Expansion {
	c := t.compare(m, unknowns)
	e := fit.Expansion{Cost: t.samples * math.Log(c.misfit+MisfitFloor) / 2, Gradient: c.slope, Curvature: c.product, Gains: c.gains}
	if precision := t.samples / (c.misfit + MisfitFloor); len(unknowns) > 0 {
		floats.Scale(precision, e.Gradient)
		e.Curvature.ScaleSym(precision, e.Curvature)
	}
	return e
}

type comparison struct {
	misfit  float64
	fitted  [][]complex128
	gains   []float64
	slope   []float64
	product *mat.SymDense
}

func (t term) compare(m ground.Model, unknowns []ground.Unknown) comparison {
	c, count, gains := comparison{fitted: make([][]complex128, len(t.weights))}, len(t.traces), m.Gains
	if gains == nil {
		gains = slices.Repeat([]float64{1}, t.stations)
	}
	residuals := make([]float64, 2*count)
	var jacobian *mat.Dense
	if len(unknowns) > 0 {
		jacobian, c.slope, c.product = mat.NewDense(len(unknowns), 2*count, nil), make([]float64, len(unknowns)), mat.NewSymDense(len(unknowns), nil)
	}
	energy, agreement, power := 0.0, make([]float64, t.stations), make([]float64, t.stations)
	used := t.weights.frequencies()
	for k, spectrum := range t.engine.Spectra(m, unknowns, used) {
		weights, values, records := t.weights[used[k]], spectrum.Values, t.values[used[k]]
		for _, g := range t.gathers {
			var source complex128
			norm := math.SmallestNonzeroFloat64
			for n := g.first; n < g.end; n++ {
				a := scaled(weights[n]*gains[t.traces[n].station], values[n])
				source, norm = source+cmplx.Conj(a)*scaled(weights[n], records[n]), norm+square(a)
			}
			source = complex(real(source)/norm, imag(source)/norm)
			for k, row := range spectrum.Jacobian {
				var along complex128
				for n := g.first; n < g.end; n++ {
					weight := weights[n] * gains[t.traces[n].station]
					along += scaled(weight*weight, cmplx.Conj(values[n])*row[n])
				}
				along = complex(real(along)/norm, imag(along)/norm)
				for n, out := g.first, jacobian.RawRowView(k); n < g.end; n++ {
					slope := scaled(weights[n]*gains[t.traces[n].station], source*(row[n]-along*values[n]))
					out[2*n], out[2*n+1] = real(slope), imag(slope)
				}
			}
			for n := g.first; n < g.end; n++ {
				station := t.traces[n].station
				plain, record := scaled(weights[n], source*values[n]), scaled(weights[n], records[n])
				residual := scaled(gains[station], plain) - record
				residuals[2*n], residuals[2*n+1], values[n] = real(residual), imag(residual), scaled(gains[station], source*values[n])
				energy, c.misfit = energy+square(record), c.misfit+square(residual)
				agreement[station] += real(cmplx.Conj(plain) * record)
				power[station] += square(plain)
			}
		}
		if c.fitted[used[k]] = values; jacobian != nil {
			c.product.SymRankK(c.product, 1, jacobian)
			for k := range c.slope {
				c.slope[k] += floats.Dot(jacobian.RawRowView(k), residuals)
			}
		}
	}
	energy = max(energy, math.SmallestNonzeroFloat32)
	if c.misfit /= energy; jacobian != nil {
		floats.Scale(1/energy, c.slope)
		c.product.ScaleSym(1/energy, c.product)
	}
	c.gains = make([]float64, len(power))
	pull := (0.02+c.misfit)*floats.Sum(power)/float64(len(power)) + math.SmallestNonzeroFloat32
	for k := range c.gains {
		c.gains[k] = (agreement[k] + pull) / (power[k] + pull)
	}
	floats.Scale(float64(len(c.gains))/floats.Norm(c.gains, 1), c.gains)
	return c
}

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

func (r *records) balanced() weights {
	const neighbours = 2 // on each side
	w := make(weights, len(r.values))
	for f, values := range r.values {
		w[f] = make([]float64, len(values))
		for _, g := range r.gathers {
			for n := g.first; n < g.end; n++ {
				first, end, power := max(n-neighbours, g.first), min(n+neighbours+1, g.end), 0.0
				for k := first; k < end; k++ {
					power += square(values[k]) * r.traces[k].offset / r.traces[n].offset
				}
				if power > 0 {
					w[f][n] = math.Sqrt(float64(end-first) / power)
				}
			}
		}
	}
	return w
}

func (w weights) times(first, stride int, factor func(frequency, trace int) float64) weights {
	product := make(weights, len(w))
	for f := first; f < len(w); f += stride {
		for n, weight := range w[f] {
			product[f] = append(product[f], weight*factor(f, n))
		}
	}
	return product
}

func (t term) Residual(m ground.Model) fit.Residual {
	r, _ := t.residual(m)
	return r
}

func (t term) residual(m ground.Model) (r fit.Residual, redundancy float64) {
	c := t.compare(m, nil)
	relative := func(f, n int) complex128 {
		return scaled(t.weights[f][n], (t.values[f][n]-c.fitted[f][n])*cmplx.Rect(1, -cmplx.Phase(c.fitted[f][n])))
	}
	var persistent, overFrequency, overDistance, energy float64
	for _, g := range t.gathers {
		for n := g.first; n < g.end; n++ {
			next, distance := n, math.Inf(1)
			for k := g.first; k < g.end; k++ {
				if d := t.traces[k].At.Distance(t.traces[n].At); k != n && d < distance {
					next, distance = k, d
				}
			}
			for f := 1; f < len(t.weights); f++ {
				persistent += real(relative(f, n) * cmplx.Conj(relative(f-1, next)))
				overFrequency += real(relative(f, n) * cmplx.Conj(relative(f-1, n)))
				overDistance += real(relative(f, n) * cmplx.Conj(relative(f, next)))
				energy += square(scaled(t.weights[f][n], t.values[f][n]))
			}
		}
	}
	energy = max(energy, math.SmallestNonzeroFloat32)
	r, redundancy = fit.Residual{Whole: c.misfit, Systematic: stats.Range{0, c.misfit}.Clamp(persistent / energy)}, 1
	for _, covariance := range []float64{overFrequency, overDistance} {
		correlation := stats.Range{0, 0.8}.Clamp((covariance/energy - r.Systematic) / (r.Whole - r.Systematic + MisfitFloor))
		redundancy *= (1 + correlation) / (1 - correlation)
	}
	return r, redundancy
}

func (t term) Reweighted(m ground.Model) fit.Term {
	const neighbours = 3
	balanced := t.balanced()
	c := t.compare(m, nil)
	local := make([][]float64, len(balanced))
	var all []float64
	for frequency := range local {
		for _, g := range t.gathers {
			for n := g.first; n < g.end; n++ {
				sum, count := 0.0, 0.0
				for near := max(frequency-1, 0); near < min(frequency+2, len(local)); near++ {
					for k := max(n-neighbours, g.first); k < min(n+neighbours+1, g.end); k++ {
						sum, count = sum+square(scaled(balanced[near][k], t.values[near][k]-c.fitted[near][k])), count+1
					}
				}
				local[frequency] = append(local[frequency], sum/count)
			}
		}
		all = append(all, local[frequency]...)
	}
	usual := stats.Median(all) + MisfitFloor
	t.weights = balanced.times(0, 1, func(f, n int) float64 { return 1 / math.Sqrt(local[f][n]+usual) })
	return t.Recounted(m)
}

func (t term) Recounted(m ground.Model) fit.Term {
	r, redundancy := t.residual(m)
	values, few := float64(len(t.traces)*len(t.weights))/redundancy, systematicSamples(len(t.gathers))
	t.samples = (r.Whole + MisfitFloor) / (r.Whole/values + (r.Systematic+MisfitFloor)/few)
	return t
}
