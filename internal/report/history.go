package report

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/terrafwi/terrafwi/solver"
)

// parseHistory reads back the columns of results.HistoryFile that the report shows.
func parseHistory(text []byte) (history []solver.Iteration, err error) {
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errors.New("it is empty")
	}
	for k, row := range rows[1:] {
		cell := func(name string) string {
			if column := slices.Index(rows[0], name); column >= 0 {
				return row[column]
			}
			return ""
		}
		number := func(name string) float64 {
			value, failure := strconv.ParseFloat(cell(name), 64)
			if err == nil && (failure != nil || value != 0 && !positive(value)) {
				err = fmt.Errorf("line %d: %s must be a number that is not negative, not %q", k+2, name, cell(name))
			}
			return value
		}
		it := solver.Iteration{Stage: int(number("stage")) - 1, Iteration: int(number("iteration")), Misfit: number("misfit")}
		if cell("mu_error") != "" {
			it.ModelError = &[2]float64{number("lambda_error"), number("mu_error")}
		}
		history = append(history, it)
	}
	return history, err
}
