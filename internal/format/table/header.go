package table

import (
	"regexp"
	"slices"
	"strings"
)

var (
	bracketed = regexp.MustCompile(`^[(\[].*[)\]]$`)
	noValue   = regexp.MustCompile(`(?i)^([-+]?(nan|inf|infinity)|n/?a|null|#.{2,}[!?a])$`)
	unitName  = regexp.MustCompile(`(?i)^(-|units?|[mck]?m(/s\S?)?|met(er|re)s?|ft|feet|[mµu]?s|sec|seconds?|hz|k?n|k?pa|m?v|deg)$`)
)

// layout is the shape that most rows at the end of a table have.
type layout struct {
	width   int
	numeric []int // the columns that hold numbers
}

func findLayout(rows []Row) layout {
	var shape layout
	widths := map[int]int{}
	numbers := map[int]int{}
	counted := 0
	for _, row := range rows[max(0, len(rows)-sampleSize):] {
		if !slices.ContainsFunc(row.Cells, isDatum) {
			continue
		}
		counted++
		if widths[len(row.Cells)]++; widths[len(row.Cells)] >= widths[shape.width] {
			shape.width = len(row.Cells)
		}
		for column, cell := range row.Cells {
			if isDatum(cell) {
				numbers[column]++
			}
		}
	}
	for column := range shape.width {
		if 2*numbers[column] >= min(counted, widths[shape.width]) {
			shape.numeric = append(shape.numeric, column)
		}
	}
	return shape
}

// fits reports whether row is beyond doubt a row of data.
func (l layout) fits(row Row) bool {
	return len(l.numeric) > 0 && !slices.ContainsFunc(l.numeric, func(column int) bool { return !isDatum(row.Cell(column)) })
}

// resembles reports whether row may be a damaged row of data, which must give an error and not pass for a title.
func (l layout) resembles(row Row) bool {
	return isValue(row.Cell(0)) || len(row.Cells) >= l.width && slices.ContainsFunc(row.Cells, isValue)
}

// isDatum reports whether cell is a number, an angle or a time of day.
func isDatum(cell string) bool { return isNumber(cell) || isAngle(cell) || timeOfDay.MatchString(cell) }

// isValue reports whether cell is a number, or what programs write for a missing one.
func isValue(cell string) bool { return isNumber(cell) || noValue.MatchString(cell) }

// separateHeader removes the titles, the header and the units from t.Rows. comments are in the order of the file.
func (t *Table) separateHeader(separator byte, comments []line, series bool) {
	shape := findLayout(t.Rows)
	for series && len(t.Rows) > sampleSize && !isValue(t.Rows[len(t.Rows)-1].Cell(0)) && !shape.fits(t.Rows[len(t.Rows)-1]) {
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
	t.Columns = shape.width
	first := slices.IndexFunc(t.Rows, shape.fits)
	if first < 0 {
		first = len(t.Rows)
	}
	names := func(row Row) []string {
		cells := row.Cells
		if separator == ' ' {
			// Any title splits at blanks, so only an exact count makes a header.
			if cells = attachUnits(cells); len(cells) != shape.width {
				return nil
			}
		}
		if _, words := countCells(cells); words < min(2, shape.width) || slices.ContainsFunc(cells, isValue) {
			return nil
		}
		return lower(cells)
	}

	for i := first - 1; i >= 0; i-- {
		header := i
		if i > 0 && allUnits(t.Rows[i].Cells) && names(t.Rows[i-1]) != nil {
			t.Units, header = lower(t.Rows[i].Cells), i-1
		}
		if t.Header = names(t.Rows[header]); t.Header != nil {
			t.HeaderLine, t.Columns, t.Rows = t.Rows[header].Line, len(t.Header), t.Rows[i+1:]
			return
		}
	}
	if i := slices.IndexFunc(t.Rows[:first], shape.resembles); i >= 0 && !series {
		first = i
	}
	t.Rows = t.Rows[first:]

	// NumPy and gnuplot put the header in the last comment before the data.
	for _, comment := range slices.Backward(comments) {
		if len(t.Rows) == 0 || comment.number > t.Rows[0].Line {
			continue
		}
		if header := names(Row{Cells: split(comment.text, separator)}); len(header) == shape.width {
			t.Header, t.HeaderLine, t.HeaderInComment = header, comment.number, true
		}
		return
	}
}

// attachUnits rejoins names such as "x (m)" that were split at the blank.
func attachUnits(cells []string) []string {
	var names []string
	for _, cell := range cells {
		if len(names) > 0 && bracketed.MatchString(cell) {
			names[len(names)-1] += " " + cell
		} else {
			names = append(names, cell)
		}
	}
	return names
}

func allUnits(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		return cell != "" && !bracketed.MatchString(cell) && !unitName.MatchString(cell)
	})
}

func lower(cells []string) []string {
	lowered := make([]string, len(cells))
	for i, cell := range cells {
		lowered[i] = strings.ToLower(cell)
	}
	return lowered
}
