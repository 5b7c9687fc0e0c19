package optimize

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

var box = mesh.Mesh{ElementSize: 2, Order: 2, Elements: [3]int{2, 2, 3}, PMLElements: 2}

func uniform(m mesh.Mesh, lambda, mu float64) material.Nodal {
	fill := func(value float64) []float64 { return slices.Repeat([]float64{value}, m.BoxNodes()) }
	return material.Nodal{Lambda: fill(lambda * material.MPa), Mu: fill(mu * material.MPa), Density: fill(2000)}
}

func noise(random *rand.Rand, n int, mean, spread float64) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = mean + spread*(2*random.Float64()-1)
	}
	return values
}

// bowl is a weighted square distance from a true model, with weights that span a factor of 30.
type bowl struct {
	weights      []float64
	truth, model [2][]float64
	uphill       bool // the gradient lies
}

func newBowl() *bowl {
	random, n := rand.New(rand.NewPCG(6, 6)), box.BoxNodes()
	return &bowl{weights: noise(random, n, 1.55e-30, 1.45e-30), truth: [2][]float64{noise(random, n, 110e6, 20e6), noise(random, n, 60e6, 20e6)}}
}

func (b *bowl) SetModel(lambda, mu []float64) { b.model = [2][]float64{lambda, mu} }
func (b *bowl) Probe() error                  { return nil }
func (b *bowl) Shots() int                    { return 1 }
func (b *bowl) Early() int                    { return 0 }

func (b *bowl) Misfit() (sum float64, _ error) {
	for k, model := range b.model {
		for n, value := range model {
			distance := value - b.truth[k][n]
			sum += b.weights[n] * distance * distance / 2
		}
	}
	return sum, nil
}

func (b *bowl) Gradient(lambda, mu []float64) error {
	for k, g := range [][]float64{lambda, mu} {
		floats.Mul(floats.SubTo(g, b.model[k], b.truth[k]), b.weights)
		if b.uphill {
			floats.Scale(-1, g)
		}
	}
	return nil
}

var wideBounds = [4]problem.Range{{0, 500}, {1, 500}, {10, 900}, {10, 900}}

func newOptimizer(b *bowl, bounds [4]problem.Range, parameters ...problem.Parameter) *Optimizer {
	return &Optimizer{
		Space: NewSpace(parameters, bounds, uniform(box, 100, 70), Threads(1)), Mesh: box, Objective: b, Wavelength: 4,
		Settings: problem.Optimizer{HistorySize: 15}, Stage: problem.Stage{Iterations: 400, Tolerance: 1e-12},
	}
}

func minimise(t *testing.T, o *Optimizer) *State {
	t.Helper()
	s := &State{X: o.Space.Initial()}
	err := o.Begin(s)
	for err == nil && s.Stop(o.Stage) == "" {
		err = o.Iterate(s)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestOptimizer_findsTheMinimum(t *testing.T) {
	for _, parameters := range [][]problem.Parameter{{problem.Lambda, problem.Mu}, {problem.Vs, problem.Vp}} {
		for _, preconditioner := range []problem.Preconditioner{problem.Mass, problem.Illumination} {
			b := newBowl()
			o := newOptimizer(b, wideBounds, parameters...)
			o.Settings.Preconditioner, o.Settings.BiasIterations, o.Stage.Iterations = preconditioner, 10, 3000
			s := minimise(t, o)
			if got := o.Space.Ground(s.X); s.Stop(o.Stage) != Converged || !floats.EqualApprox(got.Lambda, b.truth[0], 1e-4) || !floats.EqualApprox(got.Mu, b.truth[1], 1e-4) {
				t.Errorf("%v, preconditioner %d: %s after %d iterations at %.2g of the misfit", parameters, preconditioner, s.Stop(o.Stage), s.Iteration, s.Misfit/s.InitialMisfit)
			}
			if first := s.History[1].Step; !(math.Abs(first-firstChange) <= 1e-12) || len(s.Pairs) != 15 {
				t.Errorf("the first step is %v, and %d pairs are kept", first, len(s.Pairs))
			}
		}
	}
}

func TestOptimizer_keepsBoundsAndOtherParameters(t *testing.T) {
	b := newBowl()
	o := newOptimizer(b, [4]problem.Range{problem.Mu: {50, 72}}, problem.Mu)
	got := o.Space.Ground(minimise(t, o).X)
	for n, mu := range got.Mu {
		if want := min(max(b.truth[1][n], 50e6), 72e6); !(math.Abs(mu/want-1) <= 1e-5) || mu < 50e6 || mu > 72e6 || got.Lambda[n] != 100e6 {
			t.Fatalf("node %d has λ %v and μ %v, want μ %v", n, got.Lambda[n], mu, want)
		}
	}
}

func TestOptimizer_vsAloneKeepsPoissonsRatio(t *testing.T) {
	b := newBowl()
	o := newOptimizer(b, wideBounds, problem.Vs)
	got, ratio := o.Space.Ground(minimise(t, o).X), 100.0/70
	for n, mu := range got.Mu {
		if want := (ratio*b.truth[0][n] + b.truth[1][n]) / (ratio*ratio + 1); !(math.Abs(mu/want-1) <= 5e-6) || !(math.Abs(got.Lambda[n]/mu-ratio) <= 1e-12) {
			t.Fatalf("node %d has λ %v and μ %v, want μ %v", n, got.Lambda[n], mu, want)
		}
	}
}

func TestOptimizer_keepsVpWithinItsBounds(t *testing.T) {
	for _, parameters := range [][]problem.Parameter{{problem.Vs}, {problem.Vs, problem.Vp}} {
		b, limits := newBowl(), problem.Range{340, 350} // it starts at 346 m/s
		floats.Scale(3, b.truth[1][:len(b.truth[1])/2]) // which needs a Vs above 350/√2
		o := newOptimizer(b, [4]problem.Range{problem.Vs: {100, 400}, problem.Vp: limits}, parameters...)
		x := minimise(t, o).X
		ground, speeds := o.Space.Ground(x), []float64{}
		for node := range ground.Mu {
			speeds = append(speeds, material.Value(ground.At(node), problem.Vp))
		}
		if !(floats.Min(speeds) >= limits[0]-1e-12 && math.Abs(floats.Max(speeds)-limits[1]) <= 1e-12) || o.Space.OnBounds(x)[problem.Vp] == 0 {
			t.Errorf("%v: Vp spans %v to %v, with %v nodes on bounds", parameters, floats.Min(speeds), floats.Max(speeds), o.Space.OnBounds(x))
		}
	}
}

func TestOptimizer_stallsAndKeepsTheModel(t *testing.T) {
	b := newBowl()
	b.uphill = true
	o := newOptimizer(b, wideBounds, problem.Lambda, problem.Mu)
	if s := minimise(t, o); s.Stop(o.Stage) != NoFurtherDescent || s.Iteration != 0 || !slices.Equal(s.X, o.Space.Initial()) {
		t.Errorf("%s after %d iterations", s.Stop(o.Stage), s.Iteration)
	}
}

func TestOptimizer_biasStartsLambdaAlongMu(t *testing.T) {
	o := newOptimizer(newBowl(), wideBounds, problem.Lambda, problem.Mu)
	b := o.Objective.(*bowl)
	floats.AddConst(-20e6, b.truth[0]) // so that λ's own direction is not opposed to μ's
	o.Settings.BiasIterations, o.Stage.Iterations = 50, 1
	step := floats.SubTo(make([]float64, o.Space.Len()), minimise(t, o).X, o.Space.Initial())
	lambda, mu := part(o.Space, step, 0), part(o.Space, step, 1)
	if cosine := floats.Dot(lambda, mu) / floats.Norm(lambda, 2) / floats.Norm(mu, 2); !(cosine >= 1-1e-9) {
		t.Errorf("the first steps of λ and μ have the cosine %v", cosine)
	}
}

func TestOptimizer_massGivesEachParameterItsOwnScale(t *testing.T) {
	const nodes, stiffer = 3, 1e4 // the second parameter's curvature, over the first's
	step := []float32{1, 2, 3, 1, -1, 2}
	pair := Pair{Step: step, Misfit: []float32{1, 2, 3, stiffer, -stiffer, 2 * stiffer}}
	g, want := []float64{5, 0, 1, stiffer, 0, 0}, []float64{-5, 0, -1, -1, 0, 0}
	c, identity := curvature{Workers: Threads(1), nodes: nodes, factors: make([]float64, 2)}, func([]float64) {}
	if d, scaled := c.separateDirections(g, []Pair{pair}, identity); !scaled || !floats.EqualApprox(d, want, 1e-12) {
		t.Errorf("got %v, want Newton's step %v", d, want)
	}
	pair.Misfit[2] = -3 // which leaves the first parameter no pair
	joint, _ := c.direction(g, []Pair{pair}, identity)
	if d, scaled := c.separateDirections(g, []Pair{pair}, identity); !scaled || !slices.Equal(d, joint) {
		t.Errorf("got %v, want the joint direction %v", d, joint)
	}
}

func TestFactors_followTheRatio(t *testing.T) {
	o := newOptimizer(newBowl(), wideBounds, problem.Mu)
	o.Regularization, o.Stage = problem.Regularization{Penalty: problem.Tikhonov}, problem.Stage{Iterations: 2, Ratio: problem.Range{0.5, 0.1}}
	s := minimise(t, o)
	if s.History[1].Penalty != 0 || !(s.History[2].Penalty > 0) {
		t.Errorf("uniform ground must have no penalty, and the next some: %+v", s.History)
	}
	o.Stage.Iterations = 5 // so that 2 are half of the ramp
	ratio := o.factors(s)[0] * s.InitialMisfit * floats.Norm(o.current.penaltyGradient, 2) / floats.Norm(s.Gradient, 2)
	if !(math.Abs(ratio-0.3) <= 1e-12) {
		t.Errorf("halfway from 0.5 to 0.1 the ratio is %v", ratio)
	}
	o.Stage.Factor = 7
	if got := o.factors(s)[0] * s.InitialMisfit; !(math.Abs(got-7) <= 1e-12) {
		t.Errorf("a fixed factor of 7 became %v", got)
	}
}

func TestPenalize(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for _, order := range []int{2, 4} {
		m := box
		m.Order = order
		var ramp []float64 // of slope 3 along depth, in a box of 96 m³
		for n := range m.BoxNodes() {
			ramp = append(ramp, 3*m.Coordinates(mesh.Depth)[n%m.Nodes(mesh.Depth)])
		}
		for r, want := range map[problem.Regularization]float64{{Penalty: problem.Tikhonov}: 96 * 4.5, {Penalty: problem.TotalVariation, Epsilon: 16}: 96 * 5} {
			unused, gradient := make([]float64, len(ramp)), make([]float64, len(ramp))
			if got := Penalize(r, m, Threads(2), ramp, unused); !(math.Abs(got/want-1) <= 1e-13) {
				t.Errorf("order %d, %+v: a ramp has the penalty %v, want %v", order, r, got, want)
			}
			values, change := noise(random, len(ramp), 80, 5), noise(random, len(ramp), 0, 1e-5)
			Penalize(r, m, Threads(2), values, gradient)
			up, down := floats.AddTo(slices.Clone(values), values, change), floats.SubTo(slices.Clone(values), values, change)
			if got, want := floats.Dot(gradient, change), (Penalize(r, m, Threads(2), up, unused)-Penalize(r, m, Threads(2), down, unused))/2; !(math.Abs(got/want-1) <= 5e-8) {
				t.Errorf("order %d, %+v: the gradient gives %v, and differences %v", order, r, got, want)
			}
		}
	}
}

func TestPreconditioner_isSymmetricAndPositive(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	o := newOptimizer(newBowl(), wideBounds, problem.Lambda, problem.Mu)
	o.Settings.Preconditioner, o.Stage.Iterations = problem.Illumination, 8
	o.Regularization = problem.Regularization{Penalty: problem.TotalVariation, Epsilon: 0.01}
	s := minimise(t, o)
	for k := range 20 {
		o.Settings.Smoothing = []*[3]float64{nil, {1, 50, 0.3}}[k%2]
		precondition := o.preconditioner(s)
		a, b := noise(random, o.Space.Len(), 0, 1), noise(random, o.Space.Len(), 0, 1)
		ha, hb := slices.Clone(a), slices.Clone(b)
		precondition(ha)
		precondition(hb)
		if !(math.Abs(floats.Dot(ha, b)/floats.Dot(hb, a)-1) <= 1e-12) || !(floats.Dot(ha, a) > 0) {
			t.Fatalf("a·Hb = %v, b·Ha = %v, a·Ha = %v", floats.Dot(hb, a), floats.Dot(ha, b), floats.Dot(ha, a))
		}
	}
}

func TestSmoother_spreadsByItsLength(t *testing.T) {
	m := mesh.Mesh{ElementSize: 1, Order: 4, Elements: [3]int{60, 1, 1}}
	values := make([]float64, m.BoxNodes())
	values[m.Index(120, 2, 2)] = 1
	newSmoother(Threads(2), m, evenly([3]float64{3, 0, 0})).apply(values)
	floats.Mul(values, m.Volumes())
	variance := 0.0
	for x, position := range m.Coordinates(0) {
		variance += values[m.Index(x, 2, 2)] * (position - 30) * (position - 30)
	}
	if !(math.Abs(floats.Sum(values)-1) <= 1e-12) || !(math.Abs(math.Sqrt(variance)-3) <= 0.01) {
		t.Errorf("a unit spike has the sum %v and the deviation %v m, want 3 m", floats.Sum(values), math.Sqrt(variance))
	}
}

func TestSmoothing_followsEdgesAndSensitivity(t *testing.T) {
	m := mesh.Mesh{ElementSize: 1, Order: 2, Elements: [3]int{1, 1, 20}}
	const spike, edge = 19, 21 // nodes in depth
	// beyond is the share of a spike above the edge that ends up below it.
	beyond := func(penalty problem.Penalty, sensitivity float32) float64 {
		o := &Optimizer{
			Space: NewSpace([]problem.Parameter{problem.Mu}, wideBounds, uniform(m, 100, 70), Threads(1)), Mesh: m, Wavelength: 10,
			Settings: problem.Optimizer{Preconditioner: problem.Illumination}, Regularization: problem.Regularization{Penalty: penalty},
		}
		s := &State{X: o.Space.Initial(), Sensitivity: slices.Repeat([]float32{sensitivity}, m.BoxNodes())}
		values, below := make([]float64, m.BoxNodes()), make([]float64, m.BoxNodes())
		for node, volume := range m.Volumes() {
			if node%m.Nodes(mesh.Depth) >= edge {
				s.X[node], below[node] = 140, volume
			}
		}
		values[m.Index(1, 1, spike)] = 1
		newSmoother(Threads(1), m, o.smoothing(s)).apply(values)
		return floats.Dot(values, below)
	}
	plain, edged, sensitive := beyond(problem.Tikhonov, 0.2), beyond(problem.TotalVariation, 0.2), beyond(problem.Tikhonov, 1)
	if !(plain > 0.25 && edged < plain/5 && sensitive < 0.8*plain) {
		t.Errorf("%.3f crosses the edge, %.3f under Total Variation, and %.3f where the data are strong", plain, edged, sensitive)
	}
}

func TestThreads_changeNoBit(t *testing.T) {
	m := mesh.Mesh{ElementSize: 2, Order: 2, Elements: [3]int{9, 11, 10}, PMLElements: 2} // more than one piece
	random := rand.New(rand.NewPCG(9, 9))
	b := &bowl{weights: noise(random, m.BoxNodes(), 2, 1), truth: [2][]float64{noise(random, m.BoxNodes(), 110e6, 20e6), noise(random, m.BoxNodes(), 60e6, 20e6)}}
	result := func(threads int) []float64 {
		o := newOptimizer(b, wideBounds)
		o.Space, o.Mesh = NewSpace([]problem.Parameter{problem.Lambda, problem.Mu}, wideBounds, uniform(m, 100, 70), Threads(threads)), m
		o.Settings.Preconditioner, o.Stage = problem.Illumination, problem.Stage{Iterations: 4, Ratio: problem.Range{0.3, 0.3}}
		o.Regularization = problem.Regularization{Penalty: problem.TotalVariation, Epsilon: 0.01}
		s := minimise(t, o)
		if s.Iteration != 4 || m.BoxNodes() <= pieceLength {
			t.Fatalf("%d iterations on %d nodes", s.Iteration, m.BoxNodes())
		}
		return s.X
	}
	if want := result(1); !slices.Equal(result(2), want) || !slices.Equal(result(7), want) {
		t.Error("the model depends on the threads")
	}
}

func TestStop_whenTheStageSettles(t *testing.T) {
	stage := problem.Stage{Iterations: 50, SettleTolerance: 0.1}
	// The earlier stage's long steps must not count.
	s := &State{Misfit: 1, InitialMisfit: 2, History: []Row{{}, {Change: 100}, {Stage: 1}}}
	for _, change := range []float64{0.1, 5, 4, 1, 0.3, 0.2, 0.2, 0.1, 0.1} {
		if got := s.Stop(stage); got != "" {
			t.Fatalf("%s after %d iterations", got, s.StageIteration)
		}
		s.History, s.StageIteration = append(s.History, Row{Stage: 1, Change: change}), s.StageIteration+1
	}
	if got, without := s.Stop(stage), s.Stop(problem.Stage{Iterations: 50}); got != Settled || without != "" {
		t.Errorf("got %q, and %q without a tolerance", got, without)
	}
}
