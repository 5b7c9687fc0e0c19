package site

import (
	"math"
	"math/rand"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
	"github.com/terrafwi/terrafwi/solver/problem"
)

type function = func(x, y, depth float64) float64

func uniform(value float64) function { return func(_, _, _ float64) float64 { return value } }

// ground has columns at x = 0, 1 and 4 m, which stand for widths of 0.5, 2 and 1.5 m.
func ground(vs function) *problem.Grid {
	return fixture.Ground([]float64{0, 1, 4}, []float64{0, 2}, fixture.Axis(0, 8, 5), vs)
}

func TestFind(t *testing.T) {
	const dark = Illuminated * 0.99
	// lit is 1, except at one place along x, from one depth to another.
	lit := func(x, from, to, value float64) function {
		return func(at, _, depth float64) float64 {
			if at == x && depth >= from && depth <= to {
				return value
			}
			return 1
		}
	}
	for name, c := range map[string]struct {
		sensitivity function
		area, depth float64
	}{
		"all lit":                         {uniform(1), 8, 40},
		"just illuminated":                {uniform(Illuminated), 8, 40},
		"all dark":                        {uniform(dark), 0, 0},
		"the weakest column decides":      {lit(1, 17, 40, dark), 8, 16},
		"light below a gap does not help": {lit(4, 9, 10, dark), 8, 8},
		"dark just below the surface":     {lit(0, 0.1, 40, dark), 8, 0},
		"a dim column is left out":        {lit(4, 0, 40, 0.99*WellLitShare), 5, 40},
		"a column just well lit is kept":  {lit(4, 0, 40, WellLitShare), 8, 40},
	} {
		t.Run(name, func(t *testing.T) {
			g := ground(uniform(200))
			s := Find(g, fixture.Sample(g, c.sensitivity))
			if diff := cmp.Diff([]float64{c.area, c.depth}, []float64{s.Area(), s.ResolvedDepth}); diff != "" {
				t.Errorf("area and resolved depth (-want +got):\n%s", diff)
			}
		})
	}
}

func TestAverageVs(t *testing.T) {
	for name, c := range map[string]struct {
		vs    function
		depth float64
		want  *Spread
	}{
		// The time to 30 m is 30/100 − 0.0002·30²/2 = 0.21 s.
		"linear slowness, to a depth between nodes": {
			func(_, _, depth float64) float64 { return 1 / (0.01 - 0.0002*depth) }, 30, &Spread{30 / 0.21, 30 / 0.21, 30 / 0.21},
		},
		"columns weigh by area and by travel time": {
			func(x, _, _ float64) float64 { return 100 + 100*x }, 40, &Spread{4 / (0.5/100 + 2.0/200 + 1.5/500), 100, 500},
		},
		"below the domain": {uniform(200), 40.01, nil},
		"no depth":         {uniform(200), 0, nil},
	} {
		t.Run(name, func(t *testing.T) {
			g := ground(c.vs)
			got := Find(g, fixture.Sample(g, uniform(1))).AverageVs(g, c.depth)
			if diff := cmp.Diff(c.want, got, cmpopts.EquateApprox(5e-15, 0)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

// For Vs = v + g·z the travel time is ln(1 + g·z/v)/g. The trapezoidal rule errs by at most z·h²·s″/12, where
// the slowness has s″ ≤ 2g²/v³ and the nodes are at most h apart.
func TestAverageVs_neverOverstatesAGradient(t *testing.T) {
	holds := func(a, b, c uint16) bool {
		v, gradient, depth := 80+float64(a%400), 0.5+float64(b%200)/10, 1+float64(c%390)/10
		g := ground(func(_, _, z float64) float64 { return v + gradient*z })
		got := Find(g, fixture.Sample(g, uniform(1))).AverageVs(g, depth)
		const h = 2.62
		excess := depth/got.Mean - math.Log1p(gradient*depth/v)/gradient
		return excess > 0 && excess < (depth+h)*h*h*2*gradient*gradient/(v*v*v)/12
	}
	if err := quick.Check(holds, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

func TestAverageVs_usesOnlyIlluminatedNodes(t *testing.T) {
	const lastBit = 0x1p-45 // of 200 m/s
	averaged := 0
	holds := func(seed int64) bool {
		random := rand.New(rand.NewSource(seed))
		g := ground(uniform(200))
		sensitivity := fixture.Sample(g, func(_, _, depth float64) float64 { return (0.2 + 0.8*random.Float64()) * math.Exp(-depth/10) })
		for node, value := range sensitivity {
			if value < Illuminated {
				g.Mu[node] = math.NaN()
			}
		}
		s := Find(g, sensitivity)
		average := s.AverageVs(g, s.ResolvedDepth)
		if average != nil {
			averaged++
		}
		return (average == nil || math.Abs(average.Mean-200) < 10*lastBit) && s.AverageVs(g, s.ResolvedDepth+0.01) == nil
	}
	if err := quick.Check(holds, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil || averaged == 0 {
		t.Errorf("%v, after %d averages", err, averaged)
	}
}
