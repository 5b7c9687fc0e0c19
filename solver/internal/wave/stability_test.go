package wave

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// uniformSite is a roughSite with one material, at a fraction of the stable step.
func uniformSite(order int, elements [3]int, steps int, poisson, fraction float64) site {
	s := roughSite(1, order, elements, 4/order, steps)
	const mu, density = 80e6, 2000
	lambda, n := 2*mu*poisson/(1-2*poisson), s.Mesh.BoxNodes()
	s.lambda, s.mu, s.density = slices.Repeat([]float64{lambda}, n), slices.Repeat([]float64{mu}, n), slices.Repeat([]float64{density}, n)
	s.PML = PML{Alpha: 5, Beta: 7.2 * math.Sqrt((lambda+2*mu)/density) / (float64(s.Mesh.PMLElements) * s.Mesh.ElementSize), Exponent: 2}
	s.Path, s.shot.Receivers = kernel.Available()[0], s.shot.Receivers[:1]
	s.TimeStep = fraction * s.StableStep(s.Stiffness(lambda, mu)/density)
	return s
}

func (s site) grows(t *testing.T) bool {
	return Grows(s.forward(t, s.solver(t, oneBlock, tape.Tape{}), false).Energy, s.shot.Pulse)
}

func TestStableStep_isSafeAndNearTheLimit(t *testing.T) {
	for _, order := range []int{2, 4} {
		for _, poisson := range []float64{0, 0.3, 0.43, 0.49} {
			t.Run(fmt.Sprint("order ", order, ", ν ", poisson), func(t *testing.T) {
				t.Parallel()
				elements := [3]int{8 / order, 8 / order, 8 / order}
				s := uniformSite(order, elements, 320, poisson, 1)
				for _, s.PML = range []PML{s.PML, s.PML.Stabilized(math.Inf(1), math.Inf(1))} {
					if s.grows(t) {
						t.Errorf("the longest step is unstable with %+v", s.PML)
					}
				}
				if !uniformSite(order, elements, 160, poisson, 1.1).grows(t) {
					t.Error("a step a tenth longer is stable still, or its growth goes unnoticed")
				}
			})
		}
	}
}

// shaped takes the elevation from a function, with all lengths in elements.
func (s site) shaped(elevation func(x, y float64) float64) site {
	m, flatStep := &s.Mesh, s.StableStep(1e12)
	m.Surface = &problem.Surface{X: m.Coordinates(0), Y: m.Coordinates(1)}
	for _, y := range m.Surface.Y {
		for _, x := range m.Surface.X {
			m.Surface.Elevation = append(m.Surface.Elevation, m.ElementSize*elevation(x/m.ElementSize, y/m.ElementSize))
		}
	}
	s.TimeStep *= s.StableStep(1e12) / flatStep
	return s
}

var steepest = math.Tan(problem.SteepestSlope * math.Pi / 180)

func TestStableStep_allowsForTheSlope(t *testing.T) {
	for _, order := range []int{2, 4} {
		elements := [3]int{8 / order, 8 / order, 6 / order}
		plane := func(x, y float64) float64 { return steepest * (x + y) / math.Sqrt2 }
		ridges := func(x, _ float64) float64 { return steepest * math.Abs(math.Mod(x, 2)-1) }
		if uniformSite(order, elements, 200, 0.3, 1).shaped(plane).grows(t) || uniformSite(order, elements, 200, 0.3, 1).shaped(ridges).grows(t) {
			t.Errorf("order %d: the longest step is unstable", order)
		}
		if !uniformSite(order, elements, 200, 0.3, 1.15).shaped(plane).grows(t) {
			t.Errorf("order %d: a much longer step is stable still", order)
		}
	}
}

// Without the drag at the bottom, the energy here ends higher than it starts.
func TestPML_decaysUnderASlope(t *testing.T) {
	s := uniformSite(2, [3]int{12, 4, 4}, 3000, 0.47, 0.93).shaped(func(x, _ float64) float64 { return steepest * x })
	for half := range s.shot.Pulse {
		s.shot.Pulse[half] = float64(half-120) * math.Exp(-math.Pow(float64(half-120)/30, 2))
	}
	if energy := s.forward(t, s.solver(t, oneBlock, tape.Tape{}), false).Energy; !(energy[EnergySamples-1] < min(energy[0]/1e3, energy[EnergySamples/2])) {
		t.Errorf("energy: %.2g", energy)
	}
}

func TestPML_decaysInALongRun(t *testing.T) {
	s := uniformSite(2, [3]int{3, 3, 4}, 6000, 0.45, 0.93)
	for node := range s.mu { // soft over stiff
		if node%s.Mesh.Nodes(2) < 3 {
			s.lambda[node], s.mu[node] = s.lambda[node]/4, s.mu[node]/4
		}
	}
	for half := range s.shot.Pulse {
		s.shot.Pulse[half] = math.Exp(-math.Pow(float64(half-400)/100, 2))
	}
	energy := s.forward(t, s.solver(t, oneBlock, tape.Tape{}), false).Energy
	if !(energy[EnergySamples-1] < energy[0]/100) || Grows(energy, s.shot.Pulse) {
		t.Errorf("energy over %.1f s: %.2g", float64(s.Steps)*s.TimeStep, energy)
	}
}

func TestGrows(t *testing.T) {
	series := func(value func(k float64) float64) (energy [EnergySamples]float64) {
		for k := range energy {
			energy[k] = value(float64(k))
		}
		return energy
	}
	blow, steady, late := append([]float64{1}, make([]float64, 63)...), slices.Repeat([]float64{1}, 64), append(make([]float64, 60), 1, 1, 1, 1)
	for name, c := range map[string]struct {
		energy [EnergySamples]float64
		pulse  []float64
		want   bool
	}{
		"decay":                 {series(func(k float64) float64 { return math.Exp(-k) }), blow, false},
		"a trapped mode":        {series(func(k float64) float64 { return 0.01 + math.Pow(math.Sin(k), 2) }), blow, false},
		"rounding at the floor": {series(func(k float64) float64 { return math.Exp(-9*k) + 1e-14*k*k*k*k }), blow, false},
		"resonance":             {series(func(k float64) float64 { return (k + 1) * (k + 1) }), steady, false},
		"a late pulse":          {series(func(k float64) float64 { return math.Exp(5 * (k - 15)) }), late, false},
		"late growth":           {series(func(k float64) float64 { return math.Exp(-2*k) + 0.01*math.Exp(k-15) }), blow, true},
		"growth under a sweep":  {series(func(k float64) float64 { return 1 + math.Exp(3*(k-8)) }), steady, true},
		"not a number":          {series(func(k float64) float64 { return math.Sqrt(8 - k) }), blow, true},
	} {
		if got := Grows(c.energy, c.pulse); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}

func TestKeepStable_letsVoidsHaveTheGroundsStep(t *testing.T) {
	for seed := range uint64(8) {
		random, order := rand.New(rand.NewPCG(seed, 1)), 2+2*int(seed%2)
		s := uniformSite(order, [3]int{12 / order, 12 / order, 12 / order}, 400, []float64{0.25, 0.45}[seed/2%2], 0.93)
		void, h := solves.Ellipsoid{}, s.Mesh.ElementSize/float64(order)
		for axis := range 3 {
			void.Center[axis], void.Radii[axis] = h*(5+2*random.Float64()), h*(1.5+2.5*random.Float64())
		}
		for n := range s.mu {
			x, y, z := n/13%13, n/13/13, n%13
			share := void.Share([3]float64{h * float64(x), h * float64(y), h * float64(z)}, solves.WallNodes*h)
			m := solves.WithVoid(problem.Material{Lambda: s.lambda[n], Mu: s.mu[n], Density: s.density[n]}, share, seed >= 6)
			s.lambda[n], s.mu[n], s.density[n] = m.Lambda, m.Mu, m.Density
		}
		if seed == 0 && !s.grows(t) {
			t.Error("a void needs no care")
		}
		before := slices.Clone(s.density)
		if s.KeepStable(s.Mesh.Whole(), s.lambda, s.mu, s.density); s.grows(t) {
			t.Errorf("seed %d is unstable", seed)
		}
		if s.density[0] != before[0] || slices.Max(s.density) != slices.Max(before) {
			t.Errorf("seed %d: sound ground has gained mass", seed)
		}
	}
}
