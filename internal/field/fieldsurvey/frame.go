package fieldsurvey

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Frame places the survey's axes on the map. Seen from above, y points 90° anticlockwise from x.
type Frame struct {
	Origin  [2]float64 // the map's x (easting) and y (northing) at the local origin, in metres
	Azimuth float64    // of the local x axis, in degrees clockwise from the map's y axis; 90 keeps the map's axes
}

// keepAxes is the azimuth of the map's own x axis.
const keepAxes = 90

// Local converts map coordinates to the frame's.
func (f Frame) Local(x, y float64) Point {
	sin, cos := f.turn()
	x, y = x-f.Origin[0], y-f.Origin[1]
	return Point{cos*x + sin*y, cos*y - sin*x}
}

// Map converts the frame's coordinates to the map's.
func (f Frame) Map(p Point) (x, y float64) {
	sin, cos := f.turn()
	return f.Origin[0] + cos*p[0] - sin*p[1], f.Origin[1] + sin*p[0] + cos*p[1]
}

// OnMap is Map as a pair.
func (f Frame) OnMap(p Point) (at [2]float64) {
	at[0], at[1] = f.Map(p)
	return at
}

func (f Frame) turn() (sin, cos float64) { return math.Sincos((keepAxes - f.Azimuth) * math.Pi / 180) }

// place converts a position, to the micrometre, so that a line stays at y = 0 through the rotation's rounding.
func (f Frame) place(p *position) Point {
	local := f.Local(p[0], p[1])
	return Point{roundTo(local[0], 1e6), roundTo(local[1], 1e6)}
}

// roundTo rounds to a whole number of 1/parts. It never returns −0.
func roundTo(value, parts float64) float64 { return math.Round(value*parts)/parts + 0 }

func chooseFrame(records []*record, given *Frame, log *warnings) (Frame, error) {
	var receivers []Point
	seen := map[Point]bool{}
	horizontal := false
	for _, r := range records {
		for _, c := range r.channels {
			horizontal = horizontal || c.horizontal() && c.azimuth == nil
			if at := c.at.point(); !seen[at] {
				seen[at], receivers = true, append(receivers, at)
			}
		}
	}
	if given != nil {
		if distance := given.Local(receivers[0][0], receivers[0][1]).Distance(Point{}); !(distance <= impossibleOffset) {
			return Frame{}, fmt.Errorf("geometry: the frame's origin lies %.0f km from the first receiver, which is at %.2f", distance/1e3, receivers[0])
		}
		return *given, nil
	}
	if len(receivers) == 1 {
		for _, r := range records {
			receivers = append(receivers, r.source.point())
		}
	}
	frame := fitFrame(receivers)
	if horizontal && frame.Azimuth != keepAxes {
		log.add("", "horizontal components are not rotated: x is taken to point along the frame's azimuth of %g° (azimuth overrides this)", frame.Azimuth)
	}
	return frame, nil
}

// fitFrame lays x along the points, away from the first. Coordinates that are local already are left as they are.
// The result is rounded, so that it can be written down and given back.
func fitFrame(points []Point) Frame {
	const nearOrigin = 2e3 // m
	first := points[0]
	// The regression line is the steadiest for a line; a grid has none, but has a tightest box.
	frame := Frame{Origin: first, Azimuth: principalAzimuth(points)}
	length, width := frame.extent(points)
	if width > length/10 {
		frame.Azimuth = tightestAzimuth(points)
		length, width = frame.extent(points)
	}
	mapLength, mapWidth := Frame{Origin: first, Azimuth: keepAxes}.extent(points)
	aligned := mapWidth <= width+0.01*length && mapLength <= 1.01*length || mapLength*mapWidth < 1.01*length*width && width > length/10
	if aligned && first.Distance(Point{}) <= nearOrigin {
		return Frame{Azimuth: keepAxes}
	}

	xs, ys := frame.coordinates(points)
	if stat.Mean(xs, nil) < 0 {
		frame.Azimuth += 180
		floats.Scale(-1, ys)
	}
	if width <= length/10 { // the line, not its first point, lies at y = 0
		frame.Origin[0], frame.Origin[1] = frame.Map(Point{0, stat.Mean(ys, nil)})
	}
	return frame.rounded()
}

// rounded is to the millimetre and the thousandth of a degree.
func (f Frame) rounded() Frame {
	return Frame{
		Origin:  [2]float64{roundTo(f.Origin[0], 1e3), roundTo(f.Origin[1], 1e3)},
		Azimuth: roundTo(math.Mod(roundTo(f.Azimuth, 1e3)+360, 360), 1e3),
	}
}

func (f Frame) coordinates(points []Point) (xs, ys []float64) {
	for _, p := range points {
		local := f.Local(p[0], p[1])
		xs, ys = append(xs, local[0]), append(ys, local[1])
	}
	return xs, ys
}

func (f Frame) extent(points []Point) (length, width float64) {
	xs, ys := f.coordinates(points)
	return slices.Max(xs) - slices.Min(xs), slices.Max(ys) - slices.Min(ys)
}

func principalAzimuth(points []Point) float64 {
	xs, ys := Frame{Origin: points[0], Azimuth: keepAxes}.coordinates(points)
	angle := math.Atan2(2*stat.Covariance(xs, ys, nil), stat.Variance(xs, nil)-stat.Variance(ys, nil)) / 2
	return keepAxes - angle*180/math.Pi
}

// tightestAzimuth returns the direction of the long side of the smallest box around the points.
func tightestAzimuth(points []Point) float64 {
	best, least := 0.0, math.Inf(1)
	for step, reach := 1.0, 45.0; step > 1e-5; step, reach = step/10, step {
		for azimuth, end := best-reach, best+reach; azimuth <= end; azimuth += step {
			if length, width := (Frame{Origin: points[0], Azimuth: azimuth}).extent(points); length*width < least {
				best, least = azimuth, length*width
			}
		}
	}
	if length, width := (Frame{Origin: points[0], Azimuth: best}).extent(points); width > length {
		return best + 90
	}
	return best
}
