package figure

import "testing"

func TestBand_endsItsAxisBeyondWhatIsResolved(t *testing.T) {
	b := Band{Depths: []float64{0, 10, 20}, Values: [3][]float64{{150, 200, 300}, {140, 180, 200}, {160, 600, 2000}}, Resolved: 12}
	if end := b.axisEnd(); !(end > 600 && end < 700) {
		t.Errorf("the axis ends at %g m/s, and the resolved ground may have 600", end)
	}
	b.Log = [][2]float64{{15, 900}}
	if end := b.axisEnd(); !(end > 900 && end < 1000) {
		t.Errorf("the axis ends at %g m/s, and the borehole has 900", end)
	}
}
