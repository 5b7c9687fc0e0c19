package imaging

import (
	"math"
	"math/cmplx"
)

// residual is what a fit leaves unexplained, as shares of the records' weighted energy.
type residual struct {
	whole float64

	// systematic is the part that persists from one frequency and receiver to the next. Noise does not, so this is
	// ground that the model lacks.
	systematic float64

	// redundancy is how many values of the rest count as one. Scattered waves and traffic are alike at neighbouring
	// frequencies, or at neighbouring receivers.
	redundancy float64
}

func (o objective) residual(f fit) residual {
	c := o.compare(&f.Model, nil, f.gains)
	relative := func(f, n int) complex128 { // in the phase of the prediction, so that the wave's own travel drops out
		return scaled(o.weights[f][n], (o.values[f][n]-c.fitted[f][n])*cmplx.Rect(1, -cmplx.Phase(c.fitted[f][n])))
	}
	var persistent, overFrequency, overDistance, energy float64
	for _, g := range o.gathers {
		for n := g.first; n < g.end; n++ {
			next, distance := n, math.Inf(1)
			for k := g.first; k < g.end; k++ {
				if d := o.traces[k].At.Distance(o.traces[n].At); k != n && d < distance {
					next, distance = k, d
				}
			}
			for f := 1; f < len(o.weights); f++ {
				persistent += real(relative(f, n) * cmplx.Conj(relative(f-1, next)))
				overFrequency += real(relative(f, n) * cmplx.Conj(relative(f-1, n)))
				overDistance += real(relative(f, n) * cmplx.Conj(relative(f, next)))
				energy += square(scaled(o.weights[f][n], o.values[f][n]))
			}
		}
	}
	energy = max(energy, math.SmallestNonzeroFloat32)
	r := residual{c.misfit, Range{0, c.misfit}.clamp(persistent / energy), 1}
	for _, covariance := range []float64{overFrequency, overDistance} { // as for an autoregressive series
		correlation := Range{0, 0.8}.clamp((covariance/energy - r.systematic) / (r.whole - r.systematic + misfitFloor))
		r.redundancy *= (1 + correlation) / (1 - correlation)
	}
	return r
}

// reweighted returns the objective with less weight where a fit leaves most, and with its facts counted afresh.
func (o objective) reweighted(f fit) objective {
	const neighbours = 3 // in offset, on each side
	balanced := o.balanced()
	c := o.compare(&f.Model, nil, f.gains)
	local := make([][]float64, len(balanced))
	var all []float64
	for frequency := range local {
		for _, g := range o.gathers {
			for n := g.first; n < g.end; n++ {
				sum, count := 0.0, 0.0
				for near := max(frequency-1, 0); near < min(frequency+2, len(local)); near++ {
					for k := max(n-neighbours, g.first); k < min(n+neighbours+1, g.end); k++ {
						sum, count = sum+square(scaled(balanced[near][k], o.values[near][k]-c.fitted[near][k])), count+1
					}
				}
				local[frequency] = append(local[frequency], sum/count)
			}
		}
		all = append(all, local[frequency]...)
	}
	usual := median(all) + misfitFloor
	o.weights = balanced.times(0, 1, func(f, n int) float64 { return 1 / math.Sqrt(local[f][n]+usual) })
	return o.recounted(o.residual(f))
}

// recounted sets the facts. Noise averages out over all values, and a systematic error only over a few for each shot.
func (o objective) recounted(r residual) objective {
	values, few := float64(len(o.traces)*len(o.weights))/r.redundancy, fewFacts(len(o.gathers))
	o.facts = (r.whole + misfitFloor) / (r.whole/values + (r.systematic+misfitFloor)/few)
	return o
}

func fewFacts(shots int) float64 { return 30 * math.Sqrt(float64(shots)) }
