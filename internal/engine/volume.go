package engine

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
)

// Volume is the engine for any ground and any layout. It adds what the 3D solver's waves scatter to the response of flat layers:
//
//	u = u_flat(the model's layers) + a·(U(the start's layers, with the model's factors and bodies) − U(the start's layers)).
//
// So the mesh's error and the PML's echoes are not fitted as ground. U is elastic. It is taken at the Laplace variable and with
// the factor a for which it best matches u_flat at the start. That stands for a Q that changes with depth, and for the mesh's dispersion.
type Volume struct {
	flatSurvey
	VolumeOptions
	flat  Engine
	start ground.Model
	box   box

	mutex     sync.Mutex
	matches   []match                           // by frequency
	scattered map[string][][]complex128         // by model, frequency and trace
	ofKnots   map[ground.Unknown][][]complex128 // by frequency: their rows about flat layers
}

// Solve reports whether it has handed over every response. If it has not, the spectra are of no use.
type Solve func(b *solves.Batch, loads []solves.Load, use func(load int, r solves.Response)) bool

// VolumeOptions say how a Volume does its work.
type VolumeOptions struct {
	Solve Solve
	Each  func(count int, work func(k int)) // runs independent tasks

	// EveryStation solves for the sensors' fields too, which makes the Jacobian exact. Without it they are those of flat layers,
	// corrected within each body. That suits ground that is flat but for its bodies, and needs a solve only for each shot and each body.
	EveryStation bool

	Refinement float64 // a factor on the number of elements along each axis; 0 is 1
}

// match is the start at one frequency.
type match struct {
	equivalent
	solved []complex128 // a·U, by trace
}

// NewVolume is for volumes like a start, with as many layers.
func NewVolume(layout Layout, surface Surface, start ground.Model, options VolumeOptions) *Volume {
	return &Volume{
		flatSurvey: newFlatSurvey(layout, surface), VolumeOptions: options, flat: NewFlat(layout, surface), start: start,
		box:       surface.newBox(start, slices.Max(layout.Frequencies), max(options.Refinement, 1)),
		scattered: map[string][][]complex128{}, ofKnots: map[ground.Unknown][][]complex128{},
	}
}

// Rough is no faster.
func (e *Volume) Rough() Engine { return e }

// Spectra does the work of all frequencies, however few are asked for. Rows of the Jacobian may be shared, and must not be changed.
func (e *Volume) Spectra(m ground.Model, unknowns []ground.Unknown, frequencies []int) []Spectrum {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	ofLayers := slices.IndexFunc(unknowns, func(u ground.Unknown) bool { return u.Body() >= 0 || u.Column != ground.Everywhere })
	if ofLayers < 0 {
		ofLayers = len(unknowns)
	}
	detail := m.OnLayersOf(e.start)
	jacobians := e.differentiate(detail, unknowns[ofLayers:])
	scattered := e.scatteredBy(detail)
	spectra := make([]Spectrum, len(frequencies))
	e.Each(len(frequencies), func(k int) {
		f := frequencies[k]
		spectra[k] = e.flat.Spectra(m.Plain(), unknowns[:ofLayers], []int{f})[0]
		spectra[k].Jacobian = append(spectra[k].Jacobian, jacobians[f]...)
		if scattered != nil {
			cmplxs.Add(spectra[k].Values, scattered[f])
		}
	})
	for k := range spectra {
		if spectra[k].Values == nil {
			spectra[k] = newSpectrum(len(e.Traces), len(unknowns))
		}
	}
	return spectra
}

func keyOf(m ground.Model) string { return fmt.Sprint(m.Layers, *m.Section, m.Bodies) }

// scatteredBy is nil if nothing is.
func (e *Volume) scatteredBy(m ground.Model) [][]complex128 {
	if m.IsPlain() && e.box.Surface == nil {
		return nil
	}
	if _, known := e.scattered[keyOf(m)]; !known {
		e.solveShots(e.box.sample(m), nil)
	}
	return e.scattered[keyOf(m)]
}

// Batch is the start's, without windows. It shows what each solve will cost.
func (e *Volume) Batch() *solves.Batch { return e.batch(e.box.sample(e.start)) }

// Stations counts the loads.
func (e *Volume) Stations() (sources, sensors int) { return len(e.sources), len(e.sensors) }

func (e *Volume) batch(s sampled) *solves.Batch {
	b := &solves.Batch{Mesh: s.Mesh, Highest: slices.Max(e.Frequencies), Duration: e.surface.scales.Duration, Sensors: e.sensors}
	b.Absorbed = min(e.start.Flattened().Column(0).FastestAbove(s.Position(s.Whole().High)[2]), s.fastest)
	s.fill(b)
	return b
}

func (e *Volume) solveAll(b *solves.Batch, loads []solves.Load) []solves.Response {
	responses := make([]solves.Response, len(loads))
	if !e.Solve(b, loads, func(k int, r solves.Response) { responses[k] = r }) {
		return nil
	}
	return responses
}

// solveShots keeps what a ground scatters. It gives the responses to the sources and then to any more loads,
// with their fields in some windows, or nil if it fails.
func (e *Volume) solveShots(s sampled, windows []solves.Window, more ...solves.Load) (*solves.Batch, []solves.Response) {
	if e.matches == nil && !e.matchStart() {
		return nil, nil
	}
	b := e.batch(s)
	if b.Windows = windows; windows != nil {
		for _, m := range e.matches {
			b.Laplace = append(b.Laplace, m.laplace)
		}
	}
	responses := e.solveAll(b, slices.Concat(e.sources, more))
	if responses == nil {
		return nil, nil
	}
	scattered := make([][]complex128, len(e.matches))
	for f, m := range e.matches {
		scattered[f] = e.read(b, responses, m.equivalent)
		cmplxs.Sub(scattered[f], m.solved)
	}
	e.scattered[keyOf(s.model)] = scattered
	return b, responses
}

func (e *Volume) read(b *solves.Batch, responses []solves.Response, as equivalent) []complex128 {
	weights, values := b.Weights(as.laplace), make([]complex128, len(e.Traces))
	for n, pair := range e.pairs {
		for k, sample := range b.Trace(responses[pair[0]], pair[1]) {
			values[n] += scaled(float64(sample), weights[k])
		}
		values[n] *= as.factor
	}
	return values
}

func (e *Volume) matchStart() bool {
	level := e.box
	level.Surface = nil
	b := e.batch(level.sample(e.start.Plain()))
	responses := e.solveAll(b, e.sources)
	if responses == nil {
		return false
	}
	for f, exact := range e.flat.Spectra(e.start.Plain(), nil, e.All()) {
		read := func(as equivalent) []complex128 { return e.read(b, responses, as) }
		found := e.closest(exact.Values, read, e.equivalentOf(f, e.start.Plain().Column(0)))
		e.matches = append(e.matches, match{found, read(found)})
	}
	return true
}

// closest moves an equivalent by the method of Gauss and Newton. Traces count by their distance, since the waves spread,
// but those too near for the mesh do not count.
func (e *Volume) closest(exact []complex128, read func(equivalent) []complex128, as equivalent) equivalent {
	const iterations, nudge, damping = 4, 1e-6, 0.05 // the last is a share of the curvature
	for range iterations {
		values, nudged := read(as), read(equivalent{as.laplace * (1 + nudge), as.factor})
		var vv, ss float64 // the products of the values v, their slopes s by the variable's logarithm, and the residuals r
		var vs, vr, sr complex128
		for n, t := range e.Traces {
			weight := max(e.surface.Distance(t)-2*e.box.ElementSize, 1e-3)
			v, s, r := values[n], (nudged[n]-values[n])/nudge, exact[n]-values[n]
			vv, ss = vv+weight*real(cmplx.Conj(v)*v), ss+(1+damping)*weight*real(cmplx.Conj(s)*s)
			vs, vr, sr = vs+scaled(weight, cmplx.Conj(v)*s), vr+scaled(weight, cmplx.Conj(v)*r), sr+scaled(weight, cmplx.Conj(s)*r)
		}
		step := (scaled(vv, sr) - cmplx.Conj(vs)*vr) / complex(vv*ss-math.Pow(cmplx.Abs(vs), 2), 0)
		moved := equivalent{as.laplace * (1 + step), as.factor * cmplx.Exp(scaled(1/vv, vr-vs*step))}
		if !(real(moved.laplace) > e.Damping/2) { // the solves are too short for less
			break
		}
		as = moved
	}
	return as
}
