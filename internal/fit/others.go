package fit

import (
	"math/rand/v2"

	"github.com/terrafwi/terrafwi/internal/ground"
)

// Reconsider is a short search for when the objective has gained a term. It takes the candidates so far, and any more starts.
func (o Objective) Reconsider(candidates, starts []ground.Model, random *rand.Rand) []ground.Model {
	rough := o.Reweighted(candidates[:min(len(candidates), 4)]...).with(Term.Rough)
	found := distinct(rough.refineAll(append(starts, candidates...), 6), sameGround)
	if found[0].Columns() > 1 { // each trial would take too long
		return o.polish(found, 0)
	}
	return o.polish(rough.hop(found, random), 2)
}

// Dissent returns, for each term, the ground that it leads to on its own from the best of all. That has no layers unless
// the term refuses the best in its favour.
func (o Objective) Dissent(best ground.Model) []ground.Model {
	const iterations = 10
	own := make([]ground.Model, len(o.Terms))
	o.Workers.Each(len(o.Terms), func(k int) {
		alone := o
		alone.Terms = o.Terms[k : k+1]
		m := alone.Reweighted(best).with(Term.Rough).refine(best, iterations).Model
		if refused, _ := alone.Contradicts(best, m); refused {
			own[k] = m
		}
	})
	return own
}

// Prefers reports whether the data fit one ground better than another that is unlike it.
func (o Objective) Prefers(m, other ground.Model) bool {
	o = o.Reweighted(m, other)
	return ground.Unlikeness(m, other) >= sameKind && o.misfit(m) < o.misfit(other)
}
