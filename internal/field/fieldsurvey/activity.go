package fieldsurvey

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// activityStep is in seconds. The variance over so short a time leaves out the swell and the sensor's drift.
const activityStep = 0.05

// activity is how much louder than usual the sensors are, in each step of time. It takes logarithms, so that a blow which
// all of them hear counts for more than a footstep beside one.
type activity map[int64]loudness

type loudness struct{ sum, traces float32 }

// add takes a trace whose first sample is at some time, in seconds. It returns the trace's own loudness, step by step.
func (a activity) add(start, interval float64, samples []float64) (levels []float64) {
	if !(interval >= 1e-6 && interval <= activityStep/2 && math.Abs(start) < 1e11) {
		return nil
	}
	first := int64(math.Ceil(start/activityStep - sameTime))
	index := func(step int64) int { return max(int(math.Round((float64(step)*activityStep-start)/interval)), 0) }
	var powers []float64
	for step := first; index(step+1) <= len(samples); step++ {
		powers = append(powers, stat.Variance(samples[index(step):index(step+1)], nil))
	}
	mean := stat.Mean(powers, nil)
	if !(mean > 0) || math.IsInf(mean, 0) {
		return nil
	}
	usual := max(stats.Quantile(powers, 0.25), 1e-4*mean) // computed traces have no noise
	for k, power := range powers {
		levels = append(levels, math.Log1p(power/usual))
		l := a[first+int64(k)]
		a[first+int64(k)] = loudness{l.sum + float32(levels[k]), l.traces + 1}
	}
	return levels
}

func (a activity) holds(time float64) bool { return a[int64(math.Floor(time/activityStep))].traces > 0 }

// bursts returns the times at which the loudness rises sharply, and by some factor in power at least. They are in order.
// Those that rise by under a third as much as the median of the expected number of blows are left out.
func (a activity) bursts(expected int, factor float64) (times []float64) {
	const (
		ahead, behind = 2, 4 // steps that are compared
		apart         = 5    // steps within which a rise is part of a greater one
		clearly       = 8    // times the median change
	)
	steps := slices.Sorted(maps.Keys(a))
	levels := make([]float64, len(steps))
	for k, step := range steps {
		levels[k] = float64(a[step].sum / a[step].traces)
	}
	quiet := stats.Quantile(levels, 0.25)
	level := func(k, later int) float64 {
		if n := k + later; n >= 0 && n < len(steps) && steps[n] == steps[k]+int64(later) {
			return levels[n]
		}
		return quiet
	}
	rises := make([]float64, len(steps))
	var gains []float64
	for k := range steps {
		for later := range ahead {
			rises[k] += level(k, later) / ahead
		}
		for earlier := range behind {
			rises[k] -= level(k, -1-earlier) / behind
		}
		gains = append(gains, math.Abs(level(k, 0)-level(k, -1)))
	}
	var peaks []int
	var heights []float64
	for k, least := 0, max(clearly*stats.Quantile(gains, 0.25), math.Log(factor)); k < len(rises); k++ {
		if rises[k] > least && rises[k] == slices.Max(rises[max(k-apart, 0):min(k+apart+1, len(rises))]) {
			peaks, heights = append(peaks, k), append(heights, rises[k])
			k += apart
		}
	}
	slices.Sort(heights)
	for _, k := range peaks {
		if 3*rises[k] >= heights[max(len(heights)-1-(expected-1)/2, 0)] {
			times = append(times, float64(steps[k])*activityStep)
		}
	}
	return times
}
