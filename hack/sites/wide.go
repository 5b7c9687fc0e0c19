package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// These are in a site's folder. The outcome is in the run's, so that it goes when the run is deleted.
const (
	truthFile   = "truth.json"
	layersRun   = "layers"
	outcomeFile = "outcome.json"
)

// truth is the content of truthFile.
type truth struct {
	Vs30      float64 `json:"vs30"`
	RockDepth float64 `json:"rockDepth"` // 0 if there is no rock
	madeup.Flat
}

// outcome is what the solver made of a site.
type outcome struct {
	Answer  image.Answer `json:"answer"`
	CPU     float64      `json:"cpu"` // s, from the start to the answer
	failure string       // the solver's last words, if it ended without an answer
}

// imageWide prints a row for each site as it is done and then the summary, and fails below the pass mark.
func imageWide(ctx context.Context, w io.Writer, out, solver string, seeds []uint64) error {
	printHeader(w, "Seed", "Vs30 (truth)", "Error", "Rock (truth)", "Grade", "CPU", "Site")
	var all []wideResult
	for _, seed := range seeds {
		result, err := imageFlat(ctx, madeup.Wide(seed), filepath.Join(out, "wide", fmt.Sprint(seed)), solver)
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		printRow(w, result.cells()...)
		all = append(all, result)
	}
	fmt.Fprintln(w)
	printSummary(w, all)
	return passWide(all)
}

// imageFlat records a site and finds its layers, unless that has been done. A run that failed or was stopped starts afresh,
// so that its time is whole.
func imageFlat(ctx context.Context, site madeup.Flat, dir, solver string) (r wideResult, err error) {
	r.truth = truth{site.Vs30(), site.RockDepth(), site}
	run := filepath.Join(dir, layersRun)
	if readJSON(os.DirFS(run), outcomeFile, &r.outcome) == nil {
		return r, nil
	}
	if err := site.Keep(filepath.Join(dir, recordsFolder)); err != nil {
		return r, err
	}
	if err := errors.Join(writeJSON(filepath.Join(dir, truthFile), r.truth), os.RemoveAll(run)); err != nil {
		return r, err
	}
	if r.outcome, err = findLayers(ctx, solver, dir); err != nil || r.failure != "" {
		return r, err
	}
	return r, writeJSON(filepath.Join(run, outcomeFile), r.outcome)
}

// findLayers stops the solver at its first answer, which is that of the layers.
func findLayers(ctx context.Context, solver, dir string) (o outcome, err error) {
	const pollInterval = 100 * time.Millisecond
	untilAnswer, stop := context.WithCancel(ctx)
	defer stop()
	var output bytes.Buffer
	command := solverRun(untilAnswer, solver, dir, layersRun)
	command.Stdout, command.Stderr = &output, &output
	if err := command.Start(); err != nil {
		return o, err
	}
	run := os.DirFS(filepath.Join(dir, layersRun))
	go func() {
		defer stop()
		for untilAnswer.Err() == nil && readJSON(run, protocol.AnswerFile, new(image.Answer)) != nil {
			time.Sleep(pollInterval)
		}
	}()
	ending := command.Wait()
	o.CPU = (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
	if err := readJSON(run, protocol.AnswerFile, &o.Answer); err != nil {
		lines := strings.Split(strings.TrimSpace(output.String()), "\n")
		o.Answer, o.failure = image.Answer{}, fmt.Sprintf("%v: %s", cmp.Or(ending, err), lines[len(lines)-1])
	}
	return o, ctx.Err()
}
