package dispersion

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Curve is picks in order of rising frequency.
type Curve []Pick

// At interpolates the velocity, in m/s. ok is false outside the curve's band.
func (c Curve) At(frequency float64) (velocity float64, ok bool) {
	i := slices.IndexFunc(c, func(p Pick) bool { return p.Frequency >= frequency })
	switch {
	case i >= 0 && c[i].Frequency == frequency:
		return c[i].Velocity, true
	case i <= 0:
		return 0, false
	}
	share := (frequency - c[i-1].Frequency) / (c[i].Frequency - c[i-1].Frequency)
	return c[i-1].Velocity + share*(c[i].Velocity-c[i-1].Velocity), true
}

// Extended is the curve, with what another has beyond its band.
func (c Curve) Extended(other Curve) Curve {
	if len(c) == 0 {
		return other
	}
	below := slices.DeleteFunc(slices.Clone(other), func(p Pick) bool { return p.Frequency >= c[0].Frequency })
	above := slices.DeleteFunc(slices.Clone(other), func(p Pick) bool { return p.Frequency <= c[len(c)-1].Frequency })
	return slices.Concat(below, c, above)
}

// The search covers soft soil to rock, at the frequencies of hammers, weights and small vibrators.
const (
	lowestFrequency, highestFrequency = 2, 300   // Hz
	slowestVelocity, fastestVelocity  = 30, 3500 // m/s
	frequencyRatio                    = 1.04

	minPicks = 10 // over half an octave
	// Computed traces stay coherent where the source has no energy and the mesh no accuracy, below this share of the peak.
	faintest = 0.01

	minTraces = 6
	// Each frequency's transform costs in proportion to the traces, and more than these add little.
	maxTraces = 1024
)

// Measure returns the phase velocity of one wave over the band in which the gathers show it.
//
// It follows the ridges of coherence across frequency and takes the one that carries the most signal. That is the
// fundamental mode unless a stiff crust or a soft layer at depth makes a higher one dominate throughout.
// Waves nearly as long as the spread are left out: the near field makes them read 5 to 13 % too slow.
func Measure(gathers []Gather) (Curve, error) {
	return follow(gathers, search{strongestRidge, 0.6, [2]float64{slowestVelocity, fastestVelocity}, fineStep, AirSpeed(gathers)})
}

// search says which peaks count.
type search struct {
	choose     func([]level) Curve
	longest    float64    // wavelength, over the spread's length
	velocities [2]float64 // m/s
	step       float64    // the ratio between trial velocities
	airSpeed   float64    // m/s, of an air wave that is passed over; 0 for none
}

const fineStep = 1.005

// follow measures spreads of unlike spacing apart, since each sees other wavelengths. The widest band is then extended by the others.
func follow(gathers []Gather, s search) (Curve, error) {
	const alike = 1.5
	gathers = usable(gathers)
	if len(gathers) == 0 {
		return nil, fmt.Errorf("dispersion needs a shot with at least %d traces of one kind, at different offsets", minTraces)
	}
	var curves []Curve
	for len(gathers) > 0 {
		var same, rest []Gather
		for _, g := range gathers {
			if first := gathers[0].Spacing; g.Spacing <= alike*first && first <= alike*g.Spacing {
				same = append(same, g)
			} else {
				rest = append(rest, g)
			}
		}
		if curve := followAlike(same, s); curve != nil {
			curves = append(curves, curve)
		}
		gathers = rest
	}
	if curves == nil {
		return nil, errors.New("no surface wave is coherent across the receivers over half an octave: check the geometry and the trigger")
	}
	slices.SortStableFunc(curves, func(a, b Curve) int { return len(b) - len(a) })
	whole := curves[0]
	for _, curve := range curves[1:] {
		whole = whole.Extended(curve)
	}
	return whole, nil
}

// followAlike finds the coherent peaks at each frequency, and has a curve chosen from them. It is nil if that is short.
func followAlike(gathers []Gather, search search) Curve {
	var aperture, spacing, interval, chance float64
	for _, gather := range gathers {
		a, s := gather.Spread()
		aperture, spacing, interval = aperture+a, spacing+s, max(interval, gather.Interval)
		chance += 1 / math.Sqrt(float64(len(gather.Traces))) // about the coherence of random phases
	}
	count := float64(len(gathers))
	// Waves longer than the spread cannot be resolved, and those near one spacing long alias.
	longest, shortest := search.longest*aperture/count, 1.5*spacing/count
	threshold := min(max(0.5, 2.5*chance/count), 0.85)

	var levels []level
	strongest := 0.0
	for f := float64(lowestFrequency); f <= min(highestFrequency, 0.3/interval); f *= frequencyRatio {
		coherent := func(s slice) []Pick {
			peaks := s.peaks(max(search.velocities[0], f*shortest), min(search.velocities[1], f*longest), search.step)
			return slices.DeleteFunc(peaks, func(p Pick) bool { return p.Coherence < threshold })
		}
		s := newSlice(gathers, f, 0)
		peaks := coherent(s)
		if air := search.airSpeed; air > 0 {
			peaks = besideAir(coherent(newSlice(gathers, f, air)), peaks, air, aperture/count, levels)
		}
		levels = append(levels, level{peaks, s.strength})
		strongest = max(strongest, s.strength)
	}
	for i := range levels {
		if levels[i].strength < faintest*strongest {
			levels[i].peaks = nil
		}
	}
	if curve := search.choose(levels); len(curve) >= minPicks {
		return curve
	}
	return nil
}

// usable drops the gathers that are too small, and thins out a large survey.
func usable(gathers []Gather) []Gather {
	gathers = slices.DeleteFunc(slices.Clone(gathers), func(g Gather) bool {
		aperture, _ := g.Spread()
		return len(g.Traces) < minTraces || !(aperture > 0) || !(g.Interval > 0)
	})
	largest := 1
	for i := range gathers {
		gathers[i].Traces = thinned(gathers[i].Traces, maxTraces/4)
		largest = max(largest, len(gathers[i].Traces))
	}
	return thinned(gathers, maxTraces/largest)
}

// thinned returns at most limit items, evenly spread.
func thinned[T any](items []T, limit int) []T {
	kept := make([]T, min(len(items), limit))
	for i := range kept {
		kept[i] = items[i*len(items)/len(kept)]
	}
	return kept
}

// level is the coherent peaks at one frequency.
type level struct {
	peaks    []Pick
	strength float64
}

// strongestRidge finds, by dynamic programming, the chain of peaks with the highest sum of coherence weighted by
// the root of the signal's strength.
func strongestRidge(levels []level) Curve {
	const maxGap = 5 // frequencies that a ridge may skip
	type node struct {
		pick     Pick
		score    float64
		previous *node
	}
	nodes := make([][]*node, len(levels))
	var best *node
	for i, l := range levels {
		for _, peak := range l.peaks {
			n := &node{pick: peak}
			for _, earlier := range slices.Concat(nodes[max(0, i-1-maxGap):i]...) {
				if earlier.score > n.score && continues(earlier.pick, peak) {
					n.score, n.previous = earlier.score, earlier
				}
			}
			n.score += peak.Coherence * math.Sqrt(l.strength)
			if nodes[i] = append(nodes[i], n); best == nil || n.score > best.score {
				best = n
			}
		}
	}
	var curve Curve
	for n := best; n != nil; n = n.previous {
		curve = append(curve, n.pick)
	}
	slices.Reverse(curve)
	return curve
}

// continues reports whether one mode can lead from low to the higher frequency of high. Velocity may fall steeply,
// as it does over bedrock, but a marked rise is a jump to a higher mode.
func continues(low, high Pick) bool {
	const scatter, steepestFall, steepestRise = 0.04, 2.0, 0.1 // in ln velocity, and that per ln frequency
	change, span := math.Log(high.Velocity/low.Velocity), math.Log(high.Frequency/low.Frequency)
	// A steep fall has to be seen step by step: across a gap it would be a jump from a higher mode.
	fall := steepestFall * min(span, 1.5*math.Log(frequencyRatio))
	return change >= -scatter-fall && change <= scatter+steepestRise*span
}
