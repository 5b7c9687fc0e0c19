package fieldsurvey

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// ErrNoPositions is returned for a table whose header names no x coordinate.
var ErrNoPositions = errors.New("no column is called x, easting, source_x or receiver_x")

// totalLabel starts the row that a spreadsheet adds under a table.
var totalLabel = regexp.MustCompile(`(?i)^(grand )?(totals?|sum):?$`)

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
	return readGeometry(name, data, true)
}

func readGeometry(name string, data []byte, optional bool) (*GeometryTable, error) {
	t, err := table.Read(name, data)
	if err != nil {
		return nil, err
	}
	return geometryOf(t, optional)
}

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
	used := map[int]bool{}
	for _, name := range columnOrder {
		if c, found := columns[name]; found {
			g.Columns, used[c.index] = append(g.Columns, name), true
		}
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
	for i, row := range t.Rows {
		if i > 0 && i == len(t.Rows)-1 && totalLabel.MatchString(row.Cell(0)) {
			continue
		}
		parsed, err := parseRow(t, row, g.Columns, columns)
		if err != nil {
			return nil, err
		}
		g.Rows = append(g.Rows, parsed)
	}
	return g, nil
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
		if cell != "" && (name == colFile || name == colComponent) || isLabel(cell) && (name == colStation || name == colShot) {
			parsed.Labels[name] = cell
			continue
		}
		value, err := t.Number(row, c.index)
		switch {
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
	if !slices.ContainsFunc(g.Columns, func(name string) bool { return g.columns[name].unit != 1 }) {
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
