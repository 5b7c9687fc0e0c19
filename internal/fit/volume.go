package fit

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/terrafwi/terrafwi/internal/ground"
)

// MostBodies limits the cost of a fit.
const MostBodies = 6

// trialSteps are those after which two starts for a body are compared.
const trialSteps = 3

// RefineVolume fits the knots for up to so many steps, adds each body that is worth it, and takes away those that no longer are.
// In ground that is nearly flat the bodies come first, since the knots would blur them.
func (o Objective) RefineVolume(m ground.Model, iterations int, bodiesFirst bool) ground.Model {
	if bodiesFirst {
		held := o
		held.Prior.HoldsKnots = true
		s := held.beginSection(m)
		s.refine(trialSteps, true)
		m = held.withBodies(s).model
	}
	s := o.beginSection(m)
	s.refine(iterations, true)
	return o.pruned(s).model
}

// VolumePosterior is SectionPosterior after a last search for bodies. Its Alternatives have the other kind of each body that is in doubt.
func (o Objective) VolumePosterior(m ground.Model, iterations int, random *rand.Rand) Posterior {
	s := o.beginSection(m)
	s.refine(iterations, true)
	s = o.pruned(o.withBodies(s))
	var alternatives []ground.Model
	for k := range s.model.Bodies {
		var other *section
		if s, other = o.ofBetterKind(s, k); other != nil {
			alternatives = append(alternatives, other.model)
		}
	}
	p := s.posterior(random)
	p.Alternatives = alternatives
	return p
}

// ofBetterKind tries a soft body as a void, or a void as a soft body. Only short waves tell them apart.
// It also returns the worse fit, if that is about as good.
func (o Objective) ofBetterKind(s *section, body int) (better, asGood *section) {
	const hope = 3 // times the last step's gain: about what further steps can add
	if s.model.Bodies[body].VsRatio > 1 {
		return s, nil
	}
	m := s.model.Clone()
	m.Bodies[body] = ofOtherKind(m.Bodies[body])
	other := o.begunLike(s, m)
	var pair []*section
	var gap float64
	for range 2 * trialSteps {
		gain := other.refine(1, true)
		pair = []*section{s, other}
		if gap = o.rank(pair); gain < 1 || pair[0] == s && gap > hope*gain+worthOfABody {
			break
		}
	}
	if gap > worthOfABody/2 {
		return pair[0], nil
	}
	pair[0].model.Bodies[body].InDoubt = true
	return pair[0], pair[1]
}

// begunLike has the prior as another fit has shaped it.
func (o Objective) begunLike(other *section, m ground.Model) *section {
	s := o.beginSection(m)
	s.smoothing = other.on(s.model.Roughness(s.unknowns))
	return s
}

// tried takes a few steps from there.
func (o Objective) tried(m ground.Model, like *section) *section {
	s := o.begunLike(like, m)
	s.refine(trialSteps, true)
	return s
}

// rank puts the best fit first, and returns the cost by which the next is worse. All have the same weights and the same prior.
func (o Objective) rank(fits []*section) (gap float64) {
	models := make([]ground.Model, len(fits))
	for k, s := range fits {
		models[k] = s.model
	}
	weighted, costs := o.Reweighted(models...), map[*section]float64{}
	for _, s := range fits {
		smoothing := fits[0].on(s.model.Roughness(s.unknowns))
		costs[s] = weighted.Expand(s.model, nil).Cost + smoothing.cost(logsOf(s.model, s.unknowns))
	}
	slices.SortStableFunc(fits, func(a, b *section) int { return cmp.Compare(costs[a], costs[b]) })
	return costs[fits[1]] - costs[fits[0]]
}

// withBodies adds one after another, for as long as they are worth it.
func (o Objective) withBodies(s *section) *section {
	for len(s.model.Bodies) < MostBodies && o.Workers.GoOn() {
		next := o.withSplitBody(s)
		if next == nil {
			next = o.withNewBody(s)
		}
		if next == nil {
			break
		}
		s = next
	}
	return s
}

// earns reports whether a fit with one more body is worth it.
func (o Objective) earns(with, without *section) bool {
	pair := []*section{with, without}
	return o.rank(pair) >= worthOfABody && pair[0] == with
}

// withNewBody is nil if none is worth it.
func (o Objective) withNewBody(s *section) *section {
	var trials []*section
	for _, body := range s.Reweighted(s.model).Suspects(s.model, s.model.BodyPoints()) {
		m := s.model.Clone()
		m.Bodies = append(m.Bodies, body)
		trials = append(trials, o.tried(m, s))
	}
	if len(trials) > 1 {
		o.rank(trials)
	}
	if trials == nil || !o.earns(trials[0], s) {
		return nil
	}
	trials[0].refine(trialSteps, true)
	return trials[0]
}

// withSplitBody is nil unless a long body fits better as two. The first to be found grows towards its neighbour, and then hides it from the scan.
func (o Objective) withSplitBody(s *section) *section {
	for k, body := range s.model.Bodies {
		halves := body.Halves()
		if halves == nil || s.Reweighted(s.model).Residual(s.model).Unexplained < worthOfABody {
			continue
		}
		m := s.model.Clone()
		m.Bodies = slices.Replace(m.Bodies, k, k+1, halves...)
		if split := o.tried(m, s); o.earns(split, s) {
			split.refine(trialSteps, true)
			return split
		}
	}
	return nil
}

func (o Objective) pruned(s *section) *section {
	for len(s.model.Bodies) > 0 && o.Workers.GoOn() {
		body, rise := s.weakest()
		if rise >= worthOfABody {
			break
		}
		m := s.model.Clone()
		m.Bodies = slices.Delete(m.Bodies, body, body+1)
		s = o.tried(m, s)
	}
	return s
}
