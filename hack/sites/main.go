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
	flag.Parse()
	fmt.Println("| Seed | Ground | Geophones | Shots | Noise | Error | Lateral | Average | Covered | Half width | Q (truth) | Water table (truth) | Anomalies |")
	fmt.Println("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |")
	covered := 0.0
	for seed := *first; seed < *first+*count; seed++ {
		site, dir := madeup.Random(seed), filepath.Join(*out, fmt.Sprint(seed))
		if err := survey(context.Background(), site, dir, *solver); err != nil {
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
func survey(ctx context.Context, site madeup.Site, dir, solver string) error {
	records := filepath.Join(dir, "records")
	if _, err := os.Stat(records); errors.Is(err, fs.ErrNotExist) {
		shots, err := site.Record(ctx, 0)
		partial := records + ".partial"
		if err := errors.Join(err, os.MkdirAll(partial, 0o755), madeup.Write(partial, shots)); err != nil {
			return err
		}
		if err := os.Rename(partial, records); err != nil {
			return err
		}
	}
	output, err := exec.CommandContext(ctx, solver, "run", filepath.Join(records, "*.sgy"), "--geophone", fmt.Sprint(madeup.Geophone), "--out", filepath.Join(dir, "run")).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
}

func printRow(site madeup.Site, run fs.FS) (score madeup.Score, err error) {
	low, high := modelfile.Field{Name: results.VsLow}, modelfile.Field{Name: results.VsHigh}
	model, modelErr := modelfile.Read(run, protocol.ModelFile, &low, &high)
	text, answerErr := fs.ReadFile(run, protocol.AnswerFile)
	var a imaging.Answer
	if err := errors.Join(modelErr, answerErr, json.Unmarshal(text, &a)); err != nil {
		return score, err
	}
	score = site.Score(model, low.Values, high.Values)
	q, water, trueWater, anomalies := "in doubt", "none", "none", fmt.Sprint(len(a.Anomalies))
	if a.Q != nil {
		q = fmt.Sprintf("%.0f", a.Q.Value)
	}
	if a.WaterTable != nil {
		water = fmt.Sprintf("%.1f m", a.WaterTable.Value)
	}
	if site.WaterTable > 0 {
		trueWater = fmt.Sprintf("%.1f m", site.WaterTable)
	}
	if b := site.Body; b != nil && a.Anomalies != nil {
		c := a.Anomalies[0].Center
		anomalies += fmt.Sprintf(", %.1f m off", math.Hypot(math.Hypot(c[0]-b.Center[0], c[1]-b.Center[1]), c[2]-b.Center[2]))
	}
	_, err = fmt.Printf("| %d | %s | %d at %g m | %d | %.0f | %.1f | %.1f | %+.1f | %.0f | %.1f | %s (%.0f) | %s (%s) | %s |\n",
		site.Seed, site.Kind, len(site.Receivers), site.Spacing, len(site.Shots), 100*site.Noise,
		100*score.Error, 100*score.Lateral, 100*score.Average, 100*score.Covered, 100*score.HalfWidth, q, site.Q, water, trueWater, anomalies)
	return score, err
}
