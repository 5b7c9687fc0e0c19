package ground

import (
	"math"
	"testing"

	"github.com/terrafwi/terrafwi/internal/stats"
)

func TestUnseen(t *testing.T) {
	p := priorUnder(100) // half the longest wave is 10 m
	soil := p.fromSketch(sketch{{0, 150}, {4, 250}, {12, 90}})
	near := func(got, want float64) bool { return math.Abs(got/want-1) <= 0.01 }
	seen, unseen := soil.Column(0), soil.Unseen()
	if len(unseen) != 2 {
		t.Fatalf("got %+v", unseen)
	}
	atReach := seen.Average(10, 10.01)
	for k, foot := range []float64{HardRock, atReach * 2 / 3} {
		got := unseen[k].Column(0)
		if !near(got.Average(0, 10), seen.Average(0, 10)) || !near(got.Average(10, 10.01), atReach) || !near(got.Average(20, 30), foot) {
			t.Errorf("%v has become %v, want a foot of %g m/s", seen, got, foot)
		}
	}
	if got := p.fromSketch(sketch{{0, 150}, {4, 900}}).Unseen(); len(got) != 1 || !near(got[0].Column(0).Average(20, 30), HardRock) {
		t.Errorf("rock goes on as %+v", got)
	}
	soil.Layers[2].Known.Top = stats.Range{12, 12}
	if got := soil.Unseen(); got != nil {
		t.Errorf("a known layer has become %+v", got)
	}
}
