package arrivals

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// In places a file's picks in a survey. One without shots is a line along the file's x, and takes its elevations from the file.
func (f *File) In(survey *fieldsurvey.Survey) (Picks, error) {
	const trigger, slowest, fastest = 1e-3, 50, 1e4 // s; m/s
	place, err := f.placing(survey)
	if err != nil {
		return Picks{}, err
	}
	p := Picks{Given: true, Trigger: trigger}
	var speeds []float64
	for _, pick := range f.picks {
		if here := (Pick{place(f.points[pick.source]), place(f.points[pick.receiver]), pick.time, pick.error}); here.Offset() > 0 {
			p.All, speeds = append(p.All, here), append(speeds, here.Offset()/here.Time)
		}
	}
	if len(speeds) < Fewest {
		return Picks{}, fmt.Errorf("%s: its geophones lie where its shots do", f.name)
	} else if speed := stats.Median(speeds); speed < slowest || speed > fastest {
		return Picks{}, fmt.Errorf("%s: its picks give a speed of %.3g m/s: the positions must be in metres, and the times in seconds", f.name, speed)
	}
	slices.SortStableFunc(p.All, func(a, b Pick) int {
		return cmp.Or(slices.Compare(a.Source[:], b.Source[:]), slices.Compare(a.At[:], b.At[:]))
	})
	p.checked(Spacing(p.All))
	return p, nil
}

// Spacing is the median distance from one pick's geophone to the next of its shot, in metres.
func Spacing(picks []Pick) float64 {
	var distances []float64
	for _, shot := range Shots(picks) {
		for k := 1; k < len(shot); k++ {
			if distance := shot[k].At.Distance(shot[k-1].At); distance > 0 {
				distances = append(distances, distance)
			}
		}
	}
	if distances == nil {
		return picks[0].Offset()
	}
	return stats.Median(distances)
}

// placing takes the file's coordinates for those of the records, or of their frame, with or without a y: whichever puts its points
// on the stations.
func (f *File) placing(survey *fieldsurvey.Survey) (func([3]float64) fieldsurvey.Point, error) {
	if len(survey.Shots) == 0 {
		return func(p [3]float64) fieldsurvey.Point { return fieldsurvey.Point{p[0], 0} }, f.layLine(survey)
	}
	var stations []fieldsurvey.Point
	for _, shot := range survey.Shots {
		stations = append(stations, shot.Source)
		for _, t := range slices.Concat(shot.Traces, shot.LeftOut) {
			stations = append(stations, t.At)
		}
	}
	slices.SortFunc(stations, func(a, b fieldsurvey.Point) int { return slices.Compare(a[:], b[:]) })
	stations = slices.Compact(stations)
	fromMap := func(x, y float64) fieldsurvey.Point {
		at := survey.Tie.OnMap([2]float64{x, y})
		return survey.Frame.Local(at[0], at[1])
	}
	ways := []func([3]float64) fieldsurvey.Point{
		func(p [3]float64) fieldsurvey.Point { return fromMap(p[0], p[1]) },
		func(p [3]float64) fieldsurvey.Point { return fromMap(p[0], 0) },
		func(p [3]float64) fieldsurvey.Point { return fieldsurvey.Point{p[0], p[1]} },
		func(p [3]float64) fieldsurvey.Point {
			k, _ := slices.BinarySearchFunc(stations, p[0]-1e-3, func(at fieldsurvey.Point, x float64) int { return cmp.Compare(at[0], x) })
			return fieldsurvey.Point{p[0], stations[min(k, len(stations)-1)][1]}
		},
	}
	best, least := ways[0], math.Inf(1)
	for _, way := range ways {
		var distances []float64
		for _, point := range stats.Evenly(f.points, 50) {
			at := way(point)
			distances = append(distances, at.Distance(slices.MinFunc(stations, func(a, b fieldsurvey.Point) int { return cmp.Compare(a.Distance(at), b.Distance(at)) })))
		}
		if distance := stats.Median(distances); distance < least-1e-2 {
			best, least = way, distance
		}
	}
	if !(least <= survey.Spacing()/4) {
		return nil, fmt.Errorf("%s: its points lie about %.3g m from the records' stations: give them in the same coordinates", f.name, least)
	}
	return best, nil
}

// layLine takes the elevation from the third column, or else from the second.
func (f *File) layLine(survey *fieldsurvey.Survey) error {
	const widest = 0.1 // of its length
	extent := [3]stats.Range{stats.Empty(), stats.Empty(), stats.Empty()}
	for _, p := range f.points {
		extent = [3]stats.Range{extent[0].With(p[0]), extent[1].With(p[1]), extent[2].With(p[2])}
	}
	up := 2
	if extent[2] == (stats.Range{}) {
		up = 1
	} else if extent[1].Span() > widest*extent[0].Span() {
		return fmt.Errorf("%s: without records its points must lie in a line along x: give the distance along the line and the elevation", f.name)
	}
	if extent[up].Span() > 0 {
		var profile [][2]float64
		for _, p := range f.points {
			profile = append(profile, [2]float64{p[0], p[up]})
		}
		surface := terrain.Profile(profile)
		survey.Elevation = func(x, y float64) float64 { elevation, _ := surface(x, y); return elevation }
	}
	return nil
}
