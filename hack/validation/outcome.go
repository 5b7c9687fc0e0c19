package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	texttable "github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// The places in a model error.
const lambda, mu = 0, 1

// outcome is a finished inversion.
type outcome struct {
	record
	history       []solver.Iteration
	model, target *problem.Grid
}

func readOutcome(folder string) (o outcome, err error) {
	if o.record, err = readRecord(folder); err != nil {
		return o, err
	}
	text, err := os.ReadFile(filepath.Join(folder, protocol.HistoryFile))
	if err != nil {
		return o, err
	}
	if o.history, err = results.ParseHistory(text); err != nil {
		return o, err
	}
	if o.model, err = modelfile.Read(os.DirFS(folder), protocol.ModelFile); err != nil {
		return o, err
	}
	o.target, err = modelfile.Read(os.DirFS(folder), protocol.TargetFile)
	return o, err
}

func (o outcome) last() solver.Iteration { return o.history[len(o.history)-1] }

// best is the first iteration with the lowest error in μ.
func (o outcome) best() solver.Iteration {
	best := o.history[0]
	for _, it := range o.history {
		if it.ModelError[mu] < best.ModelError[mu] {
			best = it
		}
	}
	return best
}

// reaches finds the first iteration at which neither error is above its goal.
func (o outcome) reaches(goal [2]float64) (it solver.Iteration, found bool) {
	k := slices.IndexFunc(o.history, func(it solver.Iteration) bool {
		return it.ModelError[lambda] <= goal[lambda] && it.ModelError[mu] <= goal[mu]
	})
	return o.history[max(k, 0)], k >= 0
}

// meanMu is the result's μ in MPa, averaged over the nodes that are chosen.
func (o outcome) meanMu(chosen func(node int) bool) float64 {
	sum, count := 0.0, 0.0
	for node, value := range o.model.Mu {
		if chosen(node) {
			sum, count = sum+value/1e6, count+1
		}
	}
	return sum / count
}

// inclusionMu is the mean where the target is stiffest.
func (o outcome) inclusionMu() float64 {
	stiffest := slices.Max(o.target.Mu)
	return o.meanMu(func(node int) bool { return o.target.Mu[node] == stiffest })
}

// sharpness gives, for each interface of a layered target, the largest share of its jump in μ
// that the result's mean profile takes between two neighbouring nodes nearby.
func (o outcome) sharpness() (shares []float64) {
	const nearby = 2 // nodes
	plane, depths := len(o.model.X)*len(o.model.Y), len(o.model.Depth)
	var profile []float64
	for k := range depths {
		profile = append(profile, o.meanMu(func(node int) bool { return node/plane == k }))
	}
	for k := 1; k < depths; k++ {
		jump, share := (o.target.Mu[k*plane]-o.target.Mu[(k-1)*plane])/1e6, 0.0
		if jump == 0 {
			continue
		}
		for n := max(k-nearby, 1); n <= min(k+nearby, depths-1); n++ {
			share = max(share, (profile[n]-profile[n-1])/jump)
		}
		shares = append(shares, share)
	}
	return shares
}

// traces is a CSV file of simulated traces, by column.
type traces struct {
	names   []string
	time    []float64
	columns [][]float64
}

func readTraces(path string) (t traces, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return t, err
	}
	header, rows, err := texttable.ReadNumbers(path, text)
	if err != nil {
		return t, err
	}
	if len(header) == 0 || len(rows) == 0 {
		return t, fmt.Errorf("%s has no traces", path)
	}
	columns := make([][]float64, len(header))
	for _, row := range rows {
		for k, value := range row {
			columns[k] = append(columns[k], value)
		}
	}
	return traces{header[1:], columns[0], columns[1:]}, nil
}

func (t traces) column(name string) []float64 { return t.columns[slices.Index(t.names, name)] }

// derivative is a row that check-gradient prints for the misfit.
type derivative struct {
	parameter, node     string
	adjoint, difference float64
}

func readDerivatives(folder string) (rows []derivative, err error) {
	text, err := os.ReadFile(filepath.Join(folder, outputFile))
	for line := range strings.Lines(string(text)) {
		var d derivative
		var place string
		if _, err := fmt.Sscanf(line, "misfit %s %s %s %g %g", &d.parameter, &place, &d.node, &d.adjoint, &d.difference); err == nil {
			rows = append(rows, d)
		}
	}
	return rows, err
}
