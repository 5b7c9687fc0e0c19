package solver_test

import (
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func TestCheck_warnsOfReceiversNearAPointLoad(t *testing.T) {
	patch := func(side float64) func(*problem.Problem) {
		return func(p *problem.Problem) {
			p.Shots[0] = problem.Shot{Name: "a", Patch: &problem.Patch{X: problem.Range{0, side}, Y: problem.Range{0, side}, Pressure: 1}}
		}
	}
	for name, c := range map[string]struct {
		edit func(*problem.Problem)
		want string
	}{
		"an element away":  {func(*problem.Problem) {}, "a receiver lies 5 m from shot a; within 7.5 m"},
		"at order 2":       {func(p *problem.Problem) { p.Domain.Order, p.Domain.PML.Thickness = 2, 10 }, "within 7.5 m"},
		"a tiny patch":     {patch(0.5), "from shot a"},
		"a wide patch":     {patch(5), ""},
		"smaller elements": {func(p *problem.Problem) { p.Domain.ElementSize = 2.5 }, ""},
		"left out":         {func(p *problem.Problem) { p.Stages[0].Comparison.Offsets = problem.Range{7.5, 20} }, ""},
	} {
		p := tinySite()
		p.Domain.X, p.Domain.Order, p.Domain.ElementSize = problem.Range{0, 10}, 4, 5
		p.Shots[0].Point.At, p.Receivers.Points = [2]float64{}, [][2]float64{{10, 0}, {5, 0}}
		c.edit(&p)
		warnings, err := solver.Check(p)
		all := strings.Join(warnings, "; ")
		if err != nil || !strings.Contains(all, c.want) || strings.Contains(all, "point load") != (c.want != "") {
			t.Errorf("%s: got %q and %v, want %q", name, all, err, c.want)
		}
	}
}
