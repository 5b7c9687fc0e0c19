package sectional

import (
	"math"
	"math/cmplx"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// Wavenumber is one term of the sum across the line. A single one of 0, with a weight of 1, gives a line load.
type Wavenumber struct {
	Value  complex128 // 1/m
	Weight complex128
}

// PointLoad gives the motion on the line, u = 1/π ∫ û(k) dk from 0 to ∞, for some offsets and wavelengths in metres.
//
// On the real axis û has a pole for each mode, and needs hundreds of terms. Along k = t·√i it is smooth: at an offset r, a wave
// of wavenumber κ dies as exp(−t²r/2κ). So the midpoint rule in asinh t needs five to eight. Where the near field counts,
// the path keeps closer to the real axis, since it must not cross the poles of evanescent modes.
func PointLoad(offsets, wavelengths stats.Range) (terms []Wavenumber) {
	const (
		steepest, flattest = 45, 25   // degrees from the real axis
		farFrom            = 1.4      // wavelengths: from there on, the path is at its steepest
		stepPerAngle       = 1.05     // leaves an error of exp(−2π/1.05), since the poles lie that angle away
		first, last        = 1.2, 2.5 // in the widths of the narrowest and the widest û
	)
	angle := math.Pi / 180 * stats.Range{flattest, steepest}.Clamp(steepest*math.Sqrt(offsets[0]/wavelengths[0]/farFrom))
	step := stepPerAngle * angle
	least := first * math.Sqrt(2*math.Pi/wavelengths[1]/offsets[1])
	greatest := last * math.Hypot(math.Sqrt(2*math.Pi/wavelengths[0]/offsets[0]), 1/offsets[0])
	turn := cmplx.Rect(least, angle)
	for at := step / 2; least*math.Sinh(at) < greatest; at += step {
		terms = append(terms, Wavenumber{scale(math.Sinh(at), turn), scale(step*math.Cosh(at)/math.Pi, turn)})
	}
	return terms
}

// OneTerm stands for a point load with a single wavenumber, which is nearly plane strain. Its motion must be multiplied by
// a factor for each offset. That is right for waves of the given length, and about right for others and for echoes.
func OneTerm(farthest, wavelength float64) (terms []Wavenumber, factor func(offset float64) complex128) {
	wavenumber := 2 * math.Pi / wavelength
	decay := 0.6 / farthest // t²/2κ: near the far end of a spread, it falls as 1/√r does
	terms = []Wavenumber{{cmplx.Rect(math.Sqrt(2*wavenumber*decay), math.Pi/4), 1}}
	return terms, func(offset float64) complex128 {
		return cmplx.Rect(math.Sqrt(wavenumber/(2*math.Pi*offset))*math.Exp(decay*offset), math.Pi/4)
	}
}
