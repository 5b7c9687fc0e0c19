// Package fibre is the geometry of distributed acoustic sensing: gauges along a cable, and what each one reads.
//
// A place is x, y and the depth under the local surface, in metres.
package fibre

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Surface gives the elevation at x and y.
type Surface func(x, y float64) float64

// piece is the true vector from one place to another, along x, y and down.
func (s Surface) piece(from, to [3]float64) []float64 {
	return []float64{to[0] - from[0], to[1] - from[1], to[2] - from[2] - (s(to[0], to[1]) - s(from[0], from[1]))}
}

// Pulls gives a vector for each corner of a gauge. The sum of their products with the displacements there is the mean
// strain along the gauge. A corner at which the fibre runs straight on has none.
func Pulls(corners [][3]float64, surface Surface) [][3]float64 {
	pulls, length := make([][3]float64, len(corners)), 0.0
	for k := 1; k < len(corners); k++ {
		piece := surface.piece(corners[k-1], corners[k])
		if size := floats.Norm(piece, 2); size > 0 {
			floats.AddScaled(pulls[k][:], 1/size, piece)
			floats.AddScaled(pulls[k-1][:], -1/size, piece)
			length += size
		}
	}
	for k := range pulls {
		if floats.Norm(pulls[k][:], 2) < 1e-9 {
			pulls[k] = [3]float64{}
		} else {
			floats.Scale(1/length, pulls[k][:])
		}
	}
	return pulls
}

// Cable keeps its depth under the surface between the places that it is laid through.
type Cable struct {
	places    [][3]float64
	distances []float64 // along the cable, to each place
	given     []int     // the places that it was laid through
	surface   Surface
}

// mostPlaces limits how finely a long cable follows the surface.
const mostPlaces = 1 << 18

// Lay follows the surface in steps of about the given length.
func Lay(path [][3]float64, surface Surface, step float64) Cable {
	c := Cable{places: path[:1:1], distances: []float64{0}, given: []int{0}, surface: surface}
	for k := 1; k < len(path); k++ {
		from, to := path[k-1], path[k]
		pieces := int(max(min(math.Ceil(floats.Distance(from[:], to[:], 2)/step), float64(mostPlaces/len(path))), 1))
		for n := 1; n <= pieces; n++ {
			next, last := between(from, to, float64(n)/float64(pieces)), len(c.places)-1
			c.places, c.distances = append(c.places, next), append(c.distances, c.distances[last]+floats.Norm(surface.piece(c.places[last], next), 2))
		}
		c.given = append(c.given, len(c.places)-1)
	}
	return c
}

func between(from, to [3]float64, share float64) (at [3]float64) {
	for axis := range at {
		at[axis] = from[axis] + share*(to[axis]-from[axis])
	}
	return at
}

// Distance is that along the cable to the k-th place of its path.
func (c Cable) Distance(k int) float64 { return c.distances[c.given[k]] }

// At is the place at a distance along the cable.
func (c Cable) At(distance float64) [3]float64 {
	k, _ := slices.BinarySearch(c.distances, distance)
	if k == 0 || k == len(c.places) {
		return c.places[max(k-1, 0)]
	}
	return between(c.places[k-1], c.places[k], (distance-c.distances[k-1])/(c.distances[k]-c.distances[k-1]))
}

// mostCorners limits a gauge's corners. Those at which it bends least are left out.
const mostCorners = 12

// Gauge lists the corners of the stretch of a given length around a distance. It is nil if that reaches beyond the cable.
func (c Cable) Gauge(middle, length float64) [][3]float64 {
	const rounding, slightBend = 1e-6, 0.01 // m, and radians
	from, to := middle-length/2, middle+length/2
	if from < -rounding || to > c.distances[len(c.distances)-1]+rounding {
		return nil
	}
	first, _ := slices.BinarySearch(c.distances, from+rounding)
	end, _ := slices.BinarySearch(c.distances, to-rounding)
	var corners [][3]float64
	for tolerance := slightBend; corners == nil || len(corners) > mostCorners; tolerance *= 2 {
		corners = [][3]float64{c.At(from)}
		for k := first; k < end; k++ {
			before, after := c.surface.piece(corners[len(corners)-1], c.places[k]), c.surface.piece(c.places[k], c.places[k+1])
			if floats.Dot(before, after) < math.Cos(min(tolerance, math.Pi))*floats.Norm(before, 2)*floats.Norm(after, 2)-1e-12 {
				corners = append(corners, c.places[k])
			}
		}
		corners = append(corners, c.At(to))
	}
	return corners
}
