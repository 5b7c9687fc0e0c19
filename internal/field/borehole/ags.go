package borehole

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

var (
	agsGroup = regexp.MustCompile(`(?m)^"?(GROUP"?([,;\t])|\*\*[A-Z]{4}")`) // of version 4, and of version 3

	// A description after BS 5930 has its main material in capitals.
	agsRock = regexp.MustCompile(`\b([A-Z]+STONE|CHALK|SHALE|SLATE|GRANITE|BASALT|DOLERITE|GNEISS|SCHIST|QUARTZITE|CONGLOMERATE|BRECCIA|COAL|DOLOMITE|GREYWACKE|TUFF|(BED)?ROCK)\b`)
	agsSoil = regexp.MustCompile(`\b(CLAY|SILT|SAND|GRAVEL|COBBLES|BOULDERS|PEAT|TOPSOIL|MADE GROUND|FILL)\b`)

	notInName   = regexp.MustCompile(`[^a-z0-9]+`)
	blanksAtEnd = regexp.MustCompile(`(?m)[ \t\r]+$`) // after a quote, they would keep the cell open
)

// agsRow is a line of data, by heading.
type agsRow struct {
	file         string
	line         int
	cells, units map[string]string
}

// readAGSGroups keeps the rows of the groups that are used.
func readAGSGroups(file, text string) (map[string][]agsRow, error) {
	const mostRows = 1 << 20
	separator := agsGroup.FindStringSubmatch(text)[2]
	if separator == "" {
		return nil, fmt.Errorf("%s: this is AGS3: export it as AGS4", file)
	}
	reader := csv.NewReader(strings.NewReader(blanksAtEnd.ReplaceAllString(text, "")))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = rune(separator[0]), -1, true
	groups := map[string][]agsRow{"LOCA": nil, "ISTA": nil, "GEOL": nil, "WSTG": nil, "WSTD": nil}
	var group string
	var headings []string
	var units map[string]string
	byHeading := func(cells []string) map[string]string {
		row := map[string]string{}
		for k, heading := range headings[:min(len(headings), len(cells))] {
			row[strings.TrimSpace(heading)] = strings.TrimSpace(cells[k])
		}
		return row
	}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return groups, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		rows, used := groups[group]
		switch kind := strings.TrimSpace(cells[0]); {
		case kind == "GROUP" && len(cells) > 1:
			group, headings, units = strings.TrimSpace(cells[1]), nil, nil
		case kind == "HEADING":
			headings = cells
		case kind == "UNIT":
			units = byHeading(cells)
		case kind == "DATA" && used && len(rows) == mostRows:
			return nil, fmt.Errorf("%s: group %s has over the limit of %d rows", file, group, mostRows)
		case kind == "DATA" && used:
			line, _ := reader.FieldPos(0)
			groups[group] = append(rows, agsRow{file, line, byHeading(cells), units})
		}
	}
}

// numbers gives lengths in metres, and speeds in m/s. It gives none if any cell is empty.
func (r agsRow) numbers(headings ...string) (values []float64, err error) {
	for _, heading := range headings {
		cell := r.cells[heading]
		if cell == "" {
			return nil, nil
		}
		value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		unit, known := metresIn[strings.TrimSuffix(strings.ToLower(r.units[heading]), "/s")]
		switch {
		case err != nil || !(math.Abs(value) < 1e9):
			return nil, fmt.Errorf("%s, line %d: %s must be a number, not %.40q", r.file, r.line, heading, cell)
		case !known:
			return nil, fmt.Errorf("%s, line %d: %s is in %.40q: use m or ft", r.file, r.line, heading, r.units[heading])
		}
		values = append(values, value*unit)
	}
	return values, nil
}

// readAGS takes the only hole of a file, whatever its name.
func readAGS(file, text, name string) (hole Hole, placed bool, err error) {
	groups, err := readAGSGroups(file, text)
	if err != nil {
		return hole, false, err
	}
	plain := func(name string) string { return notInName.ReplaceAllString(strings.ToLower(name), "") }
	var names []string
	for _, row := range groups["LOCA"] {
		names = append(names, row.cells["LOCA_ID"])
	}
	k := slices.Index(names, name)
	if k < 0 {
		k = slices.IndexFunc(names, func(id string) bool { return len(names) == 1 || plain(id) == plain(name) })
	}
	if k < 0 {
		return hole, false, fmt.Errorf("%s: its group LOCA has no hole called %s, but %s", file, name, cmp.Or(fieldsurvey.FileList(names), "none"))
	}
	own := func(group string) []agsRow {
		return slices.DeleteFunc(groups[group], func(row agsRow) bool { return row.cells["LOCA_ID"] != names[k] })
	}
	at, err := groups["LOCA"][k].numbers("LOCA_NATE", "LOCA_NATN")
	if at == nil && err == nil {
		at, err = groups["LOCA"][k].numbers("LOCA_LOCX", "LOCA_LOCY")
	}
	copy(hole.At[:], at)
	var logErr, rockErr, waterErr error
	hole.Log, logErr = agsLog(own("ISTA"))
	hole.Rock, rockErr = agsRockhead(own("GEOL"))
	hole.Water, waterErr = agsWater(own("WSTG"), own("WSTD"))
	if err = cmp.Or(err, logErr, rockErr, waterErr); err == nil && hole.Bottom() == 0 && hole.Water == 0 {
		err = fmt.Errorf("%s: hole %s has no speed of shear waves in ISTA, no rock in GEOL and no water in WSTG", file, names[k])
	}
	return hole, at != nil, err
}

// agsLog takes the valid shear waves of the in situ seismic tests. Where their intervals overlap, each holds up to the middle of that.
func agsLog(rows []agsRow) (log []Point, err error) {
	var intervals [][]float64
	for _, row := range rows {
		if !strings.HasPrefix(strings.ToUpper(row.cells["ISTA_WVTY"]), "S") || strings.HasPrefix(strings.ToUpper(row.cells["ISTA_IVAL"]), "Y") {
			continue
		}
		values, err := row.numbers("ISTA_TOP", "ISTA_BASE", "ISTA_WVL")
		switch {
		case err != nil:
			return nil, err
		case values == nil:
			continue
		case values[0] < 0 || values[1] < values[0] || values[1] > 1e4 || values[2] < 10 || values[2] > 2e4:
			return nil, fmt.Errorf("%s, line %d: the depths must be in order from 0 to 10000 m, and Vs from 10 to 20000 m/s", row.file, row.line)
		case 2*len(intervals) == MaxPoints:
			return nil, fmt.Errorf("%s: a log may have at most %d intervals", row.file, MaxPoints/2)
		}
		intervals = append(intervals, values)
	}
	slices.SortStableFunc(intervals, func(a, b []float64) int { return cmp.Compare(a[0]+a[1], b[0]+b[1]) })
	for _, v := range intervals {
		top := v[0]
		if last := len(log) - 1; last > 0 && log[last].Depth > top {
			top = max((top+min(log[last].Depth, v[1]))/2, log[last-1].Depth)
			log[last].Depth = top
		}
		log = append(log, Point{top, v[2]}, Point{max(top, v[1]), v[2]})
	}
	return log, nil
}

// agsRockhead is the top of the rock that has no soil under it, or 0.
func agsRockhead(rows []agsRow) (rockhead float64, err error) {
	soil, tops := -1.0, []float64(nil)
	for _, row := range rows {
		top, err := row.numbers("GEOL_TOP")
		switch description := row.cells["GEOL_DESC"]; {
		case err != nil:
			return 0, err
		case top == nil:
		case agsSoil.MatchString(description):
			soil = max(soil, top[0])
		case agsRock.MatchString(description):
			tops = append(tops, top[0])
		}
	}
	if tops = slices.DeleteFunc(tops, func(top float64) bool { return top <= soil || top > 1e4 }); len(tops) == 0 {
		return 0, nil
	}
	return max(slices.Min(tops), 0), nil
}

// agsWater is the highest level that water was struck at or rose to, or 0.
func agsWater(strikes, rises []agsRow) (water float64, err error) {
	for _, row := range slices.Concat(strikes, rises) {
		for _, heading := range []string{"WSTG_DPTH", "WSTD_POST"} {
			depth, err := row.numbers(heading)
			if err != nil {
				return 0, err
			} else if depth != nil && depth[0] > 0 && depth[0] <= 1e4 && (water == 0 || depth[0] < water) {
				water = depth[0]
			}
		}
	}
	return water, nil
}
