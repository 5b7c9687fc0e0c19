package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/stats"
)

func printRow(w io.Writer, cells ...string) { fmt.Fprintln(w, "|", strings.Join(cells, " | "), "|") }

func printHeader(w io.Writer, names ...string) {
	printRow(w, names...)
	printRow(w, slices.Repeat([]string{"---"}, len(names))...)
}

func interval(i *stats.Interval, decimals int) string {
	if i == nil {
		return "none"
	}
	return fmt.Sprintf("%.*f, %.*f to %.*f", decimals, i.Value, decimals, i.Low, decimals, i.High)
}

func share(some, all int) string {
	if all == 0 {
		return ""
	}
	return fmt.Sprintf("%d of %d (%.0f %%)", some, all, 100*float64(some)/float64(all))
}

// median is empty if the values are.
func median(format string, values []float64) string {
	if len(values) == 0 {
		return ""
	}
	sorted := slices.Sorted(slices.Values(values))
	return fmt.Sprintf(format, (sorted[(len(sorted)-1)/2]+sorted[len(sorted)/2])/2)
}
