// Package stats has ranges, intervals and the small sums that the fit and the image share.
package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Range is a lower and an upper limit.
type Range [2]float64

// Empty holds no value, until With adds one.
func Empty() Range { return Range{math.Inf(1), math.Inf(-1)} }

// Clamp is the nearest value within the range.
func (r Range) Clamp(value float64) float64 { return min(max(value, r[0]), r[1]) }

// Holds is false for NaN.
func (r Range) Holds(value float64) bool { return r[0] <= value && value <= r[1] }

// With is the range, widened to hold a value.
func (r Range) With(value float64) Range { return Range{min(r[0], value), max(r[1], value)} }

// Middle is the geometric mean of the limits.
func (r Range) Middle() float64 { return math.Sqrt(r[0] * r[1]) }

// At goes geometrically from the lower limit at 0 to the upper at 1.
func (r Range) At(share float64) float64 { return r[0] * math.Pow(r[1]/r[0], share) }

// Span is the difference of the limits.
func (r Range) Span() float64 { return r[1] - r[0] }

// Interval is an estimate with its 5 % and 95 % limits.
type Interval struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// IntervalOf estimates by the median.
func IntervalOf(values []float64) Interval {
	sorted := slices.Sorted(slices.Values(values))
	at := func(share float64) float64 { return stat.Quantile(share, stat.Empirical, sorted, nil) }
	return Interval{at(0.5), at(0.05), at(0.95)}
}

// Range is the two limits.
func (i Interval) Range() Range { return Range{i.Low, i.High} }

// With is the interval, widened to hold a value.
func (i Interval) With(value float64) Interval {
	return Interval{i.Value, min(i.Low, value), max(i.High, value)}
}

const ninetyPerCent = 1.645 // deviations on each side

// Quantile is the value with some probability below it, if each side of the interval is that of a log-normal distribution.
func (i Interval) Quantile(probability float64) float64 {
	deviations, limit := math.Sqrt2*math.Erfinv(2*probability-1), i.High
	if deviations < 0 {
		limit = i.Low
	}
	return i.Value * math.Pow(limit/i.Value, math.Abs(deviations)/ninetyPerCent)
}

// Widened adds an independent error, given as the standard deviation of the logarithm.
func (i Interval) Widened(deviation float64) Interval {
	reach := func(limit float64) float64 {
		return math.Exp(math.Hypot(math.Log(limit/i.Value), ninetyPerCent*deviation))
	}
	return Interval{i.Value, i.Value / reach(i.Low), i.Value * reach(i.High)}
}

// Times multiplies the estimate and its limits.
func (i Interval) Times(factor float64) Interval {
	return Interval{factor * i.Value, factor * i.Low, factor * i.High}
}

// Median is the lower of the two in the middle, if their number is even.
func Median(values []float64) float64 { return IntervalOf(values).Value }

// Evenly keeps at most so many items, with the first and the last.
func Evenly[T any](items []T, most int) []T {
	kept := make([]T, min(len(items), most))
	for k := range kept {
		kept[k] = items[k*(len(items)-1)/max(len(kept)-1, 1)]
	}
	return kept
}
