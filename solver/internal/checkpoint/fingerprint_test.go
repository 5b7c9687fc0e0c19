package checkpoint

import (
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// releasedProblem uses every field and every constant that the first release had. It is not meant to be solved.
func releasedProblem() problem.Problem {
	soil := problem.Material{Lambda: 8e7, Mu: 7e7, Density: 1900}
	pulse := problem.Pulse{
		Name: "p", Gaussian: &problem.Gaussian{Center: 0.11, Width: 0.02}, Ricker: &problem.Ricker{Center: 0.1, Frequency: 15},
		Sweep:   &problem.Sweep{StartFrequency: 3, EndFrequency: 8, Duration: 2, Taper: 0.25},
		Samples: &problem.Samples{Start: -0.5, Interval: 0.001, Values: []float64{0, 1, -1.0 / 3}},
	}
	return problem.Problem{
		Domain: problem.Domain{
			X: problem.Range{-1, 1}, Y: problem.Range{0, 2}, Depth: 3, ElementSize: 0.5, Order: 4,
			PML: problem.PML{Thickness: 1.5, Alpha: 5, Beta: 400, Exponent: 2},
		},
		Initial: problem.Model{
			Layers: []problem.Level{{Material: soil}}, Profile: []problem.Level{{Depth: 1, Material: soil}},
			Grid:       &problem.Grid{X: []float64{1}, Y: []float64{2}, Depth: []float64{3}, Lambda: []float64{4}, Mu: []float64{5}, Density: []float64{6}},
			Inclusions: []problem.Inclusion{{Center: [3]float64{1, 2, 3}, Radii: [3]float64{4, 5, 6}, Material: soil}},
		},
		Attenuation: &problem.Attenuation{Q: 14, Band: problem.Range{5, 50}},
		Shots: []problem.Shot{{
			Name: "a", Withheld: true, Point: &problem.Point{At: [2]float64{0.1, 0.2}, Force: 1e3},
			Patch: &problem.Patch{X: problem.Range{0, 1}, Y: problem.Range{1, 2}, Pressure: 100},
			Record: &problem.Record{Interval: 0.002, Origin: "files", Traces: []problem.Trace{
				{Receiver: 7, At: [2]float64{0.3, 0.4}, Component: problem.Z, Samples: []float64{1, 2}},
			}},
		}},
		Receivers: problem.Receivers{
			Points: [][2]float64{{0.5, 0.6}}, Grid: &problem.ReceiverGrid{X: problem.Range{-1, 0}, Y: problem.Range{0, 1}, Spacing: 0.25},
			Components: []problem.Component{problem.X, problem.Y, problem.Z}, Quantity: problem.Acceleration,
			Geophone: &problem.Geophone{Frequency: 4.5, Damping: 0.7},
		},
		Synthetic: &problem.Synthetic{
			Model: problem.Model{Layers: []problem.Level{{Material: soil}}}, Refinement: 2, Pulses: []problem.Pulse{pulse}, NoiseLevel: 0.2, NoiseSeed: -9,
		},
		Regularization: problem.Regularization{Penalty: problem.TotalVariation, Epsilon: 0.01},
		Stages: []problem.Stage{{
			Pulse: pulse, Duration: 0.3, Iterations: 5, Tolerance: 0.1, SettleTolerance: 0.05, Ratio: problem.Range{0.5, 0.3}, Factor: 1e-9,
			Comparison: problem.Comparison{
				Misfit: problem.Correlation, Band: problem.Range{8, 35}, Window: problem.Range{0.04, 0.15}, Offsets: problem.Range{2, 40}, EstimateWavelet: true,
			},
		}, {Comparison: problem.Comparison{Misfit: problem.TraceNormalized}}, {Comparison: problem.Comparison{Misfit: problem.L2}}},
		Optimizer: problem.Optimizer{
			Parameters: []problem.Parameter{problem.Lambda, problem.Mu, problem.Vs, problem.Vp}, HistorySize: 6, Preconditioner: problem.Illumination,
			Smoothing: &[3]float64{1, 2, 0.5}, BiasIterations: 50, Bounds: [4]problem.Range{{1, 2}, {3, 4}, {5, 6}, {7, 8}},
		},
		TimeStep: 1e-4, Double: true, WavefieldMemory: 1 << 30,
	}
}

// The values are those that the first release gives. If one changes, stored runs can no longer be resumed.
func TestIdentify_asTheFirstReleaseDid(t *testing.T) {
	want := Identity{Problem: "bb788b2ee4fd70f1ecaa4d9c89bade381cb75e04d8d5576bd803b09417fe7178", Stages: []string{
		"a3855be4fe722001c851a92a61ac797b7c7f103923210efe5b0bb2cdae998590",
		"ea17c53ccf29e8cc14f0b34aaf7d67c9829e3805caa5006e86d400599aa2b936",
		"af5570f5a1810b7af78caf4bc70a660f0df51e42baf91d4de5b2328de0e83dfc",
	}}
	if diff := cmp.Diff(want, Identify(releasedProblem())); diff != "" {
		t.Error(diff)
	}
	for want, others := range map[string]problem.Problem{ // the constants that one problem has no room for
		"c1eabddc8146e7e519d6b5986839136b9e78b1be7ccae16892313cfae63f5118": {Receivers: problem.Receivers{Quantity: problem.Velocity}, Regularization: problem.Regularization{Penalty: problem.Tikhonov}},
		"af5570f5a1810b7af78caf4bc70a660f0df51e42baf91d4de5b2328de0e83dfc": {
			Receivers: problem.Receivers{Quantity: problem.Displacement}, Regularization: problem.Regularization{Penalty: problem.NoPenalty},
			Optimizer: problem.Optimizer{Preconditioner: problem.Mass},
		},
	} {
		if got := Identify(others).Problem; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// laterFields are those of later releases, by the fingerprint that each gives. Add a case for a new one.
var laterFields = map[string]func(*problem.Problem){
	"e7a40791fdac9455133c445f4a7642a8c187a61d7dbdc28136b5c3b9730e8d84": func(p *problem.Problem) { p.Synthetic.NoiseBandLevel = 0.3 },
	"0a221a2cee6530b79bce021a6f78ac22c342185a71f118e13a8d206322dcbe95": func(p *problem.Problem) { p.Stages[0].StopByWithheld = true },
	"32232cef99253a45f8fc3b72b344c86f842f79ec6e105cf604eae37587a2591f": func(p *problem.Problem) { p.Regularization.Relative = true },
	"86eb05862bd64d4c6af33626a27a91dc830d2ddcf063a2f0df1deddba6ac4f31": func(p *problem.Problem) { p.Domain.ShotMargin = 12 },
	"008afd5a8b0e0f45e0da6d48a3cd597b84246888b54d7fc7c7fb52ca723c2ae7": func(p *problem.Problem) {
		p.Domain.Surface = &problem.Surface{X: []float64{1, 2}, Y: []float64{3}, Elevation: []float64{4, 5}}
		p.Shots = []problem.Shot{{Explosion: &problem.Explosion{At: [2]float64{6, 7}, Moment: 8}, Depth: 9, Direction: [3]float64{10, 11, 12}}}
		p.Receivers.More = []problem.Trace{{Depth: 13, Turn: 14, Gauge: [][3]float64{{15, 16, 17}}}}
	},
	"50d8d050800441f44fcbe5a0cc5b7276851f032cde7270876ee1da3bd2a54019": func(p *problem.Problem) {
		p.Synthetic.Model.Voids = []problem.Void{{Center: [3]float64{1, 2, 3}, Radii: [3]float64{4, 5, 6}, Flooded: true}}
	},
}

// A new field needs a tag. If it is hashed it needs a pinned value too, or its tag could change unnoticed.
func TestIdentify_hasADecisionOnEveryField(t *testing.T) {
	pinned := map[string]bool{}
	var visit func(v reflect.Value)
	visit = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Pointer:
			visit(v.Elem())
		case reflect.Slice, reflect.Array:
			for k := range v.Len() {
				visit(v.Index(k))
			}
		case reflect.Struct:
			fields, names := hashedFields(v.Type()), map[string]bool{"": true}
			for k, f := range fields {
				name := v.Type().String() + "." + v.Type().Field(f.index).Name
				if names[f.name] || (k > 0 && f.number == fields[k-1].number) {
					t.Fatalf(`%s needs the tag fingerprint:"-", or one with a number and a name of its own`, name)
				}
				names[f.name], pinned[name] = true, pinned[name] || !isEmpty(v.Field(f.index))
				visit(v.Field(f.index))
			}
		}
	}
	visit(reflect.ValueOf(releasedProblem()))
	for want, set := range laterFields {
		p := releasedProblem()
		set(&p)
		visit(reflect.ValueOf(p))
		if got := fingerprint(p); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	for name, isPinned := range pinned {
		if !isPinned {
			t.Errorf("%s needs a case in laterFields", name)
		}
	}
}

func TestFingerprint_ignoresGoNamesAndOrder(t *testing.T) {
	type renamed struct {
		Added  float64 `fingerprint:"3,Added"`
		Spread float64 `fingerprint:"2,Width"`
		Peak   float64 `fingerprint:"1,Center"`
	}
	want := fingerprint(problem.Gaussian{Center: 0.1, Width: 0.02})
	if fingerprint(renamed{Peak: 0.1, Spread: 0.02}) != want || fingerprint(renamed{Peak: 0.1, Spread: 0.02, Added: 1}) == want {
		t.Error("a rename, a move or an unused field must keep the fingerprint, and a used one must change it")
	}
}
