package problem

import "slices"

// SteepestSlope is the limit on a Surface between neighbouring nodes of the mesh, in degrees.
const SteepestSlope = 40

// Surface is elevations at the points of a rectilinear grid. It is linear between them and constant beyond.
type Surface struct {
	X         []float64 `fingerprint:"1,X"`         // increasing
	Y         []float64 `fingerprint:"2,Y"`         // increasing
	Elevation []float64 `fingerprint:"3,Elevation"` // indexed [y][x], x varying fastest
}

// At is the elevation at a place. A nil Surface lies at 0.
func (s *Surface) At(x, y float64) float64 {
	if s == nil {
		return 0
	}
	return between(s.Y, y, func(row int) float64 {
		return between(s.X, x, func(column int) float64 { return s.Elevation[row*len(s.X)+column] })
	})
}

func between(axis []float64, at float64, value func(k int) float64) float64 {
	k, found := slices.BinarySearch(axis, at)
	if found || k == 0 || k == len(axis) {
		return value(min(k, len(axis)-1))
	}
	before := value(k - 1)
	return before + (value(k)-before)*(at-axis[k-1])/(axis[k]-axis[k-1])
}
