package fieldsurvey

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/internal/format/table"
)

// Topography says where elevations come from. Without a file or points, they are the stations' own.
type Topography struct {
	File   string       // distance and elevation, or x, y and elevation, or all four, or an ESRI ASCII grid
	Points [][3]float64 // x, y and elevation
	Flat   bool         // they are only shown
}

// elevations has one surface or both: a table may have distances beside its map coordinates.
type elevations struct {
	file           string
	onMap, profile terrain.Terrain
	surveyed       []surveyedPoint // if it has both, in order of distance
	unitStated     bool
	mixedUnits     bool // one of x and z is in another unit than metres, and the other names none
}

// Read returns the surface in the file's own coordinates, with a distance taken for x.
func (t *Topography) Read(fsys fs.FS) (terrain.Terrain, error) {
	e, err := t.read(fsys, 1, noMap)
	switch {
	case err != nil:
		return nil, err
	case e.onMap == nil:
		return e.profile, nil
	}
	return e.onMap, nil
}

// read takes the metres in a length that the file gives no unit for.
func (t *Topography) read(fsys fs.FS, unit float64, toMap projection) (*elevations, error) {
	if t.File == "" {
		onMap, err := terrain.FromPoints(t.Points)
		return &elevations{onMap: onMap, unitStated: true}, err
	}
	data, err := readFile(fsys, t.File)
	if err != nil {
		return nil, err
	}
	text, err := table.Text(data, aboutElevations)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.File, err)
	}
	if !terrain.IsRaster(text) {
		return readElevations(t.File, data, unit, toMap)
	}
	raster, err := terrain.ReadRaster(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.File, err)
	}
	return &elevations{file: t.File, onMap: func(x, y float64) (float64, float64) {
		elevation, outside := raster(x/unit, y/unit)
		return unit * elevation, unit * outside
	}}, nil
}

// forStations is nil if the elevations are the stations' own. With feet, a file that names no unit is in feet too,
// unless it then falls short of the receivers: a levelling may well be in metres where a recorder was set to feet.
func (t *Topography) forStations(fsys fs.FS, receivers []station, feet bool, toMap projection, log *warnings) (*elevations, error) {
	if t == nil || t.File == "" && t.Points == nil {
		return nil, nil
	}
	inMetres, err := t.read(fsys, 1, toMap)
	if err != nil {
		return nil, err
	}
	if !feet || inMetres.unitStated {
		if inMetres.mixedUnits {
			log.add(t.File, "a column that names no unit is read in metres, unlike the other: add the unit to its title")
		}
		return inMetres, nil
	}
	inFeet, err := t.read(fsys, MetresPerFoot, toMap)
	if err != nil {
		return nil, err
	}
	reaches := func(surface terrain.Terrain) bool {
		return surface != nil && !slices.ContainsFunc(receivers, func(s station) bool { return !(s.outside(surface) <= nearlyOn) })
	}
	if reaches(inFeet.onMap) || reaches(alongStations(inFeet.profile, fitFrame(placesOf(receivers)))) {
		log.add(t.File, "lengths without a unit are read in feet, as the positions are")
		return inFeet, nil
	}
	log.add(t.File, "lengths without a unit are read in metres, since in feet they would not reach all the receivers")
	return inMetres, nil
}

// colDistance is along the line, in a table of elevations that has map coordinates as well.
const colDistance = "distance"

// elevationColumns goes by the columns' titles, or else by their number.
func elevationColumns(t *table.Table) (map[string]column, error) {
	columns, err := namedColumns(t, false)
	if err != nil {
		return nil, err
	}
	titled := func(index int) column { // with its title's unit, if that is one of length
		_, unit := titleOf(t, index)
		length, known := unitLengths[unit]
		return column{index: index, unit: cmp.Or(length, 1), stated: known && namesUnit(unit)}
	}
	_, hasX := columns["x"]
	if _, hasZ := columns["z"]; !hasZ && columns["x"].degrees {
		return nil, fmt.Errorf("%s, line %d: no column is called elevation", t.Name, t.HeaderLine)
	} else if !hasX || !hasZ {
		names, known := map[int][]string{2: {"x", "z"}, 3: {"x", "y", "z"}, 4: {colDistance, "x", "y", "z"}}[t.Columns]
		if !known {
			return nil, fmt.Errorf("%s: the meaning of %d columns is not known: name them distance and elevation, or x, y and elevation",
				t.Name, t.Columns)
		}
		columns = map[string]column{}
		for index, name := range names {
			columns[name] = titled(index)
		}
		shareUnits(columns)
	}
	for index := range t.Header {
		if word, _ := titleOf(t, index); columnNames[word] == "x" && index != columns["x"].index {
			columns[colDistance] = titled(index)
		}
	}
	if distance, found := columns[colDistance]; found && !distance.stated {
		columns[colDistance] = column{index: distance.index, unit: columns["x"].unit, stated: columns["x"].stated}
	}
	return columns, nil
}

var aboutElevations = []string{"elevation", "topo", "level", "profile", "height"}

func readElevations(name string, data []byte, unit float64, toMap projection) (*elevations, error) {
	t, err := table.Read(name, data, aboutElevations...)
	if err != nil {
		return nil, err
	}
	columns, err := elevationColumns(t)
	if err != nil {
		return nil, err
	}
	x, z := columns["x"], columns["z"]
	e := &elevations{file: name, unitStated: x.stated && z.stated, mixedUnits: x.stated != z.stated && x.unit != z.unit}
	for name, c := range columns {
		if !c.stated {
			columns[name] = column{index: c.index, unit: unit}
		}
	}
	given := slices.DeleteFunc(slices.Clone(axes), func(axis string) bool { return columns[axis].unit == 0 })
	along, hasDistances := columns[colDistance]
	var points [][3]float64
	var profile [][2]float64
	for _, row := range t.Rows {
		parsed, err := parseRow(t, row, given, columns)
		if err != nil {
			return nil, err
		}
		p := *parsed.position("")
		if !slices.Contains(given, "y") {
			profile = append(profile, [2]float64{p[0], p[2]})
			continue
		}
		if x.degrees {
			at, err := toMap(p[0], p[1])
			if err != nil {
				return nil, t.Errorf(row, "%w", err)
			}
			copy(p[:], at[:])
		}
		points = append(points, p)
		if distance, err := t.Number(row, along.index); hasDistances && err == nil { // or else it is the point's name
			profile = append(profile, [2]float64{distance * along.unit, p[2]})
			e.surveyed = append(e.surveyed, surveyedPoint{distance * along.unit, p.point()})
		}
	}
	if points == nil {
		e.profile = terrain.Profile(profile)
		return e, checkProfile(name, profile)
	}
	slices.SortStableFunc(e.surveyed, func(a, b surveyedPoint) int { return cmp.Compare(a.distance, b.distance) })
	if len(e.surveyed) == len(t.Rows) && areDistances(e.surveyed) {
		e.profile = terrain.Profile(profile)
	} else {
		e.surveyed = nil
	}
	if e.onMap, err = terrain.FromPoints(points); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return e, nil
}

// checkProfile refuses two columns of what is not a profile.
func checkProfile(name string, profile [][2]float64) error {
	const highestStep = 1 // m at one distance, as at a kerb or a low wall
	sorted := slices.SortedFunc(slices.Values(profile), func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	for k := 1; k < len(sorted); k++ {
		if a, b := sorted[k-1], sorted[k]; a[0] == b[0] && math.Abs(a[1]-b[1]) > highestStep {
			return fmt.Errorf("%s: the distance %g has the elevations %g and %g: scattered points need three columns, x, y and elevation",
				name, a[0], a[1], b[1])
		}
	}
	return nil
}

// alongStations lays a profile under them. Positions that run along the map's x are distances already.
// Otherwise distances are the frame's x.
func alongStations(profile terrain.Terrain, frame Frame) terrain.Terrain {
	if profile == nil || math.Abs(math.Remainder(frame.Azimuth-keepAxes, 180)) <= askew {
		return profile
	}
	return func(x, y float64) (float64, float64) { return profile(frame.Local(x, y)[0], 0) }
}

// under returns the surface in the stations' coordinates. Those that have a tie lie on the profile.
func (e *elevations) under(stations []station, frame Frame, tied bool) (terrain.Terrain, error) {
	var err error
	if e.onMap != nil && !tied {
		if err = covers(e.onMap, stations); err == nil {
			return e.onMap, nil
		}
	}
	if profile := alongStations(e.profile, frame); profile != nil {
		if err = covers(profile, stations); err == nil {
			return profile, nil
		}
	}
	what := "the elevations"
	if e.file != "" {
		what += " in " + e.file
	}
	return nil, fmt.Errorf("%s do not cover the survey: %w; give both in the same coordinates", what, err)
}

const (
	nearlyOn = 1 // m: so near to a line or a surface, a place counts as on it
	askew    = 1 // degrees: beyond it, a line does not run along the map's x
)

func (s station) outside(surface terrain.Terrain) float64 {
	_, metres := surface(s.at[0], s.at[1])
	return metres
}

// covers wants some station on the surface, and none farther out than half the survey's length, as a far shot may be.
func covers(surface terrain.Terrain, stations []station) error {
	length := math.Hypot(Frame{Azimuth: keepAxes}.extent(placesOf(stations)))
	far := slices.IndexFunc(stations, func(s station) bool { return !(s.outside(surface) <= nearlyOn+length/2) })
	if far < 0 && slices.ContainsFunc(stations, func(s station) bool { return s.outside(surface) <= nearlyOn }) {
		return nil
	}
	s := stations[max(far, 0)]
	return fmt.Errorf("the station at %.2f, %.2f lies %.0f m outside them", s.at[0], s.at[1], s.outside(surface))
}
