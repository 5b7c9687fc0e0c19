// Package misfit compares computed with observed traces, and gives the exact derivative of the comparison.
package misfit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Config is a stage's comparison on its time axis.
type Config struct {
	problem.Comparison
	Receivers problem.Receivers // for their response
	TimeStep  float64           // s
	Samples   int
	Trigger   float64 // s: the time from which the window counts
	Highest   float64 // Hz: where the pulse's spectrum ends
}

// Gather is one shot's observations, ready to be compared with.
type Gather struct {
	Config
	observed [][]float64 // filtered and windowed
	norms    []float64   // of those
	before   chain       // from displacement to the traces that the wavelet is fitted to
	window   window      // nil if the traces are compared just as they are
}

// New takes over one shot's observed traces.
func New(c Config, observed [][]float64) *Gather {
	g := &Gather{Config: c, observed: observed}
	filter := bandPass(c.Band, c.TimeStep)
	g.before = append(instrument(c.Receivers, c.TimeStep), filter...)
	if !c.Plain() {
		// Fading out before the end keeps the adjoint's source smooth where it starts.
		duration := float64(c.Samples-1) * c.TimeStep
		start, end := 0.0, duration
		if c.Window != (problem.Range{}) {
			end = min(c.Trigger+c.Window[1], duration)
			if c.Window[0] > 0 {
				start = c.Trigger + c.Window[0]
			}
		}
		taper := min(2/c.Highest, (end-start)/4)
		g.window = newWindow(c.Samples, c.TimeStep, start, end, taper)
		if c.EstimateWavelet {
			// The wavelet's filter looks ahead, so the cut at the end must be soft before it as well.
			fade := newWindow(c.Samples, c.TimeStep, 0, duration, taper)
			g.before, filter = append(g.before, fade), append(filter, fade)
		}
	}
	for _, trace := range observed {
		filter.apply(trace)
		if g.window != nil {
			g.window.apply(trace)
		}
		g.norms = append(g.norms, floats.Norm(trace, 2))
	}
	return g
}

// Plain reports whether displacements are compared just as they are.
func (c Config) Plain() bool {
	c.Offsets = problem.Range{}
	return c.Comparison == problem.Comparison{} && c.Receivers.Quantity == problem.Displacement && c.Receivers.Geophone == nil
}

// Evaluate returns the misfit of displacement traces. It overwrites them with the residuals r
// for which a change in the traces changes the misfit by ∫ Σ r·change dt.
func (g *Gather) Evaluate(traces [][]float64) float64 {
	if g.Plain() {
		return g.plain(traces)
	}
	back := g.process(traces)
	misfit := 0.0
	for k, trace := range traces {
		misfit += g.compare(k, trace)
	}
	back()
	return misfit
}

// Probe overwrites displacement traces with residuals that are noise, weighted as the misfit weights the data.
// The square of the gradient that they give estimates the diagonal of the Gauss-Newton Hessian.
func (g *Gather) Probe(traces [][]float64, noise func() []float64) {
	back := g.process(traces)
	for k, trace := range traces {
		weight := 1.0
		switch g.Misfit {
		case problem.TraceNormalized:
			weight = inverse(g.norms[k])
		case problem.Correlation:
			weight = inverse(floats.Norm(trace, 2))
		}
		floats.ScaleTo(trace, weight, noise()[:len(trace)])
	}
	back()
}

// plain integrates with Gregory's fourth-order weights, since the adjoint solve is that accurate an integral too.
func (g *Gather) plain(traces [][]float64) float64 {
	sum := 0.0
	for k, trace := range traces {
		floats.Sub(trace, g.observed[k])
		sum += floats.Dot(trace, trace)
		for n, weight := range [...]float64{3.0 / 8, 7.0 / 6, 23.0 / 24} {
			first, last := trace[n], trace[len(trace)-1-n]
			sum += (weight - 1) * (first*first + last*last)
		}
	}
	return sum * g.TimeStep / 2
}

// process makes displacement traces comparable with the observed ones, in place.
// The function returned takes derivatives with respect to the result back to derivatives with respect to the displacement.
func (g *Gather) process(traces [][]float64) (back func()) {
	if g.Plain() {
		return func() {}
	}
	for _, trace := range traces {
		g.before.apply(trace)
	}
	unfit := func([][]float64) {}
	if g.EstimateWavelet {
		unfit = g.fitWavelet(traces)
	}
	for _, trace := range traces {
		g.window.apply(trace)
	}
	return func() {
		for _, trace := range traces {
			g.window.transpose(trace)
		}
		unfit(traces)
		for _, trace := range traces {
			g.before.transpose(trace)
		}
	}
}

// compare returns the misfit of the k-th processed trace, and overwrites it with the misfit's derivative per unit time.
// With u the computed samples and d the observed ones:
//
//	L2:               ½ Δt·|u − d|²
//	TraceNormalized:  ½ |u − d|²/|d|²,   so that far traces count as much as near ones
//	Correlation:      1 − u·d/(|u|·|d|),   which ignores each trace's gain
func (g *Gather) compare(k int, trace []float64) float64 {
	observed := g.observed[k]
	if g.Misfit == problem.Correlation {
		byOwn, byObserved := inverse(floats.Norm(trace, 2)), inverse(g.norms[k])
		correlation := floats.Dot(trace, observed) * byOwn * byObserved
		floats.Scale(correlation*byOwn*byOwn/g.TimeStep, trace)
		floats.AddScaled(trace, -byOwn*byObserved/g.TimeStep, observed)
		if byObserved == 0 {
			return 0
		}
		return 1 - correlation
	}
	weight := g.TimeStep
	if g.Misfit == problem.TraceNormalized {
		weight = inverse(g.norms[k] * g.norms[k])
	}
	floats.Sub(trace, observed)
	misfit := weight * floats.Dot(trace, trace) / 2
	floats.Scale(weight/g.TimeStep, trace)
	return misfit
}

// inverse is 1/x, or 0 for a silent trace, which then counts for nothing.
func inverse(x float64) float64 {
	if r := 1 / x; !math.IsInf(r, 0) {
		return r
	}
	return 0
}

// Fit is how well one shot is matched.
type Fit struct {
	Misfit             float64
	Correlation        float64     // the mean over the traces that are not silent
	Observed, Computed [][]float64 // as compared
}

// Fit compares displacement traces, which it takes over.
func (g *Gather) Fit(traces [][]float64) Fit {
	fit := Fit{Observed: g.observed, Computed: make([][]float64, len(traces))}
	for k, trace := range traces {
		fit.Computed[k] = slices.Clone(trace)
	}
	fit.Misfit = g.Evaluate(traces)
	g.process(fit.Computed)
	const silent = 1e-4 // of the loudest trace; below it lies only rounding, as on a plane of symmetry
	loudest, heard := slices.Max(g.norms), 0
	for k, trace := range fit.Computed {
		if g.norms[k] > silent*loudest {
			fit.Correlation += floats.Dot(trace, g.observed[k]) * inverse(floats.Norm(trace, 2)*g.norms[k])
			heard++
		}
	}
	fit.Correlation /= float64(max(heard, 1))
	return fit
}
