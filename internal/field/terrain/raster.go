package terrain

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// MaxCells limits a raster.
const MaxCells = 1 << 25

var rasterStart = regexp.MustCompile(`(?i)^\s*(ncols|nrows)\s`)

// IsRaster reports whether text starts as an ESRI ASCII grid does.
func IsRaster(text string) bool { return rasterStart.MatchString(text) }

type raster struct {
	columns, rows int
	first, step   [2]float64 // the middle of the south-western cell, and the size of each
	cells         []float64  // from the northern row down; NaN where there are no data
}

// ReadRaster reads an ESRI ASCII grid. Its errors do not name the file.
func ReadRaster(text string) (Terrain, error) {
	var r raster
	header, key := map[string]float64{}, ""
	for word := range strings.FieldsSeq(text) {
		value, err := strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 64)
		switch {
		case key == "" && r.cells == nil && err != nil:
			key = strings.ToLower(word)
			continue
		case err != nil || math.IsInf(value, 0):
			return nil, fmt.Errorf("%.40q is not a number", word)
		case key != "":
			header[key], key = value, ""
			continue
		case r.cells == nil:
			if r, err = newRaster(header, len(text)); err != nil {
				return nil, err
			}
		case len(r.cells) == cap(r.cells):
			return nil, fmt.Errorf("there are more values than ncols × nrows, which is %d", len(r.cells))
		}
		if missing, given := header["nodata_value"]; given && value == missing || value <= -9999 {
			value = math.NaN()
		}
		r.cells = append(r.cells, value)
	}
	if r.cells == nil || len(r.cells) < cap(r.cells) {
		return nil, fmt.Errorf("the grid is truncated: it ends after %d values", len(r.cells))
	}
	return r.at, nil
}

func newRaster(header map[string]float64, bytes int) (r raster, err error) {
	columns, rows := header["ncols"], header["nrows"]
	if !(columns >= 1 && rows >= 1 && columns*rows <= MaxCells) || columns != math.Floor(columns) || rows != math.Floor(rows) {
		return r, fmt.Errorf("ncols and nrows must be whole numbers that make from 1 to %d cells, not %g and %g: crop the grid to the site", MaxCells, columns, rows)
	}
	if r.columns, r.rows = int(columns), int(rows); 2*r.columns*r.rows > bytes {
		return r, errors.New("the grid is truncated: the file is too short for ncols × nrows values")
	}
	for axis, name := range []string{"x", "y"} {
		middle, hasMiddle := header[name+"llcenter"]
		corner, hasCorner := header[name+"llcorner"]
		if r.first[axis], r.step[axis] = middle, cmp.Or(header["cellsize"], header["d"+name]); hasCorner {
			r.first[axis] = corner + r.step[axis]/2
		}
		if !hasMiddle && !hasCorner || !(r.step[axis] >= 0.002) || math.IsNaN(r.first[axis]) {
			return r, fmt.Errorf("the header needs %sllcorner or %sllcenter, and a cellsize in metres: project a grid that is in degrees", name, name)
		}
	}
	r.cells = make([]float64, 0, r.columns*r.rows)
	return r, nil
}

// at is bilinear. Across a gap it weighs the nearest cells that have data by their distance.
func (r raster) at(x, y float64) (elevation, outside float64) {
	const widestGap = 32 // cells
	u, v := (x-r.first[0])/r.step[0], (y-r.first[1])/r.step[1]
	column, row := min(max(u, 0), float64(r.columns-1)), min(max(v, 0), float64(r.rows-1))
	outside = max(math.Hypot((u-column)*r.step[0], (v-row)*r.step[1])-r.step[0]/2, 0)
	for reach := 1.0; reach <= widestGap; reach *= 2 {
		var sum, total float64
		for j := max(int(row-reach), 0); j <= min(int(row+reach), r.rows-1); j++ {
			for i := max(int(column-reach), 0); i <= min(int(column+reach), r.columns-1); i++ {
				weight := max(reach-math.Abs(float64(i)-column), 0) * max(reach-math.Abs(float64(j)-row), 0)
				if value := r.cells[(r.rows-1-j)*r.columns+i]; !math.IsNaN(value) {
					sum, total = sum+weight*value, total+weight
				}
			}
		}
		if total > 0 {
			return sum / total, outside + (reach-1)/2*r.step[0]
		}
	}
	return 0, math.Inf(1)
}
