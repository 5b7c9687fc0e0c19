package table

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// sheetText gives a sheet's values with tabs between them, each row on the line of its number. It is empty if the sheet is.
func sheetText(book *excelize.File, name string) (string, error) {
	cells, err := sheetCells(book, name)
	if err != nil {
		return "", err
	}
	if err := cmp.Or(computeFormulas(book, name, cells), countFrom1900(book, name, cells), fillMerged(book, name, cells)); err != nil {
		return "", err
	}
	var text strings.Builder
	for _, row := range cells {
		for k, cell := range row {
			row[k] = cellText(cell)
		}
		text.WriteString(strings.Join(row, "\t") + "\n")
	}
	return strings.TrimRight(text.String(), "\t\n"), nil
}

func sheetCells(book *excelize.File, name string) (cells [][]string, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	for count, size := 0, 0; err == nil && rows.Next(); {
		var row []string
		row, err = rows.Columns()
		for _, cell := range row {
			size += len(cell)
		}
		if cells, count = append(cells, row), count+len(row); count > MaxCells || size > MaxBytes || len(cells) > MaxLines {
			err = fmt.Errorf("it is over the limit of %d cells or %d MiB", MaxCells, MaxBytes>>20)
		}
	}
	return cells, cmp.Or(err, rows.Error(), rows.Close())
}

// mostLookups limits the cells that are asked for one by one, which is slow.
const mostLookups = 1 << 15

func cellName(row, column int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row+1) // the cell is on the sheet
	return name
}

// computeFormulas fills in those that were saved without their values, as scripts save them.
func computeFormulas(book *excelize.File, name string, cells [][]string) error {
	lookups := 0
	for row := range cells {
		for column, cell := range cells[row] {
			if cell != "" || lookups == mostLookups {
				continue
			}
			lookups++
			if formula, err := book.GetCellFormula(name, cellName(row, column)); err != nil {
				return err
			} else if formula == "" {
				continue
			}
			value, err := book.CalcCellValue(name, cellName(row, column), excelize.Options{RawCellValue: true})
			if cells[row][column] = value; err != nil {
				cells[row][column] = "#VALUE!"
			}
		}
	}
	return nil
}

// countFrom1900 recounts the dates of a workbook whose days start in 1904, as those of old Macs do. A date is a number that is not shown as one.
func countFrom1900(book *excelize.File, name string, cells [][]string) error {
	const daysBetween = 1462
	properties, err := book.GetWorkbookProps()
	if err != nil || properties.Date1904 == nil || !*properties.Date1904 {
		return err
	}
	lookups := 0
	for row := range cells {
		for column, cell := range cells[row] {
			days, err := strconv.ParseFloat(cell, 64)
			if err != nil || days < firstSheetDay || days > lastSheetDay || lookups == mostLookups {
				continue
			}
			lookups++
			if shown, _ := book.GetCellValue(name, cellName(row, column), excelize.Options{}); strings.ContainsAny(shown, "/-: ") && !isNumber(shown) {
				cells[row][column] = strconv.FormatFloat(days+daysBetween, 'f', -1, 64)
			}
		}
	}
	return nil
}

// fillMerged repeats a value in each row that its cell spans, as a position does the rows of its blows. A title over two rows stays in the first.
func fillMerged(book *excelize.File, name string, cells [][]string) error {
	merged, err := book.GetMergeCells(name, true)
	filled := 0
	for _, area := range merged {
		column, first, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
		_, last, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
		if first < 1 || first > len(cells) || column < 1 || column > len(cells[first-1]) {
			continue
		}
		value := cells[first-1][column-1]
		for row := first; row < min(last, len(cells)) && (isNumber(value) || last-first > 1); row++ {
			if filled += column; filled > MaxCells {
				return fmt.Errorf("its merged cells are over the limit of %d cells", MaxCells)
			} else if len(cells[row]) > 0 {
				cells[row] = append(cells[row], make([]string, max(column-len(cells[row]), 0))...)
				cells[row][column-1] = value
			}
		}
	}
	return err
}

var (
	longFraction = regexp.MustCompile(`^-?\d+\.\d{14,}([eE][-+]?\d+)?$`)
	inQuotes     = strings.NewReplacer("\t", " ", "\r", "", "\n", " ", `"`, `""`)
)

// cellText keeps the 15 digits that a spreadsheet shows, so that a formula's 2.9999999999999996 is 3.
func cellText(cell string) string {
	if value, err := strconv.ParseFloat(cell, 64); err == nil && longFraction.MatchString(cell) {
		return strconv.FormatFloat(value, 'g', 15, 64)
	} else if cell = strings.ReplaceAll(cell, " # ", " #"); strings.ContainsAny(cell, "\t\r\n") || strings.HasPrefix(cell, `"`) { // the first would start a comment
		return `"` + inQuotes.Replace(cell) + `"`
	}
	return cell
}
