package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const page, images = "docs/contributing/solver-checks.md", "docs/images"

// evidence is what all the experiments gave.
type evidence struct {
	runs        map[string]outcome
	simulated   map[string]traces
	derivatives []derivative
	closedForm  traces
}

func gather(out string) (e evidence, err error) {
	e.runs, e.simulated = map[string]outcome{}, map[string]traces{}
	for _, x := range experiments() {
		switch folder := filepath.Join(out, x.name); x.command[0] {
		case "run":
			e.runs[x.name], err = readOutcome(folder)
		case "simulate":
			pulse := "blow"
			if x.spec == lambSpec {
				pulse = "p20"
			}
			e.simulated[x.name], err = readTraces(filepath.Join(folder, "traces", "load."+pulse+".csv"))
		default:
			var rows []derivative
			rows, err = readDerivatives(folder)
			e.derivatives = append(e.derivatives, rows...)
		}
		if err != nil {
			return e, fmt.Errorf("%s: %w", x.name, err)
		}
	}
	if len(e.derivatives) != len(published) {
		return e, fmt.Errorf("the gradient checks printed %d rows, not %d", len(e.derivatives), len(published))
	}
	e.closedForm, err = readTraces(strings.TrimSuffix(lambSpec, ".yaml") + ".csv")
	return e, err
}

func publish(out string) error {
	e, err := gather(out)
	if err != nil {
		return err
	}
	for name, draw := range e.figures() {
		image, err := draw().PNG()
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := os.WriteFile(filepath.Join(images, name+".png"), image, 0o644); err != nil {
			return err
		}
	}
	old, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	text := string(old)
	for name, t := range e.tables() {
		if text, err = replaceTable(text, name, t); err != nil {
			return fmt.Errorf("%s: %w", page, err)
		}
	}
	return os.WriteFile(page, []byte(text), 0o644)
}

// table is rows of cells, the first of which is the header.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

// replaceTable rewrites the paragraph after the line <!-- table: NAME -->.
func replaceTable(text, name string, t table) (string, error) {
	marker := "<!-- table: " + name + " -->\n"
	before, rest, found := strings.Cut(text, marker)
	if !found {
		return "", fmt.Errorf("it lacks the line %s", strings.TrimSpace(marker))
	}
	for strings.HasPrefix(rest, "|") {
		_, rest, _ = strings.Cut(rest, "\n")
	}
	var written strings.Builder
	for k, row := range t {
		written.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if k == 0 {
			written.WriteString(strings.Repeat("| --- ", len(row)) + "|\n")
		}
	}
	return before + marker + written.String() + rest, nil
}
