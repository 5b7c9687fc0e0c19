package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
)

// Survey is a sketch of field records, from which a crew can check them. Positions are in metres, on the map.
type Survey struct {
	Shots []SurveyShot `json:"shots"`
}

// SurveyShot is one gather.
type SurveyShot struct {
	Name     string        `json:"name"`
	Files    []string      `json:"files"`
	Source   [2]float64    `json:"source"`
	LeftOut  bool          `json:"leftOut,omitempty"`
	Duration float64       `json:"duration"` // s, from the trigger
	Traces   []SurveyTrace `json:"traces"`
}

// SurveyTrace is one channel.
type SurveyTrace struct {
	Channel   int        `json:"channel"`
	At        [2]float64 `json:"at"`
	Component string     `json:"component,omitempty"`
	Fault     string     `json:"fault,omitempty"` // why it is left out
	Shape     []int8     `json:"shape,omitempty"` // the extreme of each stretch of time, in percent of the trace's peak
}

// NewSurvey is nil without shots. It keeps about a million points at most. Beyond that, it leaves the shapes of sound traces out at even steps.
func NewSurvey(s *fieldsurvey.Survey) *Survey {
	const mostShapes = 2500
	sketch, shots := &Survey{}, slices.Concat(s.Shots, s.LeftOut)
	if len(shots) == 0 {
		return nil
	}
	for k, shot := range shots {
		samples := len(shot.Traces[0].Samples)
		drawn := SurveyShot{Name: shot.Name, Files: shot.Files, Source: s.Frame.OnMap(shot.Source), LeftOut: k >= len(s.Shots), Duration: float64(samples) * s.Interval}
		traces := slices.SortedStableFunc(slices.Values(slices.Concat(shot.Traces, shot.LeftOut)), func(a, b fieldsurvey.Trace) int { return a.Channel - b.Channel })
		for n, t := range traces {
			trace := SurveyTrace{Channel: t.Channel, At: s.Frame.OnMap(t.At), Component: string(t.Component), Fault: t.Fault}
			if n%(1+len(traces)*len(shots)/mostShapes) == 0 {
				trace.Shape = shape(t.Samples[:min(len(t.Samples), samples)])
			}
			drawn.Traces = append(drawn.Traces, trace)
		}
		sketch.Shots = append(sketch.Shots, drawn)
	}
	return sketch
}

func shape(samples []float64) []int8 {
	const mostPoints = 400
	extremes, peak := make([]float64, min(len(samples), mostPoints)), math.SmallestNonzeroFloat64
	for k, sample := range samples {
		if extreme := &extremes[k*len(extremes)/len(samples)]; math.Abs(sample) > math.Abs(*extreme) && !math.IsInf(sample, 0) {
			*extreme, peak = sample, max(peak, math.Abs(sample))
		}
	}
	points := make([]int8, len(extremes))
	for k, extreme := range extremes {
		points[k] = int8(math.Round(100 * (extreme / peak)))
	}
	return points
}

// WriteSurvey writes SurveyFile, if there is a survey.
func WriteSurvey(store solver.Store, s *Survey) error {
	if s == nil {
		return nil
	}
	return store.Write(protocol.SurveyFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(s) })
}

// ReadSurvey returns nil if the folder has no SurveyFile.
func ReadSurvey(folder fs.FS) (s *Survey, err error) {
	err = readIfThere(folder, protocol.SurveyFile, &s)
	return s, err
}

func readIfThere(folder fs.FS, name string, value any) error {
	text, err := fs.ReadFile(folder, name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if err := json.Unmarshal(text, value); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
