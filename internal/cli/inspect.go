package cli

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/seismic"
	"github.com/terrafwi/terrafwi/internal/table"
)

func inspectCommand() *cobra.Command {
	var asJSON bool
	var sampleFormat string
	command := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Describe a seismic file or a geometry table",
		Long: `Describe a SEG-2, SEG-Y, SU or CSV file of traces, or a geometry table, as a run would read it.

The format is told from the content. Where a header is evidently wrong, the true value is shown and a
warning says so. Samples are raw, before descaling, and positions are in the file's own units.`,
		Example: `  solver inspect 11.dat
  solver inspect line1.sgy --json | jq .dt_s
  solver inspect receivers.csv`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			description, err := inspectFile(args[0], seismic.Options{SampleFormat: seismic.SampleFormat(sampleFormat)})
			if err != nil {
				return err
			}
			if asJSON {
				encoder := json.NewEncoder(command.OutOrStdout())
				encoder.SetIndent("", "  ")
				return encoder.Encode(description)
			}
			return description.facts().write(command.OutOrStdout())
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	command.Flags().StringVar(&sampleFormat, "sample-format", "", "read SEG-Y or SU samples as IBM, IEEE or Int32, whatever the header says")
	return command
}

// inspection is a description that marshals to JSON and can be listed for people.
type inspection interface{ facts() factList }

func inspectFile(name string, options seismic.Options) (inspection, error) {
	opened, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := seismic.ReadAll(name, opened)
	if err := errors.Join(err, opened.Close()); err != nil {
		return nil, err
	}
	file, err := seismic.Read(name, data, options)
	if errors.Is(err, seismic.ErrNotTraces) {
		return inspectTable(name, data)
	}
	if err != nil {
		return nil, err
	}
	return inspectTraces(file, data), nil
}

// fileIdentity gives the checksum that a spec needs to fetch the file.
type fileIdentity struct {
	Bytes  int    `json:"bytes"`
	SHA256 string `json:"sha256"`
}

func identifyFile(data []byte) fileIdentity {
	return fileIdentity{len(data), fmt.Sprintf("%x", sha256.Sum256(data))}
}

// tracesInspection has null for what the file does not give. Timing and length are the first trace's.
type tracesInspection struct {
	Format seismic.Format `json:"format"`
	fileIdentity
	ByteOrder      *string         `json:"byte_order"`
	SampleFormat   *int            `json:"sample_format"`
	SampleEncoding string          `json:"sample_encoding"`
	Instrument     *string         `json:"instrument"`
	Units          *string         `json:"units"`
	Traces         int             `json:"traces"`
	Samples        int             `json:"samples"`
	Interval       *float64        `json:"dt_s"`
	Delay          *float64        `json:"delay_s"`
	HeaderInterval *float64        `json:"header_dt_s"`
	HeaderDelay    *float64        `json:"header_delay_s"`
	FirstTrace     traceInspection `json:"first_trace"`
	LastTrace      traceInspection `json:"last_trace"`
	Warnings       []string        `json:"warnings"`
}

type traceInspection struct {
	Channel          int                `json:"channel"`
	Component        *seismic.Component `json:"component"`
	Source           []nullableFloat    `json:"source"`
	Receiver         []nullableFloat    `json:"receiver"`
	CoordinateScalar *int               `json:"coordinate_scalar,omitempty"`
	ElevationScalar  *int               `json:"elevation_scalar,omitempty"`
	Descaling        *float64           `json:"descaling_factor"`
	Stack            *int               `json:"stack"`
	First5           []nullableFloat    `json:"first5"`
	SumAbs           nullableFloat      `json:"sum_abs"`
}

// nullableFloat is null in JSON where it is not finite.
type nullableFloat float64

func (f nullableFloat) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(f)) || math.IsInf(float64(f), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

func nullableFloats(values []float64) []nullableFloat {
	var converted []nullableFloat
	for _, value := range values {
		converted = append(converted, nullableFloat(value))
	}
	return converted
}

func nilIfZero[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

func inspectTraces(file *seismic.File, data []byte) tracesInspection {
	first := file.Traces[0]
	description := tracesInspection{
		Format:         file.Format,
		fileIdentity:   identifyFile(data),
		ByteOrder:      nilIfZero(file.ByteOrder),
		SampleFormat:   nilIfZero(file.SampleFormat),
		SampleEncoding: file.Encoding,
		Instrument:     nilIfZero(file.Instrument),
		Units:          nilIfZero(file.Units),
		Traces:         len(file.Traces),
		Samples:        len(first.Samples),
		Interval:       nilIfZero(first.Interval),
		HeaderInterval: nilIfZero(first.HeaderInterval),
		HeaderDelay:    first.HeaderDelay,
		FirstTrace:     inspectTrace(first, file.Format),
		LastTrace:      inspectTrace(file.Traces[len(file.Traces)-1], file.Format),
		Warnings:       []string{},
	}
	if first.HeaderDelay != nil {
		description.Delay = &first.Delay
	}
	for _, warning := range file.Warnings {
		description.Warnings = append(description.Warnings, warning.Text)
	}
	return description
}

func inspectTrace(trace seismic.Trace, format seismic.Format) traceInspection {
	description := traceInspection{
		Channel:   trace.Channel,
		Component: nilIfZero(trace.Component),
		Source:    nullableFloats(trace.Source),
		Receiver:  nullableFloats(trace.Receiver),
		Descaling: nilIfZero(trace.Descaling),
		Stack:     nilIfZero(trace.Stack),
		First5:    nullableFloats(trace.Samples[:min(len(trace.Samples), 5)]),
	}
	if format == seismic.SEGY || format == seismic.SU {
		description.CoordinateScalar, description.ElevationScalar = &trace.CoordinateScalar, &trace.ElevationScalar
	}
	for _, sample := range trace.Samples {
		description.SumAbs += nullableFloat(math.Abs(sample))
	}
	return description
}

func (d tracesInspection) facts() factList {
	var list factList
	if d.ByteOrder != nil {
		list.add("Format", "%s, %s-endian, %s", d.Format, *d.ByteOrder, d.SampleEncoding)
	} else {
		list.add("Format", "%s", d.Format)
	}
	if d.Instrument != nil {
		list.add("Instrument", "%s", *d.Instrument)
	}
	list.add("Traces", "%d, of %d samples", d.Traces, d.Samples)
	if d.Interval != nil {
		list.add("Interval", "%.6g ms, for %.6g s", *d.Interval*1e3, *d.Interval*float64(d.Samples))
	}
	switch {
	case d.Delay == nil:
		list.add("First sample", "at the trigger, as no delay is given")
	case *d.Delay < 0:
		list.add("First sample", "%g s before the trigger", -*d.Delay)
	case *d.Delay > 0:
		list.add("First sample", "%g s after the trigger", *d.Delay)
	default:
		list.add("First sample", "at the trigger")
	}
	if d.Units != nil {
		list.add("Units", "%s", *d.Units)
	}
	list.add("First trace", "%s", d.FirstTrace)
	list.add("Last trace", "%s", d.LastTrace)
	list.addWarnings(d.Warnings)
	return list
}

func (d traceInspection) String() string {
	parts := []string{fmt.Sprintf("channel %d", d.Channel)}
	if d.Component != nil {
		parts = append(parts, fmt.Sprintf("component %s", *d.Component))
	}
	if d.Source != nil {
		parts = append(parts, fmt.Sprintf("source %.12g", d.Source))
	}
	if d.Receiver != nil {
		parts = append(parts, fmt.Sprintf("receiver %.12g", d.Receiver))
	}
	if d.Stack != nil {
		parts = append(parts, fmt.Sprintf("stack %d", *d.Stack))
	}
	if d.Descaling != nil {
		parts = append(parts, fmt.Sprintf("descaling %g", *d.Descaling))
	}
	return strings.Join(append(parts, fmt.Sprintf("sum of |samples| %.6g", d.SumAbs)), ", ")
}

type tableInspection struct {
	Format string `json:"format"`
	fileIdentity
	Columns  []string `json:"columns"`
	Rows     int      `json:"rows"`
	FirstRow []any    `json:"first_row"`
	LastRow  []any    `json:"last_row"`
	Warnings []string `json:"warnings"`
}

func inspectTable(name string, data []byte) (inspection, error) {
	description := tableInspection{Format: "table", fileIdentity: identifyFile(data), Warnings: []string{}}
	geometry, err := fieldsurvey.ReadGeometry(name, data)
	if errors.Is(err, fieldsurvey.ErrNoPositions) { // perhaps a pulse
		header, rows, numbersErr := table.ReadNumbers(name, data)
		if numbersErr != nil {
			return nil, errors.Join(numbersErr, err)
		}
		description.Columns, description.Rows = header, len(rows)
		for column := range rows[0] {
			description.FirstRow = append(description.FirstRow, rows[0][column])
			description.LastRow = append(description.LastRow, rows[len(rows)-1][column])
		}
		description.Warnings = []string{"this is neither traces, with columns like r1.z, nor geometry: " + fieldsurvey.ErrNoPositions.Error()}
		return description, nil
	}
	if err != nil {
		return nil, err
	}
	cells := func(row fieldsurvey.GeometryRow) (values []any) {
		for _, column := range geometry.Columns {
			if number, found := row.Numbers[column]; found {
				values = append(values, number)
			} else {
				values = append(values, row.Labels[column])
			}
		}
		return values
	}
	description.Columns, description.Rows = geometry.Columns, len(geometry.Rows)
	description.FirstRow, description.LastRow = cells(geometry.Rows[0]), cells(geometry.Rows[len(geometry.Rows)-1])
	description.Warnings = append(description.Warnings, geometry.Warnings...)
	return description, nil
}

func (d tableInspection) facts() factList {
	row := func(values []any) string {
		var cells []string
		for _, value := range values {
			if number, isNumber := value.(float64); isNumber {
				value = fmt.Sprintf("%.12g", number)
			}
			cells = append(cells, fmt.Sprint(value))
		}
		return strings.Join(cells, ", ")
	}
	var list factList
	list.add("Format", "table")
	list.add("Columns", "%s", strings.Join(d.Columns, ", "))
	list.add("Rows", "%d", d.Rows)
	list.add("First row", "%s", row(d.FirstRow))
	list.add("Last row", "%s", row(d.LastRow))
	list.addWarnings(d.Warnings)
	return list
}
