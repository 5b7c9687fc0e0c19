package fieldsurvey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Tie puts a line on the map, whose records know only distances along it. It is the frame that has those distances for its x.
// It only turns and moves the line, so that the fit is the same with it and without.
type Tie Frame

// surveyedPoint is a row of a table that has distances beside its map coordinates.
type surveyedPoint struct {
	distance float64
	onMap    Point
}

// A distance may be up to this many times longer than on the map, if it was taped on the steepest slope, or shorter, if it was paced.
const distanceSlack = 1.3

// areDistances tells them from the points' numbers, which a table without a header may have in the same column.
func areDistances(points []surveyedPoint) bool {
	var byDistance, byMap float64
	for k := 1; k < len(points); k++ {
		byDistance += points[k].distance - points[k-1].distance
		byMap += points[k].onMap.Distance(points[k-1].onMap)
	}
	return byDistance < distanceSlack*byMap && byMap < distanceSlack*byDistance
}

// fitTie lays a straight line through the points, which are in order, from one distance to another.
// It also returns how far the worst of them lies from its place on that line, in metres.
func fitTie(points []surveyedPoint, from, to float64) (tie Tie, worst float64) {
	for len(points) > 2 && points[1].distance <= from {
		points = points[1:]
	}
	for len(points) > 2 && points[len(points)-2].distance >= to {
		points = points[:len(points)-1]
	}
	var distances, eastings, northings []float64
	for _, p := range points {
		distances = append(distances, p.distance)
		eastings, northings = append(eastings, p.onMap[0]), append(northings, p.onMap[1])
	}
	azimuth := math.Atan2(stat.Covariance(distances, eastings, nil), stat.Covariance(distances, northings, nil))
	middle := Frame{Origin: [2]float64{stat.Mean(eastings, nil), stat.Mean(northings, nil)}, Azimuth: azimuth * 180 / math.Pi}
	frame := Frame{Origin: middle.OnMap(Point{-stat.Mean(distances, nil), 0}), Azimuth: middle.Azimuth}.rounded()
	for _, p := range points {
		worst = max(worst, p.onMap.Distance(frame.OnMap(Point{p.distance, 0})))
	}
	return Tie(frame), worst
}

// isOnMap reports whether a place is given on the map rather than along the line, by which has the nearer start.
func (t Tie) isOnMap(at Point) bool { return at.Distance(t.Origin) < at.Distance(Point{}) }

// OnMap returns the map coordinates of a place that is given either so or along the line. Without a tie, the two are the same.
func (t *Tie) OnMap(at [2]float64) [2]float64 {
	if t == nil || t.isOnMap(at) {
		return at
	}
	return Frame(*t).OnMap(at)
}

// toMap converts a frame from the line's coordinates to the map's.
func (t Tie) toMap(f Frame) Frame {
	return Frame{Origin: Frame(t).OnMap(f.Origin), Azimuth: f.Azimuth + t.Azimuth - keepAxes}.rounded()
}

// alongLine is the inverse of toMap, for a frame that is given on the map, as one that was written down from a survey is.
func (t *Tie) alongLine(f *Frame) *Frame {
	if t == nil || f == nil || !t.isOnMap(f.Origin) {
		return f
	}
	return new(Frame{Origin: Frame(*t).Local(f.Origin[0], f.Origin[1]), Azimuth: f.Azimuth - t.Azimuth + keepAxes}.rounded())
}

// tie is nil unless the receivers have only distances, and the elevations give those their places elsewhere on the map.
func (e *elevations) tie(receivers []station, log *warnings) *Tie {
	if e == nil || e.surveyed == nil {
		return nil
	}
	var distances []float64
	for _, s := range receivers {
		if math.Abs(s.at[1]) > nearlyOn {
			return nil
		}
		distances = append(distances, s.at[0])
	}
	tie, worst := fitTie(e.surveyed, slices.Min(distances), slices.Max(distances))
	if math.Abs(tie.Azimuth-keepAxes) < askew && covers(e.onMap, receivers) == nil {
		return nil // the stations are on the map already
	}
	if worst > nearlyOn {
		log.add(e.file, "the line is taken as straight, so places on the map are off by up to %.1f m; geometry tables can follow its bends", worst)
	}
	return &tie
}
