package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
)

// buried is the engine for flat layers under a level surface, with stations at any depth. Its Jacobian is of differences.
type buried struct {
	Layout
	surface Surface
	groups  []*ways
	nearest float64 // m, from any source to its sensors
	rough   bool
}

// ways lead from the forces at one depth to sensors that are all buried, or all not.
type ways struct {
	source          layered.Source
	toBuried        bool
	offsets, depths []float64
	list            []way
}

type way struct {
	trace, offset, depth int
	azimuth              complex128
	force, sensor        [3]float64
}

// NewFlat returns the faster of the engines that suit a layout, for layers that do not vary and a surface that is taken as level.
func NewFlat(layout Layout, surface Surface) Engine {
	if !slices.ContainsFunc(layout.Traces, func(t Trace) bool { return t.Depth > 0 || t.Shot.Depth > 0 }) {
		return NewLayers(layout, surface.level())
	}
	e := buried{Layout: layout, surface: surface.level(), nearest: math.Inf(1)}
	for n, t := range layout.Traces {
		for _, force := range surface.source(t) {
			for _, sensor := range surface.sensor(t) {
				e.add(n, force, sensor)
			}
		}
	}
	return e
}

func (e *buried) add(trace int, force, sensor solves.Force) {
	k := slices.IndexFunc(e.groups, func(g *ways) bool { return g.source.Depth == force.At[2] && g.toBuried == (sensor.At[2] > 0) })
	if k < 0 {
		k, e.groups = len(e.groups), append(e.groups, &ways{source: layered.Source{Depth: force.At[2]}, toBuried: sensor.At[2] > 0})
	}
	g := e.groups[k]
	offset, azimuth := azimuthOf(sensor.At[0], sensor.At[1], force)
	g.source.Horizontal = g.source.Horizontal || isHorizontal(force)
	g.list = append(g.list, way{trace, placeIn(&g.offsets, offset), placeIn(&g.depths, sensor.At[2]), azimuth, force.Vector, sensor.Vector})
	e.nearest = min(e.nearest, math.Hypot(offset, sensor.At[2]-force.At[2]))
}

// placeIn adds a length to a list, unless that has it to the millimetre.
func placeIn(list *[]float64, length float64) int {
	length = math.Round(1e3*length) / 1e3
	if !slices.Contains(*list, length) {
		*list = append(*list, length)
	}
	return slices.Index(*list, length)
}

func (e buried) Rough() Engine {
	e.rough = true
	return e
}

func (e buried) Spectra(m ground.Model, unknowns []ground.Unknown, frequencies []int) (spectra []Spectrum) {
	workspace := workspaces.Get().(*layered.Workspace)
	defer workspaces.Put(workspace)
	grounds := []layered.Ground{e.surface.unrolled(m.Column(0))}
	m.Nudged(unknowns, func(_ int, nudged ground.Model) { grounds = append(grounds, e.surface.unrolled(nudged.Column(0))) })
	for _, f := range frequencies {
		spectrum, sampling := newSpectrum(len(e.Traces), len(unknowns)), e.sampling(f, grounds[0].Slabs)
		sampling.Rough = e.rough
		for _, g := range e.groups {
			interior := layered.NewInterior(sampling, g.offsets, e.nearest)
			for k, row := range slices.Concat([][]complex128{spectrum.Values}, spectrum.Jacobian) {
				g.read(row, interior.Respond(workspace, grounds[k], g.source, g.depths))
			}
		}
		for _, row := range spectrum.Jacobian {
			cmplxs.Sub(row, spectrum.Values)
			cmplxs.ScaleReal(1/ground.Nudge, row)
		}
		spectra = append(spectra, spectrum)
	}
	return spectra
}

func (l Layout) sampling(f int, profile ground.Profile) layered.Sampling {
	return layered.Sampling{Frequency: l.Frequencies[f], Damping: l.Damping, Slowest: profile.SlowestWave(l.Frequencies[f])}
}

func (g *ways) read(values []complex128, table [][]layered.Harmonics) {
	for _, w := range g.list {
		var motion layered.Motion
		table[w.offset][w.depth].AddTo(&motion, w.azimuth, w.force)
		for axis, weight := range w.sensor {
			values[w.trace] += complex(weight, 0) * motion.Displacement[axis]
		}
	}
}
