package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// siteResult is the image of one madeup.Site.
type siteResult struct {
	site   madeup.Site
	score  madeup.Score
	answer image.Answer
}

// imageMild prints a row for each site as it is done, and fails below the pass mark.
func imageMild(ctx context.Context, w io.Writer, out, solver string, seeds []uint64) error {
	printHeader(w, "Seed", "Ground", "Geophones", "Shots", "Noise", "Error", "Lateral", "Average", "Covered", "Half width",
		"Vs30 (truth)", "Q (truth)", "Water table (truth)", "Anomalies")
	var all []siteResult
	covered, held := 0.0, 0
	for _, seed := range seeds {
		site, dir := madeup.Random(seed), filepath.Join(out, fmt.Sprint(seed))
		if err := survey(ctx, site, dir, solver, "run"); err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		score, answer, err := scoreRun(site, os.DirFS(filepath.Join(dir, "run")), false)
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		result := siteResult{site, score, answer}
		printRow(w, result.cells()...)
		all, covered = append(all, result), covered+score.Covered/float64(len(seeds))
		if holds(answer.Vs30, site.Vs30()) {
			held++
		}
	}
	fmt.Fprintf(w, "\nThe intervals cover %.1f %% of the cells, with each site counted alike. That of Vs30 holds the truth on %s.\n",
		100*covered, share(held, len(seeds)))
	return passMild(all)
}

// survey records a site unless that has been done, and runs or resumes its inversion.
func survey(ctx context.Context, site madeup.Site, dir, solver, run string, flags ...string) error {
	if err := site.Keep(ctx, filepath.Join(dir, recordsFolder)); err != nil {
		return err
	}
	output, err := solverRun(ctx, solver, dir, run, flags...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
}

// scoreRun goes down to the site's own depth, or else to the run's depth of investigation.
func scoreRun(site madeup.Site, run fs.FS, whereResolved bool) (score madeup.Score, a image.Answer, err error) {
	low, high := modelfile.Field{Name: results.VsLow}, modelfile.Field{Name: results.VsHigh}
	model, modelErr := modelfile.Read(run, protocol.ModelFile, &low, &high)
	if err := errors.Join(modelErr, readJSON(run, protocol.AnswerFile, &a)); err != nil {
		return score, a, err
	}
	if whereResolved && a.InvestigationDepth > 0 {
		return site.ScoreDownTo(a.InvestigationDepth, model, low.Values, high.Values), a, nil
	}
	return site.Score(model, low.Values, high.Values), a, nil
}

func anomalies(site madeup.Site, a image.Answer) string {
	if site.Bodies == nil || a.Anomalies == nil {
		return fmt.Sprint(len(a.Anomalies))
	}
	nearest := math.Inf(1)
	for _, found := range a.Anomalies {
		nearest = min(nearest, floats.Distance(found.Center[:], site.Bodies[0].Center[:], 2))
	}
	return fmt.Sprintf("%d, %.1f m off", len(a.Anomalies), nearest)
}

func (r siteResult) cells() []string {
	site, a := r.site, r.answer
	q, water, trueWater := "in doubt", "none", "none"
	if a.Q != nil {
		q = fmt.Sprintf("%.0f", a.Q.Value)
	}
	if a.WaterTable != nil {
		water = fmt.Sprintf("%.1f m", a.WaterTable.Value)
	}
	if site.WaterTable > 0 {
		trueWater = fmt.Sprintf("%.1f m", site.WaterTable)
	}
	s := r.score
	return []string{
		fmt.Sprint(site.Seed), site.Kind, fmt.Sprintf("%d at %g m", len(site.Receivers), site.Spacing), fmt.Sprint(len(site.Shots)),
		fmt.Sprintf("%.0f", 100*site.Noise), fmt.Sprintf("%.1f", 100*s.Error), fmt.Sprintf("%.1f", 100*s.Lateral),
		fmt.Sprintf("%+.1f", 100*s.Average), fmt.Sprintf("%.0f", 100*s.Covered), fmt.Sprintf("%.1f", 100*s.HalfWidth),
		fmt.Sprintf("%s (%.0f)", interval(a.Vs30, 0), site.Vs30()), fmt.Sprintf("%s (%.0f)", q, site.Q),
		fmt.Sprintf("%s (%s)", water, trueWater), anomalies(site, a),
	}
}
