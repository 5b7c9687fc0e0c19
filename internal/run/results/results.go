// Package results writes the files of a run's folder that users and the report read.
package results

import (
	"encoding/json"
	"io"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
)

// Sensitivity names the array in model.npz that holds solver.Result.Sensitivity.
const Sensitivity = "sensitivity"

// Fit is the content of FitFile: how the model matches each shot at the end of a stage.
type Fit struct {
	Stage int       `json:"stage"` // from 1; 0 for layers alone
	Frame *Frame    `json:"frame,omitempty"`
	Shots []ShotFit `json:"shots"`
}

// Frame places the domain on the map.
type Frame struct {
	Origin  [2]float64 `json:"origin"`
	Azimuth float64    `json:"azimuth"`
}

// ShotFit is one shot's part of a Fit. Only a few shots have traces, and only a few of theirs.
type ShotFit struct {
	Name        string     `json:"name"`
	Source      [2]float64 `json:"source"`
	Withheld    bool       `json:"withheld"`
	Misfit      float64    `json:"misfit"`
	Correlation float64    `json:"correlation"`
	Interval    float64    `json:"interval,omitempty"` // s
	Traces      []TraceFit `json:"traces,omitempty"`
}

// TraceFit is a pair of traces as they were compared.
type TraceFit struct {
	Receiver  int        `json:"receiver"`
	At        [2]float64 `json:"at"`
	Component string     `json:"component"`
	Observed  []float32  `json:"observed"`
	Computed  []float32  `json:"computed"`
}

// WriteResult writes the model, the true model and the fit at the end of a stage.
func WriteResult(store solver.Store, result solver.Result, frame *fieldsurvey.Frame, more ...modelfile.Field) error {
	err := store.Write(protocol.ModelFile, func(w io.Writer) error {
		return modelfile.Write(w, result.Model, append([]modelfile.Field{{Name: Sensitivity, Values: result.Sensitivity}}, more...)...)
	})
	if err == nil && result.Truth != nil {
		err = store.Write(protocol.TargetFile, func(w io.Writer) error { return modelfile.Write(w, result.Truth) })
	}
	if err != nil {
		return err
	}
	fit, hasTraces := Fit{Stage: result.Stage + 1, Frame: (*Frame)(frame)}, false
	for _, f := range result.Fits {
		fit.Shots = append(fit.Shots, shotFit(f))
		hasTraces = hasTraces || f.Observed != nil
	}
	if !hasTraces { // a repeated result has less to show than the first
		if written, err := strictfs.Exists(store, protocol.FitFile); written || err != nil {
			return err
		}
	}
	return store.Write(protocol.FitFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(fit) })
}

func shotFit(f solver.Fit) ShotFit {
	shot := ShotFit{Name: f.Shot, Source: f.Source, Withheld: f.Withheld, Misfit: f.Misfit, Correlation: f.Correlation}
	if f.Observed == nil {
		return shot
	}
	shot.Interval = f.Observed.Interval
	for k, trace := range f.Observed.Traces {
		shot.Traces = append(shot.Traces, TraceFit{
			trace.Receiver, trace.At, trace.Component.String(), singles(trace.Samples), singles(f.Computed.Traces[k].Samples),
		})
	}
	return shot
}

func singles(values []float64) []float32 {
	converted := make([]float32, len(values))
	for k, value := range values {
		converted[k] = float32(value)
	}
	return converted
}
