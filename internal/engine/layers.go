package engine

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// layers is the engine for flat layers, and for those that change slowly sideways.
//
// Each of a model's columns has the response G of flat layers, by wavenumber integration. A trace blends the columns
// along its straight path, with shares w, and with each one's phase moved to that of the path's mean wavenumber k̄:
//
//	u = (√A/Ā)·Σ wⱼ·Gⱼ(r)·exp(i(kⱼ − k̄)r),   k̄ = Σ wⱼ·kⱼ.
//
// For small variations the sum is the response of the path's mean ground, in every mode. For large ones it still gets
// the strongest wave's travel time right. That wave's size follows its excitation A at the two ends, not the path's
// geometric mean Ā; the source's end drops out with the blow. Scattering is left out.
type layers struct {
	Layout
	surface    Surface
	paths      []path // by trace
	readings   []layered.Reading
	transforms *sync.Map // from a sampling to a function that gives its *layered.Transform
	rough      bool
}

type path struct {
	offset  float64 // m, along the surface
	reading int     // among those of the transforms; traces that read alike share one
	wave    layered.Wave
}

// NewLayers returns the engine for stations near a surface.
func NewLayers(layout Layout, surface Surface) Engine {
	e := layers{Layout: layout, surface: surface, transforms: &sync.Map{}}
	for _, t := range layout.Traces {
		reading := surface.reading(t)
		place := slices.IndexFunc(e.readings, func(r layered.Reading) bool { return slices.Equal(r, reading) })
		if place < 0 {
			place = len(e.readings)
			e.readings = append(e.readings, reading)
		}
		e.paths = append(e.paths, path{surface.Offset(t.Shot, t.At), place, reading.Wave()})
	}
	return e
}

// transform holds the slowest wave of any of the columns. Transforms are kept, so their speeds go in steps.
func (e layers) transform(f int, columns []column) *layered.Transform {
	const (
		step            = 1.4
		mostWavelengths = 120 // in the farthest offset: loss leaves nothing of a slower wave than that
	)
	s, frequency := e.surface.scales, e.Frequencies[f]
	slowest := s.Velocity(frequency)
	for _, c := range columns {
		slowest = min(slowest, ground.Profile(c.ground.Slabs).SlowestWave(frequency))
	}
	slowest = max(slowest, min(frequency*s.Offsets[1]/mostWavelengths, s.Slowest/2))
	slowest = math.Pow(step, math.Floor(math.Log(slowest)/math.Log(step)))

	type sampling struct {
		frequency, slowest float64
		rough, flat        bool
	}
	flat := len(columns) == 1
	made, _ := e.transforms.LoadOrStore(sampling{frequency, slowest, e.rough, flat}, sync.OnceValue(func() *layered.Transform {
		return layered.NewTransform(layered.Sampling{
			Frequency: frequency, Damping: e.Damping, Slowest: slowest, Readings: e.readings, Rough: e.rough, MotionOnly: flat,
		})
	}))
	return made.(func() *layered.Transform)()
}

func (e layers) Rough() Engine {
	e.rough = true
	return e
}

var workspaces = sync.Pool{New: func() any { return &layered.Workspace{} }}

func (e layers) Spectra(m ground.Model, unknowns []ground.Unknown, frequencies []int) []Spectrum {
	workspace := workspaces.Get().(*layered.Workspace)
	defer workspaces.Put(workspace)
	columns := e.columns(m, unknowns)
	var paths []shares
	if len(columns) > 1 {
		paths = e.shares(m)
	}
	spectra := make([]Spectrum, len(frequencies))
	for k, f := range frequencies {
		transform := e.transform(f, columns)
		for n := range columns {
			c := &columns[n]
			c.responses = transform.RespondInto(c.responses, workspace, c.ground, c.directions)
		}
		spectra[k] = newSpectrum(len(e.paths), len(unknowns))
		if paths == nil {
			e.read(spectra[k], columns[0])
		}
		for n, shares := range paths {
			e.blend(spectra[k], n, columns, shares)
		}
	}
	return spectra
}

func newSpectrum(traces, unknowns int) Spectrum {
	rows := slices.Collect(slices.Chunk(make([]complex128, (1+unknowns)*traces), traces))
	return Spectrum{rows[0], rows[1:]}
}

// column is one of a model's, with its derivatives.
type column struct {
	ground     layered.Ground
	directions []layered.Direction // for the unknowns that act everywhere, which come first
	slopes     []slope             // for all that act here
	responses  []layered.Response  // at the frequency in hand: the column's, and then one for each direction
}

// slope says which of a column's responses is its derivative by an unknown.
type slope struct{ unknown, response int }

func (e layers) columns(m ground.Model, unknowns []ground.Unknown) []column {
	columns := make([]column, m.Columns())
	for n := range columns {
		columns[n].ground = e.surface.unrolled(m.Column(n))
	}
	m.Nudged(unknowns, func(k int, nudged ground.Model) {
		if u := unknowns[k]; u.Column != ground.Everywhere {
			columns[u.Column].slopes = append(columns[u.Column].slopes, slope{k, 1 + u.Like})
			return
		}
		for n := range columns {
			c := &columns[n]
			c.directions = append(c.directions, c.ground.Towards(e.surface.unrolled(nudged.Column(n)), ground.Nudge))
			c.slopes = append(c.slopes, slope{k, 1 + k})
		}
	})
	return columns
}

// read fills in the spectrum of flat layers.
func (e layers) read(spectrum Spectrum, c column) {
	for n, p := range e.paths {
		spectrum.Values[n] = c.responses[0].Motion[p.reading]
	}
	for _, s := range c.slopes {
		row, motion := spectrum.Jacobian[s.unknown], c.responses[s.response].Motion
		for n, p := range e.paths {
			row[n] = motion[p.reading]
		}
	}
}

// shares are the columns' in a trace.
type shares struct{ path, sensor []ground.Share }

func (e layers) shares(m ground.Model) []shares {
	const points = 24 // along a path
	all := make([]shares, len(e.Traces))
	sums := make([]float64, m.Columns())
	for n, t := range e.Traces {
		clear(sums)
		from := t.Shot.Source
		for k := range points {
			along := (float64(k) + 0.5) / points
			for _, s := range m.Around(fieldsurvey.Point{from[0] + along*(t.At[0]-from[0]), from[1] + along*(t.At[1]-from[1])}) {
				sums[s.Column] += s.Weight / points
			}
		}
		for column, weight := range sums {
			if weight > 0 {
				all[n].path = append(all[n].path, ground.Share{Column: column, Weight: weight})
			}
		}
		all[n].sensor = m.Around(t.At)
	}
	return all
}

// blend fills in one trace of a spectrum.
func (e layers) blend(spectrum Spectrum, trace int, columns []column, of shares) {
	p := e.paths[trace]
	strongest := func(s ground.Share) layered.Strongest { return columns[s.Column].responses[0].Waves[p.wave] }
	motion := func(s ground.Share) complex128 { return columns[s.Column].responses[0].Motion[p.reading] }
	var mean, size float64 // k̄, and ln(√A/Ā)
	for _, s := range of.path {
		mean += s.Weight * strongest(s).Wavenumber
		size -= s.Weight * strongest(s).Excitation
	}
	for _, s := range of.sensor {
		size += s.Weight * strongest(s).Excitation / 2
	}
	var value complex128
	var turns [ground.MostKnots]complex128
	for k, s := range of.path {
		turns[k] = cmplx.Rect(s.Weight*math.Exp(size), (strongest(s).Wavenumber-mean)*p.offset)
		value += turns[k] * motion(s)
	}
	spectrum.Values[trace] = value

	// add takes the value's derivatives by a column's motion, wavenumber and excitation.
	add := func(c *column, byMotion, byWavenumber, byExcitation complex128) {
		for _, s := range c.slopes {
			r := &c.responses[s.response]
			wave := r.Waves[p.wave]
			spectrum.Jacobian[s.unknown][trace] += byMotion*r.Motion[p.reading] +
				complex(wave.Wavenumber, 0)*byWavenumber + complex(wave.Excitation, 0)*byExcitation
		}
	}
	for k, s := range of.path {
		part := complex(s.Weight, 0) * value
		add(&columns[s.Column], turns[k], complex(0, p.offset)*(turns[k]*motion(s)-part), -part)
	}
	for _, s := range of.sensor {
		add(&columns[s.Column], 0, 0, complex(s.Weight/2, 0)*value)
	}
}
