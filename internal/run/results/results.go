// Package results writes the files of a run's folder that users and the report read.
package results

import (
	"encoding/json"
	"io"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
)

// Sensitivity names the array in model.npz that holds solver.Result.Sensitivity.
const Sensitivity = "sensitivity"

// Elevation names the array in model.npz that holds the surface's, shaped [y][x]. It is there only if one is known.
const Elevation = "elevation"

// Place is where a domain lies.
type Place struct {
	Frame     *fieldsurvey.Frame         // on the map, if field records say so
	Elevation func(x, y float64) float64 // nil if none is known
	EPSG      int                        // the map's coordinate system, or 0
}

// Fit is the content of FitFile: how the model matches each shot at the end of a stage.
type Fit struct {
	Stage int       `json:"stage"` // from 1; 0 for layers alone
	Frame *Frame    `json:"frame,omitempty"`
	EPSG  int       `json:"epsg,omitempty"`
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
	Depth       float64    `json:"depth,omitempty"`
}

// TraceFit is a pair of traces as they were compared.
type TraceFit struct {
	Receiver  int        `json:"receiver"`
	At        [2]float64 `json:"at"`
	Component string     `json:"component"`
	Observed  []float32  `json:"observed"`
	Computed  []float32  `json:"computed"`
	Depth     float64    `json:"depth,omitempty"`
}

// WriteResult writes the model, the true model and the fit at the end of a stage.
func WriteResult(store solver.Store, result solver.Result, place Place, more ...modelfile.Field) error {
	if place.Elevation != nil {
		more = append(more, modelfile.Field{Name: Elevation, Values: terrain.Sample(place.Elevation, result.Model.X, result.Model.Y).Elevation, Surface: true})
	}
	err := store.Write(protocol.ModelFile, func(w io.Writer) error {
		return modelfile.Write(w, result.Model, append([]modelfile.Field{{Name: Sensitivity, Values: result.Sensitivity}}, more...)...)
	})
	if err == nil && result.Truth != nil {
		err = store.Write(protocol.TargetFile, func(w io.Writer) error { return modelfile.Write(w, result.Truth) })
	}
	if err != nil {
		return err
	}
	fit, hasTraces := Fit{Stage: result.Stage + 1, Frame: (*Frame)(place.Frame), EPSG: place.EPSG}, false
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
	shot := ShotFit{Name: f.Shot, Source: f.Source, Withheld: f.Withheld, Misfit: f.Misfit, Correlation: f.Correlation, Depth: f.Depth}
	if f.Observed == nil {
		return shot
	}
	shot.Interval = f.Observed.Interval
	for k, trace := range f.Observed.Traces {
		shot.Traces = append(shot.Traces, TraceFit{
			trace.Receiver, trace.At, trace.Component.String(), singles(trace.Samples), singles(f.Computed.Traces[k].Samples), trace.Depth,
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
