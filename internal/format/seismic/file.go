// Package seismic reads traces as SEG-2, SEG-Y, SEG-D, SU, SAC, MiniSEED and text, and writes SEG-Y and CSV.
//
// Samples and coordinates are returned as the file holds them. Where a header is evidently wrong, the reader
// returns the true value and says so in a warning.
package seismic

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// Format is a file format, spelled as users know it.
type Format string

// The formats that Read tells apart.
const (
	SEG2 Format = "SEG-2"
	SEGY Format = "SEG-Y"
	SU   Format = "SU"
	CSV  Format = "CSV"

	SEGD     Format = "SEG-D"
	SAC      Format = "SAC"
	MiniSEED Format = "MiniSEED"
	Columns  Format = "text columns"
)

// Component is the direction that a sensor records. It is empty where the file does not say.
type Component string

// In-line sensors count as X, cross-line sensors as Y.
const (
	X          Component = "x"
	Y          Component = "y"
	Z          Component = "z"
	Horizontal Component = "horizontal" // in a direction that the file does not give
	Strain     Component = "s"          // along a fibre
)

// File is the content of a seismic file. It has at least one trace.
type File struct {
	Format       Format
	ByteOrder    string // "big" or "little"; empty for text
	SampleFormat int    // the code in the header, by the format's own numbering
	Encoding     string // how the samples were decoded, in words
	Instrument   string
	Units        string  // of coordinates, as the file names them
	UnitLength   float64 // metres per unit of coordinates; 0 if they are not lengths
	Traces       []Trace
	Warnings     []Warning
}

// Trace is one channel of one record.
type Trace struct {
	Samples  []float64 // raw: neither descaled nor divided by Stack
	Interval float64   // s; 0 if the file gives none
	Delay    float64   // s from the trigger to the first sample; negative if recording began before it

	// What the header says, which Interval and Delay may correct. HeaderDelay is nil if it says nothing.
	HeaderInterval float64
	HeaderDelay    *float64

	Descaling float64 // turns raw samples into mV; 0 if the file gives none
	Stack     int     // blows summed by the instrument; 0 if the file does not say
	Reversed  bool    // the header declares reversed polarity
	Dead      bool    // the header declares the trace dead
	Auxiliary bool    // a time break, sweep or other signal that is not ground motion
	Component Component

	// Measures is what a sensor of another kind does, such as pressure. It is empty for ground motion.
	Measures string
	Axes     Axes

	// Up to three numbers (x, y, elevation) in the file's units; nil if the file gives none.
	Source, Receiver []float64
	SourceDepth      float64 // under that elevation, in the same units
	// Longitude and latitude in degrees, and elevation in metres; nil unless the file gives positions so.
	SourceOnGlobe, ReceiverOnGlobe *[3]float64
	// The SEG-Y scalars that were applied to them.
	CoordinateScalar, ElevationScalar int

	Channel int // from the header, or else the place in the file, from 1
	// Numbers from the header; 0 if it gives none.
	Record, SourceStation, ReceiverLine, ReceiverStation int

	Offset  float64  // from the source, in the file's units, if the header gives it; it may be negative behind the source
	Azimuth *float64 // of a Horizontal sensor, in degrees clockwise from north

	// Node is set if the trace comes from a recorder of its own, so that its shot is known only by its time.
	Node *Node
}

// Axes is the sense of a station's components. The zero value has z up, and y anticlockwise from x as seen from above.
type Axes int

// The other senses.
const (
	SEGAxes      Axes = iota + 1 // z down, and y clockwise from x
	UnstatedAxes                 // the header leaves out which
)

// The sensors of other kinds that more than one format has.
const (
	pressure      = "pressure"
	otherQuantity = "another quantity"
)

// onGlobe is nil for what is no longitude and latitude. Headers that claim degrees for a line's metres put it in the sea near 0°, 0°.
func onGlobe(longitude, latitude, elevation float64) *[3]float64 {
	if !(math.Abs(longitude) <= 360 && math.Abs(latitude) <= 90 && math.Hypot(longitude, latitude) > 1) {
		return nil
	}
	return &[3]float64{longitude, latitude, elevation}
}

// Node says where and when a trace was recorded.
type Node struct {
	Network         string    // or the line, where stations are numbered anew on each
	Station, Sensor string    // such as G07, and DPZ
	Start           time.Time // of the first sample
	Event           string
}

// Topic is the part of a header that a warning doubts, so that an override can answer it.
type Topic int

// The topics of warnings.
const (
	AboutLayout Topic = iota
	AboutDelay
	AboutInterval
	AboutSampleFormat
	AboutGeometry
)

// Warning reports a header that is ambiguous or wrong. Text does not name the file.
type Warning struct {
	Topic Topic
	Text  string

	format string
}

// warn keeps the first warning of each kind, since most would repeat for every trace.
func (f *File) warn(topic Topic, format string, args ...any) {
	if !slices.ContainsFunc(f.Warnings, func(w Warning) bool { return w.format == format }) {
		f.Warnings = append(f.Warnings, Warning{Topic: topic, Text: fmt.Sprintf(format, args...), format: format})
	}
}
