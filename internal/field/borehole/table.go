package borehole

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/table"
)

// logQuantity is what a column of a log holds.
type logQuantity string

const (
	logDepth     logQuantity = "depth" // or a layer's top
	logBottom    logQuantity = "bottom"
	logThickness logQuantity = "thickness"
	logVs        logQuantity = "Vs"
)

var (
	// logTitles match whole titles, as words without their units.
	logTitles = []struct {
		quantity logQuantity
		words    *regexp.Regexp
	}{
		{logDepth, regexp.MustCompile(`^((layer )?(depth ?(to |of )?)?(top|from)( ?depth)?( of layer)?|(mid |measured )?depth|z|d|tiefe|prof\pL*)$`)},
		{logBottom, regexp.MustCompile(`^(layer )?(depth ?(to |of )?)?(bottom|base|to)( ?depth)?( of layer)?$`)},
		{logThickness, regexp.MustCompile(`^(layer )?(thickness|thick|thk|h)$`)},
		{logVs, regexp.MustCompile(`^(interval |measured |layer )?(v ?s[hv]?|(shear|s) ?(wave)? ?(velocity|speed|vel)|(shear|s) ?wave|shear)\b`)},
	}
	// notVs are titles that start as its own do: a ratio, an average from the surface, an error, or another property.
	notVs = regexp.MustCompile(`\b(vp|30|avg|average|std|sd|error|min|max|strength|modulus|stress|strain|time|slowness)\b`)

	// anySpeed is Vs if the log has nothing else.
	anySpeed = regexp.MustCompile(`^(v|vel|velocity|speed)$`)
	// otherLogTitle tells a header in a comment from a mere remark.
	otherLogTitle = regexp.MustCompile(`[(\[]|\b(vp|spt|qc|elev|elevation|level)\b`)

	perSecond   = regexp.MustCompile(`^(.+?)(?:[ _/p]s|(?:[_/]| per )sec(?:ond)?|[ .·]?s\^?(?:-1|⁻¹))$`)
	belowGround = regexp.MustCompile(` ?(bg[ls]|below .*)$`)

	metresIn = map[string]float64{
		"": 1, "-": 1, "m": 1, "metre": 1, "metres": 1, "meter": 1, "meters": 1, "mm": 1e-3, "cm": 1e-2, "km": 1e3,
		"ft": fieldsurvey.MetresPerFoot, "feet": fieldsurvey.MetresPerFoot, "f": fieldsurvey.MetresPerFoot, "in": 0.0254,
	}
)

// logColumn is where a log keeps a quantity, and how many metres, or metres a second, its unit is.
type logColumn struct {
	index int
	unit  float64
}

func (q logQuantity) unit(name string) (factor float64, known bool) {
	if q != logVs {
		factor, known = metresIn[belowGround.ReplaceAllString(name, "")]
		return factor, known
	}
	if parts := perSecond.FindStringSubmatch(name); parts != nil {
		factor, known = metresIn[parts[1]]
		return factor, known
	}
	return 1, slices.Contains([]string{"", "-", "vs"}, name)
}

// logColumns goes by the titles, and takes the first of two for one quantity.
// Only without any are two columns taken for depth and Vs.
func logColumns(t *table.Table) (map[logQuantity]logColumn, error) {
	columns := map[logQuantity]logColumn{}
	for index, title := range t.Header {
		words, unitName := t.Title(index)
		if t.Columns == 2 && anySpeed.MatchString(words) {
			words = "vs"
		}
		for _, known := range logTitles {
			_, taken := columns[known.quantity]
			if taken || !known.words.MatchString(words) || notVs.MatchString(words) || known.quantity != logVs && t.IsEmpty(index) {
				continue
			}
			unit, isKnown := known.quantity.unit(unitName)
			if !isKnown {
				return nil, fmt.Errorf("%s, line %d: column %.40q is in %.40q: use m, cm, mm or ft under the surface, and m/s, km/s or ft/s",
					t.Name, t.HeaderLine, title, unitName)
			}
			columns[known.quantity] = logColumn{index, unit}
		}
	}
	_, hasVs := columns[logVs]
	remark := t.HeaderInComment && len(columns) == 0 && !slices.ContainsFunc(t.Header, otherLogTitle.MatchString)
	const needs = "a log needs columns called depth and vs, or top, bottom and vs, or thickness and vs"
	switch {
	case hasVs && len(columns) > 1:
		placeLayers(t, columns)
		return columns, nil
	case t.Columns == 2 && (t.Header == nil || remark):
		return map[logQuantity]logColumn{logDepth: {0, 1}, logVs: {1, 1}}, nil
	case t.Header == nil:
		return nil, fmt.Errorf("%s: %s", t.Name, needs)
	case hasVs:
		return nil, fmt.Errorf("%s, line %d: none of the columns %.40q is a depth under the surface: %s", t.Name, t.HeaderLine, t.Header, needs)
	}
	return nil, fmt.Errorf("%s, line %d: none of the columns %.40q is Vs, the speed of shear waves: %s", t.Name, t.HeaderLine, t.Header, needs)
}

// placeLayers takes a depth beside a thickness for the layer's bottom, if the first row has the two alike.
func placeLayers(t *table.Table, columns map[logQuantity]logColumn) {
	depth, hasDepth := columns[logDepth]
	thickness, hasThickness := columns[logThickness]
	_, hasBottom := columns[logBottom]
	if hasDepth && hasThickness && !hasBottom && t.Rows[0].Cell(depth.index) == t.Rows[0].Cell(thickness.index) {
		columns[logBottom] = depth
		delete(columns, logDepth)
	}
}

// parseLog reads Vs at depths, or in layers. Those have a bottom or a thickness, and without a top each starts where the last ended.
func parseLog(name string, text []byte, hole string) (log []Point, err error) {
	t, err := table.Read(name, text, hole, "log", "vs")
	if err != nil {
		return nil, err
	}
	columns, err := logColumns(t)
	if err != nil {
		return nil, err
	}
	reached := 0.0
	for k, row := range t.Rows {
		points, err := logPoints(t, row, columns, reached, k == len(t.Rows)-1)
		if err != nil {
			return nil, err
		}
		log = append(log, points...)
		reached = log[len(log)-1].Depth
		if len(log) > MaxPoints {
			return nil, fmt.Errorf("%s: a log may have at most %d depths", name, MaxPoints)
		}
	}
	if len(log) < 2 {
		return nil, fmt.Errorf("%s: a log needs two depths or more", name)
	}
	if len(log) == len(t.Rows) && log[0].Depth > log[len(log)-1].Depth {
		slices.Reverse(log) // logged on the way up
	}
	if !slices.IsSortedFunc(log, byDepth) {
		return nil, fmt.Errorf("%s: the depths must be in order", name)
	}
	return log, nil
}

// logPoints returns a row's reading, or its layer's top and bottom. The last layer may be a half-space, without a bottom.
func logPoints(t *table.Table, row table.Row, columns map[logQuantity]logColumn, reached float64, last bool) ([]Point, error) {
	const sameDepth = 1e-6 // m: sums of thicknesses are off by rounding
	values := map[logQuantity]float64{}
	for _, q := range []logQuantity{logDepth, logBottom, logThickness, logVs} {
		column, given := columns[q]
		number, err := t.Number(row, column.index)
		halfSpace := last && (q == logBottom || q == logThickness) && !strings.ContainsAny(row.Cell(column.index), "0123456789")
		if !given || halfSpace {
			continue
		}
		if err != nil {
			return nil, err
		}
		values[q] = number * column.unit
	}
	depths := []float64{reached}
	if top, given := values[logDepth]; given && !(math.Abs(top-reached) < sameDepth) {
		depths[0] = top
	}
	if bottom, given := values[logBottom]; given {
		depths = append(depths, bottom)
	} else if thickness, given := values[logThickness]; given {
		depths = append(depths, depths[0]+thickness)
	}
	var points []Point
	for _, depth := range depths {
		vs := values[logVs]
		if depth < 0 || depth > 1e4 || vs < 10 || vs > 2e4 {
			return nil, t.Errorf(row, "the depth must be from 0 to 10000 m and Vs from 10 to 20000 m/s, not %g and %g", depth, vs)
		}
		points = append(points, Point{Depth: depth, Vs: vs})
	}
	return points, nil
}

func byDepth(a, b Point) int { return cmp.Compare(a.Depth, b.Depth) }
