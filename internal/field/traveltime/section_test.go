package traveltime

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A head wave on a plane that dips by θ takes x·sin(i ± θ)/v₁ + 2h·cos i/v₁, where h is the shot's distance from it and i the critical angle.
func TestFront_onADippingPlane(t *testing.T) {
	const slow, fast, depth = 400, 1800, 3
	for _, dip := range []float64{0, 0.1, 0.25} {
		var s Section
		for x := -20.0; x <= 80; x += 2 {
			s.X, s.Surface = append(s.X, x), append(s.Surface, 0)
			s.Columns = append(s.Columns, Column{[]float64{0, max(depth+x*math.Tan(dip), 0)}, []float64{1.0 / slow, 1.0 / fast}})
		}
		front, critical := s.From(10), math.Asin(float64(slow)/fast)
		for column := 11; column < 41; column++ {
			x := s.X[column]
			want := min(x, x*math.Sin(critical+dip)+2*depth*math.Cos(dip)*math.Cos(critical)) / slow
			if got := front.Time(column); math.Abs(got/want-1) > 0.01 {
				t.Errorf("dip %g, at %g m: got %.5f s, want %.5f", dip, x, got, want)
			}
		}
	}
}

func TestFront_agreesWithLevelSlabs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		column := Column{[]float64{0}, []float64{1.0 / 300}}
		for k := range 5 { // some are slower than the one above
			column.Tops = append(column.Tops, column.Tops[k]+1+3*random.Float64())
			column.Slownesses = append(column.Slownesses, column.Slownesses[k]*(0.4+0.8*random.Float64()))
		}
		s := Section{Surface: make([]float64, 60), Columns: slices.Repeat([]Column{column}, 60)}
		for k := range s.Columns {
			s.X = append(s.X, float64(k))
		}
		front, intercepts := s.From(0), column.Intercepts()
		for k, x := range s.X {
			first := column.First(intercepts, x)
			if got, want := front.Time(k), x*column.Slownesses[first]+intercepts[first]; math.Abs(got-want) > 0.015*want {
				t.Fatalf("%v at %g m: got %.5f s, want %.5f", column, x, got, want)
			}
		}
	}
}
