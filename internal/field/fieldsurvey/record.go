package fieldsurvey

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// MaxSamples limits the samples in all of a survey's files together.
const MaxSamples = 1 << 28

// position is x, y and the surface's elevation on the map, in metres.
type position [3]float64

// record is one blow, or one stack made by the instrument.
type record struct {
	file     string
	shared   bool // the file holds other records too
	format   seismic.Format
	options  Records
	header   seismic.Trace // of the first channel
	numbers  []int         // of all channels of ground motion, dropped ones too, in the file's order
	source   *position
	depth    float64    // of the source, m
	blow     [3]float64 // see Shot.Direction
	channels []*channel
	doubts   []string // about the headers' positions, which tables may make moot
}

// channel is a trace with the overrides applied and the samples descaled.
type channel struct {
	seismic.Trace
	at      *position
	depth   float64  // m
	azimuth *float64 // of a horizontal channel, if it is known on the map
	turn    float64
	gauge   [][3]float64
	clipped bool
	unfit   bool // left out of the stack
}

func (r *record) String() string {
	if r.shared {
		return fmt.Sprintf("%s, record %d", r.file, r.header.Record)
	}
	return r.file
}

func (o Records) validate() error {
	finite := func(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
	switch {
	case len(o.Files) == 0:
		return errors.New("no files are given")
	case o.SampleInterval < 0 || !finite(o.SampleInterval):
		return fmt.Errorf("sampleInterval must be a positive number of seconds, not %g", o.SampleInterval)
	case !finite(o.Scale) || o.Delay != nil && !finite(*o.Delay):
		return errors.New("scale and delay must be finite")
	case !(o.GaugeLength >= 0 && o.GaugeLength <= 1e3):
		return fmt.Errorf("gaugeLength must be from 0 to 1000 m, not %g", o.GaugeLength)
	case o.GaugeLength > 0 && (o.Component != "" || o.Azimuth != nil):
		return errors.New("a fibre has no component and no azimuth: give those or gaugeLength")
	case o.Azimuth != nil && !finite(*o.Azimuth) || o.BlowAzimuth != nil && !finite(*o.BlowAzimuth):
		return errors.New("azimuth and blowAzimuth must be finite")
	case o.BlowAzimuth != nil && o.Blow != "":
		return errors.New("give blow or blowAzimuth, not both")
	case !slices.Contains([]seismic.Component{"", seismic.X, seismic.Y, seismic.Z}, o.Component):
		return fmt.Errorf("component must be x, y or z, not %q", o.Component)
	}
	return nil
}

func readRecords(fsys fs.FS, groups []Records, log *warnings) ([]*record, error) {
	var records []*record
	seen := map[string]bool{}
	samples := 0
	for i, group := range groups {
		if err := group.validate(); err != nil {
			return nil, fmt.Errorf("records[%d]: %w", i, err)
		}
		unknown := slices.Concat(group.DropChannels, group.ReverseChannels)
		for _, pattern := range group.Files {
			names, err := expand(fsys, pattern)
			if err != nil {
				return nil, err
			}
			for _, name := range names {
				if seen[name] {
					return nil, fmt.Errorf("%s: the file is listed twice", name)
				}
				seen[name] = true
				data, err := readFile(fsys, name)
				if err != nil {
					return nil, err
				}
				file, err := seismic.Read(name, data, seismic.Options{SampleFormat: group.SampleFormat})
				if err != nil {
					return nil, err
				}
				for _, trace := range file.Traces {
					samples += len(trace.Samples)
					unknown = slices.DeleteFunc(unknown, func(number int) bool { return number == trace.Channel })
				}
				if samples > MaxSamples {
					return nil, fmt.Errorf("%s: with this file the survey is over the limit of %d samples", name, MaxSamples)
				}
				found, err := splitRecords(name, file, group, log)
				if err != nil {
					return nil, fmt.Errorf("%s: %w", name, err)
				}
				records = append(records, found...)
			}
		}
		if len(unknown) > 0 {
			return nil, fmt.Errorf("records[%d]: no file has the %s that dropChannels or reverseChannels names", i, channelList(unknown))
		}
	}
	return records, nil
}

var errNoChannel = errors.New("no channel is left: all are dropped, auxiliary, or horizontal in an unknown direction, which component or azimuth can give")

// splitRecords sorts a file's traces into records by their record number and source position.
func splitRecords(name string, file *seismic.File, options Records, log *warnings) ([]*record, error) {
	type identity struct {
		number int
		source position
		depth  float64
	}
	// Some converters number every trace as a record of its own.
	numbers := map[int]bool{}
	for _, trace := range file.Traces {
		numbers[trace.Record] = true
	}
	numbered := len(numbers) < len(file.Traces)

	doubts := forwardWarnings(name, file, options, log)
	var records []*record
	byIdentity := map[identity]*record{}
	for _, trace := range file.Traces {
		if trace.Auxiliary {
			log.add(name, "auxiliary channels are left out")
			continue
		}
		id := identity{depth: trace.SourceDepth}
		if copy(id.source[:], trace.Source); numbered {
			id.number = trace.Record
		}
		r := byIdentity[id]
		if r == nil {
			r = &record{file: name, format: file.Format, options: options, header: trace, doubts: doubts}
			r.source, r.depth = toMetres(trace.Source, file.UnitLength), max(trace.SourceDepth*file.UnitLength, 0)
			byIdentity[id], records = r, append(records, r)
		}
		if len(r.numbers) == 0 || r.numbers[len(r.numbers)-1] != trace.Channel {
			r.numbers = append(r.numbers, trace.Channel)
		}
		if slices.Contains(options.DropChannels, trace.Channel) {
			continue
		}
		c, err := newChannel(trace, options)
		if err != nil {
			return nil, err
		}
		c.at = toMetres(trace.Receiver, file.UnitLength)
		r.channels = append(r.channels, c)
	}
	for _, r := range records {
		r.shared = len(records) > 1
	}
	if records = slices.DeleteFunc(records, func(r *record) bool { return len(r.channels) == 0 }); len(records) == 0 {
		return nil, errNoChannel
	}
	return records, nil
}

// forwardWarnings passes on the reader's warnings that no override answers, and returns those about positions.
func forwardWarnings(name string, file *seismic.File, options Records, log *warnings) (doubts []string) {
	overrides := map[seismic.Topic]struct {
		field string
		given bool
	}{
		seismic.AboutDelay:        {"delay", options.Delay != nil},
		seismic.AboutInterval:     {"sampleInterval", options.SampleInterval != 0},
		seismic.AboutSampleFormat: {"sampleFormat", options.SampleFormat != ""},
	}
	for _, warning := range file.Warnings {
		switch override, exists := overrides[warning.Topic]; {
		case warning.Topic == seismic.AboutGeometry:
			doubts = append(doubts, warning.Text)
		case !exists:
			log.add(name, "%s", warning.Text)
		case !override.given:
			log.add(name, "%s (%s overrides this)", warning.Text, override.field)
		}
	}
	return doubts
}

func newChannel(trace seismic.Trace, options Records) (*channel, error) {
	c := &channel{Trace: trace}
	c.Interval = cmp.Or(options.SampleInterval, c.Interval)
	if c.Component = cmp.Or(options.Component, c.Component); options.GaugeLength > 0 {
		c.Component = seismic.Strain
	}
	if options.Azimuth != nil {
		c.aim(*options.Azimuth, false)
	}
	c.Stack = max(c.Stack, 1)
	if options.Delay != nil {
		c.Delay = *options.Delay
	}
	if c.Interval == 0 {
		return nil, errors.New("no header gives a sample interval: set sampleInterval")
	}
	gain := cmp.Or(options.Scale, c.Descaling, 1) / float64(c.Stack)
	if c.Reversed != slices.Contains(options.ReverseChannels, c.Channel) {
		gain = -gain
	}
	for i := range c.Samples {
		c.Samples[i] *= gain
	}
	return c, nil
}

// toMetres returns nil for a position that is not given, or not in a unit of length.
func toMetres(values []float64, unit float64) *position {
	if values == nil || unit == 0 {
		return nil
	}
	var p position
	for i, value := range values {
		p[i] = value * unit
	}
	return &p
}
