package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// The wide family's pass mark, in per cent.
const (
	leastCover, mostCover = 85, 95 // of the sites, for an interval that claims 90
	grossError            = 20     // in Vs30: no site may be further off with the truth outside its interval
)

// wideResult is the answer for one site of madeup.Wide.
type wideResult struct {
	truth
	outcome
}

func holds(i *stats.Interval, value float64) bool { return i != nil && i.Range().Holds(value) }

func (r wideResult) answered() bool  { return r.Answer.Vs30 != nil }
func (r wideResult) holdsVs30() bool { return holds(r.Answer.Vs30, r.Vs30) }

// vs30Error is in per cent, and needs an answer.
func (r wideResult) vs30Error() float64 { return 100 * (r.Answer.Vs30.Value - r.Vs30) / r.Vs30 }

func (r wideResult) missesGrossly() bool {
	return r.answered() && !r.holdsVs30() && !(math.Abs(r.vs30Error()) <= grossError)
}

// holdsRock takes an answer without a depth to say that any rock lies below its RockBelow.
func (r wideResult) holdsRock() bool {
	depth := r.RockDepth
	if depth == 0 {
		depth = math.Inf(1)
	}
	if r.Answer.RockDepth != nil {
		return holds(r.Answer.RockDepth, depth)
	}
	return r.answered() && depth >= r.Answer.RockBelow
}

func (r wideResult) cells() []string {
	a := r.Answer
	off, rock, trueRock, grade := "", interval(a.RockDepth, 1), "none", string(a.Verdict.Grade)
	if r.answered() {
		off = fmt.Sprintf("%+.1f %%", r.vs30Error())
		if a.Extrapolated {
			off += ", extrapolated"
		}
		if !r.holdsVs30() {
			off += ", outside"
		}
		if a.RockDepth == nil {
			rock = fmt.Sprintf("below %.1f", a.RockBelow)
		}
	}
	if r.RockDepth > 0 {
		trueRock = fmt.Sprintf("%.1f", r.RockDepth)
	}
	if r.failure != "" {
		grade = "failed with " + r.failure
	}
	return []string{
		fmt.Sprint(r.Seed), fmt.Sprintf("%s (%.0f)", interval(a.Vs30, 0), r.Vs30), off, fmt.Sprintf("%s (%s)", rock, trueRock),
		grade, fmt.Sprintf("%.1f s", r.CPU), r.About,
	}
}

func those(all []wideResult, are func(wideResult) bool) []wideResult {
	return slices.DeleteFunc(slices.Clone(all), func(r wideResult) bool { return !are(r) })
}

// printSummary has a column for measured sites, for extrapolated ones, and for all, which includes those without an answer.
func printSummary(w io.Writer, all []wideResult) {
	measured := those(all, func(r wideResult) bool { return r.answered() && !r.Answer.Extrapolated })
	extrapolated := those(all, func(r wideResult) bool { return r.answered() && r.Answer.Extrapolated })
	row := func(name string, cell func([]wideResult) string) {
		printRow(w, name, cell(measured), cell(extrapolated), cell(all))
	}
	shareRow := func(name string, is func(wideResult) bool) {
		row(name, func(sites []wideResult) string { return share(len(those(sites, is)), len(sites)) })
	}
	medianRow := func(name, format string, of func(wideResult) float64) {
		row(name, func(sites []wideResult) string {
			var values []float64
			for _, r := range those(sites, wideResult.answered) {
				values = append(values, of(r))
			}
			return median(format, values)
		})
	}
	printHeader(w, "Figure", "Measured", "Extrapolated", "All sites")
	shareRow("Vs30's interval holds the truth", wideResult.holdsVs30)
	shareRow(fmt.Sprintf("Over %d %% off, with the truth outside", grossError), wideResult.missesGrossly)
	medianRow("Median error of Vs30", "%.1f %%", func(r wideResult) float64 { return math.Abs(r.vs30Error()) })
	medianRow("Median half width", "%.1f %%", func(r wideResult) float64 { return 50 * r.Answer.Vs30.Range().Span() / r.Answer.Vs30.Value })
	shareRow("The rock's interval or least depth holds the truth", wideResult.holdsRock)
	row("Grades", grades)
	medianRow("Median CPU time", "%.1f s", func(r wideResult) float64 { return r.CPU })
}

func grades(sites []wideResult) string {
	var counts []string
	add := func(name string, is func(wideResult) bool) {
		if count := len(those(sites, is)); count > 0 {
			counts = append(counts, fmt.Sprint(count, " ", name))
		}
	}
	for _, grade := range []image.Grade{image.Good, image.Fair, image.Poor, image.None} {
		add(string(grade), func(r wideResult) bool { return r.Answer.Verdict.Grade == grade })
	}
	add("failed", func(r wideResult) bool { return r.failure != "" })
	return strings.Join(counts, ", ")
}

// passWide counts a site without an answer as not covered.
func passWide(all []wideResult) error {
	var faults []error
	held := len(those(all, wideResult.holdsVs30))
	if cover := 100 * float64(held) / float64(len(all)); !(cover >= leastCover && cover <= mostCover) {
		faults = append(faults, fmt.Errorf("the interval of Vs30 holds the truth on %d of %d sites, which is %.1f %% and not %d to %d %%",
			held, len(all), cover, leastCover, mostCover))
	}
	for _, r := range those(all, wideResult.missesGrossly) {
		faults = append(faults, fmt.Errorf("seed %d has a Vs30 of %s m/s, and the truth is %.0f", r.Seed, interval(r.Answer.Vs30, 0), r.Vs30))
	}
	return errors.Join(faults...)
}
