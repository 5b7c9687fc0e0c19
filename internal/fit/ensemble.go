package fit

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Posterior is the grounds that the data allow.
type Posterior struct {
	Best     ground.Model
	Residual Residual // of the best

	// Ensemble is drawn around the best, and continues it downward as ground usually goes on.
	Ensemble []ground.Model

	// Alternatives are unlike the best, and fit about as well. Every interval must hold them.
	Alternatives []ground.Model
}

// Posterior takes candidates with the best first.
func (o Objective) Posterior(candidates []ground.Model, random *rand.Rand) Posterior {
	o = o.Reweighted(candidates...)
	p := Posterior{Best: candidates[0], Residual: o.Residual(candidates[0])}
	var alike []ground.Model
	alike, p.Alternatives = o.sortOut(candidates, p.Residual)
	p.Ensemble = o.ensemble(alike, random)
	return p
}

// Alternatives are those of the Posterior, which take much less time than its ensemble.
func (o Objective) Alternatives(candidates []ground.Model) []ground.Model {
	o = o.Reweighted(candidates...)
	_, unlike := o.sortOut(candidates, o.Residual(candidates[0]))
	return unlike
}

// sortOut gives the grounds that fit about as well as the first candidate: those of its kind, with itself first, and the others.
func (o Objective) sortOut(candidates []ground.Model, ofBest Residual) (alike, unlike []ground.Model) {
	best, rough := candidates[0], o.with(Term.Rough)
	limit := rough.refine(best, 2).score() + tolerance(ofBest) + worthOfALayer
	alike = []ground.Model{best}
	for _, c := range rough.refineAll(candidates[1:], 6) {
		switch {
		case !(c.score() < limit):
		case ground.Unlikeness(c.Model, best) < sameKind:
			alike = append(alike, c.Model)
		default:
			unlike = append(unlike, c.Model)
		}
	}
	return alike, slices.Concat(unlike, o.onUnseenRock(best, tolerance(ofBest)), best.Unseen())
}

// tolerance is the rise in the cost within which a ground fits about as well as the best. Chance gives the first part.
// Strong noise also steers the weights towards the best ground, and what that leaves unexplained may favour the wrong one.
func tolerance(r Residual) float64 {
	const byChance, ofWhole, ofUnexplained = 3, 10, 0.4
	return byChance + ofWhole*r.Whole + ofUnexplained*r.Unexplained
}

// misfit is the cost without the prior's.
func (o Objective) misfit(m ground.Model) (cost float64) {
	for _, term := range o.Terms {
		cost += term.Expand(m, nil).Cost
	}
	return cost
}

// Contradicts reports whether the data refuse a ground, given that they allow another. It also returns what each leaves.
func (o Objective) Contradicts(m, other ground.Model) (refused bool, residuals [2]Residual) {
	const beyondDoubt = 2 // tolerances
	o = o.Reweighted(other, m)
	residuals = [2]Residual{o.Residual(m), o.Residual(other)}
	return o.misfit(m)-o.misfit(other) > beyondDoubt*tolerance(residuals[1])+worthOfALayer, residuals
}

// onUnseenRock lists the best ground on hard rock, and on ground that is only some times stiffer, each from the least depth that the data allow.
// No curvature shows these: the cost hardly changes until they come within the waves' reach.
func (o Objective) onUnseenRock(best ground.Model, tolerance float64) []ground.Model {
	const stiffer = 2.5
	speeds := []float64{ground.HardRock}
	if vs := stiffer * best.Layers[len(best.Layers)-1].Vs; vs < ground.HardRock/2 {
		speeds = append(speeds, vs)
	}
	limit := o.misfit(best) + tolerance
	found := make([]ground.Model, len(speeds))
	o.Workers.Each(len(speeds), func(k int) { found[k] = o.shallowestOn(speeds[k], best, limit) })
	return slices.DeleteFunc(found, func(m ground.Model) bool { return m.Layers == nil })
}

// shallowestOn has no layers if the misfit is over the limit at every depth. It goes down in steps and does not bisect,
// since an echo can suit the data from one depth and not from a greater one.
func (o Objective) shallowestOn(vs float64, best ground.Model, limit float64) ground.Model {
	const step, iterations = 1.35, 5
	s := o.Prior.Scales
	from := func(depths stats.Range) (m ground.Model, allowed bool) {
		m = o.refine(o.Prior.OnRock(best, depths, vs), iterations).Model
		return m, o.misfit(m) < limit
	}
	for depth := s.Seen()[1] / 10; depth < s.Deepest(); depth *= step {
		m, allowed := from(stats.Range{depth, step * depth})
		if !allowed {
			continue
		}
		// The descent has taken the interface to where it fits best, which is mostly the greatest depth.
		for _, share := range []float64{0, 0.5} {
			top := stats.Range{depth, step * depth}.At(share)
			if shallower, allowed := from(stats.Range{top, top}); allowed {
				return shallower
			}
		}
		return m
	}
	return ground.Model{}
}

// ensemble draws models around some that are alike, of which the first is the best.
//
// The curvature at one model is far too sure of itself: it knows neither other layerings, nor errors that a whole shot
// shares. So each member gains interfaces at random depths, resamples the data (Rubin's Bayesian bootstrap), and is
// fitted again. Only then are models drawn from its curvature.
func (o Objective) ensemble(starts []ground.Model, random *rand.Rand) []ground.Model {
	const members, drawsPerMember = 16, 12
	seed := random.Uint64()
	models := make([]ground.Model, members*drawsPerMember)
	o.Workers.Each(members, func(k int) {
		random := rand.New(rand.NewPCG(seed, uint64(k)))
		start := starts[0]
		if k%2 == 1 {
			start = starts[k/2%len(starts)]
		}
		start = o.Prior.WithMoreInterfaces(start, (float64(k)+random.Float64())/members, random)
		member := o.with(func(t Term) Term { return t.Resampled(random) })
		member.drawAround(member.refine(start, 4).Model, random, models[k*drawsPerMember:][:drawsPerMember])
	})
	return models
}

// leastDamping limits a logarithm's standard deviation to a half. A curvature that is nearly nil says nothing of how far it may go.
const leastDamping = 4

// drawAround fills models from a Gaussian that has the cost's curvature at a member.
func (o Objective) drawAround(m ground.Model, random *rand.Rand, models []ground.Model) {
	const varianceLeft = 0.25 // of the data's: the resampling has supplied the rest
	m, unknowns := o.Prior.Unknowns(m)
	for k := range models {
		models[k] = m
	}
	if len(unknowns) == 0 || !o.Workers.GoOn() {
		return
	}
	curvature := o.expandPrior(m, unknowns).Curvature
	for _, term := range o.Terms {
		ofTerm := term.Expand(m, unknowns).Curvature
		ofTerm.ScaleSym(1/varianceLeft, ofTerm)
		curvature.AddSym(curvature, ofTerm)
	}
	var factors mat.Cholesky
	if !factors.Factorize(damped(curvature, leastDamping)) {
		return
	}
	var step mat.VecDense
	normal := mat.NewVecDense(len(unknowns), nil)
	for k := range models {
		for n := range unknowns {
			normal.SetVec(n, random.NormFloat64())
		}
		_ = step.SolveVec(factors.RawU(), normal) // the factor's diagonal is at least the damping's root
		models[k], _ = o.Prior.Unknowns(m.Moved(unknowns, step.RawVector().Data))
	}
}
