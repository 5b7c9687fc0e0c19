package engine

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"sync"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/field/sectional"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// line is 16 sensors 2 m apart, shot from before them and from among them, on 3.3 m of soil over stiffer ground.
type line struct {
	Layout
	survey *fieldsurvey.Survey
	flat   ground.Model
}

var all = []int{0, 1, 2}

func newLine(edit func(*fieldsurvey.Shot, *fieldsurvey.Trace)) line {
	l := line{Layout: Layout{Frequencies: []float64{10, 22, 40}, Damping: 4}, survey: &fieldsurvey.Survey{Shots: make([]fieldsurvey.Shot, 2)}}
	for k, x := range []float64{-9, 19} {
		shot := &l.survey.Shots[k]
		shot.Source, shot.Traces = fieldsurvey.Point{x, 0}, make([]fieldsurvey.Trace, 16)
		for n := range shot.Traces {
			t := &shot.Traces[n]
			t.At, t.Component = fieldsurvey.Point{2 * float64(n), 0}, seismic.Z
			if edit != nil {
				edit(shot, t)
			}
			if math.Abs(t.At[0]-x) > 8 {
				l.Traces = append(l.Traces, Trace{shot, t})
			}
		}
	}
	s := &scales.Scales{
		Band: stats.Range{10, 40}, Wavelengths: stats.Range{4, 25}, Slowest: 160, Offsets: stats.Range{3, 40}, Duration: 0.5, Spacing: 2,
		Spread: [2]stats.Range{{0, 30}}, Stations: [2]stats.Range{{-9, 30}}, Receivers: scales.Receivers(l.survey),
		Picks: dispersion.Curve{{Frequency: 10, Velocity: 250}, {Frequency: 22, Velocity: 200}, {Frequency: 40, Velocity: 160}},
	}
	l.flat = ground.Model{Scales: s, Layers: []ground.Layer{
		{Vs: 170, Increase: 1.1, Span: stats.Range{0, 3.3}, DryRatio: 1.9, Density: 1800, Q: 15},
		{Top: 3.3, Vs: 300, Increase: 1.1, Span: stats.Range{3.3, 20}, DryRatio: 1.8, Density: 1950, Q: 25},
	}}
	return l
}

func (l line) surface() Surface { return NewSurface(l.survey, l.flat.Scales) }

func (l line) onSlope(elevation func(x, y float64) float64, cosine float64) line {
	l.survey.Elevation, l.flat.Scales.Relief = elevation, &scales.Relief{Followed: true, Cosine: cosine}
	return l
}

func inTurn(count int, work func(k int)) {
	for k := range count {
		work(k)
	}
}

func (l line) section(start ground.Model) *Section {
	return NewSection(l.Layout, l.surface(), start, inTurn)
}

// relativeError is the root mean square of each value's error, relative to those around it.
func relativeError(got, want []complex128) float64 {
	sum := 0.0
	for n := range want {
		around := want[max(n-1, 0):min(n+2, len(want))]
		sum += math.Pow(cmplx.Abs(got[n]-want[n])/cmplxs.Norm(around, 2), 2) * float64(len(around))
	}
	return math.Sqrt(sum / float64(len(want)))
}

func checkSpectra(t *testing.T, got, want []Spectrum, tolerance float64) {
	t.Helper()
	for f := range want {
		e := relativeError(got[f].Values, want[f].Values)
		if t.Logf("frequency %d is %.2f %% off", f, 100*e); !(e <= tolerance) {
			t.Errorf("want at most %g %%", 100*tolerance)
		}
	}
}

// usualError is that of the mesh that a fit has: waves that are 0.07 % too slow or too fast are so far out after twelve wavelengths.
const usualError = 0.065

// A line load is a row of point loads, which the wavenumber integration sums.
func TestSection_matchesWavenumberIntegrationForALineLoad(t *testing.T) {
	const step, reach = 0.5, 320 // m, across the line
	l := newLine(nil)
	l.Damping = 12
	var readings []layered.Reading
	for _, trace := range l.Traces {
		var reading layered.Reading
		for y := step / 2; y < reach; y += step {
			reading = append(reading, layered.Term{Offset: math.Hypot(l.surface().Distance(trace), y), Vertical: -2 * step})
		}
		readings = append(readings, reading)
	}
	var want []Spectrum
	for _, frequency := range l.Frequencies {
		transform := layered.NewTransform(layered.Sampling{Frequency: frequency, Damping: l.Damping, Slowest: 120, Readings: readings})
		want = append(want, Spectrum{Values: transform.Respond(&layered.Workspace{}, l.surface().unrolled(l.flat.Column(0)), nil)[0].Motion})
	}
	m := l.flat.AsSection()
	e := l.section(m)
	e.across = func(*Section, float64, float64) ([]sectional.Wavenumber, func(float64) complex128) {
		return []sectional.Wavenumber{{Value: 0, Weight: 1}}, func(float64) complex128 { return 1 }
	}
	checkSpectra(t, e.Spectra(m, nil, all), want, usualError)
	e.refinement = 2.5
	checkSpectra(t, e.Spectra(m, nil, all), want, 0.005)
}

func TestSection_matchesTheLayersForAPointLoad(t *testing.T) {
	type shot = fieldsurvey.Shot
	type trace = fieldsurvey.Trace
	wet := newLine(nil)
	wet.flat.WaterTable, wet.flat.SaturatedVp = 2, 1500
	for name, l := range map[string]line{
		"vertical":       newLine(nil),
		"radial":         newLine(func(_ *shot, t *trace) { t.Component = seismic.X }),
		"inline blows":   newLine(func(s *shot, t *trace) { s.Direction, t.Component = [3]float64{1}, seismic.X }),
		"Love waves":     newLine(func(s *shot, t *trace) { s.Direction, t.Component = [3]float64{0, 1}, seismic.Y }),
		"a fibre":        newLine(func(_ *shot, t *trace) { t.Gauge = [][3]float64{{t.At[0] - 1}, {t.At[0] + 1}} }),
		"wet ground":     wet,
		"a slope":        newLine(nil).onSlope(func(x, _ float64) float64 { return x / 2 }, 2/math.Sqrt(5)),
		"a crooked line": newLine(func(_ *shot, t *trace) { t.At[1] = 2 * math.Sin(t.At[0]/5) }),
	} {
		t.Run(name, func(t *testing.T) {
			m := l.flat.AsSection()
			e := l.section(m)
			e.refinement = 1.5
			checkSpectra(t, e.Spectra(m, nil, all), NewLayers(l.Layout, l.surface()).Spectra(l.flat, nil, all), 0.03)
		})
	}
}

// Strong damping keeps the surface's echo from stations that lie deep, so the motion is that of a full space (Stokes 1849).
func TestSection_takesBuriedStations(t *testing.T) {
	l := newLine(func(s *fieldsurvey.Shot, t *fieldsurvey.Trace) { s.Depth, t.Depth = 42, 38+t.At[0]/5 })
	l.Damping, l.flat.Layers = 40, l.flat.Layers[:1]
	soil := &l.flat.Layers[0]
	soil.Increase, soil.Q = 1, 1e9
	var want []Spectrum
	for _, frequency := range l.Frequencies {
		var values []complex128
		for _, trace := range l.Traces {
			r := l.surface().Distance(trace)
			down := trace.Depth - trace.Shot.Depth
			cosine := complex(down*down/(r*r), 0) // squared
			wave := func(speed float64) (far, near complex128) {
				x := complex(l.Damping, 2*math.Pi*frequency) * complex(r/speed, 0)
				far = cmplx.Exp(-x) / complex(4*math.Pi*soil.Density*speed*speed*r, 0)
				return far, far * (1 + x) / (x * x)
			}
			farP, nearP := wave(soil.DryRatio * soil.Vs)
			farS, nearS := wave(soil.Vs)
			values = append(values, -(cosine*farP + (1-cosine)*farS + (3*cosine-1)*(nearP-nearS)))
		}
		want = append(want, Spectrum{Values: values})
	}
	m := l.flat.AsSection()
	checkSpectra(t, l.section(m).Spectra(m, nil, all), want, 0.05)
}

// roughGround is a wet section under a hill, whose every unknown is moved at random.
func roughGround() (l line, start, m ground.Model, unknowns []ground.Unknown) {
	l = newLine(func(s *fieldsurvey.Shot, t *fieldsurvey.Trace) {
		s.Direction, t.Depth = [3]float64{0.6, 0.8}, t.At[0]/10
		t.Component = []seismic.Component{seismic.X, seismic.Y, seismic.Z}[int(t.At[0])%3]
	}).onSlope(func(x, _ float64) float64 { return 2 * math.Sin(x/6) }, 1)
	l.flat.WaterTable, l.flat.SaturatedVp = 2, 1500
	start, unknowns = ground.Prior{Scales: l.flat.Scales}.Unknowns(l.flat.AsSection())
	random, step := rand.New(rand.NewPCG(5, 6)), make([]float64, len(unknowns))
	for k := range step {
		step[k] = 0.05 * random.NormFloat64()
	}
	return l, start, start.Moved(unknowns, step), unknowns
}

func TestSection_givesItsJacobian(t *testing.T) {
	const step, everywhere = 2e-5, 13
	l, start, m, unknowns := roughGround()
	e := l.section(start)
	jacobian, worst := e.Spectra(m, unknowns, all[:1])[0].Jacobian, 0.0
	for k := 0; k < len(unknowns); k += 1 + 37*min(k/everywhere, 1) {
		at := func(change float64) []complex128 {
			return e.Spectra(m.Moved(unknowns[k:k+1], []float64{change}), nil, all[:1])[0].Values
		}
		want := at(step)
		cmplxs.Sub(want, at(-step))
		cmplxs.Scale(1/(2*step), want)
		off := cmplxs.Distance(jacobian[k], want, 2) / (cmplxs.Norm(want, 2) + 1e-30) // under water, a dry ratio has no effect
		if worst = max(worst, off); !(off <= 1e-4) {
			t.Errorf("unknown %d is %.1e off", k, off)
		}
	}
	t.Logf("the worst is %.1e off", worst)
}

func TestSection_Corrected_isExactAtItsStartOnAnyThreads(t *testing.T) {
	l, _, m, unknowns := roughGround()
	e := l.section(m)
	want := e.Corrected().Spectra(m, unknowns, all)
	checkSpectra(t, want, e.Spectra(m, nil, all), 1e-12)
	e.each = func(count int, work func(k int)) {
		var group sync.WaitGroup
		for k := range count {
			group.Go(func() { work(k) })
		}
		group.Wait()
	}
	if !reflect.DeepEqual(e.Corrected().Spectra(m, unknowns, all), want) {
		t.Error("threads change the bits")
	}
}

func TestSurface_TakesInSection(t *testing.T) {
	l := newLine(nil)
	for _, c := range []struct {
		at    fieldsurvey.Point
		depth float64
		want  bool
	}{{fieldsurvey.Point{1, 5}, 0, true}, {fieldsurvey.Point{1, 7}, 0, false}, {fieldsurvey.Point{-9, 0}, 6, true}, {fieldsurvey.Point{-8, 0}, 0, false}} {
		if got := l.surface().TakesInSection(Trace{&l.survey.Shots[0], &fieldsurvey.Trace{At: c.at, Depth: c.depth}}); got != c.want {
			t.Errorf("%+v: got %t", c, got)
		}
	}
}
