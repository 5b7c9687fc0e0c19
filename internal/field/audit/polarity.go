package audit

import (
	"cmp"
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

const (
	// Sound ground can turn the phase over between two geophones at some frequencies, where two waves cancel, but only wiring
	// does so at all. They are taken to be wired alike unless their likeness is below zero by groundMargin, and by so many
	// standard deviations of what noise gives.
	groundMargin, noiseMargin = 0.1, 2

	// speedError is the share by which the speed between two geophones may differ from the survey's.
	speedError = 0.15
	// comparedNeighbours reach past a bad trace or two on each side.
	comparedNeighbours = 6
)

// comparison is how alike the traces of two neighbouring geophones are.
type comparison struct {
	pair
	likeness float64 // from −1 to 1
	weight   float64 // 1 for next neighbours, and less for those farther apart
	count    int     // of the frequencies, in all shots, over which the likeness is the mean
}

// support is positive if the two are wired alike. The cosine of a random phase has a variance of ½.
func (c comparison) support() float64 {
	return c.weight * (c.likeness + groundMargin + noiseMargin*math.Sqrt(0.5/float64(c.count)))
}

// checkPolarity finds the channels and the whole cables that are reversed against the rest of their shot.
// What the shots show together comes first. Each shot then has its say, since a cable may have been put right, or moved.
func (a *audit) checkPolarity() {
	comparisons := make([][]comparison, len(a.shots))
	for k, s := range a.shots {
		comparisons[k] = s.compareNeighbours()
	}
	usual := usualSigns(a.shots, comparisons)
	found := findings{}
	for k, s := range a.shots {
		signs := make([]float64, len(s.traces))
		for n, t := range s.traces {
			signs[n] = usual[geophoneOf(t)]
		}
		for n, c := range comparisons[k] {
			comparisons[k][n].likeness *= signs[c.pair[0]] * signs[c.pair[1]]
		}
		floats.Mul(signs, consistentSigns(len(signs), comparisons[k]))
		var channels []int
		for _, n := range s.minority(signs) {
			t := s.traces[n]
			channels = append(channels, t.Channel)
			cmplxs.Scale(-1, s.spectra[n])
			if a.mend {
				floats.Scale(-1, t.Samples)
				floats.Scale(-1, t.Noise)
			}
		}
		found.add(channels, s.Files)
	}
	for list, files := range found.all() {
		a.report(files, "the polarity of "+list+" looks reversed against the rest", "it is corrected", "if so, correct it with reverseChannels")
	}
}

// compareNeighbours takes the wave's travel out of each pair. A frequency counts less, the more an error in its speed would turn its phase.
func (s *shot) compareNeighbours() (comparisons []comparison) {
	offsets := s.offsets(s.given())
	phases := s.flattenedAll(offsets)
	for _, p := range neighbourPairs(s.traces, comparedNeighbours) {
		m, n := p[0], p[1]
		nearness := s.spacing / max(apart(s.traces[m], s.traces[n]), s.spacing)
		c := comparison{pair: p, weight: nearness * nearness, count: len(s.picks)}
		for f, pick := range s.picks {
			turn := 2 * math.Pi * speedError * (offsets[m] - offsets[n]) / pick.Wavelength()
			c.likeness += math.Exp(-turn*turn/2) * real(phases[m][f]*cmplx.Conj(phases[n][f])) / float64(c.count)
		}
		comparisons = append(comparisons, c)
	}
	return comparisons
}

// usualSigns gives each geophone the sign that suits the mean of its comparisons in all shots.
func usualSigns(shots []*shot, comparisons [][]comparison) map[geophone]float64 {
	numbers := map[geophone]int{}
	means := map[pair]comparison{}
	for k, s := range shots {
		for _, t := range s.traces {
			if _, known := numbers[geophoneOf(t)]; !known {
				numbers[geophoneOf(t)] = len(numbers)
			}
		}
		for _, c := range comparisons[k] {
			p := pair{numbers[geophoneOf(s.traces[c.pair[0]])], numbers[geophoneOf(s.traces[c.pair[1]])]}
			mean := means[p]
			mean.pair, mean.weight = p, c.weight
			mean.count += c.count
			mean.likeness += (c.likeness - mean.likeness) * float64(c.count) / float64(mean.count)
			means[p] = mean
		}
	}
	byPair := func(a, b comparison) int { return comparePairs(a.pair, b.pair) }
	signs := consistentSigns(len(numbers), slices.SortedFunc(maps.Values(means), byPair))
	usual := map[geophone]float64{}
	for g, number := range numbers {
		usual[g] = signs[number]
	}
	return usual
}

// consistentSigns returns ±1 for each of so many traces, such that neighbours agree. It joins them into ever larger groups,
// those with the most evidence first, so that a cable is judged by all the comparisons across its ends.
func consistentSigns(count int, comparisons []comparison) []float64 {
	signs, groups := make([]float64, count), make([]int, count)
	for n := range signs {
		signs[n], groups[n] = 1, n
	}
	for joined := true; joined; {
		evidence := map[pair]float64{} // that two groups agree as they stand
		for _, c := range comparisons {
			if m, n := c.pair[0], c.pair[1]; groups[m] != groups[n] {
				between := pair{min(groups[m], groups[n]), max(groups[m], groups[n])}
				evidence[between] += signs[m] * signs[n] * c.support()
			}
		}
		strongestFirst := slices.SortedFunc(maps.Keys(evidence), func(a, b pair) int {
			return cmp.Or(cmp.Compare(math.Abs(evidence[b]), math.Abs(evidence[a])), comparePairs(a, b))
		})
		// In a round, two groups join if each is the other's best match.
		seen, joins := map[int]bool{}, map[int]pair{}
		for _, p := range strongestFirst {
			if !seen[p[0]] && !seen[p[1]] {
				joins[p[1]] = p
			}
			seen[p[0]], seen[p[1]] = true, true
		}
		for n, group := range groups {
			if p, found := joins[group]; found {
				groups[n] = p[0]
				signs[n] *= math.Copysign(1, evidence[p])
			}
		}
		joined = len(joins) > 0
	}
	return signs
}

// minority lists the traces of the rarer sign. Which half is turned does not matter to the fit, as each blow has its own sign.
// So that all shots name the same channels, the lowest keeps its sign if those left out could have made it a tie.
func (s *shot) minority(signs []float64) (indices []int) {
	kept := floats.Sum(signs)
	if math.Abs(kept) <= float64(min(len(s.LeftOut), len(signs)/4)) {
		lowest := slices.MinFunc(s.traces, func(a, b *fieldsurvey.Trace) int { return a.Channel - b.Channel })
		kept = signs[slices.Index(s.traces, lowest)]
	}
	for n, sign := range signs {
		if sign*kept < 0 {
			indices = append(indices, n)
		}
	}
	return indices
}
