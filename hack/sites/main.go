// Command sites images random made-up sites as a user would, and prints a table of how far each is from its truth.
// Run it from the repository's root. It can be stopped at any time, and goes on where it was.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/imaging"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

func main() {
	out := flag.String("out", "runs/sites", "the folder for the records and the runs; delete the runs after changing the solver")
	solver := flag.String("solver", "runs/solver", "the program")
	first, count := flag.Uint64("first", 0, "the first seed"), flag.Uint64("count", 20, "the number of sites")
	levees := flag.Bool("levees", false, "image two levees instead, with their topography and without")
	flag.Parse()
	if *levees {
		if err := imageLevees(context.Background(), *out, *solver); err != nil {
			log.Fatal(err)
		}
		return
	}
	fmt.Println("| Seed | Ground | Geophones | Shots | Noise | Error | Lateral | Average | Covered | Half width | Q (truth) | Water table (truth) | Anomalies |")
	fmt.Println("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |")
	covered := 0.0
	for seed := *first; seed < *first+*count; seed++ {
		site, dir := madeup.Random(seed), filepath.Join(*out, fmt.Sprint(seed))
		if err := survey(context.Background(), site, dir, *solver, "run"); err != nil {
			log.Fatalf("seed %d: %v", seed, err)
		}
		score, err := printRow(site, os.DirFS(filepath.Join(dir, "run")))
		if err != nil {
			log.Fatalf("seed %d: %v", seed, err)
		}
		covered += score.Covered / float64(*count)
	}
	fmt.Printf("\nThe intervals cover %.1f %% of the cells, with each site counted alike.\n", 100*covered)
}

// survey records a site unless that has been done, and runs or resumes its inversion.
func survey(ctx context.Context, site madeup.Site, dir, solver, run string, flags ...string) error {
	records := filepath.Join(dir, "records")
	if err := site.Keep(ctx, records); err != nil {
		return err
	}
	args := []string{"run", filepath.Join(records, "*.sgy"), "--geophone", fmt.Sprint(madeup.Geophone), "--out", filepath.Join(dir, run)}
	output, err := exec.CommandContext(ctx, solver, append(args, flags...)...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
}

// scoreRun goes down to the site's own depth, or else to the run's depth of investigation.
func scoreRun(site madeup.Site, run fs.FS, whereResolved bool) (score madeup.Score, a imaging.Answer, err error) {
	low, high := modelfile.Field{Name: results.VsLow}, modelfile.Field{Name: results.VsHigh}
	model, modelErr := modelfile.Read(run, protocol.ModelFile, &low, &high)
	text, answerErr := fs.ReadFile(run, protocol.AnswerFile)
	if err := errors.Join(modelErr, answerErr, json.Unmarshal(text, &a)); err != nil {
		return score, a, err
	}
	if whereResolved && a.InvestigationDepth > 0 {
		return site.ScoreDownTo(a.InvestigationDepth, model, low.Values, high.Values), a, nil
	}
	return site.Score(model, low.Values, high.Values), a, nil
}

func anomalies(site madeup.Site, a imaging.Answer) string {
	if site.Body == nil || a.Anomalies == nil {
		return fmt.Sprint(len(a.Anomalies))
	}
	nearest := math.Inf(1)
	for _, found := range a.Anomalies {
		nearest = min(nearest, floats.Distance(found.Center[:], site.Body.Center[:], 2))
	}
	return fmt.Sprintf("%d, %.1f m off", len(a.Anomalies), nearest)
}

func printRow(site madeup.Site, run fs.FS) (madeup.Score, error) {
	score, a, err := scoreRun(site, run, false)
	if err != nil {
		return score, err
	}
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
	_, err = fmt.Printf("| %d | %s | %d at %g m | %d | %.0f | %.1f | %.1f | %+.1f | %.0f | %.1f | %s (%.0f) | %s (%s) | %s |\n",
		site.Seed, site.Kind, len(site.Receivers), site.Spacing, len(site.Shots), 100*site.Noise,
		100*score.Error, 100*score.Lateral, 100*score.Average, 100*score.Covered, 100*score.HalfWidth, q, site.Q, water, trueWater, anomalies(site, a))
	return score, err
}
