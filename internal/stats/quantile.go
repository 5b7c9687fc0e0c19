package stats

import (
	"math"
	"slices"
)

// Quantile is the value whose rank is nearest to a share from 0 to 1, or NaN if there is none. It leaves the values in their order.
func Quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)-1)+0.5)]
}
