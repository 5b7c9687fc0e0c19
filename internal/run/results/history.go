package results

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
)

// WriteHistory writes a row for each iteration, and for the start of each stage.
func WriteHistory(store solver.Store, history []solver.Iteration) error {
	number := func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
	rows := [][]string{{"stage", "iteration", "misfit", "penalty", "step", "wave_solves", "lambda_error", "mu_error", "change"}}
	for _, it := range history {
		row := []string{
			strconv.Itoa(it.Stage + 1), strconv.Itoa(it.Iteration), number(it.Misfit), number(it.Penalty), number(it.Step),
			strconv.FormatInt(it.WaveSolves, 10), "", "", number(it.Change),
		}
		if it.ModelError != nil {
			row[6], row[7] = number(it.ModelError[0]), number(it.ModelError[1])
		}
		rows = append(rows, row)
	}
	return store.Write(protocol.HistoryFile, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

// ParseHistory reads back all but the penalty and the sizes of the steps.
func ParseHistory(text []byte) (history []solver.Iteration, err error) {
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
			if err == nil && (failure != nil || !(value >= 0) || math.IsInf(value, 1)) {
				err = fmt.Errorf("line %d: %s must be a number that is not negative, not %q", k+2, name, cell(name))
			}
			return value
		}
		it := solver.Iteration{Stage: int(number("stage")) - 1, Iteration: int(number("iteration")), Misfit: number("misfit")}
		it.WaveSolves = int64(number("wave_solves"))
		if cell("mu_error") != "" {
			it.ModelError = &[2]float64{number("lambda_error"), number("mu_error")}
		}
		history = append(history, it)
	}
	return history, err
}
