package fieldsurvey

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// splitBlows makes a record of each blow, where one holds several at the same place, end to end.
func (s *Survey) splitBlows(records []*record, mend bool, log *warnings) (split []*record) {
	for _, r := range records {
		triggers, estimated := r.findRepeats()
		switch {
		case len(triggers) < 2:
			split = append(split, r)
		case mend:
			blows := r.cutAt(triggers)
			if split = append(split, blows...); estimated {
				s.TriggerError = onsetError
			}
			log.add(r.file, "it holds %d blows, one after another, which are cut apart and stacked", len(blows))
		default:
			split = append(split, r)
			log.add(r.file, "it holds %d blows, one after another; with mend, they are cut apart and stacked", len(triggers))
		}
	}
	return split
}

// findRepeats returns the times of the blows that have the same waves as the first. A hammer's bounce is too weak to count.
// It also reports whether those times come from the waves, as the header's trigger does not suit them.
func (r *record) findRepeats() (triggers []float64, estimated bool) {
	const (
		louder   = 5                 // times the power just before
		weakest  = 0.35              // of the strongest's amplitude
		likeness = 0.7               // which traffic, with its few frequencies, does not reach by chance
		lead     = 1.5 * usualTravel // s before a burst
	)
	if r.times != nil || r.format == seismic.CSV {
		return nil, false
	}
	heard := activity{}
	for _, c := range r.channels {
		heard.add(c.Delay, c.Interval, c.Samples)
	}
	bursts := heard.bursts(1, louder)
	if len(bursts) < 2 {
		return nil, false
	}
	windows := func() (all []window) {
		for _, burst := range bursts {
			all = append(all, r.window(burst-lead, min(shortestGap(bursts), longestWindow), r.windowInterval()))
		}
		return all
	}
	var sizes, strong []float64
	for _, w := range windows() {
		sizes = append(sizes, w.size())
	}
	for k, burst := range bursts {
		if sizes[k] >= weakest*slices.Max(sizes) {
			strong = append(strong, burst)
		}
	}
	if bursts = strong; len(bursts) < 2 {
		return nil, false
	}
	lags, onset := align(windows(), likeness, r.options.sideways())
	struck := lead - bursts[0] - lags[0] // by the header, on the onset's clock
	if math.IsNaN(struck + onset.atSource) {
		return nil, false
	}
	if estimated = !onset.allows(struck); estimated {
		struck = onset.atSource
	}
	for k, burst := range bursts {
		triggers = append(triggers, roundTo(burst-lead+lags[k]+struck, 1e6))
	}
	if triggers = known(triggers); shortestGap(triggers) < lead {
		return nil, false
	}
	return triggers, estimated
}

func shortestGap(times []float64) float64 {
	gap := math.Inf(1)
	for k := 1; k < len(times); k++ {
		gap = min(gap, times[k]-times[k-1])
	}
	return gap
}

// cutAt gives each blow the same time before its trigger and after it. It leaves out a last one that the record's end cuts short.
func (r *record) cutAt(triggers []float64) (blows []*record) {
	gap, first := shortestGap(triggers), r.channels[0]
	before := min(max(triggers[0]-first.Delay, 0), timeBefore(gap))
	after, end := gap-before, first.Delay+float64(len(first.Samples))*first.Interval
	for k, trigger := range triggers {
		if k > 0 && end-trigger < min(0.75*after, longestWindow) {
			break
		}
		blow := *r
		blow.source, blow.channels = new(*r.source), nil
		for _, c := range r.channels {
			index := func(time float64) int {
				return min(max(int(math.Floor((time-c.Delay)/c.Interval+sameTime)), 0), len(c.Samples))
			}
			part, from := *c, index(trigger-before)
			part.at, part.Samples, part.Delay = new(*c.at), c.Samples[from:index(trigger+after)], c.Delay+float64(from)*c.Interval-trigger
			blow.channels = append(blow.channels, &part)
		}
		blows = append(blows, &blow)
	}
	return blows
}
