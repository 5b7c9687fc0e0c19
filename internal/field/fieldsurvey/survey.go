// Package fieldsurvey turns field files into shot gathers that are ready to invert.
//
// Load reads the files, applies overrides and geometry tables, leaves out bad channels, stacks repeated blows
// on one time axis that starts at the trigger, and places everything in a local frame.
package fieldsurvey

import (
	"errors"
	"fmt"
	"io/fs"
	"math"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Options name a survey's files and override their headers. Paths are relative to the file system given to Load.
type Options struct {
	Records  []Records
	Geometry Geometry

	// Topography is nil to take the ground as flat, with a warning if the stations' elevations differ.
	Topography *Topography

	// AllOnSurface ignores the depths and directions in headers and tables, and warns of any.
	AllOnSurface bool

	// CoarseMayClip takes a flat top for clipping even in a trace of few levels. Runs with a model of their own need it, to keep
	// the traces that their checkpoints were made with.
	CoarseMayClip bool

	// Mend corrects the mistakes that the records prove. Otherwise they are only warned of.
	Mend bool

	// DropShots are left out, each with all its blows. They go by their own names, or by that of one of their files.
	DropShots []string
}

// Records are files that share their overrides. Zero values leave the headers in force.
type Records struct {
	Files []string // paths of files, folders or zips, or patterns such as line1/*.dat

	Delay          *float64             // s from the trigger to the first sample; negative if recording began earlier
	SampleInterval float64              // s
	SampleFormat   seismic.SampleFormat // of SEG-Y and SU samples
	Scale          float64              // replaces the descaling factor; a negative one reverses every channel
	Component      seismic.Component    // x, y or z, for every channel; without it or a header, z

	ReverseChannels []int // wired or planted the wrong way round
	DropChannels    []int
	KeepClipped     bool // clipped traces are left out unless this is set

	Blow        Blow
	BlowAzimuth *float64 // of a horizontal blow, in degrees clockwise from the map's y axis; it takes the place of Blow
	Azimuth     *float64 // likewise, of the geophones' x; nil is along the frame's x
	GaugeLength float64  // m; if set, the channels are places along a fibre

	Spacing float64   // m; if set, the geophones lie this far apart along x, from 0
	Offsets []float64 // m from the source on to the first geophone: one for all records, or one for each

	ShotTimes string  // a table, by which continuous records are cut
	Duration  float64 // s: of each cut after its shot; 0 is 2 s
}

// Geometry names tables whose positions replace those in the headers.
type Geometry struct {
	Table     string // sources and receivers together: a row per trace, or per station as formikoj has it
	Receivers string // a row per receiver
	Shots     string // a row per shot
	Frame     *Frame // nil to derive it from the positions

	Scale float64 // if set, multiplies x and y from headers and tables, whatever the records suggest
	Feet  bool    // lengths in the files are in feet, unless their unit is stated

	EPSG int // the code of the map's coordinate system, or 0
}

// Survey is a set of gathers with one sample interval.
type Survey struct {
	Shots    []Shot
	Interval float64 // s: the longest interval among the files
	Frame    Frame
	Tie      *Tie // nil unless the elevations have put the Frame on the map
	EPSG     int  // the code of the map's coordinate system, or 0 if it is not known

	// Elevation is the surface's at x and y in the frame, or nil if none is known. Waves follow it unless Flat is set.
	Elevation func(x, y float64) float64
	Flat      bool

	Geometry Geometry // with the Scale or Feet that mended it

	// Scalars is set if the positions come from headers that have a coordinate scalar, and OffsetsAgree if their offsets confirm it.
	Scalars, OffsetsAgree bool

	// UnitStated is set if the receivers' unit was given on purpose: by a column's title, a spacing, or a header that is not in metres.
	UnitStated bool

	LeftOut    []Shot
	PassedOver []string // files among the records that hold none
	Warnings   []string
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

	Depth     float64    // m
	Direction [3]float64 // of a horizontal blow, along x, y and depth, of unit length; zero for one that is down
	Explosion bool

	LeftOut []Trace // each has its Fault, and may lack samples
}

// Trace is what one receiver recorded in one direction.
type Trace struct {
	Channel   int
	At        Point
	Component seismic.Component // x, y, z or s
	Samples   []float64         // descaled, for one blow; sample i is at i × Interval after the trigger
	Noise     []float64         // the samples before the trigger, treated alike; may be empty
	Clipped   bool              // only with KeepClipped

	// These mean what they do in a problem.Trace.
	Depth, Turn float64
	Gauge       [][3]float64

	Fault string // such as dead, clipped or noisy
}

// WithSamples is the trace as the solver takes it.
func (t Trace) WithSamples(samples []float64) problem.Trace {
	component := map[seismic.Component]problem.Component{seismic.X: problem.X, seismic.Y: problem.Y, seismic.Z: problem.Z, seismic.Strain: problem.Strain}[t.Component]
	return problem.Trace{Receiver: t.Channel, At: t.At, Component: component, Samples: samples, Depth: t.Depth, Turn: t.Turn, Gauge: t.Gauge}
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
	survey := &Survey{Geometry: options.Geometry, EPSG: options.Geometry.EPSG, PassedOver: log.passedOver}
	if err := survey.locate(fsys, records, options, log); err != nil {
		return nil, err
	}
	receivers, _ := stationsOf(records)
	elevations, err := options.Topography.forStations(fsys, receivers, survey.Geometry.Feet, log)
	if err != nil {
		return nil, err
	}
	survey.Tie = elevations.tie(receivers, log)
	if survey.Frame, err = chooseFrame(records, survey.Tie.alongLine(options.Geometry.Frame), log); err != nil {
		return nil, err
	}
	if err := survey.findHeights(records, elevations, options, log); err != nil {
		return nil, err
	}
	for _, r := range records {
		if err := r.checkSensors(); err != nil {
			return nil, fmt.Errorf("%s: %w", r, err)
		}
		r.orient(survey.Frame)
		r.layFibre(survey)
		r.screen(options.CoarseMayClip, log)
	}
	if err := survey.stack(records, options.Mend, log); err != nil {
		return nil, err
	}
	if !options.AllOnSurface {
		if survey.Shots, err = dropUnmoved(joinSoundings(survey.Shots, log), log); err != nil {
			return nil, err
		}
	}
	if err := survey.dropShots(options.DropShots, log); err != nil {
		return nil, err
	}
	if survey.Tie != nil {
		survey.Frame = survey.Tie.toMap(survey.Frame)
	}
	survey.Warnings = log.lines()
	return survey, nil
}
