package layered

import (
	"math"
	"math/cmplx"
	"testing"
)

var soilOnRock = Ground{Reference: 20, Slabs: []Slab{
	{Thickness: 3, Vs: [2]float64{150, 180}, Vp: [2]float64{300, 360}, Density: 1800, Q: 15},
	{Thickness: 4, Vs: [2]float64{260, 260}, Vp: [2]float64{1500, 1500}, Density: 1950, Q: 25},
	{Thickness: 5, Vs: [2]float64{700, 700}, Vp: [2]float64{1600, 1600}, Density: 2200, Q: 50},
}}

var at30Hz = Sampling{Frequency: 30, Damping: 5, Slowest: 110}

// motionAt is that of a point under a force on the axis.
func motionAt(g Ground, depth float64, force, at [3]float64) (m Motion) {
	in := NewInterior(at30Hz, []float64{math.Hypot(at[0], at[1]), 12}, 2)
	h := in.Respond(&Workspace{}, g, Source{depth, true}, []float64{at[2]})[0][0]
	h.AddTo(&m, cmplx.Rect(1, math.Atan2(at[1], at[0])), force)
	return m
}

func expectNear(t *testing.T, name string, got, want complex128, size, tolerance float64) {
	t.Helper()
	if !(cmplx.Abs(got-want) <= tolerance*size) {
		t.Errorf("%s is %.4g, want %.4g", name, got, want)
	}
}

func TestInterior_atTheSurfaceIsTheTransform(t *testing.T) {
	sampling := at30Hz
	sampling.Readings = []Reading{{{Offset: 9, Vertical: 1}}, {{Offset: 9, Crossed: 1}}, {{Offset: 9, Radial: 1}}, {{Offset: 9, Transverse: 1}}}
	want := NewTransform(sampling).Respond(&Workspace{}, soilOnRock, nil)[0].Motion
	for k, axes := range [][2]int{{2, 2}, {2, 0}, {0, 0}, {1, 1}} {
		var force [3]float64
		force[axes[0]] = 1
		expectNear(t, "the reading", motionAt(soilOnRock, 0, force, [3]float64{9, 0, 0}).Displacement[axes[1]], want[k], cmplx.Abs(want[0]), 0.01)
	}
}

// Far below the surface of lossy ground, the motion is that of Stokes.
func TestInterior_deepDownIsTheWholeSpace(t *testing.T) {
	const vs, vp, density, q, depth = 200, 400, 2000, 8, 60
	slab := Slab{Thickness: 1, Vs: [2]float64{vs, vs}, Vp: [2]float64{vp, vp}, Density: density, Q: q}
	s := complex(at30Hz.Damping, 2*math.Pi*at30Hz.Frequency)
	loss, _ := slab.loss(cmplx.Log(s / (2 * math.Pi * 20)))
	force := [3]float64{0.3, -0.8, 0.5}
	for _, away := range [][3]float64{{3, 4, 0}, {-2, 1, 3}, {0, 0, -4}} {
		r := math.Hypot(math.Hypot(away[0], away[1]), away[2])
		var along, across complex128
		for wave, speed := range []complex128{vp, vs} {
			x := s * complex(r, 0) / (speed * cmplx.Exp(loss/2))
			spread := cmplx.Exp(-x) / (4 * math.Pi * density * s * s * complex(r*r*r, 0))
			if wave == 0 {
				along, across = spread*(x*x+2*x+2), -spread*(x+1)
			} else {
				along, across = along-spread*(2*x+2), across+spread*(x*x+x+1)
			}
		}
		got := motionAt(Ground{[]Slab{slab}, 20}, depth, force, [3]float64{away[0], away[1], depth + away[2]})
		radial := (force[0]*away[0] + force[1]*away[1] + force[2]*away[2]) / (r * r)
		for axis := range 3 {
			want := scale(force[axis], across) + scale(radial*away[axis], along-across)
			expectNear(t, "the displacement", got.Displacement[axis], want, cmplx.Abs(across), 0.02)
		}
	}
}

func TestInterior_stressesAndStrainsFollowFromTheDisplacement(t *testing.T) {
	const step, mu, m = 0.02, 1950 * 260 * 260, 1950 * 1500 * 1500
	force, at := [3]float64{0.6, 0.3, -0.7}, [3]float64{4, -5, 5}
	for _, depth := range []float64{0, 2, 9} {
		var slope [3][3]complex128 // by axis and component
		for axis := range 3 {
			before, after := at, at
			before[axis], after[axis] = at[axis]-step, at[axis]+step
			a, b := motionAt(soilOnRock, depth, force, before), motionAt(soilOnRock, depth, force, after)
			for c := range 3 {
				slope[axis][c] = (b.Displacement[c] - a.Displacement[c]) / (2 * step)
			}
		}
		got, areal := motionAt(soilOnRock, depth, force, at), slope[0][0]+slope[1][1]
		size := cmplx.Abs(areal) + cmplx.Abs(slope[2][0]) + cmplx.Abs(slope[2][1])
		expectNear(t, "the areal strain", got.Areal, areal, size, 0.01)
		expectNear(t, "the stretch", got.Stretch, slope[0][0]-slope[1][1], size, 0.01)
		expectNear(t, "the shear", got.Shear, slope[0][1]+slope[1][0], size, 0.01)
		expectNear(t, "the traction along x", got.Traction[0]/mu, slope[2][0]+slope[0][2], size, 0.01)
		expectNear(t, "the traction along y", got.Traction[1]/mu, slope[2][1]+slope[1][2], size, 0.01)
		expectNear(t, "the normal traction", got.Traction[2]/m, slope[2][2]+(1-2.0*mu/m)*areal, size, 0.01)
	}
}
