package layered

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
)

// mixed has every kernel, readings of two terms, and a last row that is not full.
func mixed(frequency float64) Sampling {
	c := sampling(frequency, Term{Vertical: 1, Crossed: 0.5, Radial: 0.3, Transverse: 0.2})
	c.Readings = append(c.Readings, Reading{{Offset: 9, Transverse: 1}, {Offset: 11, Transverse: -1}})
	return c
}

func swap[T any](t *testing.T, kernel *T, twin T) {
	old := *kernel
	*kernel = twin
	t.Cleanup(func() { *kernel = old })
}

func TestKernels_agreeWithTheirGoTwins(t *testing.T) {
	g, directions := benchGround(4)
	got := slices.Concat(respond(mixed(7), g, directions...), respond(mixed(60), g, directions...))
	swap(t, &radiate, radiateGo)
	swap(t, &eliminate, eliminateGo)
	swap(t, &invert, invertGo)
	swap(t, &descend, descendGo)
	swap(t, &leave, leaveGo)
	swap(t, &eliminateShear, eliminateShearGo)
	swap(t, &descendShear, descendShearGo)
	swap(t, &addScaled, addScaledGo)
	swap(t, &weigh, weighGo)
	for index, want := range slices.Concat(respond(mixed(7), g, directions...), respond(mixed(60), g, directions...)) {
		if e := cmplxs.Distance(got[index].Motion, want.Motion, 2) / cmplxs.Norm(want.Motion, 2); !(e < 1e-8) {
			t.Errorf("response %d differs by %.2g", index, e)
		}
	}
}

func TestRespondInto_dependsOnNothingThatCameBefore(t *testing.T) {
	var ws Workspace
	var got []Response
	for n, slabs := range []int{9, 2, 6, 3} {
		g, directions := benchGround(slabs)
		c := mixed(float64(70 - 20*n))
		transform := NewTransform(c)
		got = transform.RespondInto(got, &ws, g, directions)
		if !reflect.DeepEqual(got, respond(c, g, directions...)) {
			t.Errorf("%d slabs: a used workspace gives other bits", slabs)
		}
		if count := testing.AllocsPerRun(2, func() { transform.RespondInto(got, &ws, g, directions) }); count != 0 {
			t.Errorf("%d slabs: %g allocations", slabs, count)
		}
		c.MotionOnly = true
		for index, r := range respond(c, g, directions...) {
			if !reflect.DeepEqual(r, Response{Motion: got[index].Motion}) {
				t.Errorf("%d slabs: MotionOnly changes motion %d, or gives waves", slabs, index)
			}
		}
	}
}

func TestTable_followsItsFunction(t *testing.T) {
	for name, table := range map[string]*table{"J0": besselJ0(), "J1": besselJ1(), "fade": fadeOut()} {
		for x := 1e-9; x < 2*besselEnd; x *= 1.003 {
			if e := math.Abs(table.at(x) - table.exact(x)); !(e < 1e-6) {
				t.Fatalf("%s(%g) is off by %.2g", name, x, e)
			}
		}
	}
}
