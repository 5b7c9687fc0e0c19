package fieldsurvey

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// ErrNoPositions is returned for a table whose header names no x coordinate.
var ErrNoPositions = errors.New("no column is called x, easting, source_x or receiver_x")

// GeometryTable is a table of positions with its columns recognised.
type GeometryTable struct {
	Name     string
	Columns  []string // under their standard names, in a standard order
	Rows     []GeometryRow
	Warnings []string

	columns map[string]column
	guessed bool // it has no header
	byName  bool // the shots are known by the numbers in their files' names
}

// GeometryRow holds each cell, by column, as a number or else as a label. Coordinates are in metres.
type GeometryRow struct {
	Line    int
	Numbers map[string]float64
	Labels  map[string]string // file names, and stations such as G7
}

// ReadGeometry reads a geometry table. name is used in messages only.
func ReadGeometry(name string, data []byte) (*GeometryTable, error) {
	t, err := table.Read(name, data)
	if err != nil {
		return nil, err
	}
	return geometryOf(t, true)
}

// The words by which a workbook's sheets are told apart.
var (
	aboutReceivers = []string{"receiver", "geophone", "station", "node", "sensor"}
	aboutShots     = []string{"shot", "source", "blow"}
)

func geometryOf(t *table.Table, optional bool) (*GeometryTable, error) {
	name := t.Name
	columns, err := namedColumns(t, optional)
	if err != nil {
		return nil, err
	}
	hasPositions := func() bool {
		return slices.ContainsFunc([]string{"x", "source_x", "receiver_x"}, func(name string) bool { return columns[name].unit != 0 })
	}
	g := &GeometryTable{Name: name}
	if all, _ := namedColumns(t, true); len(all) > len(columns) {
		g.Warnings = append(g.Warnings, ignoredDepths)
	}
	guessed := t.Header == nil || t.HeaderInComment && !hasPositions()
	if g.guessed = guessed; guessed {
		if columns, err = guessColumns(t); err != nil {
			return nil, err
		}
	}
	if !hasPositions() {
		return nil, fmt.Errorf("%s, line %d: %w", name, max(t.HeaderLine, 1), ErrNoPositions)
	}
	g.columns = columns
	if err := g.parseRows(t); err != nil {
		return nil, err
	}
	used := map[int]bool{}
	for _, c := range columns {
		used[c.index] = true
	}
	if guessed {
		g.Warnings = append(g.Warnings, fmt.Sprintf("the table has no header: its columns are read as %s", shortList(g.Columns, len(g.Columns))))
	} else if !g.has("y") && !g.has("source_y") && !g.has("receiver_y") {
		// An unknown title may be the missing y.
		for i, title := range t.Header {
			if !used[i] && title != "" {
				g.Warnings = append(g.Warnings, fmt.Sprintf("no column is called y or northing, so y is 0; column %.40q is ignored", title))
				break
			}
		}
	}
	return g, nil
}

// parseRows reads the cells of the table's columns.
func (g *GeometryTable) parseRows(t *table.Table) error {
	g.Columns = slices.DeleteFunc(slices.Clone(columnOrder), func(name string) bool { return g.columns[name].unit == 0 })
	for _, row := range t.Rows {
		parsed, err := parseRow(t, row, g.Columns, g.columns)
		if err != nil {
			return err
		}
		g.Rows = append(g.Rows, parsed)
	}
	return g.refuseUntitledDegrees()
}

// refuseUntitledDegrees looks for a whole survey that fits in a hand, as it does where a GIS has called its longitudes x.
func (g *GeometryTable) refuseUntitledDegrees() error {
	const smallest = 0.05 // m
	var places []Point
	finelyGiven := false // to less than a millimetre, if they were metres
	for _, row := range g.Rows {
		at := row.position("").point()
		places, finelyGiven = append(places, at), finelyGiven || at[0] != roundTo(at[0], 1e3) && at[1] != roundTo(at[1], 1e3)
	}
	if !finelyGiven || g.has(colDepth) || g.columns["x"].stated || max(math.Abs(places[0][0]), math.Abs(places[0][1])) > 360 {
		return nil
	}
	if size := math.Hypot(Frame{Azimuth: keepAxes}.extent(places)); size > 0 && size < smallest {
		return fmt.Errorf("%s: all its places lie within %.2g m: if they are in degrees, title the columns latitude and longitude", g.Name, size)
	}
	return nil
}

func parseRow(t *table.Table, row table.Row, names []string, columns map[string]column) (GeometryRow, error) {
	parsed := GeometryRow{Line: row.Line, Numbers: map[string]float64{}, Labels: map[string]string{}}
	for _, name := range names {
		c := columns[name]
		cell := row.Cell(c.index)
		if cell == "" && slices.Contains(optionalColumns, name) {
			continue
		}
		if _, known := componentWords[strings.ToLower(cell)]; name == colComponent && !known {
			return GeometryRow{}, t.Errorf(row, "the component %.40q is none of z, x, y, north, east and horizontal", cell)
		}
		if name == colLine || cell != "" && (name == colFile || name == colComponent) {
			parsed.Labels[name] = cell
			continue
		}
		if c.degrees {
			value, err := t.Degrees(row, c.index)
			if err != nil {
				return GeometryRow{}, err
			} else if math.Abs(value) > 360 || math.Abs(value) > 90 && strings.HasSuffix(name, "y") {
				return GeometryRow{}, t.Errorf(row, "%.40q in column %.40q is not in degrees, or latitude and longitude are swapped", cell, t.Header[c.index])
			}
			if parsed.Numbers[name] = value; c.unit < 0 {
				parsed.Numbers[name] = -math.Abs(value)
			}
			continue
		}
		value, err := t.Number(row, c.index)
		switch {
		case err != nil && cell != "" && (name == colStation || name == colShot) && (t.Header != nil || isLabel(cell)):
			parsed.Labels[name] = cell
			continue
		case err != nil:
			return GeometryRow{}, err
		case isCoordinate(name) && math.Abs(value*c.unit) > maxCoordinate:
			return GeometryRow{}, t.Errorf(row, "%s is %g m, which is on no map", name, value*c.unit)
		case strings.HasSuffix(name, colDepth) && value < 0:
			return GeometryRow{}, t.Errorf(row, "%s is %g: it counts down from the surface, so it cannot be negative", name, value)
		case !isCoordinate(name) && name != colAzimuth && (value != math.Round(value) || math.Abs(value) > math.MaxInt32):
			return GeometryRow{}, t.Errorf(row, "%s must be a whole number, not %.40q: check the order of the columns, or name them in a header", name, cell)
		}
		parsed.Numbers[name] = value * c.unit
	}
	return parsed, nil
}

// maxCoordinate, in metres, leaves room for eastings that start with their zone's number.
const maxCoordinate = 1e9

func (g *GeometryTable) has(column string) bool { return slices.Contains(g.Columns, column) }

// prefixFor returns prefix if the table uses it, and otherwise the empty prefix of plain x, y and z.
func (g *GeometryTable) prefixFor(prefix string) (string, error) {
	switch {
	case g.has(prefix + "x"):
		return prefix, nil
	case g.has("x"):
		return "", nil
	}
	return "", fmt.Errorf("%s: no column is called x or %sx", g.Name, prefix)
}

func (r GeometryRow) position(prefix string) *position {
	return &position{r.Numbers[prefix+"x"], r.Numbers[prefix+"y"], r.Numbers[prefix+"z"]}
}

// stated says which lengths of the sources or of the receivers have a unit in their titles.
func (g *GeometryTable) stated(prefix string) stated {
	return stated{
		plan:      g.columns[prefix+"x"].stated,
		elevation: g.columns[prefix+"z"].stated,
		depth:     g.columns[prefix+colDepth].stated || g.columns[colDepth].stated,
	}
}

// unitInDoubt is a length without a unit, in a table that has others in another than metres. It is "" if there is none.
func (g *GeometryTable) unitInDoubt() string {
	if !slices.ContainsFunc(g.Columns, func(name string) bool { return math.Abs(g.columns[name].unit) != 1 }) {
		return ""
	}
	for _, name := range g.Columns {
		if isCoordinate(name) && !g.columns[name].stated {
			return name
		}
	}
	return ""
}

// place is a position, and the depth under it.
type place struct {
	position
	depth float64
}

// place takes a plain depth for a receiver's, unless the row is a source's alone.
func (r GeometryRow) place(prefix string) place {
	depth, given := r.Numbers[prefix+colDepth]
	if _, both := r.Numbers[receiverPrefix+"x"]; !given && (prefix != sourcePrefix || !both) {
		depth = r.Numbers[colDepth]
	}
	return place{*r.position(prefix), depth}
}

// text returns a label, or a whole number in digits.
func (r GeometryRow) text(column string) string {
	if number, found := r.Numbers[column]; found {
		return strconv.Itoa(int(number))
	}
	return r.Labels[column]
}
