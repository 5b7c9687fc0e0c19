package audit

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// The faults of traces.
const (
	noisy     = "noisy"
	unplugged = "only noise"
)

// These are shares of a trace's energy that are noise. Steady noise alone measures 0.7 to 1.
const (
	clearShare   = 0.1 // below it, the blow stands out
	noisyShare   = 0.3 // the least for which a lone trace is left out
	unclearShare = 0.4 // a run of traces without the blow goes on for as long as they are above it
	silentShare  = 0.6 // above it, the blow hardly shows
)

const (
	// A lone trace is noisy at this many times the lower quartile of the shares of so many traces at like offsets.
	noisyContrast = 6
	likeOffsets   = 9

	// edgeTraces on each side of a cable's end must agree, since one or two may be badly planted.
	edgeTraces = 3
	// unpluggedDrop is a ratio of power. Ground takes several geophones to damp a wave from that far above the noise to under it.
	unpluggedDrop = 1 / clearShare
)

// levels are those of a shot's traces of one component, in order of place.
type levels struct {
	traces        []*fieldsurvey.Trace
	shares, power []float64
	offsets       []float64 // m
}

func (a *audit) levelsOf(shot *fieldsurvey.Shot) (all []levels) {
	var traces []*fieldsurvey.Trace
	for n := range shot.Traces {
		traces = append(traces, &shot.Traces[n])
	}
	slices.SortFunc(traces, func(a, b *fieldsurvey.Trace) int {
		return cmp.Or(cmp.Compare(a.Component, b.Component), fieldsurvey.ByPlace(*a, *b))
	})
	for n, t := range traces {
		if n == 0 || t.Component != traces[n-1].Component {
			all = append(all, levels{})
		}
		l := &all[len(all)-1]
		samples := slices.Concat(t.Noise, t.Samples)
		l.traces = append(l.traces, t)
		l.shares = append(l.shares, noiseShare(samples))
		l.offsets = append(l.offsets, a.Offset(shot, *t))
		l.power = append(l.power, stat.Variance(samples, nil))
	}
	return all
}

// checkNoise finds the cables that record no blow, and the lone traces that never fall quiet.
func (a *audit) checkNoise() {
	byShot := make([][]levels, len(a.Shots))
	proven := map[geophone]bool{}
	for k := range a.Shots {
		byShot[k] = a.levelsOf(&a.Shots[k])
		for _, l := range byShot[k] {
			for _, n := range l.unplugged() {
				l.traces[n].Fault = unplugged
				proven[geophoneOf(l.traces[n])] = true
			}
		}
	}
	found := map[string]findings{noisy: {}, unplugged: {}}
	for k := range a.Shots {
		shot := &a.Shots[k]
		for _, l := range byShot[k] {
			l.markStillUnplugged(proven)
			l.markNoisy()
		}
		channels := map[string][]int{}
		for _, t := range shot.Traces {
			channels[t.Fault] = append(channels[t.Fault], t.Channel)
		}
		for fault, f := range found {
			f.add(channels[fault], shot.Files)
		}
		if a.mend {
			leaveOutFaulty(shot)
		}
	}
	for list, files := range found[unplugged].all() {
		a.report(files, "only noise, as from an unplugged cable: "+list, "left out", "dropChannels leaves them out")
	}
	for list, files := range found[noisy].all() {
		a.report(files, "noisy: "+list, "left out", "dropChannels leaves them out")
	}
}

func leaveOutFaulty(shot *fieldsurvey.Shot) {
	var kept []fieldsurvey.Trace
	for _, t := range shot.Traces {
		if t.Fault == "" {
			kept = append(kept, t)
		} else {
			shot.LeftOut = append(shot.LeftOut, t)
		}
	}
	shot.Traces = kept
}

// unplugged finds the runs of traces in which the blow vanishes from one geophone to the next. With distance it fades by degrees.
// An open input is either far quieter than the ground, or it hums, and then shows only against traces that are clear.
func (l levels) unplugged() (found []int) {
	if slices.Max(l.shares) <= silentShare {
		return nil
	}
	around := make([][]int, len(l.traces))
	for n := range around {
		around[n] = nearest(l.traces, n, 2*edgeTraces)
	}
	unclear := func(n int) bool { return l.shares[n] > unclearShare }
	taken := map[int]bool{}
	takeRun := func(start int, mostPower float64) {
		run := connected(around, start, func(n int) bool { return !taken[n] && unclear(n) && l.power[n] < mostPower })
		if len(run) < edgeTraces || stats.Quantile(pick(l.shares, run[:edgeTraces]), 0.5) <= silentShare {
			return
		}
		for _, n := range run {
			taken[n] = true
		}
	}
	for n := range l.traces {
		loud := func(m int) bool { return l.power[m] > unpluggedDrop*l.power[n] }
		if live := l.edge(n, around[n], loud); live != nil {
			takeRun(n, slices.Min(pick(l.power, live))/unpluggedDrop)
		}
	}
	hearsBlow := func(n int) bool { return !unclear(n) }
	hearing := slices.DeleteFunc(byOffset(l.offsets), unclear)
	for n := range l.traces {
		// A whole line of a grid has no live trace beside it, but others as far from the source.
		farther, _ := slices.BinarySearchFunc(hearing, l.offsets[n], func(m int, offset float64) int { return cmp.Compare(l.offsets[m], offset) })
		if l.areClear(l.edge(n, around[n], hearsBlow)) || l.areClear(hearing[farther:]) {
			takeRun(n, math.Inf(1))
		}
	}
	return slices.Sorted(maps.Keys(taken))
}

// areClear reports whether the blow stands out in the first few of some traces.
func (l levels) areClear(indices []int) bool {
	return len(indices) >= edgeTraces && slices.Max(pick(l.shares, indices[:edgeTraces])) < clearShare
}

// edge returns the nearest live traces to trace n, if it is not live itself and lies right beside them.
func (l levels) edge(n int, around []int, isLive func(int) bool) []int {
	if isLive(n) || !slices.ContainsFunc(around[:min(2, len(around))], isLive) {
		return nil
	}
	live := slices.DeleteFunc(nearest(l.traces, n, 3*edgeTraces), func(m int) bool { return !isLive(m) })
	if len(live) < edgeTraces {
		return nil
	}
	return live[:edgeTraces]
}

// connected lists what can be reached from start through neighbours that belong, the nearest first.
func connected(around [][]int, start int, belongs func(int) bool) []int {
	if !belongs(start) {
		return nil
	}
	run, seen := []int{start}, map[int]bool{start: true}
	for k := 0; k < len(run); k++ {
		for _, n := range around[run[k]] {
			if !seen[n] && belongs(n) {
				seen[n] = true
				run = append(run, n)
			}
		}
	}
	return run
}

func pick(values []float64, indices []int) (picked []float64) {
	for _, n := range indices {
		picked = append(picked, values[n])
	}
	return picked
}

// markStillUnplugged carries what one shot proves to those that are too far off to prove it, if they show no blow there either.
func (l levels) markStillUnplugged(proven map[geophone]bool) {
	var suspects []int
	for n, t := range l.traces {
		if proven[geophoneOf(t)] && t.Fault == "" && l.shares[n] > silentShare {
			suspects = append(suspects, n)
		}
	}
	live := func(t *fieldsurvey.Trace) bool { return !proven[geophoneOf(t)] && t.Fault == "" }
	if len(suspects) < edgeTraces || !slices.ContainsFunc(l.traces, live) {
		return
	}
	for _, n := range suspects {
		l.traces[n].Fault = unplugged
	}
}

// markNoisy marks the traces that never fall quiet, though those at like offsets do.
func (l levels) markNoisy() {
	order := slices.DeleteFunc(byOffset(l.offsets), func(n int) bool { return l.traces[n].Fault != "" })
	for rank, n := range order {
		first := max(min(rank-likeOffsets/2, len(order)-likeOffsets), 0)
		around := pick(l.shares, order[first:min(first+likeOffsets, len(order))])
		if l.shares[n] > noisyShare && l.shares[n] > noisyContrast*stats.Quantile(around, 0.25) {
			l.traces[n].Fault = noisy
		}
	}
}

// noiseShare is the part of a trace's energy that is there all the time, as its quieter stretches show.
func noiseShare(samples []float64) float64 {
	const (
		stretches     = 8
		fewestSamples = 8 // in a stretch, for its power to mean anything
		openingMargin = 8 // the power of noise in the short opening may by chance be this many times less than usual
	)
	if len(samples) < fewestSamples*stretches {
		return 0
	}
	var powers []float64
	for k := range stretches {
		powers = append(powers, stat.Variance(samples[k*len(samples)/stretches:(k+1)*len(samples)/stretches], nil))
	}
	// Soft ground may ring to the record's end, but is quiet before the waves come.
	opening := stat.MomentAbout(2, samples[:len(samples)/(2*stretches)], stat.Mean(samples, nil), nil)
	return min(stats.Quantile(powers, 0.25), openingMargin*opening) / stat.Mean(powers, nil)
}
