package spec

import (
	"fmt"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const recordsField = "observations.records"

func (c *converter) surveyOptions(o *v1alpha1.Observations) (options fieldsurvey.Options) {
	if c.surveyedInField() {
		options.Topography = c.topography()
	}
	options.AllOnSurface, options.CoarseMayClip = !FromRecords(c.spec), !FromRecords(c.spec)
	options.DropShots = texts(o.DropShots)
	options.Mend = ptr.Deref(o.Mend, FromRecords(c.spec))
	for k, r := range o.Records {
		field := fmt.Sprintf("%s[%d]", recordsField, k)
		group := fieldsurvey.Records{
			Delay: r.Delay, SampleInterval: ptr.Deref(r.SampleInterval, 0),
			SampleFormat: seismic.SampleFormat(r.SampleFormat), Scale: ptr.Deref(r.Scale, 0),
			ReverseChannels: ints(r.ReverseChannels), DropChannels: ints(r.DropChannels), KeepClipped: r.KeepClipped,
			Blow: fieldsurvey.Blow(r.Blow), BlowAzimuth: r.BlowAzimuth, Azimuth: r.Azimuth, GaugeLength: ptr.Deref(r.GaugeLength, 0),
			Spacing: ptr.Deref(r.Spacing, 0), Offsets: r.Offsets, ShotTimes: string(r.ShotTimes), Duration: ptr.Deref(r.Duration, 0),
		}
		if r.Offset != nil {
			if group.Offsets = []float64{*r.Offset}; r.Offsets != nil {
				c.fail(field, "give offset or offsets, not both")
			}
		}
		if (group.Spacing > 0 || group.Offsets != nil) && !c.surveyedInField() {
			c.fail(field, "spacing and offset cannot go with spec.shots, since that and spec.receivers say the same")
		}
		if r.Blow != "" || r.BlowAzimuth != nil || r.Azimuth != nil || r.GaugeLength != nil {
			options.AllOnSurface = false
			options.CoarseMayClip = false // no checkpoint of such records was made with it
			if !c.surveyedInField() {
				c.fail(field, "blow, blowAzimuth, azimuth and gaugeLength cannot go with spec.shots, since that and spec.receivers say the same")
			}
		}
		if r.Component != "" {
			group.Component = seismic.Component(choose(c, field+".component", r.Component, components).String())
		}
		if r.Scale != nil && *r.Scale == 0 {
			c.fail(field+".scale", "cannot be 0")
		}
		for _, file := range r.Files {
			group.Files = append(group.Files, string(file))
		}
		c.readable(field+".files", group.Files...)
		c.readable(field+".shotTimes", group.ShotTimes)
		options.Records = append(options.Records, group)
	}
	if g := o.Geometry; g != nil {
		options.Geometry = fieldsurvey.Geometry{Table: string(g.Table), Receivers: string(g.Receivers), Shots: string(g.Shots), Scale: ptr.Deref(g.Scale, 0), Feet: g.Feet}
		options.Geometry.EPSG = int(ptr.Deref(g.EPSG, 0))
		c.readable("observations.geometry", string(g.Table), string(g.Receivers), string(g.Shots))
		if f := g.Frame; f != nil {
			options.Geometry.Frame = &fieldsurvey.Frame{Origin: [2]float64(f.Origin), Azimuth: f.Azimuth}
		}
	}
	return options
}

func otherFiles(o *v1alpha1.Observations) records.OtherFiles {
	return records.OtherFiles{Noise: texts(o.Noise), Curves: texts(o.Curves), Picks: string(o.Picks)}
}

func inField(o *v1alpha1.Observations) bool { return len(o.Records) > 0 || otherFiles(o).Any() }

func ints(values []int32) (converted []int) {
	for _, value := range values {
		converted = append(converted, int(value))
	}
	return converted
}

func (c *converter) records(o *v1alpha1.Observations) {
	options := c.surveyOptions(o)
	c.readable("observations.noise", texts(o.Noise)...)
	c.readable("observations.curves", texts(o.Curves)...)
	if !c.readable("observations.picks", string(o.Picks)) {
		return
	}
	set, err := c.readRecords(options)
	if err == nil {
		err = set.Identify(wayOfReading(o), []any{c.spec.Topography, o.DropShots})
	}
	if err != nil {
		c.fail(map[bool]string{false: recordsField, true: "observations"}[otherFiles(o).Any()], "%v", err)
		return
	}
	c.Warnings = append(c.Warnings, set.Warnings...)
	if c.surveyedInField() {
		c.takeSurvey(set)
		return
	}
	if len(set.Shots) != len(c.Problem.Shots) {
		c.fail(recordsField, "the files hold %d records, but spec.shots has %d shots; give one for each, or leave spec.shots out",
			len(set.Shots), len(c.Problem.Shots))
		return
	}
	for k, shot := range set.Shots {
		c.Problem.Shots[k].Record = &problem.Record{Interval: set.Interval, Traces: c.traces(shot), Origin: set.Digest}
	}
}

func (c *converter) readRecords(options fieldsurvey.Options) (*records.Set, error) {
	switch {
	case c.files.Records != nil:
		return c.files.Records, nil
	case c.surveyedInField():
		return records.Read(c.files.Inputs, options, otherFiles(c.spec.Observations))
	}
	return records.ReadUnplaced(c.files.Inputs, options.Records)
}

// wayOfReading is part of what checkpoints depend on. It is the spec's own fields, since their names,
// and what leaving them out means, never change.
func wayOfReading(o *v1alpha1.Observations) []any {
	geometry := o.Geometry.DeepCopy()
	if geometry != nil && geometry.EPSG != nil { // naming the map moves no station, so a finished run may gain it
		if geometry.EPSG = nil; *geometry == (v1alpha1.Geometry{}) {
			geometry = nil
		}
	}
	way := []any{o.Records, geometry}
	if o.Mend != nil {
		way = append(way, *o.Mend)
	}
	if other := otherFiles(o); other.Any() {
		way = append(way, []any{other.Noise, other.Curves, other.Picks})
	}
	return way
}

// takeSurvey takes the place, the surface and the shots from field records.
func (c *converter) takeSurvey(set *records.Set) {
	survey := set.Survey
	c.tie, c.EPSG = survey.Tie, survey.EPSG
	c.Frame, c.Elevation, c.Sketch = &survey.Frame, survey.Elevation, results.NewSurvey(survey)
	if t := c.spec.Topography; t != nil && survey.Elevation == nil && ptr.Deref(t.Follow, true) {
		c.Warnings = append(c.Warnings, "spec.topography has no file or points, and the stations have no elevations, so the ground is flat")
	}
	if c.Site != nil {
		c.takeRecords(set)
		return
	}
	c.read, c.Problem.Shots = set, set.Loads()
	if survey.Elevation != nil && !survey.Flat {
		c.hangDomain()
	}
}

// traces puts a record's channels at the spec's receivers.
func (c *converter) traces(shot fieldsurvey.Shot) (traces []problem.Trace) {
	r := c.Problem.Receivers
	for _, t := range shot.Traces {
		trace, found := t.WithSamples(t.Samples), true
		if k, more := slices.BinarySearchFunc(r.More, t.Channel, func(t problem.Trace, number int) int { return t.Receiver - number }); more {
			place := r.More[k]
			if trace.At, trace.Depth, trace.Turn, trace.Gauge = place.At, place.Depth, place.Turn, place.Gauge; place.Gauge != nil {
				trace.Component = problem.Strain
			}
		} else {
			trace.At, found = r.Position(t.Channel)
		}
		if !found {
			c.fail(recordsField, "%s has channel %d, but spec.receivers has no receiver of that number", shot.Files[0], t.Channel)
		}
		if r.Components == nil || trace.Gauge != nil || slices.Contains(r.Components, trace.Component) {
			traces = append(traces, trace)
		}
	}
	return traces
}
