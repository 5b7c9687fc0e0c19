package site

import (
	"io/fs"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/records"
)

// Files name a survey's records and its tables. What is left out is taken from the records' headers.
// Each field but the first is the flag of the same name, which docs/tasks/instruments.md describes.
//
// The JSON names identify a stored run's records, so they never change.
type Files struct {
	// Records are files, folders, zips, or patterns such as line1/*.dat.
	Records []string `json:"records"`

	// Tables of positions replace those in the headers: either Geometry, or Receivers and Shots.
	Geometry  string `json:"geometry,omitempty"`
	Receivers string `json:"receivers,omitempty"`
	Shots     string `json:"shots,omitempty"`
	Feet      bool   `json:"feet,omitempty"` // the positions are in feet, unless their unit is stated

	// Spacing and Offset place a straight line, in metres. The offset is from the source on to the first geophone:
	// one for all files, or one for each.
	Spacing float64   `json:"spacing,omitempty"`
	Offset  []float64 `json:"offset,omitempty"`

	SampleInterval float64 `json:"sampleInterval,omitempty"` // s

	// ShotTimes is a table by which continuous records are cut, into pieces of a Duration in seconds.
	ShotTimes string  `json:"shotTimes,omitempty"`
	Duration  float64 `json:"duration,omitempty"`

	Elevations string `json:"elevations,omitempty"` // a table or a grid
	Flat       bool   `json:"flat,omitempty"`       // take the ground as flat, whatever its elevations

	// DropShots are left out. They go by their own names, or by that of one of their files.
	DropShots []string `json:"dropShots,omitempty"`

	// These are fitted beside the Records, or without any.
	Noise  []string `json:"noise,omitempty"`  // of ambient noise, a folder for each array
	Curves []string `json:"curves,omitempty"` // of dispersion: tables, or targets of Dinver's
	Picks  string   `json:"picks,omitempty"`  // of first arrivals in pyGIMLi's format, in place of automatic ones
}

// Records are a survey that has been read, checked for the crew's mistakes and mended. A run does not change them.
type Records records.Sealed

// Read takes SEG-2, SEG-Y, SEG-D, SU, SAC, MiniSEED or text. Its errors name the file and the cause.
func Read(fsys fs.FS, f Files) (*Records, error) {
	set, err := records.Read(fsys, fieldsurvey.Options{
		Records: []fieldsurvey.Records{{
			Files: f.Records, Spacing: f.Spacing, Offsets: f.Offset, SampleInterval: f.SampleInterval, ShotTimes: f.ShotTimes, Duration: f.Duration,
		}},
		Geometry:   fieldsurvey.Geometry{Table: f.Geometry, Receivers: f.Receivers, Shots: f.Shots, Feet: f.Feet},
		Topography: &fieldsurvey.Topography{File: f.Elevations, Flat: f.Flat},
		Mend:       true,
		DropShots:  f.DropShots,
	}, records.OtherFiles{Noise: f.Noise, Curves: f.Curves, Picks: f.Picks})
	if err != nil {
		return nil, err
	}
	if err := set.Identify(f, nil); err != nil {
		return nil, err
	}
	return (*Records)(set.Seal()), nil
}

func (r *Records) open() *records.Set { return (*records.Sealed)(r).Open() }

// Warnings say what was found wrong with the records, and what was mended or left out.
func (r *Records) Warnings() []string { return r.open().Warnings }

// OnMap converts an image's x and y to easting and northing, in metres.
func (r *Records) OnMap(x, y float64) (easting, northing float64) {
	return r.open().Frame.Map(fieldsurvey.Point{x, y})
}
