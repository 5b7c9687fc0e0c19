package solver_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func join(t *testing.T, threads int) *solver.Pool {
	pool, err := solver.Join(solver.Options{Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	return pool
}

func layers(vs ...float64) (model problem.Model) {
	for k, speed := range vs {
		model.Layers = append(model.Layers, problem.Level{Depth: 2 * float64(k), Material: problem.FromSpeeds(speed, 1.9*speed, 1900+100*float64(k))})
	}
	return model
}

// tinySite takes the longest time step that the solver allows itself.
func tinySite() problem.Problem {
	return problem.Problem{
		Domain:  problem.Domain{X: problem.Range{0, 5}, Y: problem.Range{0, 5}, Depth: 5, ElementSize: 2.5, Order: 2, PML: problem.PML{Thickness: 5, Alpha: 5, Exponent: 2}},
		Initial: layers(200, 220), Synthetic: &problem.Synthetic{Model: layers(180, 245), Refinement: 1}, Double: true,
		Shots:     []problem.Shot{{Name: "a", Point: &problem.Point{At: [2]float64{0.9, 1.4}, Force: 1e3}}},
		Receivers: problem.Receivers{Points: [][2]float64{{2.5, 2.5}, {4.6, 0.3}, {3.1, 4.4}}},
		Stages:    []problem.Stage{{Pulse: problem.Pulse{Name: "p", Gaussian: &problem.Gaussian{Center: 0.06, Width: 0.02}}, Duration: 0.16}},
		Optimizer: problem.Optimizer{
			Parameters: []problem.Parameter{problem.Lambda, problem.Mu}, HistorySize: 5, Bounds: [4]problem.Range{{50, 180}, {50, 120}},
		},
	}
}

var tinyHill = &problem.Surface{X: []float64{0, 2.5, 5}, Y: []float64{0, 3, 5}, Elevation: []float64{0, 1, 0.2, 0.4, 1.7, 1.1, 0.9, 1.3, 0.6}}

func TestCheckGradient(t *testing.T) {
	field := func(m problem.Misfit, parameters ...problem.Parameter) func(*problem.Problem) {
		return func(p *problem.Problem) {
			p.Attenuation = &problem.Attenuation{Q: 12}
			p.Receivers.Quantity, p.Receivers.Geophone = problem.Velocity, &problem.Geophone{Frequency: 4.5, Damping: 0.7}
			p.Synthetic.Pulses = []problem.Pulse{{Name: "blow", Ricker: &problem.Ricker{Center: 0.07, Frequency: 17}}}
			p.Synthetic.NoiseLevel = 0.1
			p.Stages[0].Pulse.Gaussian.Center = 0.07 // a smoother start, since the wavelet's filter magnifies any step
			p.Stages[0].Comparison = problem.Comparison{Misfit: m, Band: problem.Range{8, 35}, Window: problem.Range{0.04, 0.15}, EstimateWavelet: true}
			p.Optimizer.Parameters, p.Optimizer.Bounds = parameters, [4]problem.Range{problem.Vs: {150, 250}, problem.Vp: {300, 480}}
		}
	}
	// One node in the interior, on the surface, on a face of the interface, and on its deepest corner.
	everyKind, two := [][3]float64{{2.5, 1.25, 2.5}, {2.5, 2.5, 0}, {5, 2.5, 1.25}, {0, 0, 5}}, [][3]float64{{1.25, 1.25, 0}, {5, 2.5, 2.5}}
	for name, c := range map[string]struct {
		edit   func(*problem.Problem)
		points [][3]float64
	}{
		"Total Variation": {func(p *problem.Problem) {
			p.Regularization = problem.Regularization{Penalty: problem.TotalVariation, Epsilon: 0.01}
		}, everyKind},
		"relative Total Variation": {func(p *problem.Problem) {
			p.Regularization = problem.Regularization{Penalty: problem.TotalVariation, Epsilon: 1, Relative: true}
		}, two},
		"order 4, Tikhonov": {func(p *problem.Problem) {
			p.Domain.Order, p.Domain.ElementSize, p.Regularization.Penalty, p.Optimizer.Parameters = 4, 5, problem.Tikhonov, []problem.Parameter{problem.Mu}
			p.Stages[0].Duration = 0.12
		}, [][3]float64{{2.5, 2.5, 1}, {5, 0, 0}}},
		"two shots, λ alone": {func(p *problem.Problem) {
			p.Shots = append(p.Shots, problem.Shot{Name: "b", Patch: &problem.Patch{X: problem.Range{2, 5}, Y: problem.Range{1, 3}, Pressure: 100}})
			p.Optimizer.Parameters = []problem.Parameter{problem.Lambda}
		}, two},
		"a hill, with Q": {func(p *problem.Problem) { p.Domain.Surface, p.Attenuation = tinyHill, &problem.Attenuation{Q: 12} }, everyKind},
		"a hill, order 4, the published PML": {func(p *problem.Problem) {
			p.Domain.Order, p.Domain.ElementSize, p.Domain.Surface, p.Domain.PML.Beta = 4, 5, tinyHill, 400
			p.Optimizer.Parameters, p.Stages[0].Duration = []problem.Parameter{problem.Mu}, 0.12
		}, [][3]float64{{2.5, 2.5, 1}, {5, 0, 5}}},
		"a buried shear force, turned geophones": {func(p *problem.Problem) {
			p.Shots[0].Depth, p.Shots[0].Direction = 3.2, [3]float64{-1, 2, 0}
			p.Receivers = problem.Receivers{More: []problem.Trace{{At: [2]float64{4.6, 0.3}, Turn: 40}, {At: [2]float64{3.1, 4.4}, Depth: 1.7, Component: problem.Y, Turn: 200}}}
		}, two},
		"an explosion and a fibre, on a hill": {func(p *problem.Problem) {
			p.Domain.Surface, p.Shots = tinyHill, []problem.Shot{{Name: "a", Explosion: &problem.Explosion{At: [2]float64{0.9, 1.4}, Moment: 1e3}, Depth: 2.1}}
			p.Receivers = problem.Receivers{More: []problem.Trace{{Component: problem.Strain, Gauge: [][3]float64{{4.6, 0.3, 0}, {4.2, 3, 0}, {3.1, 4.4, 2}}}}}
		}, two},
		"shots on sections of a hill": {func(p *problem.Problem) {
			p.Domain.X, p.Domain.Surface, p.Domain.ShotMargin = problem.Range{-10, 15}, tinyHill, 2
			p.Stages[0].Comparison.Offsets = problem.Range{0, 6}
			p.Shots = append(p.Shots, problem.Shot{Name: "b", Point: &problem.Point{At: [2]float64{9, 2}, Force: 1e3}})
		}, everyKind},
		"Q alone":            {func(p *problem.Problem) { p.Attenuation = &problem.Attenuation{Q: 8} }, two},
		"field, L2":          {field(problem.L2, problem.Vs, problem.Vp), two},
		"field, normalised":  {field(problem.TraceNormalized, problem.Vs), two},
		"field, correlation": {field(problem.Correlation, problem.Vs), two},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, count, worst := tinySite(), 0, 0.0
			c.edit(&p)
			err := join(t, 1).CheckGradient(t.Context(), p, solver.GradientCheck{Points: c.points}, func(d solver.Derivative) {
				count, worst = count+1, max(worst, d.RelativeError())
				if d.Adjoint == 0 || !(d.RelativeError() <= 1e-4) {
					t.Errorf("%+v: the relative error is %.2g", d, d.RelativeError())
				}
			})
			if t.Logf("the largest relative error is %.1e", worst); err != nil || count < len(c.points) {
				t.Errorf("%d derivatives, and the error %v", count, err)
			}
		})
	}
}

// A withheld shot whose records are those of the start can only be predicted worse, whatever the other gains.
func TestInvert_stopsWhenTheWithheldShotsGainNothing(t *testing.T) {
	p, pool := tinySite(), join(t, 1)
	p.Shots = append(p.Shots, problem.Shot{Name: "b", Point: &problem.Point{At: [2]float64{4, 1.5}, Force: 1e3}, Withheld: true})
	p.Stages[0].Iterations, p.Stages[0].StopByWithheld = 6, true
	for want, grounds := range map[string][2]problem.Model{"IterationsSpent": {p.Synthetic.Model, p.Synthetic.Model}, "NoBetterPrediction": {p.Synthetic.Model, p.Initial}} {
		recorded := p
		recorded.Synthetic, recorded.Shots = nil, slices.Clone(p.Shots)
		for k, ground := range grounds {
			one := p
			one.Initial, one.Synthetic, one.Shots = ground, nil, []problem.Shot{{Name: "a", Point: p.Shots[k].Point}}
			err := pool.Simulate(t.Context(), one, 0, func(g solver.Gather) error {
				recorded.Shots[k].Record = &problem.Record{Interval: g.Interval, Traces: g.Traces}
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
		}
		var last solver.Progress
		observer := solver.Observer{Progress: func(p solver.Progress) error { last = p; return nil }}
		if err := pool.Invert(t.Context(), recorded, runfolder.At(atomicfile.OS{}, t.TempDir()), observer); err != nil || !slices.Equal(last.Stops, []string{want}) {
			t.Errorf("got %v after %d iterations, and the error %v; want %s", last.Stops, last.Iteration, err, want)
		}
	}
}

// Single precision sums the gradient from few snapshots, which must cost little accuracy.
func TestGradient_inSinglePrecision(t *testing.T) {
	for name, edit := range map[string]func(*problem.Problem){
		"far from the truth": func(*problem.Problem) {},
		// All that is left of the residual is the mesh's error, much of it above the pulse's band.
		"acceleration at the truth": func(p *problem.Problem) {
			p.Receivers.Quantity, p.Synthetic = problem.Acceleration, &problem.Synthetic{Model: p.Initial, Refinement: 2}
		},
	} {
		gradient := func(double bool) (values []float64) {
			p := tinySite()
			p.Double, p.Optimizer.Parameters, p.Stages[0].Duration = double, []problem.Parameter{problem.Mu}, 0.25
			edit(&p)
			check := solver.GradientCheck{Points: [][3]float64{{2.5, 1.25, 2.5}, {5, 2.5, 0}}}
			if err := join(t, 0).CheckGradient(t.Context(), p, check, func(d solver.Derivative) { values = append(values, d.Adjoint) }); err != nil {
				t.Fatal(err)
			}
			return values
		}
		single := gradient(false)
		for k, want := range gradient(true) {
			if t.Logf("%s: relative difference %.1e", name, single[k]/want-1); !(math.Abs(single[k]/want-1) <= 2e-3) {
				t.Errorf("%s, node %d: got %g, want %g", name, k, single[k], want)
			}
		}
	}
}

// A Rayleigh wave's amplitude falls by exp(−π·f·distance/(Q·c)) beyond what it does in elastic ground.
func TestSimulate_decaysByTheGivenQ(t *testing.T) {
	const q, vs, near, far = 20, 200, 25, 55
	p := problem.Problem{
		Domain:  problem.Domain{X: problem.Range{-1.25, 56.25}, Y: problem.Range{-5, 5}, Depth: 21.25, ElementSize: 1.25, Order: 2, PML: problem.PML{Thickness: 7.5, Alpha: 5, Exponent: 2}},
		Initial: problem.Model{Layers: []problem.Level{{Material: problem.FromSpeeds(vs, math.Sqrt(3)*vs, 2000)}}},
		Shots:   []problem.Shot{{Name: "a", Point: &problem.Point{Force: 1}}},
		Receivers: problem.Receivers{
			Points: [][2]float64{{near, 0}, {far, 0}}, Components: []problem.Component{problem.Z},
		},
		Stages: []problem.Stage{{Pulse: problem.Pulse{Name: "p", Ricker: &problem.Ricker{Center: 0.06, Frequency: 20}}, Duration: 0.48}},
	}
	// ratio is far over near, at a frequency, of the wave within a window around its arrival.
	const speed = 0.9194 * vs
	simulate := func() (ratio func(frequency float64) float64) {
		err := join(t, 0).Simulate(t.Context(), p, 0, func(g solver.Gather) error {
			amplitude := func(trace problem.Trace, frequency float64) float64 {
				var sum complex128
				for n, value := range trace.Samples {
					time := float64(n) * g.Interval
					window := math.Exp(-math.Pow((time-0.06-trace.At[0]/speed)/0.075, 6))
					sum += cmplx.Rect(window*value, 2*math.Pi*frequency*time)
				}
				return cmplx.Abs(sum)
			}
			ratio = func(frequency float64) float64 {
				return amplitude(g.Traces[1], frequency) / amplitude(g.Traces[0], frequency)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		return ratio
	}
	elastic := simulate()
	p.Attenuation = &problem.Attenuation{Q: q, Band: problem.Range{12, 40}}
	lossy := simulate()
	for frequency := 12.0; frequency <= 40; frequency += 4 {
		measured := math.Pi * frequency * (far - near) / speed / math.Log(elastic(frequency)/lossy(frequency))
		if t.Logf("%v Hz: Q = %.1f", frequency, measured); !(math.Abs(measured/q-1) <= 0.1) {
			t.Errorf("that is more than 10 %% from %v", q)
		}
	}
}
