package engine

import (
	"math"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/field/sectional"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Section is the engine for a line over ground that does not change across it. It holds scattering, slopes and buried stations.
type Section struct {
	Layout
	stations
	surface Surface
	each    func(count int, work func(k int))

	// The meshes are made for the start.
	start      ground.Model
	columns    []ground.Profile // at its knots
	interfaces [][]float64      // likewise
	refinement float64          // a factor on the number of elements along each axis

	// across gives the wavenumbers across the line, and the factor on the motion at an offset.
	across func(e *Section, frequency, longest float64) ([]sectional.Wavenumber, func(offset float64) complex128)

	// corrections, if set, give what is added to the values at each frequency.
	corrections []func() []complex128
}

// NewSection is for grounds like a start. Each runs independent tasks, which are the frequencies. One that it leaves out gives zeros.
func NewSection(layout Layout, surface Surface, start ground.Model, each func(count int, work func(k int))) *Section {
	e := &Section{
		Layout: layout, stations: surface.stations(layout.Traces), surface: surface, each: each, start: start, refinement: 1, across: (*Section).pointLoad,
	}
	for knot, x := range start.Knots[0] {
		e.columns, e.interfaces = append(e.columns, start.Column(knot)), append(e.interfaces, start.Interfaces(stats.Range{x, x}))
	}
	return e
}

func (e *Section) pointLoad(frequency, longest float64) ([]sectional.Wavenumber, func(float64) complex128) {
	s := e.surface.scales
	offsets, wavelengths := stats.Range{e.Nearest(frequency), s.Offsets[1]}, stats.Range{s.Velocity(frequency) / frequency, longest}
	return sectional.PointLoad(offsets, wavelengths), func(float64) complex128 { return 1 }
}

func (e *Section) oneTerm(frequency, _ float64) ([]sectional.Wavenumber, func(float64) complex128) {
	s := e.surface.scales
	return sectional.OneTerm(s.Offsets[1], s.Velocity(frequency)/frequency)
}

// Rough solves for one wavenumber alone, which is nearly plane strain. It takes a sixth of the time, and errs by 5 to 10 %.
func (e *Section) Rough() Engine { return e.rough() }

func (e *Section) rough() *Section {
	rough := *e
	rough.across = (*Section).oneTerm
	return &rough
}

// Corrected is Rough, but adds what that lacks at the start. So there its values are exact, and nearby nearly so.
func (e *Section) Corrected() Engine {
	corrected := e.rough()
	for _, frequency := range e.Frequencies {
		corrected.corrections = append(corrected.corrections, sync.OnceValue(func() []complex128 {
			lack := e.spectrum(e.start, nil, frequency).Values
			cmplxs.Sub(lack, corrected.spectrum(e.start, nil, frequency).Values)
			return lack
		}))
	}
	return corrected
}

// Spectra takes a model that has a Section.
func (e *Section) Spectra(m ground.Model, unknowns []ground.Unknown, frequencies []int) []Spectrum {
	spectra := make([]Spectrum, len(frequencies))
	e.each(len(frequencies), func(task int) {
		k := len(frequencies) - 1 - task // the highest take longest, so they start first
		spectra[k] = e.spectrum(m, unknowns, e.Frequencies[frequencies[k]])
		if e.corrections != nil {
			cmplxs.Add(spectra[k].Values, e.corrections[frequencies[k]]())
		}
	})
	for k := range spectra {
		if spectra[k].Values == nil {
			spectra[k] = newSpectrum(len(e.Traces), len(unknowns))
		}
	}
	return spectra
}

var sectionWorkspaces = sync.Pool{New: func() any { return &sectional.Workspace{} }}

func (e *Section) spectrum(m ground.Model, unknowns []ground.Unknown, frequency float64) Spectrum {
	workspace := sectionWorkspaces.Get().(*sectional.Workspace)
	defer sectionWorkspaces.Put(workspace)
	design := e.design(frequency)
	mesh := sectional.NewMesh(design)
	wavenumbers, factorAt := e.across(e, frequency, design.Longest)
	solver := sectional.NewSolver(mesh, sectional.Survey{
		Sources: e.sources, Sensors: e.sensors, Wavenumbers: wavenumbers,
		Frequency: frequency, Damping: e.Damping, Reference: e.surface.scales.Band.Middle(),
	})
	factors := make([]complex128, len(e.Traces))
	for n, t := range e.Traces {
		factors[n] = factorAt(e.surface.Distance(t)) * e.detour(t, frequency)
	}
	spectrum := newSpectrum(len(e.Traces), len(unknowns))
	read := func(motions []complex128) { // into the values, which come last
		for n, pair := range e.pairs {
			spectrum.Values[n] = factors[n] * motions[solver.Pair(pair[0], pair[1])]
		}
	}
	columns, parameters := sample(m, unknowns, mesh)
	var visit func(column int, bySlope [][]complex128)
	if len(unknowns) > 0 {
		visit = func(column int, bySlope [][]complex128) {
			for k, slope := range parameters[column] {
				read(bySlope[k])
				for _, unknown := range slope.Unknowns {
					floats.AddScaled(dense.Parts(spectrum.Jacobian[unknown.Column]), unknown.Weight, dense.Parts(spectrum.Values))
				}
			}
		}
	}
	read(solver.Solve(workspace, columns, visit))
	return spectrum
}

// detour is the factor for a path that runs askew on a crooked line, and so is longer than the section has it.
func (e *Section) detour(t Trace, frequency float64) complex128 {
	along := math.Hypot(t.At[0]-t.Shot.Source[0], t.Depth-t.Shot.Depth)
	extra := math.Hypot(along, t.At[1]-t.Shot.Source[1]) - along
	return cmplx.Exp(complex(e.Damping, 2*math.Pi*frequency) * complex(-extra/e.surface.scales.Velocity(frequency), 0))
}

// sample gives each column of a mesh the mean ground around it, and the ways in which that can change.
func sample(m ground.Model, unknowns []ground.Unknown, mesh *sectional.Mesh) ([]sectional.Column, [][]ground.Slope) {
	columns, slopes := make([]sectional.Column, mesh.Columns()), make([][]ground.Slope, mesh.Columns())
	for n := range columns {
		cells := mesh.Cells(n)
		if n > 0 && mesh.Stretch(n) == mesh.Stretch(n-1) { // in the PML
			columns[n], slopes[n] = columns[n-1], slopes[n-1]
			continue
		}
		slice := m.Slice(mesh.Stretch(n), unknowns)
		for _, cell := range cells {
			columns[n].Cells = append(columns[n].Cells, slice.Profile.Cell(cell[0], cell[1]))
		}
		for _, slope := range slice.Slopes {
			columns[n].Slopes = append(columns[n].Slopes, difference(columns[n].Cells, cells, slope.Nudged, slice.Profile.Differs(slope.Nudged)))
		}
		slopes[n] = slice.Slopes
	}
	return columns, slopes
}

// difference is the derivative of the cells that a nudge reaches.
func difference(before []sectional.Material, cells []stats.Range, nudged ground.Profile, reach stats.Range) (slope sectional.Slope) {
	for k, cell := range cells {
		switch {
		case cell[1] <= reach[0]:
			slope.First = k + 1
		case cell[0] >= reach[1]:
			return slope
		case slope.Cells != nil && cell == cells[k-1]:
			slope.Cells = append(slope.Cells, slope.Cells[len(slope.Cells)-1])
		default:
			change := nudged.Cell(cell[0], cell[1])
			for kind := range change.Moduli {
				change.Moduli[kind] = (change.Moduli[kind] - before[k].Moduli[kind]) / ground.Nudge
			}
			change.Loss = (change.Loss - before[k].Loss) / ground.Nudge
			slope.Cells = append(slope.Cells, change)
		}
	}
	return slope
}
