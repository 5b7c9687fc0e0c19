package seismic

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

var (
	traceColumn = regexp.MustCompile(`^r(\d{1,9})[._ ]([xyzs])( *[(\[].*)?$`)
	timeColumn  = regexp.MustCompile(`^(?:time|t)(?:[ _/]*[(\[]?(s|sec|seconds|ms|msec|us|µs)[)\]]?)?$`)
	perSecond   = map[string]float64{"ms": 1e3, "msec": 1e3, "us": 1e6, "µs": 1e6}
)

func readText(name string, data []byte) (*File, error) {
	const longestNotes = 1 << 16 // bytes; a longer text that is no table is more likely a damaged record
	t, err := table.ReadSeries(name, data)
	if err != nil && (len(data) < longestNotes || !errors.Is(err, table.ErrRagged)) {
		return nil, noRecords{err}
	} else if err != nil {
		return nil, err
	}
	if err := checkSize(t.Columns, t.Columns*len(t.Rows)); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if slices.ContainsFunc(t.Header, traceColumn.MatchString) {
		return readCSV(t)
	}
	return readColumns(t)
}

// readCSV returns the traces by receiver and then component, whatever the order of the columns.
func readCSV(t *table.Table) (*File, error) {
	var start, interval float64
	var err error
	if column := slices.IndexFunc(t.Header, timeColumn.MatchString); column >= 0 {
		if start, interval, err = readTimes(t, column); err != nil {
			return nil, err
		}
	}
	file := &File{Format: CSV, Encoding: "text", UnitLength: 1}
	seen := map[string]bool{}
	for column, title := range t.Header {
		parts := traceColumn.FindStringSubmatch(title)
		if parts == nil {
			if title != "" && !timeColumn.MatchString(title) {
				file.warn(AboutLayout, "columns that are not named like r1.z, such as %.40q, are ignored", title)
			}
			continue
		}
		channel, _ := strconv.Atoi(parts[1]) // at most nine digits
		trace := Trace{Interval: interval, HeaderInterval: interval, Delay: start, HeaderDelay: &start, Channel: channel, Component: Component(parts[2])}
		if seen[columnName(trace)] {
			return nil, fmt.Errorf("%s, line %d: column %s appears twice", t.Name, t.HeaderLine, columnName(trace))
		}
		seen[columnName(trace)] = true
		if trace.Samples, err = readColumn(t, column); err != nil {
			return nil, err
		}
		file.Traces = append(file.Traces, trace)
	}
	slices.SortFunc(file.Traces, func(a, b Trace) int {
		return cmp.Or(cmp.Compare(a.Channel, b.Channel), cmp.Compare(a.Component, b.Component))
	})
	return file, nil
}

func columnName(trace Trace) string { return fmt.Sprintf("r%d.%s", trace.Channel, trace.Component) }

func readColumn(t *table.Table, column int) ([]float64, error) {
	values := make([]float64, len(t.Rows))
	for i, row := range t.Rows {
		var err error
		if values[i], err = t.Number(row, column); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// readTimes returns the first time and the step, in seconds.
func readTimes(t *table.Table, column int) (start, interval float64, err error) {
	times, err := readColumn(t, column)
	if err != nil {
		return 0, 0, err
	}
	if len(times) < 2 {
		return 0, 0, fmt.Errorf("%s: traces need at least two rows", t.Name)
	}
	// Printed times are rounded, but a missing or repeated row is off by a whole step.
	step := times[1] - times[0]
	for i := 1; i < len(times); i++ {
		if gap := times[i] - times[i-1]; !(gap > 0 && math.Abs(gap-step) < 0.25*step) {
			return 0, 0, t.Errorf(t.Rows[i], "time goes from %g to %g: rows must rise in even steps, written with enough digits to show it",
				times[i-1], times[i])
		}
	}
	last := float64(len(times) - 1)
	if mean := times[len(times)-1]/last - times[0]/last; math.Abs(mean-step) > 1e-12*step {
		step = mean
	}
	scale := cmp.Or(perSecond[timeUnit(t, column)], 1)
	return times[0] / scale, step / scale, nil
}

// timeUnit is empty if the header gives none.
func timeUnit(t *table.Table, column int) (unit string) {
	if column < len(t.Header) {
		if parts := timeColumn.FindStringSubmatch(t.Header[column]); parts != nil {
			unit = parts[1]
		}
	}
	if unit == "" && column < len(t.Units) {
		unit = strings.Trim(t.Units[column], "()[]")
	}
	return unit
}

// WriteCSV writes a column of times and one per trace, called r<Channel>.<Component>. The samples read back exactly.
// All traces must have the same times.
func WriteCSV(w io.Writer, traces []Trace) error {
	if err := checkSameTimes(traces); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	line := []byte("time")
	for _, trace := range traces {
		if !traceColumn.MatchString(columnName(trace)) {
			return fmt.Errorf("channel %d has component %q, not x, y, z or s", trace.Channel, trace.Component)
		}
		line = append(append(line, ','), columnName(trace)...)
	}
	first := traces[0]
	for i := 0; ; i++ {
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
		if i == len(first.Samples) {
			return out.Flush()
		}
		// Fifteen digits hide the product's rounding error: 0.006, not 0.006000000000000001.
		line = strconv.AppendFloat(line[:0], first.Delay+float64(i)*first.Interval, 'g', 15, 64)
		for _, trace := range traces {
			line = strconv.AppendFloat(append(line, ','), trace.Samples[i], 'g', -1, 64)
		}
	}
}

func checkSameTimes(traces []Trace) error {
	if len(traces) == 0 || len(traces[0].Samples) == 0 || !(traces[0].Interval > 0) {
		return errors.New("there must be a trace to write, with samples and a positive interval")
	}
	first := traces[0]
	for i, trace := range traces {
		if len(trace.Samples) != len(first.Samples) || trace.Interval != first.Interval || trace.Delay != first.Delay {
			return fmt.Errorf("trace %d differs from the first in length, interval or delay", i+1)
		}
		if slices.ContainsFunc(trace.Samples, func(v float64) bool { return !isFinite(v) }) {
			return fmt.Errorf("trace %d has samples that are not finite", i+1)
		}
	}
	return nil
}
