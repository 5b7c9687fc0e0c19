package seismic

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// readColumns takes a column for each channel, in order, or by the numbers in their names. One that counts or times the rows is no channel.
func readColumns(t *table.Table) (*File, error) {
	const fewestRows, fewestChannels = 32, 3
	notTraces := noRecords{fmt.Errorf("%s: %w", t.Name, ErrNotTraces)}
	if len(t.Rows) < fewestRows || t.Columns < fewestChannels || slices.ContainsFunc(t.Header, positionTitle.MatchString) {
		return nil, notTraces
	}
	f := &File{Format: Columns, Encoding: "text", UnitLength: 1}
	if numbersChannels(t) {
		f.warn(AboutLayout, "line %d rises evenly from column to column, so it is taken for the channels' names", t.Rows[0].Line)
		t.Rows = t.Rows[1:]
	}
	var timing Trace
	var damage error
	var flat, swinging int
	var columns []int // of the traces
	for column := range t.Columns {
		samples, err := readColumn(t, column)
		switch {
		case t.IsEmpty(column) && f.Traces != nil && column < t.Columns-1: // the channels after it keep their places
			f.Traces, columns, flat = append(f.Traces, Trace{Samples: make([]float64, len(t.Rows))}), append(columns, column), flat+1
		case t.IsEmpty(column) || err != nil && t.HoldsRemarks(column):
		case err != nil:
			damage = cmp.Or(damage, err)
		case isClock(t, column, samples):
			damage = cmp.Or(damage, timing.takeTimes(t, column))
		default:
			f.Traces, columns = append(f.Traces, Trace{Samples: samples}), append(columns, column)
			if slices.Min(samples) == slices.Max(samples) {
				flat++
			} else if swings(samples) {
				swinging++
			}
		}
	}
	if swinging < fewestChannels || 4*swinging <= 3*(len(f.Traces)-flat) {
		if damage != nil && len(f.Traces) == 0 && t.Columns > 8 { // too wide for geometry
			return nil, damage
		}
		return nil, notTraces
	}
	f.Traces = byNames(f.Traces, columns, t.Header)
	for k := range f.Traces {
		trace := &f.Traces[k]
		trace.Channel = k + 1
		trace.Interval, trace.HeaderInterval, trace.Delay, trace.HeaderDelay = timing.Interval, timing.Interval, timing.Delay, timing.HeaderDelay
	}
	return f, damage
}

var numberedTitle = regexp.MustCompile(`^(\D*)(\d{1,6})(\D*)$`)

// byNames sorts traces whose names differ only in a number. If those count the channels, one that is missing is dead.
func byNames(traces []Trace, columns []int, header []string) (sorted []Trace) {
	byNumber, kinds := map[int]Trace{}, map[[2]string]bool{}
	for k, column := range columns {
		if parts := numberedTitle.FindStringSubmatch(table.Row{Cells: header}.Cell(column)); parts != nil {
			number, _ := strconv.Atoi(parts[2])
			byNumber[number], kinds[[2]string{parts[1], parts[3]}] = traces[k], true
		}
	}
	if len(byNumber) != len(traces) || len(kinds) != 1 {
		return traces
	}
	numbers := slices.Sorted(maps.Keys(byNumber))
	counts := 2*(numbers[len(numbers)-1]-numbers[0]) < 3*len(numbers)
	for k, number := range numbers {
		for missing := numbers[max(k-1, 0)] + 1; counts && missing < number; missing++ {
			sorted = append(sorted, Trace{Samples: make([]float64, len(traces[0].Samples))})
		}
		sorted = append(sorted, byNumber[number])
	}
	return sorted
}

var positionTitle = regexp.MustCompile(`^(easting|northing|(source|receiver|shot)[ _]?[xy]|[sg]x)\b`)

// numbersChannels reports whether the first row is channel numbers or positions.
func numbersChannels(t *table.Table) bool {
	var values []float64
	for column := 1; column < t.Columns; column++ { // the first may be the times'
		value, err := t.Number(t.Rows[0], column)
		if err != nil {
			return false
		}
		values = append(values, value)
	}
	step := values[1] - values[0]
	for k := range values {
		if math.Abs(values[k]-values[0]-float64(k)*step) > 1e-9 {
			return false
		}
	}
	return step != 0 && len(values) > 3
}

// isClock reports whether a column is called time, or is one of the first two and only rises.
func isClock(t *table.Table, column int, values []float64) bool {
	if column < len(t.Header) && timeColumn.MatchString(t.Header[column]) {
		return true
	}
	return column < 2 && slices.IsSorted(values) && len(slices.Compact(slices.Clone(values))) > len(values)/2
}

// takeTimes leaves the interval unknown where the unit is in doubt: steps of 1 may be milliseconds, or a count.
func (trace *Trace) takeTimes(t *table.Table, column int) error {
	const longestInSeconds = 0.02
	start, interval, err := readTimes(t, column)
	if err == nil && (timeUnit(t, column) != "" && interval < 0.1 || interval < longestInSeconds) {
		trace.Interval, _ = strconv.ParseFloat(strconv.FormatFloat(interval, 'g', 12, 64), 64)
		if math.Abs(start) < interval*float64(len(t.Rows)) { // or else it is a time of day
			trace.Delay, trace.HeaderDelay = start, &start
		}
	}
	return err
}

// swings reports whether values cross their mean again and again, as ground motion does and coordinates seldom do.
func swings(values []float64) bool {
	mean, crossings := stat.Mean(values, nil), 0
	for k := 1; k < len(values); k++ {
		if (values[k] > mean) != (values[k-1] > mean) {
			crossings++
		}
	}
	return crossings >= 2
}
