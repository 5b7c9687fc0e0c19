package results

import (
	"encoding/json"
	"io"
	"math"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/imaging"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
)

// These name the arrays in model.npz that hold the 90 % interval of Vs.
const (
	VsLow  = "vs_low"
	VsHigh = "vs_high"
)

// LayersStage is solver.Result.Stage for layers that no stage has changed. FitFile counts it as 0.
const LayersStage = -1

// WriteImage is WriteResult for a model from the records.
func WriteImage(store solver.Store, image *imaging.Image, stage int, fits []solver.Fit, place Place) error {
	result := solver.Result{Stage: stage, Model: image.Model, Sensitivity: image.Sensitivity, Fits: fits}
	if err := WriteResult(store, result, place, modelfile.Field{Name: VsLow, Values: image.Low}, modelfile.Field{Name: VsHigh, Values: image.High}); err != nil {
		return err
	}
	return store.Write(protocol.AnswerFile, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(image.Answer)
	})
}

// Ground is the part of an answer that a status carries. It is nil if the layers are in doubt.
func Ground(a imaging.Answer) *v1alpha1.Ground {
	if a.Vs30 == nil {
		return nil
	}
	rounded := func(i imaging.Interval, parts float64) v1alpha1.Interval {
		return v1alpha1.Interval{Value: math.Round(parts*i.Value) / parts, Low: math.Round(parts*i.Low) / parts, High: math.Round(parts*i.High) / parts}
	}
	g := &v1alpha1.Ground{
		Vs30: rounded(*a.Vs30, 1), SiteClass: a.SiteClass, Extrapolated: a.Extrapolated, InvestigationDepth: a.InvestigationDepth, Anomalies: int32(len(a.Anomalies)),
	}
	if a.RockDepth != nil {
		g.RockDepth = new(rounded(*a.RockDepth, 10))
	}
	return g
}
