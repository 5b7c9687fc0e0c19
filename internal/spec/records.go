package spec

import (
	"fmt"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/audit"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const recordsField = "observations.records"

// nominalForce stands for a blow of unknown strength, in N. The estimated wavelet makes up the difference.
const nominalForce = 1e4

func (c *converter) surveyOptions(o *v1alpha1.Observations) (options fieldsurvey.Options) {
	if options.AllOnSurface = !FromRecords(c.spec); c.surveyedInField() {
		options.Topography = c.topography()
	}
	options.CoarseMayClip = !FromRecords(c.spec)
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
		if r.Blow != "" && group.Blow != fieldsurvey.Down || r.BlowAzimuth != nil || r.Azimuth != nil || r.GaugeLength != nil {
			options.CoarseMayClip = false // no checkpoint of such records was made with it
		}
		if r.Blow != "" || r.BlowAzimuth != nil || r.Azimuth != nil || r.GaugeLength != nil {
			if options.AllOnSurface = false; !c.surveyedInField() {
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
		c.readable("observations.geometry", string(g.Table), string(g.Receivers), string(g.Shots))
		if f := g.Frame; f != nil {
			options.Geometry.Frame = &fieldsurvey.Frame{Origin: [2]float64(f.Origin), Azimuth: f.Azimuth}
		}
	}
	return options
}

func ints(values []int32) (converted []int) {
	for _, value := range values {
		converted = append(converted, int(value))
	}
	return converted
}

func (c *converter) records(o *v1alpha1.Observations) {
	options := c.surveyOptions(o)
	if !c.readable(recordsField) {
		return
	}
	inputs := &watchedFS{FS: c.files.Inputs, opened: map[string]int{}}
	var survey *fieldsurvey.Survey
	var err error
	if c.surveyedInField() {
		survey, err = audit.Load(inputs, options)
	} else {
		survey, err = fieldsurvey.LoadUnplaced(inputs, options.Records)
	}
	origin := ""
	if err == nil {
		origin, err = inputs.digest(o, survey.PassedOver)
	}
	if err != nil {
		c.fail(recordsField, "%v", err)
		return
	}
	c.Warnings = append(c.Warnings, survey.Warnings...)
	if c.surveyedInField() {
		c.takeSurvey(survey, origin)
	}
	if len(survey.Shots) != len(c.Problem.Shots) {
		c.fail(recordsField, "the files hold %d records, but spec.shots has %d shots; give one for each, or leave spec.shots out", len(survey.Shots), len(c.Problem.Shots))
		return
	}
	for k, shot := range survey.Shots {
		c.Problem.Shots[k].Record = &problem.Record{Interval: survey.Interval, Traces: c.traces(shot), Origin: origin}
	}
}

// takeSurvey takes the place, the surface and the shots from field records.
func (c *converter) takeSurvey(survey *fieldsurvey.Survey, origin string) {
	c.tie = survey.Tie
	c.Frame, c.Elevation, c.Sketch = &survey.Frame, survey.Elevation, results.NewSurvey(survey)
	switch {
	case c.Pending != nil:
		c.Pending.take(survey, origin, c.spec.Observations.Withhold)
	case survey.Elevation != nil && !survey.Flat && (c.layers == nil || c.layers.Scales.Sloping()):
		c.hangDomain()
	}
	if t := c.spec.Topography; t != nil && survey.Elevation == nil && ptr.Deref(t.Follow, true) {
		c.Warnings = append(c.Warnings, "spec.topography has no file or points, and the stations have no elevations, so the ground is flat")
	}
	for _, s := range survey.Shots {
		shot := problem.Shot{Name: s.Name, Point: &problem.Point{At: s.Source, Force: nominalForce}, Depth: s.Depth, Direction: s.Direction}
		if s.Explosion {
			shot.Point, shot.Explosion = nil, &problem.Explosion{At: s.Source, Moment: nominalForce}
		}
		c.Problem.Shots = append(c.Problem.Shots, shot)
	}
}

func (c *converter) traces(shot fieldsurvey.Shot) (traces []problem.Trace) {
	r := c.Problem.Receivers
	for _, t := range shot.Traces {
		trace, found := t.WithSamples(t.Samples), true
		if k, more := slices.BinarySearchFunc(r.More, t.Channel, func(t problem.Trace, number int) int { return t.Receiver - number }); more {
			place := r.More[k]
			if trace.At, trace.Depth, trace.Turn, trace.Gauge = place.At, place.Depth, place.Turn, place.Gauge; place.Gauge != nil {
				trace.Component = problem.Strain
			}
		} else if !c.surveyedInField() {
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
