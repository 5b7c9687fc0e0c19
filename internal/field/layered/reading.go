package layered

import "math"

// Reading is what a sensor records: a geophone has one term, and a fibre one for each end of its gauge.
type Reading []Term

// Term is a weighted sum of the surface's compliances at an offset. Radial is from the force towards the sensor.
type Term struct {
	Offset float64 // m, positive

	Vertical   float64 // the motion down, under a force down
	Crossed    float64 // the radial motion under a force down, which is minus the motion down under a radial force
	Radial     float64 // the radial motion under a radial force
	Transverse float64 // likewise
}

// Wave is a family of surface waves.
type Wave int

// The families.
const (
	Rayleigh Wave = iota
	Love
)

// Wave is the family that the reading mostly holds.
func (r Reading) Wave() Wave {
	balance := 0.0
	for _, t := range r {
		balance += math.Abs(t.Transverse) - math.Abs(t.Vertical) - math.Abs(t.Crossed) - math.Abs(t.Radial)
	}
	if balance > 0 {
		return Love
	}
	return Rayleigh
}

// The kernels are the surface's compliances at one wavenumber: u is radial, w down and v transverse.
const (
	ww = iota
	uu
	uw
	vv
	kernels
)

// factors gives those on J₀(x), J₁(x) and J₁(x)/x in each kernel's weight, where x = kr.
// Near a horizontal force, each family moves in the other's direction too.
func (t Term) factors() [kernels][3]float64 {
	return [kernels][3]float64{
		ww: {t.Vertical, 0, 0},
		uw: {0, t.Crossed, 0},
		uu: {t.Radial, 0, t.Transverse - t.Radial},
		vv: {t.Transverse, 0, t.Radial - t.Transverse},
	}
}
