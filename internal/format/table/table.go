// Package table reads text and tables as people, spreadsheets and instruments save them.
//
// It works out the encoding, the separator, the decimal mark and where the data start. Where a file allows two
// readings, the error names the file, the line, the value and the fix.
package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Limits on a table, checked before its cells are stored.
const (
	MaxLines = 1 << 22
	MaxCells = 1 << 25
)

// Table is the cells of a text table, with at least one row.
type Table struct {
	Name            string   // the file's name, for messages
	Header          []string // trimmed and in lower case; nil if the table has none
	HeaderLine      int
	HeaderInComment bool     // the header was a comment, so it may be a mere remark
	Units           []string // a row of units under the header, in lower case; usually nil
	Columns         int
	Rows            []Row

	notation notation
	margin   int // empty columns that came first
}

// Row is a line of data.
type Row struct {
	Line  int      // in the file, from 1
	Cells []string // without the empty cells at the end
}

// Cell returns the text in a column, counted from 0. It is empty beyond the row's end.
func (r Row) Cell(column int) string {
	if column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

var (
	separatorLine = regexp.MustCompile(`(?i)^"?sep=([;|\t, :])`)
	commentMark   = regexp.MustCompile("^(#+|//|%+|!|```)")
	// totalLabel starts the row that a spreadsheet adds under a table.
	totalLabel = regexp.MustCompile(`(?i)^(grand )?(totals?|sum):?$`)
	// A failed formula such as #N/A or #DIV/0!, and a column called #, are cells and not comments.
	hashCell = regexp.MustCompile(`^#(N/A|NV|[A-Z/0]+[!?]|#*[,;|])`)
)

// Read splits a text file or a workbook into a header and rows. name is used in messages only.
func Read(name string, data []byte, about ...string) (*Table, error) {
	return read(name, data, about, false)
}

// ReadSeries is Read for a long table of samples. Whatever comes before its first row of numbers is a title,
// and words after its last are a footer.
func ReadSeries(name string, data []byte) (*Table, error) { return read(name, data, nil, true) }

func read(name string, data []byte, about Subject, series bool) (*Table, error) {
	text, err := Text(data, about)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return parse(name, text, separatorOf(data), series)
}

// separatorOf is 0 unless the file is a workbook, whose Text has tabs.
func separatorOf(data []byte) byte {
	if IsPacked(data) {
		return '\t'
	}
	return 0
}

// parse finds the separator itself unless it is given and the text has it. A sheet may hold a whole CSV file in its first column.
func parse(name, text string, separator byte, series bool) (*Table, error) {
	if strings.Count(text, "\n") > MaxLines {
		return nil, fmt.Errorf("%s: the table is over the limit of %d lines", name, MaxLines)
	}
	lines, comments, declared := sortLines(text)
	if len(lines) == 0 {
		return nil, fmt.Errorf("%s: the table is empty", name)
	}
	if declared != 0 {
		separator = declared
	} else if separator == 0 || strings.IndexByte(text, separator) < 0 {
		separator = detectSeparator(lines)
	}
	cells := strings.Count(text, string(separator))
	if separator == ' ' {
		cells = 0
		for range strings.FieldsSeq(text) {
			cells++
		}
	}
	if cells > MaxCells {
		return nil, fmt.Errorf("%s: the table is over the limit of %d cells", name, MaxCells)
	}

	t := &Table{Name: name}
	for _, l := range lines {
		if cells := split(l.text, separator); len(cells) > 0 {
			t.Rows = append(t.Rows, Row{Line: l.number, Cells: cells})
		}
	}
	if last := len(t.Rows) - 1; last > 0 && slices.ContainsFunc(t.Rows[last].Cells[:min(len(t.Rows[last].Cells), 3)], totalLabel.MatchString) {
		t.Rows = t.Rows[:last]
	}
	if t.separateHeader(separator, comments, series); len(t.Rows) == 0 {
		return nil, fmt.Errorf("%s: the table has no rows of numbers", name)
	}
	t.dropMargin()
	for _, row := range t.Rows {
		if len(row.Cells) > t.Columns {
			return nil, t.tooWide(row, separator)
		}
		for _, cell := range row.Cells {
			t.notation.learn(cell)
		}
	}
	return t, nil
}

// dropMargin leaves out the empty columns before a table that does not start in a sheet's first.
func (t *Table) dropMargin() {
	for t.margin < t.Columns-1 && t.IsEmpty(t.margin) && (Row{Cells: t.Header}).Cell(t.margin) == "" {
		t.margin++
	}
	from := func(cells []string) []string { return cells[min(t.margin, len(cells)):] }
	t.Header, t.Units, t.Columns = from(t.Header), from(t.Units), t.Columns-t.margin
	for k := range t.Rows {
		t.Rows[k].Cells = from(t.Rows[k].Cells)
	}
}

// sortLines drops blank lines and sets comments aside. separator is 0 unless a sep= line declares it.
func sortLines(text string) (lines, comments []line, separator byte) {
	all := strings.Split(text, "\n")
	for k := 0; k < len(all); k++ {
		number, content := k+1, all[k]
		if more := continuedLines(all[k:]); more > 0 {
			content, k = strings.Join(all[k:k+more+1], " "), k+more
		}
		trimmed := strings.TrimSpace(content)
		mark := commentMark.FindString(trimmed)
		switch {
		case trimmed == "":
		case len(lines) == 0 && separatorLine.MatchString(content):
			separator = separatorLine.FindStringSubmatch(content)[1][0]
		case mark != "" && !hashCell.MatchString(trimmed):
			comments = append(comments, line{number, trimmed[len(mark):]})
		default:
			content, _, _ = strings.Cut(content, " # ")
			lines = append(lines, line{number, content})
		}
	}
	return lines, comments, separator
}

// ErrRagged is wrapped by the error for a row that has too many cells.
var ErrRagged = errors.New("cells")

func (t *Table) tooWide(row Row, separator byte) error {
	expected, fix := "other rows have", "give every row the same columns"
	if t.Header != nil {
		expected = fmt.Sprintf("the header on line %d has", t.HeaderLine)
		fix = "name every column, and start titles with #"
	}
	if separator == ',' {
		fix += "; if numbers have decimal commas, separate them with semicolons"
	}
	return t.Errorf(row, "%d %w, but %s %d: %s", len(row.Cells), ErrRagged, expected, t.Columns, fix)
}

// Number returns the finite number in a cell.
func (t *Table) Number(row Row, column int) (float64, error) {
	cell := row.Cell(column)
	if cell == "" {
		return 0, t.Errorf(row, "%s is empty: fill it in or remove the row", t.label(column))
	}
	value, err := t.notation.parse(cell)
	if errors.Is(err, errNotNumber) && wholeInBrackets.MatchString(cell) { // among the data it is no column's number
		value, err = t.notation.parse("-" + strings.Trim(cell, "()"))
	}
	if err != nil {
		return 0, t.Errorf(row, "%.40q in %s %w", cell, t.label(column), err)
	}
	return value, nil
}

// Errorf returns an error that starts with the file's name and the row's line.
func (t *Table) Errorf(row Row, format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %w", t.Name, row.Line, fmt.Errorf(format, args...))
}

func (t *Table) label(column int) string {
	if column < len(t.Header) && t.Header[column] != "" {
		return fmt.Sprintf("column %.40q", t.Header[column])
	}
	return fmt.Sprintf("column %d", t.margin+column+1)
}

// ReadNumbers reads a table of finite numbers. All rows have the same length. header is trimmed and in lower case,
// or nil if the table has none. Named columns of remarks are left out of both.
func ReadNumbers(name string, data []byte) (header []string, rows [][]float64, err error) {
	t, err := Read(name, data)
	if err != nil {
		return nil, nil, err
	}
	rows = make([][]float64, len(t.Rows))
	for column := range t.Columns {
		if t.Header != nil {
			if t.HoldsRemarks(column) {
				continue
			}
			header = append(header, t.Header[column])
		}
		for i, row := range t.Rows {
			value, err := t.Number(row, column)
			if err != nil {
				return nil, nil, err
			}
			rows[i] = append(rows[i], value)
		}
	}
	if len(rows[0]) == 0 {
		return nil, nil, fmt.Errorf("%s: the table has no column of numbers", name)
	}
	return header, rows, nil
}

// IsEmpty reports whether no row has anything in a column.
func (t *Table) IsEmpty(column int) bool {
	return !slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Cell(column) != "" })
}

// HoldsRemarks reports whether a column has text and no values.
func (t *Table) HoldsRemarks(column int) bool {
	return !t.IsEmpty(column) && !slices.ContainsFunc(t.Rows, func(row Row) bool { return isValue(row.Cell(column)) })
}
