package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/table"
)

type tableInspection struct {
	Format string `json:"format"`
	fileIdentity
	Columns  []string `json:"columns"`
	Rows     int      `json:"rows"`
	FirstRow []any    `json:"first_row"`
	LastRow  []any    `json:"last_row"`
	Warnings []string `json:"warnings"`
}

func inspectTable(name string, data []byte) (inspection, error) {
	description := tableInspection{Format: "table", fileIdentity: identifyFile(data), Warnings: []string{}}
	geometry, err := fieldsurvey.ReadGeometry(name, data)
	if errors.Is(err, fieldsurvey.ErrNoPositions) { // perhaps a pulse
		header, rows, numbersErr := table.ReadNumbers(name, data)
		if numbersErr != nil {
			return nil, errors.Join(numbersErr, err)
		}
		description.Columns, description.Rows = header, len(rows)
		for column := range rows[0] {
			description.FirstRow = append(description.FirstRow, rows[0][column])
			description.LastRow = append(description.LastRow, rows[len(rows)-1][column])
		}
		description.Warnings = []string{"this is neither traces, with columns like r1.z, nor geometry: " + fieldsurvey.ErrNoPositions.Error()}
		return description, nil
	}
	if err != nil {
		return nil, err
	}
	cells := func(row fieldsurvey.GeometryRow) (values []any) {
		for _, column := range geometry.Columns {
			if number, found := row.Numbers[column]; found {
				values = append(values, number)
			} else {
				values = append(values, row.Labels[column])
			}
		}
		return values
	}
	description.Columns, description.Rows = geometry.Columns, len(geometry.Rows)
	description.FirstRow, description.LastRow = cells(geometry.Rows[0]), cells(geometry.Rows[len(geometry.Rows)-1])
	description.Warnings = append(description.Warnings, geometry.Warnings...)
	return description, nil
}

func (d tableInspection) facts() factList {
	row := func(values []any) string {
		var cells []string
		for _, value := range values {
			if number, isNumber := value.(float64); isNumber {
				value = fmt.Sprintf("%.12g", number)
			}
			cells = append(cells, fmt.Sprint(value))
		}
		return strings.Join(cells, ", ")
	}
	var list factList
	list.add("Format", "table")
	list.add("Columns", "%s", strings.Join(d.Columns, ", "))
	list.add("Rows", "%d", d.Rows)
	list.add("First row", "%s", row(d.FirstRow))
	list.add("Last row", "%s", row(d.LastRow))
	list.addWarnings(d.Warnings)
	return list
}
