package imaging

import (
	"math"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/field/layered"
)

var workspaces = sync.Pool{New: func() any { return &layered.Workspace{} }}

// comparison is how a model's spectra differ from the records', as shares of the records' weighted energy.
type comparison struct {
	misfit  float64
	fitted  [][]complex128 // by frequency and trace, in the records' units
	gains   []float64      // by station: those that would fit best
	slope   []float64      // half the misfit's gradient
	product *mat.SymDense  // JᵀJ: half its curvature, after Gauss and Newton
}

// compare weighs a model against the records. One complex factor for each shot and frequency is solved for,
// which takes out the blow, the trigger's error and the sensors' response. Gains multiply the prediction.
func (o objective) compare(m *Model, variables []variable, gains []float64) comparison {
	s, w := o.spectra, o.weights
	c, p, count := comparison{fitted: make([][]complex128, len(w))}, s.predictor(m, variables, o.rough), len(s.traces)
	p.workspace = workspaces.Get().(*layered.Workspace)
	defer workspaces.Put(p.workspace)
	derivatives, residuals := make([][]complex128, len(variables)), make([]float64, 2*count)
	var jacobian *mat.Dense
	if len(variables) > 0 {
		jacobian, c.slope, c.product = mat.NewDense(len(variables), 2*count, nil), make([]float64, len(variables)), mat.NewSymDense(len(variables), nil)
		for k := range derivatives {
			derivatives[k] = make([]complex128, count)
		}
	}
	energy, agreement, power := 0.0, make([]float64, len(s.stations)), make([]float64, len(s.stations))
	for f, weights := range w {
		if weights == nil {
			continue
		}
		values, records := make([]complex128, count), s.values[f]
		p.predict(f, values, derivatives)
		for _, g := range s.gathers {
			var source complex128
			norm := math.SmallestNonzeroFloat64
			for n := g.first; n < g.end; n++ {
				a := scaled(weights[n]*gains[s.traces[n].station], values[n])
				source, norm = source+cmplx.Conj(a)*scaled(weights[n], records[n]), norm+square(a)
			}
			source = complex(real(source)/norm, imag(source)/norm)
			// Derivatives lose their part along the prediction, which the source's factor would take up (Kaufman 1975).
			for k, row := range derivatives {
				var along complex128
				for n := g.first; n < g.end; n++ {
					weight := weights[n] * gains[s.traces[n].station]
					along += scaled(weight*weight, cmplx.Conj(values[n])*row[n])
				}
				along = complex(real(along)/norm, imag(along)/norm)
				for n, out := g.first, jacobian.RawRowView(k); n < g.end; n++ {
					slope := scaled(weights[n]*gains[s.traces[n].station], source*(row[n]-along*values[n]))
					out[2*n], out[2*n+1] = real(slope), imag(slope)
				}
			}
			for n := g.first; n < g.end; n++ {
				station := s.traces[n].station
				plain, record := scaled(weights[n], source*values[n]), scaled(weights[n], records[n])
				residual := scaled(gains[station], plain) - record
				residuals[2*n], residuals[2*n+1], values[n] = real(residual), imag(residual), scaled(gains[station], source*values[n])
				energy, c.misfit = energy+square(record), c.misfit+square(residual)
				agreement[station] += real(cmplx.Conj(plain) * record)
				power[station] += square(plain)
			}
		}
		if c.fitted[f] = values; jacobian != nil {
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
	c.gains = bestGains(agreement, power, c.misfit)
	return c
}

// bestGains are drawn towards 1, and more so while the model fits badly. Their mean size is 1.
func bestGains(agreement, power []float64, misfit float64) []float64 {
	gains, pull := make([]float64, len(power)), (0.02+misfit)*floats.Sum(power)/float64(len(power))+math.SmallestNonzeroFloat32
	for k := range gains {
		gains[k] = (agreement[k] + pull) / (power[k] + pull)
	}
	floats.Scale(float64(len(gains))/floats.Norm(gains, 1), gains)
	return gains
}
