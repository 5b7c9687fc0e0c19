package engine

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver"
)

// newArea is some sensors in a square of 14 m, shot from around them, on the line's ground.
func newArea(side int, sources ...fieldsurvey.Point) line {
	l := line{Layout: Layout{Frequencies: []float64{14, 20, 28}, Damping: 10}, survey: &fieldsurvey.Survey{Shots: make([]fieldsurvey.Shot, len(sources))}}
	for k, source := range sources {
		shot := &l.survey.Shots[k]
		shot.Source, shot.Traces = source, make([]fieldsurvey.Trace, side*side)
		for n := range shot.Traces {
			t := &shot.Traces[n]
			t.At, t.Component = fieldsurvey.Point{14 * float64(n%side) / float64(side-1), 14 * float64(n/side) / float64(side-1)}, seismic.Z
			if t.At.Distance(source) > 4 {
				l.Traces = append(l.Traces, Trace{shot, t})
			}
		}
	}
	l.flat = newLine(nil).flat
	l.flat.Scales = &scales.Scales{
		Band: stats.Range{14, 28}, Wavelengths: stats.Range{6, 18}, Slowest: 175, Offsets: stats.Range{3, 30}, Duration: 0.25, Spacing: 3,
		Spread: [2]stats.Range{{0, 14}, {0, 14}}, Stations: [2]stats.Range{{-2, 16}, {-2, 16}}, Receivers: scales.Receivers(l.survey),
		Picks: dispersion.Curve{{Frequency: 14, Velocity: 255}, {Frequency: 20, Velocity: 230}, {Frequency: 28, Velocity: 175}},
	}
	return l
}

var aroundArea = []fieldsurvey.Point{{-2, -2}, {7, -2}, {16, -2}, {16, 7}, {16, 16}, {7, 16}, {-2, 16}, {-2, 7}}

func (l line) volume(t *testing.T, start ground.Model, options VolumeOptions, kernels string) *Volume {
	runtime.LockOSThread()
	pool, err := solver.Join(solver.Options{Threads: 1, Kernels: kernels})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	options.Each, options.Solve = inTurn, func(b *solves.Batch, loads []solves.Load, use func(int, solves.Response)) bool {
		if err := pool.Solves(nil)(t.Context(), b, loads, func(k int, r solves.Response) error { use(k, r); return nil }); err != nil {
			t.Fatal(err)
		}
		return true
	}
	return NewVolume(l.Layout, l.surface(), start, options)
}

// changeBy is the difference of two grounds' values, over all frequencies.
func changeBy(e Engine, from, to ground.Model) (change []complex128) {
	before := e.Spectra(from, nil, all)
	for f, after := range e.Spectra(to, nil, all) {
		cmplxs.Sub(after.Values, before[f].Values)
		change = append(change, after.Values...)
	}
	return change
}

func expectClose(t *testing.T, name string, got, want []complex128, tolerance float64) {
	t.Helper()
	off := cmplxs.Distance(got, want, 2) / cmplxs.Norm(want, 2)
	if t.Logf("%s is %.3g off", name, off); !(off <= tolerance) {
		t.Errorf("%s: want at most %g", name, tolerance)
	}
}

// A factor at every knot is a change in flat layers, of which wavenumber integration knows the answer. The 3D waves have no Q,
// and none of the water's Vp.
func TestVolume_scattersAsLayersChange(t *testing.T) {
	for name, edit := range map[string]func(*ground.Model){
		"dry":              func(*ground.Model) {},
		"under lossy soil": func(m *ground.Model) { m.Layers[0].Q, m.Layers[1].Q = 6, 60 },
		"saturated":        func(m *ground.Model) { m.WaterTable, m.SaturatedVp = 2, 1550 },
	} {
		l := newArea(5, aroundArea[:2]...)
		edit(&l.flat)
		start := l.flat.AsVolume()
		volume, flat := start.Clone(), l.flat.Clone()
		flat.Layers[0].Vs *= 0.95
		for knot := range volume.Layers[0].Factors {
			volume.Layers[0].Factors[knot][1] = 0.95
		}
		expectClose(t, name, changeBy(l.volume(t, start, VolumeOptions{}, ""), start, volume), changeBy(NewFlat(l.Layout, l.surface()), l.flat, flat), 0.15)
	}
}

// Layers under a tilted plane are flat layers too, seen from another side. The slope ends at the PML, and that edge scatters a little.
func TestVolume_onASlopeHasTheWavesOfTiltedLayers(t *testing.T) {
	const slope = 0.5
	l := newArea(5, aroundArea[0], aroundArea[3]).onSlope(func(x, _ float64) float64 { return slope * x }, 1/math.Hypot(1, slope))
	l.flat.Scales.Relief.Steepest = math.Atan(slope) * 180 / math.Pi
	start := l.flat.AsVolume()
	level, want := NewFlat(l.Layout, l.surface()).Spectra(l.flat, nil, all), NewLayers(l.Layout, l.surface()).Spectra(l.flat, nil, all)
	got := l.volume(t, start, VolumeOptions{}, "").Spectra(start, nil, all)
	for f := range all {
		expectClose(t, "the slope's waves", got[f].Values, want[f].Values, cmplxs.Distance(level[f].Values, want[f].Values, 2)/cmplxs.Norm(want[f].Values, 2)/2)
	}
}

// directions are each unknown of the bodies, and then a random change of those at the knots that do not reach into the PML.
func directions(m ground.Model, unknowns []ground.Unknown) (list [][]float64) {
	random, knots := rand.New(rand.NewPCG(1, 2)), make([]float64, len(unknowns))
	for k, u := range unknowns {
		if width := len(m.Knots[0]); u.Column > 0 && (u.Column%width+1)%width > 1 && (u.Column/width+1)%len(m.Knots[1]) > 1 {
			const bottom = 8 // m
			if moved := m.Moved(unknowns[k:k+1], []float64{0.1}); math.Abs(moved.Column(u.Column).Average(bottom, 20)-m.Column(u.Column).Average(bottom, 20)) < 0.01 {
				knots[k] = random.NormFloat64()
			}
		}
		if u.Body() >= 0 {
			list = append(list, make([]float64, len(unknowns)))
			list[len(list)-1][k] = 1
		}
	}
	return append(list, knots)
}

func checkJacobian(t *testing.T, e Engine, m ground.Model, step, tolerance float64, pick func([][]float64) [][]float64) {
	t.Helper()
	m, unknowns := ground.Prior{Scales: m.Scales}.Unknowns(m)
	spectra := e.Spectra(m, unknowns, all)
	for _, direction := range pick(directions(m, unknowns)) {
		var got []complex128
		for _, s := range spectra {
			sum := make([]complex128, len(s.Values))
			for k, row := range s.Jacobian {
				cmplxs.AddScaled(sum, complex(2*step*direction[k], 0), row)
			}
			got = append(got, sum...)
		}
		moved := func(by float64) ground.Model {
			scaled := slices.Clone(direction)
			for k := range scaled {
				scaled[k] *= by
			}
			return m.Moved(unknowns, scaled)
		}
		expectClose(t, "the Jacobian", got, changeBy(e, moved(-step), moved(step)), tolerance)
	}
}

// kernelSets are those that this processor has.
func kernelSets(t *testing.T) (names []string) {
	for _, name := range []string{"avx512", "avx2", "neon", "go"} {
		if pool, err := solver.Join(solver.Options{Kernels: name}); err == nil {
			pool.Close()
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		t.Fatal("there are no kernels")
	}
	return names
}

func withBody(l line, vsRatio float64) ground.Model {
	m := l.flat.AsVolume()
	m.Bodies = []ground.Body{ground.NewBody([3]float64{8, 6, 3.6}, 2.2, vsRatio)}
	return m
}

func TestVolume_fromEveryStationHasTheJacobianOfCentralDifferences(t *testing.T) {
	l := newArea(2, aroundArea[1])
	l.Damping, l.flat.Scales.Duration = 25, 0.5 // so that no wave outlasts a solve
	l.survey.Shots[0].Traces[2].Component, l.survey.Shots[0].Traces[3].Depth = seismic.X, 2.7
	m := withBody(l, 0.6)
	m.Bodies[0].Follows = 1 // or the ground at its center would have a part in all of it, which the Jacobian leaves out
	for _, kernels := range kernelSets(t) {
		checkJacobian(t, l.volume(t, m, VolumeOptions{EveryStation: true}, kernels), m, 3e-3, 1e-3, func(d [][]float64) [][]float64 {
			place, size, material := make([]float64, len(d[0])), make([]float64, len(d[0])), make([]float64, len(d[0]))
			for k, sum := range [][]float64{place, size, place, size, place, size, material, material} {
				floats.AddScaled(sum, []float64{0.5, 1.5, -0.5, 1, 0.4, 2, 4, -4}[k], d[k])
			}
			if kernels == "go" { // which takes ten times as long
				return d[len(d)-1:]
			}
			return [][]float64{place, size, material, d[len(d)-1]}
		})
	}
}

func TestVolume_fromShotsAloneHasNearlyThatJacobian(t *testing.T) {
	l := newArea(4, aroundArea...)
	for _, vsRatio := range []float64{0.55, 0} {
		m := withBody(l, vsRatio)
		checkJacobian(t, l.volume(t, m, VolumeOptions{}, ""), m, 0.01, 0.35, func(d [][]float64) [][]float64 { return [][]float64{d[0], d[4]} })
	}
	m := l.flat.AsVolume()
	checkJacobian(t, l.volume(t, m, VolumeOptions{}, ""), m, 0.01, 0.25, func(d [][]float64) [][]float64 { return d })
}

// Over a void that is far wider than the survey, the soil is a plate with a true free surface below. Its wall lies between nodes.
func TestVolume_wideVoidScattersAsAFreeSurfaceDoes(t *testing.T) {
	l := newArea(4, aroundArea[0])
	l.Damping, l.flat.Layers[1].Q = 15, l.flat.Layers[0].Q
	for _, roof := range []float64{2.6, 2.9} {
		start, plate := l.flat.AsVolume(), l.flat.Clone()
		m := start.Clone()
		m.Bodies = []ground.Body{{Center: [3]float64{7, 7, roof + 2}, Radii: [3]float64{1e4, 1e4, 2}, Void: true}}
		plate.Layers[1].Top, plate.Layers[1].Density = roof, 1e-3
		expectClose(t, "the scattered wave", changeBy(l.volume(t, start, VolumeOptions{Refinement: 2.5}, ""), start, m), changeBy(NewFlat(l.Layout, l.surface()), l.flat, plate), 0.07)
	}
}

// Waves that are far longer than a round void scatter as Eshelby's closed form says. This one's radius is little over an element.
func TestVolume_voidScattersAsTheClosedFormSays(t *testing.T) {
	const radius, depth = 0.8, 4.5
	l := newArea(4, fieldsurvey.Point{-2, 5})
	l.Frequencies, l.Damping, l.flat.Layers = []float64{8, 10, 12}, 15, l.flat.Layers[1:]
	l.flat.Layers[0].Top, l.flat.Layers[0].Increase, l.flat.Scales.Duration = 0, 1, 0.25
	l.flat.Scales.Wavelengths[1] = 40
	start := l.flat.AsVolume()
	m := start.Clone()
	m.Bodies = []ground.Body{ground.NewBody([3]float64{6, 7, depth}, radius, 0)}
	voids := NewVoids(l.Layout, l.surface(), start, ground.Points{Places: []fieldsurvey.Point{{6, 7}}, Depths: []float64{depth}})
	var want []complex128
	for f := range all {
		parts := voids.Spectra(f)
		cmplxs.Add(parts[0], parts[1])
		cmplxs.ScaleReal(4*math.Pi*radius*radius*radius/3, parts[0])
		want = append(want, parts[0]...)
	}
	expectClose(t, "the scattered wave", changeBy(l.volume(t, start, VolumeOptions{Refinement: 4}, ""), start, m), want, 0.1)
}

func TestFlat_withBuriedStationsIsReciprocal(t *testing.T) {
	l := newArea(2, fieldsurvey.Point{-2, 5}, fieldsurvey.Point{14, 0})
	a, b := &l.survey.Shots[0], &l.survey.Shots[1]
	a.Depth, a.Direction, b.Depth = 1.5, [3]float64{1, 0, 0}, 6
	l.Traces = []Trace{{a, &fieldsurvey.Trace{At: b.Source, Depth: 6, Component: seismic.Z}}, {b, &fieldsurvey.Trace{At: a.Source, Depth: 1.5, Component: seismic.X}}}
	for _, s := range NewFlat(l.Layout, l.surface()).Spectra(l.flat, nil, all) {
		expectClose(t, "the way back", []complex128{-s.Values[1]}, s.Values[:1], 0.01) // a vertical sensor counts upward
	}
}
