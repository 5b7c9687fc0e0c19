package stats

import (
	"math"
	"testing"
)

func TestQuantile_givesAnIntervalsOwnFigures(t *testing.T) {
	i := Interval{Value: 286, Low: 241, High: 691}
	for probability, want := range map[float64]float64{0.05: i.Low, 0.5: i.Value, 0.95: i.High} {
		if got := i.Quantile(probability); !(math.Abs(got/want-1) <= 1e-4) { // 1.645 has four figures
			t.Errorf("at %g: got %g, want %g", probability, got, want)
		}
	}
}
