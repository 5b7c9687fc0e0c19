package fieldsurvey

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

func TestSpacing_inAnyOrder(t *testing.T) {
	for name, c := range map[string]struct {
		count int
		trace func(k int) Trace
		want  float64
	}{
		"line":               {24, func(k int) Trace { return Trace{At: Point{1.5 * float64(k)}} }, 1.5},
		"line with gaps":     {24, func(k int) Trace { return Trace{At: Point{float64(k + k/3*2)}} }, 1},
		"grid":               {64, func(k int) Trace { return Trace{At: Point{float64(k % 8 * 3), float64(k / 8 * 5)}} }, 3},
		"borehole":           {12, func(k int) Trace { return Trace{Depth: 0.5 * float64(k)} }, 0.5},
		"long fibre along y": {20000, func(k int) Trace { return Trace{At: Point{0, 0.25 * float64(k)}} }, 0.25},
		"one place":          {3, func(int) Trace { return Trace{} }, 0},
		"components together": {36, func(k int) Trace {
			return Trace{At: Point{float64(k / 3 * 2)}, Component: seismic.Component("xyz"[k%3:][:1])}
		}, 2},
	} {
		var traces []Trace
		for _, k := range rand.New(rand.NewPCG(1, 2)).Perm(c.count) {
			traces = append(traces, c.trace(k))
		}
		survey := Survey{Shots: []Shot{{Traces: traces}, {Traces: traces[:1]}}}
		if got := survey.Spacing(); !(math.Abs(got-c.want) <= 1e-9) || Spacing(traces) != got {
			t.Errorf("%s: got %g and %g, want %g", name, got, Spacing(traces), c.want)
		}
	}
}

func TestLoad_spacesShuffledTracesByTheirNumbers(t *testing.T) {
	traces := plainBlow(-4)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(traces), func(m, n int) { traces[m], traces[n] = traces[n], traces[m] })
	survey := files{"1.sgy": traces}.mustLoad(t, with(Records{Spacing: 2, Offsets: []float64{4}, DropChannels: []int{1}}))
	checkWarnings(t, survey, "the traces are out of order")
	checkWave(t, survey, 1)
}
