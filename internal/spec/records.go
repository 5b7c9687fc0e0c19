package spec

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const recordsField = "observations.records"

// nominalForce stands for a blow of unknown strength, in N. The estimated wavelet makes up the difference.
const nominalForce = 1e4

func (c *converter) surveyOptions(o *v1alpha1.Observations) (options fieldsurvey.Options) {
	if options.AllOnSurface = !FromRecords(c.spec); c.surveyedInField() {
		options.Topography = c.topography()
	}
	for k, r := range o.Records {
		field := fmt.Sprintf("%s[%d]", recordsField, k)
		group := fieldsurvey.Records{
			Delay: r.Delay, SampleInterval: ptr.Deref(r.SampleInterval, 0),
			SampleFormat: seismic.SampleFormat(r.SampleFormat), Scale: ptr.Deref(r.Scale, 0),
			ReverseChannels: ints(r.ReverseChannels), DropChannels: ints(r.DropChannels), KeepClipped: r.KeepClipped,
			Blow: fieldsurvey.Blow(r.Blow), BlowAzimuth: r.BlowAzimuth, Azimuth: r.Azimuth, GaugeLength: ptr.Deref(r.GaugeLength, 0),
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
		options.Records = append(options.Records, group)
	}
	if g := o.Geometry; g != nil {
		options.Geometry = fieldsurvey.Geometry{Table: string(g.Table), Receivers: string(g.Receivers), Shots: string(g.Shots)}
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
	inputs := &watchedFS{FS: c.files.Inputs}
	var survey *fieldsurvey.Survey
	var err error
	if c.surveyedInField() {
		survey, err = fieldsurvey.Load(inputs, options)
	} else {
		survey, err = fieldsurvey.LoadUnplaced(inputs, options.Records)
	}
	origin := ""
	if err == nil {
		origin, err = inputs.digest(o)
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
	c.Frame, c.Elevation = &survey.Frame, survey.Elevation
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

// watchedFS notes the files that are opened.
type watchedFS struct {
	fs.FS
	opened []string
}

func (w *watchedFS) Open(name string) (fs.File, error) {
	file, err := w.FS.Open(name)
	if err == nil && !slices.Contains(w.opened, name) {
		if info, err := file.Stat(); err != nil { // left out of the digest, the file would make this another problem
			return nil, errors.Join(err, file.Close())
		} else if !info.IsDir() {
			w.opened = append(w.opened, name)
		}
	}
	return file, err
}

// digest identifies the files opened and the way in which they were read.
func (w *watchedFS) digest(o *v1alpha1.Observations) (string, error) {
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode([]any{o.Records, o.Geometry}); err != nil {
		return "", err
	}
	for _, name := range slices.Sorted(slices.Values(w.opened)) {
		file, err := w.FS.Open(name)
		if err != nil {
			return "", err
		}
		_, err = io.Copy(hash, file)
		_ = file.Close()
		if err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}
