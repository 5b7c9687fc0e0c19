package fit

import (
	"math/rand/v2"
	"slices"

	"github.com/terrafwi/terrafwi/internal/ground"
)

// Two grounds are the same, or of one kind, if their ground.Unlikeness is less than these.
const sameGround, sameKind = 0.02, 0.12

// mostCandidates limits those that one step hands to the next.
const mostCandidates = 8

// Search finds flat layers among all plausible grounds, and from any given starts. With a relief, in metres, they lie level.
// It returns the best and some others that differ from it, in order.
func (o Objective) Search(starts []ground.Model, relief float64, random *rand.Rand) []ground.Model {
	const rounds = 5
	found := o.fromRandomStarts(starts, relief, random)
	var soils []ground.Model
	for round := range rounds {
		if round < 2 {
			soils = o.fromNearTraces(found[0].Model, random)
		}
		weighted := o.Reweighted(append(first(found, 4), soils...)...)
		rough := weighted.with(Term.Rough)
		found = distinct(rough.refineAll(append(first(found, mostCandidates), soils...), 4), sameGround)
		before := found[0]
		found = rough.hop(found, random)
		for _, contrast := range o.Prior.Contrasts() {
			found = rough.descendFrom(contrast(found[0].Model, random), found)
		}
		if round > 0 && !(found[0].score() < before.score()-worthOfALayer) {
			break
		}
	}
	return o.polish(found, 4)
}

// fromRandomStarts narrows many starts of each kind down to a few, with more work for each at every turn.
func (o Objective) fromRandomStarts(given []ground.Model, relief float64, random *rand.Rand) []candidate {
	const draws, hopeful, finalists = 200, 10, 3 // of each kind
	smooth, rough := o.with(Term.Smooth), o.with(Term.Rough)
	var starts []ground.Model
	for _, m := range given {
		starts = append(starts, o.Prior.Conform(m))
	}
	for kind := range ground.Kinds {
		models := make([]ground.Model, draws)
		for k := range models {
			models[k] = o.Prior.Draw(kind, random)
			models[k].Relief = relief
		}
		models = first(smooth.refineAll(models, 0), hopeful)
		models = first(distinct(smooth.refineAll(models, 6), sameGround), hopeful)
		starts = append(starts, first(rough.refineAll(models, 2), finalists)...)
	}
	return distinct(rough.refineAll(starts, 8), sameGround)
}

// fromNearTraces looks for soil on stiff ground, by the traces that it shows in. They have a say in the weights before they
// are judged: weights from bare rock alone would take those traces for noise.
func (o Objective) fromNearTraces(best ground.Model, random *rand.Rand) []ground.Model {
	const draws, hopeful, finalists = 150, 10, 2
	shallow := o.with(Term.Shallow)
	models := first(shallow.refineAll(o.Prior.Soils(best, draws, random), 0), hopeful)
	models = first(distinct(shallow.refineAll(models, 8), sameGround), 2*finalists)
	return first(o.with(Term.Rough).refineAll(models, 8), finalists)
}

// hop leaves the minima of the best few kinds of ground by large random changes, and descends again.
func (o Objective) hop(found []candidate, random *rand.Rand) []candidate {
	const kinds, jumps, hopeful, finalists = 3, 40, 6, 2 // the last three for each kind
	var models []ground.Model
	for _, from := range first(distinct(found, sameKind), kinds) {
		jumped := make([]ground.Model, jumps)
		for k := range jumped {
			jumped[k] = o.Prior.Jump(from, random)
		}
		jumped = first(o.refineAll(jumped, 0), jumps/2)
		jumped = first(o.refineAll(jumped, 1), hopeful)
		jumped = append(jumped, first(o.refineAll(o.Prior.Neighbours(from), 1), hopeful)...)
		models = append(models, first(o.refineAll(jumped, 3), finalists)...)
	}
	return distinct(slices.Concat(found, o.refineAll(models, 8)), sameGround)
}

// descendFrom is for starts with a strong contrast. Those that lead furthest begin by fitting worst, since they change the waves most.
// So each descends a good way before any is dropped.
func (o Objective) descendFrom(starts []ground.Model, found []candidate) []candidate {
	finalists := 1 + len(starts)/10
	models := first(distinct(o.refineAll(starts, 8), sameGround), finalists)
	return distinct(slices.Concat(found, o.refineAll(models, 8)), sameGround)
}

// polish fits the best of some candidates exactly, and chooses its layers in so many rounds at most.
// Of the others it keeps each kind, and then as many as there is room for.
func (o Objective) polish(found []candidate, rounds int) []ground.Model {
	kinds := first(distinct(found, sameKind), mostCandidates/2)
	o = o.Reweighted(kinds...)
	best := o.refineAll(first(found, 2), 10)[0]
	best = o.selectLayers(best, rounds)
	models := append([]ground.Model{best.Model}, kinds...)
	for _, c := range found {
		same := func(m ground.Model) bool { return ground.Unlikeness(m, c.Model) < sameGround }
		if len(models) < mostCandidates && !slices.ContainsFunc(models, same) {
			models = append(models, c.Model)
		}
	}
	return models
}

// selectLayers adds and removes layers and the water table, for as long as one such change earns its keep.
func (o Objective) selectLayers(best candidate, rounds int) candidate {
	const leastGain = 0.5 // in the score
	rough := o.with(Term.Rough)
	for range rounds {
		neighbours := o.Prior.Neighbours(best.Model)
		if len(neighbours) == 0 {
			break
		}
		changed := o.refineAll(first(rough.refineAll(neighbours, 4), 2), 10)[0]
		if !(changed.score() < best.score()-leastGain) {
			break
		}
		best = changed
	}
	return best
}

// VarySideways lets the depths and speeds of flat candidates change along the survey.
// It returns the flat ones if they do nearly as well.
func (o Objective) VarySideways(flat []ground.Model) []ground.Model {
	const mostStarts = 5
	if flat[0].WithKnots().Columns() == 1 {
		return flat
	}
	var starts []ground.Model
	for _, m := range flat[:min(len(flat), mostStarts)] {
		starts = append(starts, m.WithKnots())
	}
	// Where the ground changes much, flat layers are whole cycles out on far traces, and their weights would hide those.
	starts = append(starts, o.with(Term.Smooth).refine(starts[0], 10).Model)
	found := o.Reweighted(starts...).with(Term.Rough).refineAll(starts, 6)
	weighted := o.Reweighted(first(found, mostStarts)...)
	best := weighted.refine(found[0].Model, 10)
	worth := worthOfALayer + float64(best.Columns()) // the records determine about two unknowns at each knot, and noise gives half for each
	if !(best.score() < weighted.refine(flat[0], 4).score()-worth) {
		return flat
	}
	found[0] = best
	models := first(found, mostStarts)
	weighted = o.Reweighted(models...)
	models[0] = weighted.selectLayers(weighted.refine(best.Model, 4), 2).Model
	return models
}

// BestOf takes a few steps from the best of some starts, by the data that have the fewest local minima.
func (o Objective) BestOf(starts []ground.Model) ground.Model {
	smooth := o.with(Term.Smooth)
	return smooth.refine(smooth.refineAll(starts, 0)[0].Model, 4).Model
}

// Better returns the list of candidates whose best is the better one.
func (o Objective) Better(a, b []ground.Model) []ground.Model {
	o = o.Reweighted(a[0], b[0])
	if o.evaluate(b[0]).score() < o.evaluate(a[0]).score() {
		return b
	}
	return a
}
