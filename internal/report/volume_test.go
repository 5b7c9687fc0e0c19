package report

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
)

func TestVolume_thinnedValuesStayAtTheirNodes(t *testing.T) {
	vs := func(x, y, depth float64) float64 { return 300 + x + 2*y + 4*depth }
	g := fixture.Ground(fixture.Axis(0, 2, 25), fixture.Axis(-20, 2, 20), fixture.Axis(0, 2, 12), vs)
	r := &run{model: g, target: g, sensitivity: fixture.Sample(g, func(_, _, _ float64) float64 { return 1 })}
	v := r.volume(r.cuts())
	x, y, depth := v.Axes[0], v.Axes[1], v.Axes[2]
	if !v.Thinned || 9*len(x)*len(y)*len(depth) > mostValues || x[0] != 0 || x[len(x)-1] != 50 {
		t.Fatalf("thinned: %t, to %d × %d × %d nodes with x = %v", v.Thinned, len(x), len(y), len(depth), x)
	}
	f := v.Properties[0].Result
	for node, want := range fixture.Sample(fixture.Ground(x, y, depth, vs), vs) {
		// Half a step of the 226 m/s that the model spans.
		if got := f.Low + f.Step*float64(binary.LittleEndian.Uint16(f.Steps[2*node:])); !(math.Abs(got-want) <= 226.0/65535/2+1e-9) {
			t.Fatalf("node %d has %g m/s, want %g", node, got, want)
		}
	}
}
