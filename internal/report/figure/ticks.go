package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// roundTicks marks multiples of 1, 2 or 5 times a power of ten, no closer together than its value.
type roundTicks float64

// Ticks implements plot.Ticker.
func (closest roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	least := max((high-low)/7, float64(closest))
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		if step*multiple >= least {
			step *= multiple
			break
		}
	}
	for k := math.Ceil(low / step); k*step <= high+step*1e-9; k++ {
		ticks = append(ticks, plot.Tick{Value: min(max(k*step, low), high), Label: strconv.FormatFloat(k*step+0, 'f', max(-int(math.Floor(math.Log10(step)+1e-9)), 0), 64)})
	}
	return ticks
}

// RoundValues are those at which an axis from low to high has its ticks.
func RoundValues(low, high float64) (values []float64) {
	for _, tick := range roundTicks(0).Ticks(low, high) {
		values = append(values, tick.Value)
	}
	return values
}

// useDecades makes an axis logarithmic, from a power of ten to a higher one.
func useDecades(axis *plot.Axis, low, high int) {
	var ticks plot.ConstantTicks
	for power := high; power >= low; power -= 1 + (high-low)/9 {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: strconv.FormatFloat(math.Pow10(power), 'g', -1, 64)})
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Pow10(low), math.Pow10(high), plot.LogScale{}, ticks
}

// useLogarithms makes an axis logarithmic, with ticks at 1, 2 and 5 times each power of ten.
func useLogarithms(axis *plot.Axis, low, high float64) {
	var ticks plot.ConstantTicks
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for _, multiple := range []float64{1, 2, 5} {
			if value := multiple * math.Pow10(power); low <= value && value <= high {
				ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', -1, 32)})
			}
		}
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = low, high, plot.LogScale{}, ticks
}
