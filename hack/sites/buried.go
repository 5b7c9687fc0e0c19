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
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// imageBuried prints a row for each grid of madeup.Buried as it is done, and fails below the pass mark.
func imageBuried(ctx context.Context, w io.Writer, out, solver string, seeds []uint64) error {
	printHeader(w, "Seed", "Ground", "Spacing", "Error", "Covered", "In bodies", "Half width", "Bodies: the truth, and what was listed", "False")
	var s buriedSummary
	for _, seed := range seeds {
		site, dir := madeup.Buried(seed), filepath.Join(out, fmt.Sprint("buried-", seed))
		if err := survey(ctx, site, dir, solver, "run"); err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		score, a, err := scoreRun(site, os.DirFS(filepath.Join(dir, "run")), false)
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		falseBefore := s.falseBodies
		bodies, inBodies := s.add(siteResult{site, score, a}), ""
		if score.BodyCells > 0 {
			inBodies = fmt.Sprintf("%.0f", 100*score.CoveredInBodies)
		}
		printRow(w, fmt.Sprint(seed), site.Kind, fmt.Sprintf("%g m", site.Spacing), fmt.Sprintf("%.1f", 100*score.Error), fmt.Sprintf("%.0f", 100*score.Covered),
			inBodies, fmt.Sprintf("%.1f", 100*score.HalfWidth), strings.Join(bodies, "; "), fmt.Sprint(s.falseBodies-falseBefore))
	}
	fmt.Fprintf(w, "\nOf %d bodies that were called findable, %d are missed. False bodies: %d. The intervals cover %.1f %% of the cells, and %.1f %% of those in bodies.\n",
		s.findable, s.missed, s.falseBodies, 100*s.covered/s.sites, 100*s.coveredInBodies/s.bodyCells)
	return s.pass()
}

type buriedSummary struct {
	findable, missed, falseBodies int
	sites, covered                float64
	bodyCells, coveredInBodies    float64
}

// add returns a few words on each true body. One is found if a body of its sign is listed within half a spacing.
func (s *buriedSummary) add(r siteResult) (words []string) {
	s.sites, s.covered = s.sites+1, s.covered+r.score.Covered
	s.bodyCells, s.coveredInBodies = s.bodyCells+r.score.BodyCells, s.coveredInBodies+r.score.BodyCells*r.score.CoveredInBodies
	listed := slices.Clone(r.answer.Anomalies)
	for _, b := range r.site.Bodies {
		off := func(a image.Anomaly) float64 { return floats.Distance(a.Center[:], b.Center[:], 2) }
		found := slices.IndexFunc(listed, func(a image.Anomaly) bool { return off(a) <= r.site.Spacing/2 && a.Contrast*(b.Factor-1) > 0 })
		findable, text := b.AsVoid() >= smallestAt(r.answer, b.Center[2]), kindOf(b.Factor)
		switch {
		case found >= 0:
			text += fmt.Sprintf(" as %s, %.1f m off", kindOf(1+listed[found].Contrast), off(listed[found]))
			listed = slices.Delete(listed, found, found+1)
		case findable:
			text, s.missed = text+" missed", s.missed+1
		default:
			text += " too small"
		}
		if findable {
			s.findable++
		}
		words = append(words, text)
	}
	s.falseBodies += len(listed)
	return words
}

func kindOf(factor float64) string {
	if factor == 0 {
		return "void"
	}
	return fmt.Sprintf("×%.2f", factor)
}

// smallestAt takes the larger of the voids at the listed depths on each side.
func smallestAt(a image.Answer, depth float64) float64 {
	below := slices.IndexFunc(a.SmallestVoids, func(v image.SmallestVoid) bool { return v.Depth >= depth })
	if below < 0 {
		return math.Inf(1)
	}
	return max(a.SmallestVoids[below].Diameter, a.SmallestVoids[max(below-1, 0)].Diameter)
}

func (s buriedSummary) pass() error {
	const mostFalse, leastInBodies = 1, 0.75
	covered := stats.Range{0.85, 0.95}
	var faults []error
	if s.missed > 0 {
		faults = append(faults, errors.New("every body that was called findable must be listed"))
	}
	if s.falseBodies > mostFalse {
		faults = append(faults, fmt.Errorf("at most %d body may be false", mostFalse))
	}
	if !covered.Holds(s.covered/s.sites) || s.coveredInBodies < leastInBodies*s.bodyCells {
		faults = append(faults, fmt.Errorf("the intervals must cover %g to %g %%, and %g %% in bodies", 100*covered[0], 100*covered[1], 100*leastInBodies))
	}
	return errors.Join(faults...)
}
