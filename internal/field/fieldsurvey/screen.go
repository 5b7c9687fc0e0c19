package fieldsurvey

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// screen marks the dead and clipped channels of a record.
//
// CSV traces are computed or already processed. Their weak components and plateaus are real, so only the ones
// that hold nothing are left out.
func (r *record) screen(coarseMayClip bool, log *warnings) {
	recorded := r.format != seismic.CSV
	var dead, clipped []int
	strengths := make(map[*channel]float64, len(r.channels))
	for _, c := range r.channels {
		if !c.Dead && len(c.Samples) > 1 && slices.Min(c.Samples) < slices.Max(c.Samples) {
			strengths[c] = stat.StdDev(c.Samples, nil)
		}
		if math.IsNaN(strengths[c]) || math.IsInf(strengths[c], 0) {
			strengths[c] = 0
		}
	}
	faint := r.faintChannels(strengths)
	for _, c := range r.channels {
		switch {
		case strengths[c] == 0 || recorded && faint[c]:
			c.fault, dead = "dead", append(dead, c.Channel)
		case recorded && isClipped(c.Samples, coarseMayClip):
			if c.clipped, clipped = true, append(clipped, c.Channel); !r.options.KeepClipped {
				c.fault = "clipped"
			}
		}
	}
	if dead != nil {
		log.add(r.file, "left out as dead: %s", ChannelList(dead))
	}
	if clipped != nil && r.options.KeepClipped {
		log.add(r.file, "clipped, but kept: %s", ChannelList(clipped))
	} else if clipped != nil {
		log.add(r.file, "left out as clipped (keepClipped overrides this): %s", ChannelList(clipped))
	}
}

// faintChannels returns the channels that are far weaker than those at the nearest offsets, as an unplugged one is.
// Each is compared with the second weakest of five, which neither one more dead channel nor those near the source sway.
func (r *record) faintChannels(strengths map[*channel]float64) map[*channel]bool {
	const neighbours, ratio = 5, 30
	offset := func(c *channel) float64 { return math.Hypot(r.source.point().Distance(c.at.point()), c.depth-r.depth) }
	faint := map[*channel]bool{}
	for _, component := range []seismic.Component{seismic.X, seismic.Y, seismic.Z, seismic.Strain} {
		live := slices.DeleteFunc(slices.Clone(r.channels), func(c *channel) bool { return c.Component != component || strengths[c] == 0 })
		if len(live) <= neighbours {
			continue
		}
		slices.SortStableFunc(live, func(a, b *channel) int { return cmp.Compare(offset(a), offset(b)) })
		for i, c := range live {
			var around []float64
			for _, other := range live[min(max(i-neighbours/2, 0), len(live)-neighbours-1):][:neighbours+1] {
				if other != c {
					around = append(around, strengths[other])
				}
			}
			slices.Sort(around)
			faint[c] = ratio*strengths[c] < around[1]
		}
	}
	return faint
}

// isClipped reports whether the largest swings in either direction have flat tops.
func isClipped(samples []float64, evenIfCoarse bool) bool {
	high, low := slices.Max(samples), slices.Min(samples)
	step := math.Inf(1) // between the levels that the recorder tells apart
	for i := 1; i < len(samples); i++ {
		if samples[i] != samples[i-1] {
			step = min(step, math.Abs(samples[i]-samples[i-1]))
		}
	}
	for _, peak := range []float64{high, low} {
		// A weak trace has so few levels that its samples crowd at each.
		if math.Abs(peak) > max(high, -low)/2 && (endsInCorner(samples, peak, step) || (evenIfCoarse || step < 0.01*math.Abs(peak)) && crowdsNear(samples, peak)) {
			return true
		}
	}
	return false
}

// minFlatRun is the fewest successive samples that make a flat top.
const minFlatRun = 3

// endsInCorner looks for equal samples at the peak and then a drop. Rounding alone makes the tops of weak
// signals equal, but it leaves them by its smallest step.
func endsInCorner(samples []float64, peak, step float64) bool {
	corner, run := 0.0, 0
	for _, sample := range samples {
		if sample == peak {
			run++
			continue
		}
		if run >= minFlatRun {
			corner = max(corner, math.Abs(peak-sample))
		}
		run = 0
	}
	return corner > 0.02*math.Abs(peak) && corner > 10*step
}

// crowdsNear looks for many samples at one level near the peak, since a recorder's filter ripples a flat top and
// overshoots it. A sine has 0.45 times as many samples within 2 % of its peak as in the next 18 %.
func crowdsNear(samples []float64, peak float64) bool {
	const shoulderBins, overshootBins = 9, 12
	var counts, runs [overshootBins + 1 + shoulderBins]int // by distance from the peak, in steps of 2 %
	run, previous := 0, -1
	for _, sample := range samples {
		bin := int((1 - sample/peak) / 0.02)
		if run++; bin != previous {
			run, previous = 1, bin
		}
		if bin < len(counts) {
			counts[bin], runs[bin] = counts[bin]+1, max(runs[bin], run)
		}
	}
	above := 0
	for bin, count := range counts[:overshootBins+1] {
		rest := above
		for _, below := range counts[bin+1 : bin+1+shoulderBins] {
			rest += below
		}
		if runs[bin] >= minFlatRun && count > 2*minFlatRun && 2*count > 3*rest {
			return true
		}
		above += count
	}
	return false
}
