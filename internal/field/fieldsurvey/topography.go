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
	File   string       // distance and elevation, or x, y and elevation, or an ESRI ASCII grid
	Points [][3]float64 // x, y and elevation
	Flat   bool         // they are only shown
}

func (t *Topography) given() bool { return t.File != "" || t.Points != nil }

// Read returns the surface in the file's own coordinates, with a distance taken for x.
func (t *Topography) Read(fsys fs.FS) (terrain.Terrain, error) {
	onMap, profile, err := t.read(fsys)
	if onMap == nil {
		return profile, err
	}
	return onMap, err
}

// read gives one surface or both: a table may have distances beside its map coordinates.
func (t *Topography) read(fsys fs.FS) (onMap, profile terrain.Terrain, err error) {
	if t.File == "" {
		onMap, err = terrain.FromPoints(t.Points)
		return onMap, nil, err
	}
	data, err := readFile(fsys, t.File)
	if err != nil {
		return nil, nil, err
	}
	text, err := table.DecodeText(data)
	var points [][3]float64
	switch {
	case err != nil:
	case terrain.IsRaster(text):
		onMap, err = terrain.ReadRaster(text)
	default:
		if points, profile, err = readElevations(t.File, data); err != nil || points == nil {
			return nil, profile, err
		}
		onMap, err = terrain.FromPoints(points)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", t.File, err)
	}
	return onMap, profile, nil
}

// readElevations goes by the columns' titles, or else by their number.
func readElevations(name string, data []byte) (points [][3]float64, profile terrain.Terrain, err error) {
	t, err := table.Read(name, data)
	if err != nil {
		return nil, nil, err
	}
	columns, err := namedColumns(t, false)
	if err != nil {
		return nil, nil, err
	}
	if columns["x"].unit == 0 || columns["z"].unit == 0 {
		if t.Columns < 2 || t.Columns > 4 {
			return nil, nil, fmt.Errorf("%s: the meaning of %d columns is not known: name them distance and elevation, or x, y and elevation", name, t.Columns)
		}
		unit := func(name string) float64 {
			return map[bool]float64{true: 1, false: columns[name].unit}[columns[name].unit == 0]
		}
		columns = map[string]column{"x": {index: max(t.Columns-3, 0), unit: unit("x")}, "z": {index: t.Columns - 1, unit: unit("z")}}
		if t.Columns > 2 {
			columns["y"] = column{index: t.Columns - 2, unit: columns["x"].unit}
		}
	}
	var distances [][2]float64
	for _, row := range t.Rows {
		parsed, err := parseRow(t, row, slices.DeleteFunc(slices.Clone(axes), func(axis string) bool { return columns[axis].unit == 0 }), columns)
		if err != nil {
			return nil, nil, err
		}
		p := *parsed.position("")
		if columns["y"].unit == 0 {
			distances = append(distances, [2]float64{p[0], p[2]})
			continue
		}
		points = append(points, p)
		if distance, err := t.Number(row, 0); err == nil && columns["x"].index > 0 && (t.Header == nil || columnNames[titleWord(t.Header[0])] == "x") {
			distances = append(distances, [2]float64{distance * columns["x"].unit, p[2]})
		}
	}
	if points == nil {
		sorted := slices.SortedFunc(slices.Values(distances), func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		for k := 1; k < len(sorted); k++ {
			if a, b := sorted[k-1], sorted[k]; a[0] == b[0] && math.Abs(a[1]-b[1]) > 1 {
				return nil, nil, fmt.Errorf("%s: the distance %g has the elevations %g and %g: scattered points need three columns, x, y and elevation", name, a[0], a[1], b[1])
			}
		}
	}
	if len(distances) == len(t.Rows) {
		profile = terrain.Profile(distances)
	}
	return points, profile, nil
}

// under returns the surface in map coordinates. It must reach all the receivers, or nearly.
func (t *Topography) under(fsys fs.FS, stations []station, frame Frame) (terrain.Terrain, error) {
	onMap, profile, err := t.read(fsys)
	if err != nil {
		return nil, err
	}
	// Positions that run along the map's x are distances already. Otherwise distances are the frame's x.
	if line := profile; line != nil && math.Abs(math.Remainder(frame.Azimuth-keepAxes, 180)) > 1 {
		profile = func(x, y float64) (float64, float64) { return line(frame.Local(x, y)[0], 0) }
	}
	length := 0.0
	for _, s := range stations {
		length = max(length, s.at.point().Distance(stations[0].at.point()))
	}
	var failure error
	for _, surface := range []terrain.Terrain{onMap, profile} {
		if surface == nil {
			continue
		}
		outside := func(s station) float64 { _, metres := surface(s.at[0], s.at[1]); return metres }
		k := slices.IndexFunc(stations, func(s station) bool { return !(outside(s) <= 1+length/2) })
		within := slices.ContainsFunc(stations, func(s station) bool { return outside(s) <= 1 })
		if k < 0 && within {
			return surface, nil
		}
		far := stations[max(k, 0)]
		failure = fmt.Errorf("the station at %.2f, %.2f lies %.0f m outside them", far.at[0], far.at[1], outside(far))
	}
	return nil, fmt.Errorf("the elevations%s do not cover the survey: %w; give both in the same coordinates", map[bool]string{true: " in " + t.File}[t.File != ""], failure)
}
