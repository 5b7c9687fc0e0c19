package cli

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/results"
)

// surveyInspection gives places as easting, northing and, if it is known, the surface's elevation, in metres.
type surveyInspection struct {
	Traces   int              `json:"traces"`  // in all shots
	Samples  int              `json:"samples"` // of the longest
	Interval float64          `json:"dt_s"`
	Shots    []shotInspection `json:"shots"`
	Noise    *noiseInspection `json:"noise,omitempty"`
	Warnings []string         `json:"warnings"`
}

type shotInspection struct {
	Name      string      `json:"name"`
	Files     []string    `json:"files"`
	Source    []float64   `json:"source"`
	Samples   int         `json:"samples"`
	Channels  []int       `json:"channels"`
	Receivers [][]float64 `json:"receivers"`
}

func inspectSurvey(c draft.Choices, page string) (inspection, error) {
	if err := absent(page); err != nil {
		return nil, err
	}
	set, err := records.Read(strictfs.Anywhere("."), c.Options(), c.Other)
	if err != nil {
		return nil, err
	}
	survey := set.Survey
	if page != "" && len(survey.Shots) == 0 {
		return nil, errors.New("--page draws shots, and there are none")
	}
	place := func(at fieldsurvey.Point) []float64 {
		onMap := survey.Frame.OnMap(at)
		coordinates := onMap[:]
		if survey.Elevation != nil {
			coordinates = append(coordinates, survey.Elevation(at[0], at[1]))
		}
		for k, value := range coordinates {
			coordinates[k] = math.Round(1e3*value)/1e3 + 0
		}
		return coordinates
	}
	s := surveyInspection{Interval: survey.Interval, Warnings: append([]string{}, survey.Warnings...), Noise: inspectNoise(set.Noise)}
	if len(survey.Shots) == 0 {
		return s, nil
	}
	for _, shot := range survey.Shots {
		described := shotInspection{Name: shot.Name, Files: shot.Files, Source: place(shot.Source), Samples: len(shot.Traces[0].Samples)}
		for _, t := range shot.Traces {
			described.Channels, described.Receivers = append(described.Channels, t.Channel), append(described.Receivers, place(t.At))
		}
		s.Shots, s.Traces, s.Samples = append(s.Shots, described), s.Traces+len(shot.Traces), max(s.Samples, described.Samples)
	}
	return s, createSurveyPage(page, nameAfter(c.Files[0]), results.NewSurvey(survey), survey.Warnings)
}

func (s surveyInspection) facts() (facts factList) {
	text := func(at []float64) string {
		return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.2f", at), "[]"), " ", ", ") + ")"
	}
	if count := len(s.Shots); count > 0 {
		facts.add("Survey", "%d %s, sampled every %g ms; places are easting, northing and any elevation, in m", count, map[bool]string{true: "shot", false: "shots"}[count == 1], 1e3*s.Interval)
	}
	for _, shot := range s.Shots {
		facts.add("Shot", "%s at %s: %d traces of %d samples, from %s to %s",
			shot.Name, text(shot.Source), len(shot.Channels), shot.Samples, text(shot.Receivers[0]), text(shot.Receivers[len(shot.Receivers)-1]))
	}
	s.Noise.describe(&facts)
	facts.addWarnings(s.Warnings)
	return facts
}

// createSurveyPage does nothing if the path is empty.
func createSurveyPage(path, name string, sketch *results.Survey, warnings []string) error {
	var page bytes.Buffer
	if path == "" {
		return nil
	} else if err := report.WriteSurvey(&page, name, sketch, warnings); err != nil {
		return err
	}
	return createFile(path, page.Bytes())
}
