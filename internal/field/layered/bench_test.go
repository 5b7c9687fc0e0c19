package layered

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// benchGround stiffens from 150 to 600 m/s over about 30 m. Each direction changes one slab's Vs, Vp, thickness or Q.
func benchGround(slabs int) (g Ground, directions []Direction) {
	g.Reference = 20
	for k := range slabs {
		vs := 150 * math.Pow(4, float64(k)/float64(slabs-1))
		g.Slabs = append(g.Slabs, Slab{60 * float64(k+1) / float64(slabs*(slabs+1)), [2]float64{vs, 1.1 * vs}, [2]float64{2 * vs, 2.2 * vs}, 1900, 20})
		for _, properties := range [][]int{{muTop, mTop}, {muBottom, mBottom}, {mTop, mBottom, density}, {thickness}, {quality}} {
			var d Direction
			for _, property := range properties {
				d = append(d, rate{k*perSlab + property, 1})
			}
			directions = append(directions, d)
		}
	}
	return g, directions
}

func benchSampling(frequency float64, kind Term, count int, rough bool) Sampling {
	offsets := floats.Span(make([]float64, count), 2, 70)
	return Sampling{Frequency: frequency, Damping: 2.5, Slowest: 100, Readings: readings(kind, offsets...), Rough: rough}
}

func BenchmarkRespond(b *testing.B) {
	for _, c := range []struct {
		name            string
		slabs, readings int
		frequency       float64
		kind            Term
	}{
		{"small", 3, 30, 12, kinds[0]}, {"middle", 5, 72, 30, kinds[0]}, {"large", 9, 150, 60, kinds[0]}, {"transverse", 5, 72, 30, kinds[3]},
	} {
		g, directions := benchGround(c.slabs)
		for _, rough := range []bool{false, true} {
			transform := NewTransform(benchSampling(c.frequency, c.kind, c.readings, rough))
			for _, count := range []int{0, len(directions)} {
				b.Run(fmt.Sprintf("%s/rough=%t/directions=%d", c.name, rough, count), func(b *testing.B) {
					var ws Workspace
					for b.Loop() {
						transform.Respond(&ws, g, directions[:count])
					}
				})
			}
		}
	}
}

func BenchmarkNewTransform(b *testing.B) {
	c := benchSampling(30, kinds[0], 1000, false)
	for b.Loop() {
		NewTransform(c)
	}
}
