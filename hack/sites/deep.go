package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// deepResult is one run's on a site. The errors are relative, and infinite if there is no such figure.
type deepResult struct {
	image.Answer
	vs30Error, rockError float64
	holdsVs30, holdsRock bool
	covered              float64 // the share of the resolved depths whose Vs lies in its interval
}

// imageDeep images each site from its shots and its noise together, and from the noise alone. Only the first has a pass mark.
func imageDeep(ctx context.Context, w io.Writer, out, solver string, seeds []uint64) error {
	printHeader(w, "Seed", "From", "Vs30 (truth)", "Rock (truth)", "Resolved to", "Covered", "Grade", "Site")
	var all [2][]deepResult
	for _, seed := range seeds {
		site, array := madeup.Deep(seed)
		dir := filepath.Join(out, "deep", fmt.Sprint(seed))
		noise := filepath.Join(dir, "noise")
		if err := errors.Join(site.Keep(filepath.Join(dir, recordsFolder)), array.Keep(site, noise)); err != nil {
			return err
		}
		for k, from := range []string{"both", "alone"} {
			command := solverRun(ctx, solver, dir, from, "--noise", noise)
			if k == 1 {
				command = exec.CommandContext(ctx, solver, "run", "--noise", noise, "--out", filepath.Join(dir, from))
			}
			r, err := scoreDeep(command, site, filepath.Join(dir, from))
			if err != nil {
				return fmt.Errorf("seed %d: %w", seed, err)
			}
			printRow(w, fmt.Sprint(seed), from, fmt.Sprintf("%s (%.0f)", interval(r.Vs30, 0), site.Vs30()), fmt.Sprintf("%s (%.1f)", interval(r.RockDepth, 1), site.RockDepth()),
				fmt.Sprint(r.InvestigationDepth), fmt.Sprintf("%.0f", 100*r.covered), string(r.Verdict.Grade), site.About)
			all[k] = append(all[k], r)
		}
	}
	fmt.Fprintln(w)
	printHeader(w, "From", "Vs30 within 5 %", "Its interval holds the truth", "Rock within 15 %", "Its interval holds the truth", "Covered")
	both, alone := sumUpDeep(all[0]), sumUpDeep(all[1])
	printRow(w, both.cells("Shots and noise")...)
	printRow(w, alone.cells("Noise alone")...)
	return both.pass()
}

// scoreDeep runs a command, unless its folder has a page already. A run that fails scores nothing.
func scoreDeep(command *exec.Cmd, site madeup.Flat, run string) (r deepResult, err error) {
	r.vs30Error, r.rockError = math.Inf(1), math.Inf(1)
	_, absent := os.Stat(filepath.Join(run, protocol.PageFile))
	if done := absent == nil || command.Run() == nil; !done {
		r.Verdict.Grade = "failed"
		return r, nil
	}
	low, high := modelfile.Field{Name: results.VsLow}, modelfile.Field{Name: results.VsHigh}
	model, err := modelfile.Read(os.DirFS(run), protocol.ModelFile, &low, &high)
	if err := errors.Join(err, readJSON(os.DirFS(run), protocol.AnswerFile, &r.Answer)); err != nil {
		return r, err
	}
	if r.Vs30 != nil {
		r.vs30Error, r.holdsVs30 = math.Abs(r.Vs30.Value/site.Vs30()-1), r.Vs30.Range().Holds(site.Vs30())
	}
	if r.holdsRock = site.RockDepth() >= r.RockBelow; r.RockDepth != nil {
		r.rockError, r.holdsRock = math.Abs(r.RockDepth.Value/site.RockDepth()-1), r.RockDepth.Range().Holds(site.RockDepth())
	}
	r.covered = site.Covered(model, low.Values, high.Values, r.InvestigationDepth)
	return r, nil
}

// deepSummary counts sites.
type deepSummary struct {
	sites, nearVs30, holdsVs30, nearRock, holdsRock int
	covered                                         float64
}

func sumUpDeep(all []deepResult) (s deepSummary) {
	var covered []float64
	for _, r := range all {
		for count, counts := range map[*int]bool{&s.sites: true, &s.nearVs30: r.vs30Error <= 0.05, &s.holdsVs30: r.holdsVs30, &s.nearRock: r.rockError <= 0.15, &s.holdsRock: r.holdsRock} {
			if counts {
				*count++
			}
		}
		covered = append(covered, r.covered)
	}
	s.covered = stat.Mean(covered, nil)
	return s
}

func (s deepSummary) cells(from string) []string {
	return []string{from, share(s.nearVs30, s.sites), share(s.holdsVs30, s.sites), share(s.nearRock, s.sites), share(s.holdsRock, s.sites), fmt.Sprintf("%.0f %%", 100*s.covered)}
}

func (s deepSummary) pass() (err error) {
	if 10*s.nearVs30 < 9*s.sites {
		err = errors.New("fewer than nine sites in ten have Vs30 within 5 %")
	}
	if 10*s.nearRock < 8*s.sites {
		err = errors.Join(err, errors.New("fewer than eight sites in ten have the rock within 15 %"))
	}
	if !(s.covered >= 0.85 && s.covered <= 0.95) {
		err = errors.Join(err, fmt.Errorf("the intervals cover %.1f %% of the resolved ground, not 85 to 95", 100*s.covered))
	}
	return err
}
