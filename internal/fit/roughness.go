package fit

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// smoothing is a section's prior as the records shape it. Its cost is ½·Σ strength·weight·difference².
//
// Each group's strength is that under which the records are most likely (MacKay 1992). So one interface may wander while the
// rest lie flat. The weights give each difference Student's heavy tails, so that an edge or a fault stays sharp.
type smoothing struct {
	ground.Roughness
	strengths []float64 // by group
	weights   []float64 // by difference
}

func newSmoothing(r ground.Roughness) smoothing {
	return smoothing{r, slices.Repeat([]float64{1}, len(r.Unknowns)), slices.Repeat([]float64{1}, len(r.Differences))}
}

// on is a copy for the same knots among other unknowns.
func (s smoothing) on(r ground.Roughness) smoothing {
	return smoothing{r, slices.Clone(s.strengths), slices.Clone(s.weights)}
}

func (s smoothing) precision(k int) float64 {
	return s.strengths[s.Differences[k].Group] * s.weights[k]
}

func (s smoothing) difference(k int, logs []float64) (sum float64) {
	for _, term := range s.Differences[k].Terms {
		sum += term.Weight * logs[term.Column]
	}
	return sum
}

func (s smoothing) cost(logs []float64) (sum float64) {
	for k := range s.Differences {
		d := s.difference(k, logs)
		sum += s.precision(k) * d * d / 2
	}
	return sum
}

// plus adds the prior to an expansion about some logarithms.
func (s smoothing) plus(e Expansion, logs []float64) Expansion {
	sum := Expansion{e.Cost + s.cost(logs), slices.Clone(e.Gradient), mat.NewSymDense(len(logs), nil)}
	sum.Curvature.CopySym(e.Curvature)
	for k, d := range s.Differences {
		precision := s.precision(k)
		for n, a := range d.Terms {
			sum.Gradient[a.Column] += precision * a.Weight * s.difference(k, logs)
			for _, b := range d.Terms[n:] {
				sum.Curvature.SetSym(a.Column, b.Column, sum.Curvature.At(a.Column, b.Column)+precision*a.Weight*b.Weight)
			}
		}
	}
	return sum
}

// learn adapts the prior to the ground that an expansion of the data's cost points to, and to the doubt in that.
func (s smoothing) learn(data Expansion, logs []float64) {
	const (
		tails   = 2   // degrees of freedom
		asUsual = 0.3 // the usual strength counts as much as so many unknowns that the records determine
	)
	if len(s.Differences) == 0 {
		return
	}
	e := s.plus(data, logs)
	root := dense.InverseRoot(damped(e.Curvature, leastDamping))
	if root == nil {
		return
	}
	found := newtonStep(root, e.Gradient)
	floats.Add(found, logs)

	determined, rough := make([]float64, len(s.strengths)), make([]float64, len(s.strengths))
	squares, row := make([]float64, len(s.weights)), make([]float64, len(logs))
	for k, d := range s.Differences {
		clear(row)
		for _, term := range d.Terms {
			floats.AddScaled(row[term.Column:], term.Weight, root.RawRowView(term.Column)[term.Column:])
		}
		variance, value := floats.Dot(row, row), s.difference(k, found)
		squares[k] = value*value + variance
		determined[d.Group] -= s.precision(k) * variance
		rough[d.Group] += s.weights[k] * value * value
	}
	for group, count := range s.Unknowns {
		s.strengths[group] = (max(float64(count)+determined[group], 0) + asUsual) / (rough[group] + asUsual)
	}
	for k, d := range s.Differences {
		s.weights[k] = (tails + 1) / (tails + s.strengths[d.Group]*squares[k])
	}
}

// newtonStep takes the root of the curvature's inverse.
func newtonStep(root *mat.Dense, gradient []float64) []float64 {
	var half, step mat.VecDense
	half.MulVec(root.T(), mat.NewVecDense(len(gradient), gradient))
	step.MulVec(root, &half)
	step.ScaleVec(-1, &step)
	return step.RawVector().Data
}
