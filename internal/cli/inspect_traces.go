package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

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
	for _, trace := range file.Traces {
		if warning := fmt.Sprintf(fieldsurvey.LeftOutSensors, trace.Measures); trace.Measures != "" && !slices.Contains(description.Warnings, warning) {
			description.Warnings = append(description.Warnings, warning)
		}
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
