package solver_test

import (
	"math"
	"math/cmplx"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// poissonSolid is the ground of Lamb's problem: Vs is 200 m/s.
var poissonSolid = problem.Material{Lambda: 80e6, Mu: 80e6, Density: 2000}

func uniformBox(x, y problem.Range, depth, elementSize float64, order int) problem.Problem {
	return problem.Problem{
		Domain:  problem.Domain{X: x, Y: y, Depth: depth, ElementSize: elementSize, Order: order, PML: problem.PML{Alpha: 5, Exponent: 2}},
		Initial: problem.Model{Layers: []problem.Level{{Material: poissonSolid}}},
		Stages:  []problem.Stage{{Pulse: problem.Pulse{Name: "p20", Gaussian: &problem.Gaussian{Center: 0.11, Width: math.Sqrt(0.0014)}}, Duration: 0.3}},
	}
}

func simulate(t *testing.T, p problem.Problem) (gathers []solver.Gather) {
	t.Helper()
	if err := join(t, 0).Simulate(t.Context(), p, 0, func(g solver.Gather) error { gathers = append(gathers, g); return nil }); err != nil {
		t.Fatal(err)
	}
	return gathers
}

func threeComponents(places ...r3.Vec) (traces []problem.Trace) {
	for _, at := range places {
		for _, c := range []problem.Component{problem.X, problem.Y, problem.Z} {
			traces = append(traces, problem.Trace{At: [2]float64{at.X, at.Y}, Depth: at.Z, Component: c})
		}
	}
	return traces
}

// motion is a receiver's displacement along x, y and depth, if all have threeComponents.
func motion(g solver.Gather, receiver, sample int) r3.Vec {
	t := g.Traces[3*receiver:]
	return r3.Vec{X: t[0].Samples[sample], Y: t[1].Samples[sample], Z: -t[2].Samples[sample]}
}

// checkMotion compares each receiver with what is wanted, over all its components and samples.
func checkMotion(t *testing.T, g solver.Gather, tolerance float64, want func(receiver, sample int) r3.Vec) {
	t.Helper()
	for receiver := range len(g.Traces) / 3 {
		var difference, size float64
		for sample := range g.Traces[0].Samples {
			wanted := want(receiver, sample)
			difference, size = difference+r3.Norm2(r3.Sub(motion(g, receiver, sample), wanted)), size+r3.Norm2(wanted)
		}
		relative := math.Sqrt(difference / size)
		if t.Logf("%s, receiver %d: %.2f %%", g.Shot, receiver+1, 100*relative); !(relative <= tolerance) {
			t.Errorf("that is above %g %%", 100*tolerance)
		}
	}
}

// The plane rises along a direction between x and y, so that both slopes count.
func TestSimulate_matchesLambsProblemOnATiltedPlane(t *testing.T) {
	const file, tilt = "../test/solver/testdata/lamb.csv", 30 * math.Pi / 180
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	_, rows, err := table.ReadNumbers(file, text)
	if err != nil {
		t.Fatal(err)
	}
	turn := r3.NewRotation(tilt, r3.Vec{X: -0.6, Y: 0.8}).Rotate
	normal := turn(r3.Vec{Z: 1})
	p := uniformBox(problem.Range{-25, 30}, problem.Range{-25, 30}, 32.5, 1.25, 2)
	p.Domain.Surface = &problem.Surface{X: p.Domain.X[:], Y: p.Domain.Y[:]}
	for corner := range 4 {
		p.Domain.Surface.Elevation = append(p.Domain.Surface.Elevation, (normal.X*p.Domain.X[corner%2]+normal.Y*p.Domain.Y[corner/2])/normal.Z)
	}
	p.Shots = []problem.Shot{{Name: "tilted", Point: &problem.Point{Force: 1000}, Direction: [3]float64{normal.X, normal.Y, normal.Z}}}
	for _, flat := range []r3.Vec{{X: 5}, {X: 10}, {X: 15}, {X: 10, Y: 10}} {
		p.Receivers.More = append(p.Receivers.More, threeComponents(r3.Vec{X: turn(flat).X, Y: turn(flat).Y})...)
	}
	p.TimeStep, p.Stages[0].Duration = rows[1][0], 0.25 // then the edges' echoes come
	checkMotion(t, simulate(t, p)[0], 0.01, func(receiver, sample int) r3.Vec {
		flat := rows[sample][1+3*receiver:]
		return turn(r3.Vec{X: flat[0], Y: flat[1], Z: -flat[2]})
	})
}

// The closed forms are those of Stokes for a force, and its derivative for an explosion (Aki and Richards, chapter 4).
// They hold until the surface's echo comes. Under a slope they test the mesh's shear as well.
func TestSimulate_matchesTheFullSpace(t *testing.T) {
	const center, width = 0.06, 0.018
	pulse := func(time float64) float64 { return math.Exp(-(time - center) * (time - center) / (width * width)) }
	vs, vp := poissonSolid.Speeds()
	source, direction := r3.Vec{X: 0.3, Y: -0.4, Z: 27.2}, r3.Unit(r3.Vec{X: 1, Y: 2, Z: -1.5})
	places := []r3.Vec{{X: 7.1, Y: 0.2, Z: 27}, {X: -4, Y: 5.2, Z: 31.3}, {X: 0.9, Y: 1, Z: 35}}
	for name, c := range map[string]struct {
		order int
		slope float64
	}{"order 2": {2, 0}, "order 4, under a slope": {4, 0.3}} {
		t.Run(name, func(t *testing.T) {
			p := uniformBox(problem.Range{-10, 10}, problem.Range{-6, 8}, 38, 0.5*float64(c.order), c.order)
			p.Stages[0] = problem.Stage{Pulse: problem.Pulse{Gaussian: &problem.Gaussian{Center: center, Width: width}}, Duration: 0.15}
			if c.slope != 0 {
				p.Domain.X = problem.Range{-26, 26}
				p.Domain.Surface = &problem.Surface{X: p.Domain.X[:], Y: []float64{0}, Elevation: []float64{0, 52 * c.slope}}
			}
			at := [2]float64{source.X, source.Y}
			p.Shots = []problem.Shot{
				{Name: "force", Point: &problem.Point{At: at, Force: 1}, Depth: source.Z, Direction: [3]float64{2, 4, -3}},
				{Name: "explosion", Explosion: &problem.Explosion{At: at, Moment: 1}, Depth: source.Z},
			}
			p.Receivers.More = threeComponents(places...)
			gathers := simulate(t, p)
			ray := func(receiver, sample int) (unit r3.Vec, r, time float64) {
				way := r3.Sub(places[receiver], source)
				way.Z -= c.slope * way.X
				return r3.Unit(way), r3.Norm(way), float64(sample) * gathers[0].Interval
			}
			scale := 1 / (4 * math.Pi * poissonSolid.Density)
			checkMotion(t, gathers[0], 0.01, func(receiver, sample int) r3.Vec {
				unit, r, time := ray(receiver, sample)
				near := quad.Fixed(func(lag float64) float64 { return lag * pulse(time-lag) }, r/vp, r/vs, 20, nil, 0) / (r * r * r)
				p, s := pulse(time-r/vp)/(vp*vp*r), pulse(time-r/vs)/(vs*vs*r)
				return r3.Add(r3.Scale(scale*(3*near+p-s)*r3.Dot(unit, direction), unit), r3.Scale(scale*(s-near), direction))
			})
			checkMotion(t, gathers[1], 0.01, func(receiver, sample int) r3.Vec {
				unit, r, time := ray(receiver, sample)
				late := time - r/vp
				return r3.Scale(scale*pulse(late)/(vp*vp*r)*(1/r-2*(late-center)/(width*width*vp)), unit)
			})
		})
	}
}

func hill(elementSize float64, order int) problem.Problem {
	p := uniformBox(problem.Range{-12, 12}, problem.Range{-12, 12}, 8, elementSize, order)
	p.Domain.PML.Thickness = 6
	axis := floats.Span(make([]float64, 961), -12, 12)
	p.Domain.Surface = &problem.Surface{X: axis, Y: axis}
	for _, y := range axis {
		for _, x := range axis {
			p.Domain.Surface.Elevation = append(p.Domain.Surface.Elevation, 4*math.Exp(-(x*x+1.3*y*y)/25)) // up to 38°
		}
	}
	p.Shots = []problem.Shot{{Name: "flank", Patch: &problem.Patch{X: problem.Range{-8, -4}, Y: problem.Range{-4, 0}, Pressure: 1e3}, Direction: [3]float64{1, 1, 2}}}
	p.Receivers.More = threeComponents(r3.Vec{X: 4}, r3.Vec{X: 4, Y: 4}, r3.Vec{X: 8, Y: -4, Z: 4})
	p.Stages[0] = problem.Stage{Pulse: problem.Pulse{Gaussian: &problem.Gaussian{Center: 0.06, Width: 0.02}}, Duration: 0.16}
	return p
}

// Elements of order p leave an error that falls as h^(p+1) or faster, so each halving changes the traces by that much less.
func TestSimulate_convergesOnAHill(t *testing.T) {
	var traces [][]float64
	for _, elementSize := range []float64{2, 1, 0.5} {
		p := hill(elementSize, 2)
		p.TimeStep = elementSize / 1250
		var all []float64
		for _, trace := range simulate(t, p)[0].Traces {
			for k := 0; k < len(trace.Samples); k += int(2 / elementSize) {
				all = append(all, trace.Samples[k])
			}
		}
		traces = append(traces, all)
	}
	coarse, fine := floats.Distance(traces[0], traces[1], 2), floats.Distance(traces[1], traces[2], 2)
	order := math.Log2(coarse / fine)
	if t.Logf("changes of %.2g and %.2g: order %.2f", coarse/floats.Norm(traces[2], 2), fine/floats.Norm(traces[2], 2), order); !(order >= 3) {
		t.Error("that is below 3")
	}
}

func TestSimulate_diesAwayOnAHill(t *testing.T) {
	p := hill(2, 2)
	p.Stages[0].Duration, p.Receivers.Quantity = 3, problem.Velocity
	var energy [5]float64
	for _, trace := range simulate(t, p)[0].Traces {
		for n, velocity := range trace.Samples {
			energy[n*len(energy)/len(trace.Samples)] += velocity * velocity
		}
	}
	floats.Scale(1/energy[0], energy[:])
	if t.Logf("energy %.1e", energy); !(slices.Max(energy[1:]) < 1e-3 && energy[4] <= max(energy[2], 1e-10)) {
		t.Error("it does not fall")
	}
}

// A Love wave on a layer of thickness H has tan(ωH·q₁) = μ₂·q₂/(μ₁·q₁), with q₁² = 1/v₁² − 1/c² and q₂² = 1/c² − 1/v₂².
func TestSimulate_followsTheLoveDispersionRelation(t *testing.T) {
	const thickness, h = 3.5, 1.0
	soft, stiff := problem.FromSpeeds(150, 280, 1800), problem.FromSpeeds(300, 540, 2000)
	p := uniformBox(problem.Range{-2, 92}, problem.Range{-3, 3}, 18, h, 2)
	// The interface lies on an element's middle node, which stands for as much of each side.
	between := problem.Material{Lambda: (soft.Lambda + stiff.Lambda) / 2, Mu: 2 / (1/soft.Mu + 1/stiff.Mu), Density: 1900}
	p.Initial = problem.Model{Layers: []problem.Level{{Material: soft}, {Depth: thickness - h/4, Material: between}, {Depth: thickness + h/4, Material: stiff}}}
	p.Shots = []problem.Shot{{Name: "beam", Point: &problem.Point{Force: 1}, Direction: [3]float64{0, 1, 0}}}
	p.Receivers = problem.Receivers{Grid: &problem.ReceiverGrid{X: problem.Range{30, 90}, Spacing: 1}, Components: []problem.Component{problem.Y}}
	p.Stages[0] = problem.Stage{Pulse: problem.Pulse{Ricker: &problem.Ricker{Center: 0.07, Frequency: 20}}, Duration: 0.95}
	g := simulate(t, p)[0]
	for frequency := 16.0; frequency <= 32; frequency += 4 {
		omega := 2 * math.Pi * frequency
		want := bisect(150, 300, func(c float64) bool {
			q1, q2 := math.Sqrt(1/(150.0*150)-1/(c*c)), math.Sqrt(1/(c*c)-1/(300.0*300))
			return omega*thickness*q1 > math.Atan(stiff.Mu*q2/(soft.Mu*q1))
		})
		spectra := make([]complex128, len(g.Traces))
		for k, trace := range g.Traces {
			for n, value := range trace.Samples {
				spectra[k] += cmplx.Rect(value*math.Sqrt(trace.At[0]), -omega*float64(n)*g.Interval)
			}
		}
		beam := func(c float64) float64 {
			var sum complex128
			for k, trace := range g.Traces {
				sum += spectra[k] * cmplx.Rect(math.Sin(math.Pi*float64(k)/float64(len(spectra)-1)), omega*trace.At[0]/c)
			}
			return cmplx.Abs(sum)
		}
		got := bisect(0.95*want, 1.05*want, func(c float64) bool { return beam(c+0.01) < beam(c) })
		if t.Logf("%g Hz: %.1f m/s, %+.2f %% from the relation", frequency, got, 100*(got/want-1)); !(math.Abs(got/want-1) <= 0.005) {
			t.Error("that is above 0.5 %")
		}
	}
}

func bisect(low, high float64, beyond func(float64) bool) float64 {
	for range 30 {
		if middle := (low + high) / 2; beyond(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

// The fibre runs up the hill's flank, turns, and goes down a borehole. Geophones stand at its corners.
func TestSimulate_fibreAndTurnedGeophonesAgreeWithDisplacements(t *testing.T) {
	const turn = 35 * math.Pi / 180
	p, corners := hill(2, 2), []r3.Vec{{X: 6.3, Y: -3.1}, {X: 3.4, Y: 0.6}, {X: 4.5, Y: 5.2}, {X: 4.5, Y: 5.2, Z: 3.3}}
	fibre, places := problem.Trace{Component: problem.Strain}, slices.Clone(corners)
	for k, at := range corners {
		fibre.Gauge, places[k].Z = append(fibre.Gauge, [3]float64{at.X, at.Y, at.Z}), at.Z-p.Domain.Surface.At(at.X, at.Y)
	}
	p.Double, p.Receivers.More = true, append(threeComponents(corners...), fibre, problem.Trace{At: [2]float64{6.3, -3.1}, Component: problem.Y, Turn: 35})
	g := simulate(t, p)[0]
	var want [2][]float64
	for sample := range g.Traces[0].Samples {
		var longer, length float64
		for k := 1; k < len(places); k++ {
			piece := r3.Sub(places[k], places[k-1])
			longer, length = longer+r3.Dot(r3.Unit(piece), r3.Sub(motion(g, k, sample), motion(g, k-1, sample))), length+r3.Norm(piece)
		}
		want = [2][]float64{append(want[0], longer/length), append(want[1], r3.Dot(motion(g, 0, sample), r3.Vec{X: -math.Sin(turn), Y: math.Cos(turn)}))}
	}
	for k, trace := range g.Traces[3*len(corners):] {
		if d := floats.Distance(trace.Samples, want[k], 2) / floats.Norm(want[k], 2); !(d <= 1e-12) {
			t.Errorf("component %s: the relative difference is %.2g", trace.Component, d)
		}
	}
}
