package fit

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/ground"
)

// measured is the cost of data that give each value with an error, expanded about zero.
func measured(values []float64, deviation float64, random *rand.Rand) Expansion {
	e := Expansion{Gradient: make([]float64, len(values)), Curvature: mat.NewSymDense(len(values), nil)}
	for k, value := range values {
		e.Gradient[k] = -(value + deviation*random.NormFloat64()) / (deviation * deviation)
		e.Curvature.SetSym(k, k, 1/(deviation*deviation))
	}
	return e
}

// Three rows of values are measured alike: one is flat, one wanders as usual, and one has a single step.
func TestSmoothing_learnsEachStrengthAndKeepsAStepSharp(t *testing.T) {
	const count, usual, noise = 60, 0.02, 0.01
	random, truth := rand.New(rand.NewPCG(1, 2)), make([]float64, 3*count)
	r := ground.Roughness{Unknowns: []int{count, count, count}}
	for k := range truth {
		terms := []ground.Share{{Column: k, Weight: 1 / usual}}
		if k%count > 0 {
			terms = append(terms, ground.Share{Column: k - 1, Weight: -1 / usual})
		}
		r.Differences = append(r.Differences, ground.Difference{Terms: terms, Group: k / count})
		if k/count == 1 {
			truth[k] = truth[k-1] + usual*random.NormFloat64()
		} else if k >= 2*count+count/2 {
			truth[k] = 0.2
		}
	}
	s, data, zeros := newSmoothing(r), measured(truth, noise, random), make([]float64, len(truth))
	for range 30 {
		s.learn(data, zeros)
	}
	if flat, wandering := s.strengths[0], s.strengths[1]; !(flat > 10 && wandering > 0.5 && wandering < 4) {
		t.Errorf("the strengths are %.3g", s.strengths)
	}
	e := s.plus(data, zeros)
	var found mat.VecDense
	if err := found.SolveVec(e.Curvature, mat.NewVecDense(len(truth), e.Gradient)); err != nil {
		t.Fatal(err)
	}
	for k := 2 * count; k < len(truth); k++ {
		if got := -found.AtVec(k); !(math.Abs(got-truth[k]) < 2*noise) {
			t.Errorf("value %d of the step is %.3f, want %g", k-2*count, got, truth[k])
		}
	}
}
