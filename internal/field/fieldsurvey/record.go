package fieldsurvey

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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
	stations int           // that the channels belong to
	offset   *float64      // from the options
	source   *position
	stated   stated     // of the source
	depth    float64    // of the source, m
	blow     [3]float64 // see Shot.Direction
	channels []*channel
	doubts   []string   // about the headers' positions, which tables may make moot
	times    *shotTimes // as in a namedFile
	timed    int
}

// channel is a trace with the overrides applied and the samples descaled.
type channel struct {
	seismic.Trace
	at      *position
	stated  stated
	depth   float64  // m
	azimuth *float64 // of a horizontal channel, if it is known on the map
	aimed   bool     // the azimuth is the channel's own, and not its station's
	turn    float64
	gauge   [][3]float64
	clipped bool
	fault   string // why it is left out of the stack, if it is
	rank    int    // of its station along the spread, from 0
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
	case !(o.Spacing >= 0 && o.Spacing <= 1e3) || !finite(floats.Sum(o.Offsets)):
		return fmt.Errorf("spacing must be from 0 to 1000 m and offset finite, not %g and %g", o.Spacing, o.Offsets)
	case !(o.Duration >= 0 && o.Duration <= longestShot) || o.Duration > 0 && o.ShotTimes == "":
		return fmt.Errorf("duration goes with shotTimes, and must be from 0 to %d s", longestShot)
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

// records starts a new reading, with a new log.
func (r *reader) records(groups []Records) ([]*record, error) {
	var records []*record
	r.seen, r.samples, r.log = map[string]bool{}, 0, &warnings{}
	for i, group := range groups {
		files, err := r.read(group, r.times[i])
		if err != nil {
			return nil, err
		}
		unknown, first := slices.Concat(group.DropChannels, group.ReverseChannels), len(records)
		for _, file := range files {
			found, err := splitRecords(file, group, r.log)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", file.name, err)
			}
			for _, trace := range file.Traces {
				unknown = slices.DeleteFunc(unknown, func(number int) bool { return number == trace.Channel })
			}
			records = append(records, found...)
		}
		if len(unknown) > 0 {
			return nil, fmt.Errorf("records[%d]: no file has the %s that dropChannels or reverseChannels names", i, ChannelList(unknown))
		}
		if count := len(group.Offsets); count > 1 && count != len(records)-first {
			return nil, fmt.Errorf("records[%d]: there are %d offsets for %d records: give one for all, or one for each", i, count, len(records)-first)
		}
		for k := 0; group.Offsets != nil && first+k < len(records); k++ {
			records[first+k].offset = &group.Offsets[k%len(group.Offsets)]
		}
	}
	return records, nil
}

var errNoChannel = errors.New("no channel is left: all are dropped, auxiliary, or horizontal in an unknown direction, which component or azimuth can give")

// LeftOutSensors is the warning for those that measure some other quantity.
const LeftOutSensors = "channels that measure %s are left out, as they are no geophones"

// splitRecords sorts a file's traces into records by their record number and source position.
func splitRecords(file namedFile, options Records, log *warnings) ([]*record, error) {
	type identity struct {
		number int
		source position
		depth  float64
	}
	// Some converters number every trace as a record of its own.
	numbers, sources, name := map[int]bool{}, map[position]bool{}, file.name
	for _, trace := range file.Traces {
		var source position
		copy(source[:], trace.Source)
		numbers[trace.Record], sources[source] = true, true
	}
	numbered, doubts := len(numbers) < len(file.Traces), forwardWarnings(name, file.File, options, log)
	// Others fill the source's position with something else. One receiver under many shots is no such case.
	last := file.Traces[len(file.Traces)-1]
	wandering := len(sources) == len(file.Traces) && len(sources) > 3 && len(numbers) == 1 && !slices.Equal(last.Receiver, file.Traces[0].Receiver)
	if wandering {
		doubts = append(doubts, "every trace gives another position for the source, and the first one's is used")
	}
	otherSensors := !slices.ContainsFunc(file.Traces, func(t seismic.Trace) bool { return t.Measures == "" && !t.Auxiliary })
	if k := slices.IndexFunc(file.Traces, func(t seismic.Trace) bool { return t.Measures != "" }); k >= 0 && otherSensors && options.Component == "" {
		return nil, fmt.Errorf("its sensors measure %s and not ground motion, so all are left out: if they are geophones, give their component (--component)", file.Traces[k].Measures)
	}
	ranks := map[*record]map[seismic.Component]int{}
	var records []*record
	byIdentity := map[identity]*record{}
	for _, trace := range file.Traces {
		if trace.Auxiliary {
			log.add(name, "auxiliary channels are left out")
			continue
		}
		if trace.Measures != "" && !otherSensors {
			log.add(name, LeftOutSensors, trace.Measures)
			continue
		}
		id := identity{depth: trace.SourceDepth}
		if copy(id.source[:], trace.Source); numbered {
			id.number = trace.Record
		}
		if wandering {
			id = identity{}
		}
		r := byIdentity[id]
		if r == nil {
			r = &record{file: name, format: file.Format, options: options, header: trace, doubts: doubts, stated: statedInHeader(file.File)}
			r.source, r.depth = toMetres(trace.Source, file.UnitLength), max(trace.SourceDepth*file.UnitLength, 0)
			if r.times, r.timed = file.times, file.timed; r.times != nil && r.times.shots[r.timed].source != nil {
				r.stated = r.times.stated
			}
			byIdentity[id], ranks[r], records = r, map[seismic.Component]int{}, append(records, r)
		}
		rank := ranks[r][trace.Component]
		if ranks[r][trace.Component]++; trace.Node != nil {
			rank = trace.ReceiverStation - 1
		} else if rank > 0 && trace.Channel == r.header.Channel && len(r.numbers) <= rank { // the headers give all channels one number
			trace.Channel = len(r.numbers) + 1
		}
		r.stations = max(r.stations, rank+1, file.stations)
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
		c.at, c.rank, c.Offset = toMetres(trace.Receiver, file.UnitLength), rank, c.Offset*file.UnitLength
		c.stated = statedInHeader(file.File)
		r.channels = append(r.channels, c)
	}
	for _, r := range records {
		r.shared = len(records) > 1 || file.times != nil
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
	if trace.Azimuth != nil && options.Component == "" {
		c.aim(*trace.Azimuth, true)
	}
	if options.Azimuth != nil {
		if c.Component == seismic.Horizontal && trace.Node != nil && strings.ContainsAny(trace.Node.Sensor[max(len(trace.Node.Sensor)-1, 0):], "E2") {
			c.aim(*options.Azimuth+90, true) // a node's second axis lies clockwise from its first
		} else {
			c.aim(*options.Azimuth, false)
		}
	}
	c.Stack = max(c.Stack, 1)
	if options.Delay != nil {
		c.Delay = *options.Delay
	}
	if c.Interval == 0 {
		return nil, errors.New("no header gives a sample interval: set sampleInterval (--sample-interval), in seconds")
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
