package wave

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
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
