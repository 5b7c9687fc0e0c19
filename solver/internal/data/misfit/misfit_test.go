package misfit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/problem"
)

const dt, samples = 1e-3, 400

func clone(traces [][]float64) (copies [][]float64) {
	for _, trace := range traces {
		copies = append(copies, slices.Clone(trace))
	}
	return copies
}

func series(value func(t float64) float64) []float64 {
	trace := make([]float64, samples)
	for n := range trace {
		trace[n] = value(float64(n) * dt)
	}
	return trace
}

func ricker(size, frequency, center float64) []float64 {
	return series(func(t float64) float64 {
		a := math.Pi * frequency * (t - center)
		return size * (1 - 2*a*a) * math.Exp(-a*a)
	})
}

func randomGather(random *rand.Rand) (traces [][]float64) {
	for range 4 {
		trace := ricker(1e-6*(1+random.Float64()), 15+10*random.Float64(), 0.1+0.1*random.Float64())
		floats.Add(trace, ricker(5e-7*random.NormFloat64(), 20, 0.2+0.2*random.Float64()))
		traces = append(traces, trace)
	}
	return traces
}

func config(c problem.Comparison, r problem.Receivers) Config {
	return Config{Comparison: c, Receivers: r, TimeStep: dt, Samples: samples, Highest: 60}
}

func TestEvaluate_residualIsTheDerivative(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for trial := range 48 {
		c := config(problem.Comparison{Misfit: problem.Misfit(trial % 3), EstimateWavelet: trial/3%2 == 1}, problem.Receivers{Quantity: problem.Quantity(random.IntN(3))})
		if random.IntN(2) == 0 {
			c.Band = problem.Range{8 * float64(random.IntN(2)), 35}
		}
		if random.IntN(2) == 0 {
			c.Window, c.Trigger = problem.Range{0.1 * float64(random.IntN(2)), 0.3}, 0.02
		}
		if random.IntN(2) == 0 {
			c.Receivers.Geophone = &problem.Geophone{Frequency: 10, Damping: 0.6}
		}
		if trial == 0 {
			c = config(problem.Comparison{}, problem.Receivers{})
		}
		observed, traces := randomGather(random), randomGather(random)
		Record(observed, c.Receivers, dt)
		gather, change := New(c, observed), randomGather(random)
		for _, trace := range change {
			clear(trace[samples-3:]) // where plain weights differ from 1
		}

		const step = 1e-6
		difference := 0.0
		for _, sign := range []float64{1, -1} {
			moved := clone(traces)
			for k := range moved {
				floats.AddScaled(moved[k], sign*step, change[k])
			}
			difference += sign * gather.Evaluate(moved) / (2 * step)
		}
		gather.Evaluate(traces)
		if derivative := dt * floats.Dot(slices.Concat(traces...), slices.Concat(change...)); !(math.Abs(derivative/difference-1) < 1e-6) {
			t.Errorf("%+v: the residual gives %v, and differences %v", c, derivative, difference)
		}
	}
}

func TestEvaluate_values(t *testing.T) {
	wave := func(size float64) [][]float64 { return [][]float64{ricker(size, 20, 0.15), ricker(0, 20, 0.15)} }
	energy := 0.75 / (20 * math.Sqrt(2*math.Pi)) // ∫ricker² dt
	for name, c := range map[string]struct {
		misfit     problem.Misfit
		size, want float64
	}{
		"L2":                        {problem.L2, 5, 9 * energy / 2},
		"normalised":                {problem.TraceNormalized, 5, 9.0 / 4 / 2},
		"correlation ignores scale": {problem.Correlation, 5, 0},
		"correlation, reversed":     {problem.Correlation, -1, 2},
	} {
		if got := New(config(problem.Comparison{Misfit: c.misfit}, problem.Receivers{}), wave(2)).Evaluate(wave(c.size)); !(math.Abs(got-c.want) <= 1e-14) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestEstimateWavelet_removesAnUnknownSource(t *testing.T) {
	gather := func(size, frequency, delay float64) (traces [][]float64) {
		for k := range 6 {
			traces = append(traces, ricker(size/float64(k+1), frequency, delay+0.02*float64(k)))
		}
		return traces
	}
	for estimate, want := range map[bool][2]float64{true: {0.999, 1}, false: {-1, 0.6}} {
		c := config(problem.Comparison{Misfit: problem.Correlation, EstimateWavelet: estimate}, problem.Receivers{})
		if got := New(c, gather(-300, 18, 0.125)).Fit(gather(1e-6, 22, 0.1)).Correlation; !(got >= want[0] && got <= want[1]) {
			t.Errorf("estimating %t: the correlation is %v, want within %v", estimate, got, want)
		}
	}
}

// gain is the amplitude that a filter gives a sine, once it has settled.
func gain(op operator, frequency float64) float64 {
	var parts [2][]float64
	for k := range parts {
		for n := range 4000 {
			parts[k] = append(parts[k], math.Sin(2*math.Pi*frequency*float64(n)*dt+float64(k)*math.Pi/2))
		}
		op.apply(parts[k])
	}
	return math.Hypot(parts[0][3900], parts[1][3900])
}

func TestFilters_matchTheirFormulas(t *testing.T) {
	for _, f := range []float64{2, 4.5, 10, 20, 40} {
		omega, r := 2*math.Pi*f, f/4.5
		for name, c := range map[string]struct {
			op   operator
			want float64
		}{
			"band":         {bandPass(problem.Range{10, 40}, dt), 1 / math.Sqrt((1+math.Pow(10/f, 8))*(1+math.Pow(f/40, 8)))},
			"acceleration": {instrument(problem.Receivers{Quantity: problem.Acceleration}, dt), omega * omega},
			"geophone": {
				instrument(problem.Receivers{Quantity: problem.Velocity, Geophone: &problem.Geophone{Frequency: 4.5, Damping: 0.7}}, dt),
				omega * r * r / math.Hypot(1-r*r, 1.4*r),
			},
		} {
			if got := gain(c.op, f); !(math.Abs(got/c.want-1) <= 2e-3) { // the bilinear transform warps frequencies a little
				t.Error(name, fmt.Sprintf("at %v Hz: got %v, want %v", f, got, c.want))
			}
		}
	}
}

func TestWindow_ignoresWhatLiesOutside(t *testing.T) {
	c := config(problem.Comparison{Window: problem.Range{0.1, 0.2}}, problem.Receivers{})
	c.Trigger = 0.08
	misfit := func(center float64) float64 {
		return New(c, [][]float64{make([]float64, samples)}).Evaluate([][]float64{ricker(1, 60, center)})
	}
	if early, inside, late := misfit(0.1), misfit(0.215), misfit(0.33); !(early < 1e-9*inside && late < 1e-9*inside) {
		t.Errorf("an arrival counts %v before the window, %v in it and %v after it", early, inside, late)
	}
}
