// Package fieldsurvey turns field files into shot gathers that are ready to invert.
//
// Load reads the files, applies overrides and geometry tables, leaves out bad channels, stacks repeated blows
// on one time axis that starts at the trigger, and places everything in a local frame.
package fieldsurvey

import (
	"errors"
	"io/fs"
	"math"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// Options name a survey's files and override their headers. Paths are relative to the file system given to Load.
type Options struct {
	Records  []Records
	Geometry Geometry
}

// Records are files that share their overrides. Zero values leave the headers in force.
type Records struct {
	Files []string // paths, or patterns such as line1/*.dat

	Delay          *float64             // s from the trigger to the first sample; negative if recording began earlier
	SampleInterval float64              // s
	SampleFormat   seismic.SampleFormat // of SEG-Y and SU samples
	Scale          float64              // replaces the descaling factor; a negative one reverses every channel
	Component      seismic.Component    // x, y or z, for every channel; without it or a header, z

	ReverseChannels []int // wired or planted the wrong way round
	DropChannels    []int
	KeepClipped     bool // clipped traces are left out unless this is set
}

// Geometry names tables whose positions replace those in the headers.
type Geometry struct {
	Table     string // sources and receivers together: a row per trace, or per station as formikoj has it
	Receivers string // a row per receiver
	Shots     string // a row per shot
	Frame     *Frame // nil to derive it from the positions
}

// Survey is a set of gathers with one sample interval.
type Survey struct {
	Shots    []Shot
	Interval float64 // s: the longest interval among the files
	Frame    Frame

	// Channels that look reversed in most shots. They are reported, not changed.
	SuspectChannels []int
	Warnings        []string
}

// Point is x and y in the survey's frame, in metres.
type Point [2]float64

// Distance returns the distance to q, in metres.
func (p Point) Distance(q Point) float64 { return math.Hypot(p[0]-q[0], p[1]-q[1]) }

// Shot is the mean of the blows that share a source position and a spread.
type Shot struct {
	Name   string   // from its first file; unique, of at most 63 letters, digits, - and _
	Files  []string // one entry per stacked record
	Source Point
	Traces []Trace // at least one, all of one length
}

// Trace is what one receiver recorded in one direction.
type Trace struct {
	Channel   int
	At        Point
	Component seismic.Component // x, y or z
	Samples   []float64         // descaled, for one blow; sample i is at i × Interval after the trigger
	Noise     []float64         // the samples before the trigger, treated alike; may be empty
	Clipped   bool              // only with KeepClipped
}

// Load reads a survey. Its errors name the file and the cause.
func Load(fsys fs.FS, options Options) (*Survey, error) {
	if len(options.Records) == 0 {
		return nil, errors.New("no files of records are given")
	}
	log := &warnings{}
	records, err := readRecords(fsys, options.Records, log)
	if err != nil {
		return nil, err
	}
	if err := locate(fsys, records, options.Geometry, log); err != nil {
		return nil, err
	}
	survey := &Survey{}
	if survey.Frame, err = chooseFrame(records, options.Geometry.Frame, log); err != nil {
		return nil, err
	}
	checkFlat(records, log)
	for _, r := range records {
		r.screen(log)
	}
	if survey.Interval, survey.Shots, err = stackRecords(records, survey.Frame, log); err != nil {
		return nil, err
	}
	survey.SuspectChannels = findReversed(survey.Shots, log)
	survey.Warnings = log.lines()
	return survey, nil
}
