package results

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/terrafwi/terrafwi/solver"
)

// WriteHistory writes a row for each iteration, and for the start of each stage.
func WriteHistory(store solver.Store, history []solver.Iteration) error {
	number := func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
	rows := [][]string{{"stage", "iteration", "misfit", "penalty", "step", "wave_solves", "lambda_error", "mu_error"}}
	for _, it := range history {
		row := []string{
			strconv.Itoa(it.Stage + 1), strconv.Itoa(it.Iteration), number(it.Misfit), number(it.Penalty), number(it.Step),
			strconv.FormatInt(it.WaveSolves, 10), "", "",
		}
		if it.ModelError != nil {
			row[6], row[7] = number(it.ModelError[0]), number(it.ModelError[1])
		}
		rows = append(rows, row)
	}
	return store.Write(HistoryFile, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}
