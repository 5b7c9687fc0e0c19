package audit

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// checkPolarity reverses a channel in every shot if most of those that can tell find it so, and in one shot if that leaves no doubt.
func (a *audit) checkPolarity() {
	const beyondDoubt = 0.6
	type geophone struct {
		channel int
		at      fieldsurvey.Point
	}
	votes, verdicts := map[geophone]float64{}, make([][]float64, len(a.shots))
	for k, s := range a.shots {
		verdicts[k] = s.polarities()
		for n, verdict := range verdicts[k] {
			votes[geophone{s.traces[n].Channel, s.traces[n].At}] += verdict
		}
	}
	files := map[string][]string{}
	for k, s := range a.shots {
		var channels []int
		for n, t := range s.traces {
			if verdict := verdicts[k][n]; verdict < -beyondDoubt || votes[geophone{t.Channel, t.At}] < -beyondDoubt && verdict < beyondDoubt {
				cmplxs.Scale(-1, s.spectra[n])
				if channels = append(channels, t.Channel); a.mend {
					floats.Scale(-1, t.Samples)
					floats.Scale(-1, t.Noise)
				}
			}
		}
		if channels != nil {
			files[channelList(channels)] = append(files[channelList(channels)], s.Files...)
		}
	}
	for _, list := range slices.Sorted(maps.Keys(files)) {
		a.report(files[list], "the polarity of "+list+" looks reversed", "it is corrected", "if so, correct it with reverseChannels")
	}
}

// polarities runs from −1 for a trace that is surely reversed to 1 for one that surely is not.
// A sign is carried from neighbour to neighbour for as long as each step is clear, and there the majority is right.
func (s *shot) polarities() []float64 {
	const neighbours, lookBack, decisive, fewest = 3, 64, 0.4, 5
	offsets := s.offsets(s.given())
	phases, verdicts, signs := make([][]complex128, len(offsets)), make([]float64, len(offsets)), make([]float64, len(offsets))
	for n := range phases {
		phases[n] = s.flattened(n, offsets[n])
	}
	for first, end := 0, 1; first < len(phases); first, end = end, end+1 {
		for signs[first] = 1; end < len(phases); end++ {
			var before []int
			for n := max(first, end-lookBack); n < end; n++ {
				before = append(before, n)
			}
			slices.SortStableFunc(before, func(m, n int) int {
				return cmp.Compare(s.traces[m].At.Distance(s.traces[end].At), s.traces[n].At.Distance(s.traces[end].At))
			})
			var agreement, total float64
			for k, n := range before[:min(len(before), neighbours)] {
				agreement, total = agreement+signs[n]*likeness(phases[n], phases[end])/float64(k+1), total+1/float64(k+1)
			}
			if verdicts[end], signs[end] = agreement/total, math.Copysign(1, agreement); math.Abs(verdicts[end]) < decisive {
				break
			}
		}
		if end-first < fewest {
			clear(verdicts[first:end])
			continue
		}
		verdicts[first] = math.Abs(verdicts[first+1])
		majority := floats.Sum(signs[first:end])
		floats.Scale(min(max(majority, -1), 1), verdicts[first:end])
	}
	return verdicts
}
