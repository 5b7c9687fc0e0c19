package fit

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/ground"
)

func (o Objective) search(relief float64, random *rand.Rand) []candidate {
	const draws, hopeful, finalists = 100, 7, 2 // of each kind
	near, wide := o.with(Term.Smooth), o.with(Term.Rough)
	counts := []int{2, 3, 4}
	if len(o.Prior.Layers) > 0 {
		counts = []int{len(o.Prior.Layers), len(o.Prior.Layers)}
	}
	var best []ground.Model
	for _, count := range counts {
		for _, wet := range o.Prior.Wetness() {
			models := make([]ground.Model, draws)
			for k := range models {
				models[k] = o.Prior.Draw(random, count, wet)
				models[k].Relief = relief
			}
			models = first(near.refineAll(first(near.refineAll(models, 0), hopeful), 7), hopeful)
			best = append(best, wide.refineAll(first(wide.refineAll(models, 2), finalists), 12)[0].Model)
		}
	}
	return o.refineAll(best, 0)
}

// Search finds flat layers.
func (o Objective) Search(relief float64, random *rand.Rand) (_ Objective, best ground.Model, others []ground.Model) {
	found := o.search(relief, random)
	o.gains = true
	o = o.reweighted(o.refine(found[0].Model, 6).Model)
	found = o.refineAll(first(found, 4), 10)
	o = o.reweighted(found[0].Model)
	return o, o.selectLayers(o.refine(found[0].Model, 10), 5).Model, first(found, 4)
}

// Score is the cost.
func (o Objective) Score(m ground.Model) float64 { return o.evaluate(m).score() }

// selectLayers adds and removes layers and the water table, for as long as one such change earns its keep.
func (o Objective) selectLayers(best candidate, rounds int) candidate {
	rough := o.with(Term.Rough)
	for range rounds {
		neighbours := o.Prior.Neighbours(best.Model)
		if len(neighbours) == 0 {
			break
		}
		changed := o.refineAll(first(rough.refineAll(neighbours, 4), 2), 10)[0]
		if !(changed.score() < best.score()-0.5) {
			break
		}
		best = changed
	}
	return best
}

// VarySideways lets the layers' depths and speeds change along the survey.
func (o Objective) VarySideways(flat []ground.Model) (Objective, ground.Model) {
	var starts []ground.Model
	for _, m := range flat {
		starts = append(starts, m.WithKnots())
	}
	if starts[0].Columns() == 1 {
		return o, flat[0]
	}
	best := o.with(Term.Rough).refineAll(starts, 6)[0]
	sideways := o.reweighted(best.Model)
	best = sideways.refine(best.Model, 10)
	if !(best.score() < sideways.refine(flat[0], 4).score()-worthOfALayer) {
		return o, flat[0]
	}
	sideways = sideways.reweighted(best.Model)
	return sideways, sideways.selectLayers(sideways.refine(best.Model, 4), 2).Model
}

const members, drawsPerMember = 16, 12

// Ensemble draws models that fit about as well as the best.
func (o Objective) Ensemble(best ground.Model, others []ground.Model, random *rand.Rand) []ground.Model {
	o = o.with(func(t Term) Term { return t.Recounted(best) })
	for k := range others {
		if best.Knots.Count() > 1 {
			others[k] = others[k].WithKnots()
		}
	}
	quick := o.with(Term.Rough)
	limit := quick.refine(best, 2).score() + 8
	starts := append([]ground.Model{best}, first(slices.DeleteFunc(quick.refineAll(others, 6), func(c candidate) bool { return !(c.score() < limit) }), 9)...)
	seed, models := random.Uint64(), make([]ground.Model, members*drawsPerMember)
	o.Workers.each(members, func(k int) {
		random, start := rand.New(rand.NewPCG(seed, uint64(k))), starts[0]
		if k%4 >= 2 {
			start = starts[k/4%len(starts)]
		}
		member := o.with(func(t Term) Term { return t.Resampled(k%2, random) })
		member.gains = false
		start = o.Prior.WithMoreInterfaces(start, (float64(k)+random.Float64())/members, random)
		member.drawAround(member.refine(start, 4).Model, random, models[k*drawsPerMember:][:drawsPerMember])
	})
	return models
}

// drawAround fills models from the Gaussian that has the cost's curvature at a fit.
func (o Objective) drawAround(m ground.Model, random *rand.Rand, models []ground.Model) {
	m, unknowns := o.Prior.Unknowns(m)
	for k := range models {
		models[k] = m
	}
	if len(unknowns) == 0 || !o.Workers.goOn() {
		return
	}
	o.Terms = slices.Repeat(o.Terms, 4) // the resampling has supplied most of the variance that the records leave
	curvature := o.Expand(m, unknowns).Curvature
	for k := range unknowns {
		curvature.SetSym(k, k, curvature.At(k, k)+1/math.Pow(0.5, 2))
	}
	var factors mat.Cholesky
	if !factors.Factorize(curvature) {
		return
	}
	var step mat.VecDense
	normal := mat.NewVecDense(len(unknowns), nil)
	for k := range models {
		for n := range unknowns {
			normal.SetVec(n, random.NormFloat64())
		}
		_ = step.SolveVec(factors.RawU(), normal) // the factor's diagonal is at least 2
		models[k], _ = o.Prior.Unknowns(m.Moved(unknowns, step.RawVector().Data))
	}
}
