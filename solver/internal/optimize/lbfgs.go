package optimize

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Pair is one step, and the change that it caused in the gradients of the misfit and of the penalty.
// The two are kept apart because the penalty's factor changes at every iteration. Single precision halves
// the checkpoints and is ample for curvature; Misfit is relative to the stage's initial misfit to stay in its range.
type Pair struct {
	Step, Misfit, Penalty []float32 // Penalty is empty without regularisation
}

func newPair(w Workers, from, to *point, initialMisfit float64) Pair {
	change := func(from, to []float64, scale float64) []float32 {
		d := make([]float32, len(from))
		w.pieces(len(d), func(lo, hi int) {
			for n := lo; n < hi; n++ {
				d[n] = float32(scale * (to[n] - from[n]))
			}
		})
		return d
	}
	return Pair{change(from.x, to.x, 1), change(from.misfitGradient, to.misfitGradient, 1/initialMisfit), change(from.penaltyGradient, to.penaltyGradient, 1)}
}

// curvature is the pairs with the penalty's current factors, one for each parameter.
type curvature struct {
	Workers
	nodes   int
	factors []float64
}

// eachPiece runs work on pieces of a vector that lie within one parameter's part, and adds up what it returns.
func (c curvature) eachPiece(work func(lo, hi int, factor float64) float64) float64 {
	return c.sum(c.nodes, func(lo, hi int) (sum float64) {
		for k, factor := range c.factors {
			sum += work(k*c.nodes+lo, k*c.nodes+hi, factor)
		}
		return sum
	})
}

// dotChange is v·y for a pair's change y in the whole gradient.
func dotChange[T float32 | float64](c curvature, pair Pair, v []T) float64 {
	return c.eachPiece(func(lo, hi int, factor float64) float64 {
		sum := dot(pair.Misfit[lo:hi], v[lo:hi])
		if factor != 0 {
			sum += factor * dot(pair.Penalty[lo:hi], v[lo:hi])
		}
		return sum
	})
}

// addChange adds scale·y to v.
func (c curvature) addChange(v []float64, scale float64, pair Pair) {
	c.eachPiece(func(lo, hi int, factor float64) float64 {
		addScaled(v[lo:hi], scale, pair.Misfit[lo:hi])
		if factor != 0 {
			addScaled(v[lo:hi], scale*factor, pair.Penalty[lo:hi])
		}
		return 0
	})
}

// direction is −H·g by the two-loop recursion (Nocedal 1980), from the pairs whose curvature is positive.
// Each pair of a step s and a change y in the gradient updates the inverse Hessian so that H·y = s:
//
//	H ← (I − s·yᵀ/sᵀy)·H·(I − y·sᵀ/sᵀy) + s·sᵀ/sᵀy.
//
// That keeps H positive only if sᵀy > 0, which a backtracking search does not ensure. The initial matrix is γ·P, with P
// the preconditioner and γ = sᵀy/yᵀPy from the latest pair, so that a step of length 1 usually serves.
// If no pair serves, scaled is false and the length means nothing.
func (c curvature) direction(g []float64, pairs []Pair, precondition func([]float64)) (d []float64, scaled bool) {
	d = c.scaled(-1, g)
	sy, alpha := make([]float64, len(pairs)), make([]float64, len(pairs))
	scale := 1.0
	for k, pair := range slices.Backward(pairs) {
		if sy[k] = dotChange(c, pair, pair.Step); !(sy[k] > 0) {
			continue
		}
		if !scaled {
			y := make([]float64, len(g))
			c.addChange(y, 1, pair)
			precondition(y)
			scale, scaled = sy[k]/dotChange(c, pair, y), true
		}
		alpha[k] = c.sum(len(d), func(lo, hi int) float64 { return dot(pair.Step[lo:hi], d[lo:hi]) }) / sy[k]
		c.addChange(d, -alpha[k], pair)
	}
	precondition(d)
	c.pieces(len(d), func(lo, hi int) { floats.Scale(scale, d[lo:hi]) })
	for k, pair := range pairs {
		if sy[k] > 0 {
			length := alpha[k] - dotChange(c, pair, d)/sy[k]
			c.pieces(len(d), func(lo, hi int) { addScaled(d[lo:hi], length, pair.Step[lo:hi]) })
		}
	}
	return d, scaled
}

// separateDirections gives each parameter a recursion, and so a step length, of its own.
// If no pair serves one of them, it falls back on direction.
func (c curvature) separateDirections(g []float64, pairs []Pair, precondition func([]float64)) (d []float64, scaled bool) {
	for k := range c.factors {
		lo, hi := k*c.nodes, (k+1)*c.nodes
		own := make([]Pair, len(pairs))
		for n, pair := range pairs {
			if own[n] = (Pair{Step: pair.Step[lo:hi], Misfit: pair.Misfit[lo:hi]}); len(pair.Penalty) > 0 {
				own[n].Penalty = pair.Penalty[lo:hi]
			}
		}
		part, scaled := curvature{c.Workers, c.nodes, c.factors[k : k+1]}.direction(g[lo:hi], own, precondition)
		if !scaled {
			return c.direction(g, pairs, precondition)
		}
		d = append(d, part...)
	}
	return d, true
}

func dot[T float32 | float64](a []float32, b []T) float64 {
	var sums [4]float64 // independent, so that the additions overlap
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		sums[0] += float64(a[0]) * float64(b[0])
		sums[1] += float64(a[1]) * float64(b[1])
		sums[2] += float64(a[2]) * float64(b[2])
		sums[3] += float64(a[3]) * float64(b[3])
	}
	for n := range a {
		sums[n] += float64(a[n]) * float64(b[n])
	}
	return sums[0] + sums[1] + sums[2] + sums[3]
}

func addScaled(v []float64, scale float64, a []float32) {
	for n, value := range a[:len(v)] {
		v[n] += scale * float64(value)
	}
}
