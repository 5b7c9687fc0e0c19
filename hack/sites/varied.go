package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// imageVaried prints a row for each line of madeup.Varied as it is done, and fails below the pass mark.
func imageVaried(ctx context.Context, w io.Writer, out, solver string, seeds []uint64) error {
	printHeader(w, "Seed", "Ground", "Spacing", "Shots", "Error", "Covered", "Half width", "Vs30 (truth)", "Left by layers, and by the section", "Bodies (false)")
	var all []siteResult
	for _, seed := range seeds {
		site, dir := madeup.Varied(seed), filepath.Join(out, fmt.Sprint("varied-", seed))
		if err := survey(ctx, site, dir, solver, "run"); err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		score, a, err := scoreRun(site, os.DirFS(filepath.Join(dir, "run")), false)
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		result, left := siteResult{site, score, a}, "no section"
		if a.Section != nil {
			left = fmt.Sprintf("%.1f, %.1f", 100*a.Section.LeftByLayers, 100*a.Section.Left)
		}
		printRow(w, fmt.Sprint(seed), site.Kind, fmt.Sprintf("%.2g m", site.Spacing), fmt.Sprint(len(site.Shots)),
			fmt.Sprintf("%.1f", 100*score.Error), fmt.Sprintf("%.0f", 100*score.Covered), fmt.Sprintf("%.1f", 100*score.HalfWidth),
			fmt.Sprintf("%s (%.0f)", interval(a.Vs30, 0), site.Vs30()), left, fmt.Sprintf("%s (%d)", anomalies(site, a), result.falseBodies()))
		all = append(all, result)
	}
	s := summarise(all)
	fmt.Fprintf(w, "\nThe median error is %.1f %% and the worst %.1f %%. The intervals cover %.1f %% of the cells. False bodies: %d.\n",
		100*s.median, 100*s.worst, 100*s.covered, s.falseBodies)
	return s.pass()
}

// falseBodies counts those at whose centre the ground does not differ that way, by a tenth, from what is usual at that depth.
func (r siteResult) falseBodies() int {
	const least = 0.1 // in ln Vs
	return len(slices.DeleteFunc(slices.Clone(r.answer.Anomalies), func(a image.Anomaly) bool {
		return r.site.ContrastAt(a.Center[0], a.Center[2])*math.Copysign(1, a.Contrast) >= least
	}))
}

// variedSummary is in fractions.
type variedSummary struct {
	median, worst, covered float64
	falseBodies            int
}

func summarise(results []siteResult) (s variedSummary) {
	var errors []float64
	for _, r := range results {
		errors = append(errors, r.score.Error)
		s.covered += r.score.Covered / float64(len(results))
		s.falseBodies += r.falseBodies()
	}
	s.median, s.worst = stats.Median(errors), slices.Max(errors)
	return s
}

func (s variedSummary) pass() error {
	const mostMedian, mostWorst, mostFalse = 0.06, 0.12, 1
	covered := stats.Range{0.85, 0.95}
	var faults []error
	if !(s.median <= mostMedian && s.worst <= mostWorst) {
		faults = append(faults, fmt.Errorf("the median error must be at most %g %%, and the worst %g %%", 100*mostMedian, 100*mostWorst))
	}
	if !covered.Holds(s.covered) {
		faults = append(faults, fmt.Errorf("the intervals must cover %g to %g %%", 100*covered[0], 100*covered[1]))
	}
	if s.falseBodies > mostFalse {
		faults = append(faults, fmt.Errorf("at most %d body may be false", mostFalse))
	}
	return errors.Join(faults...)
}
