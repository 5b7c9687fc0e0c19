package results

import (
	"fmt"
	"math"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver"
)

// These name the arrays in model.npz that hold the 90 % interval of Vs, and the quality factor.
const (
	VsLow  = "vs_low"
	VsHigh = "vs_high"
	VpLow  = "vp_low" // these two only if first arrivals were fitted
	VpHigh = "vp_high"
	Q      = "q"
)

// WriteImage is WriteResult for a model from the records.
func WriteImage(store solver.Store, image *site.Image, place Place) error {
	result := solver.Result{Stage: image.Stage - 1, Model: image.Model, Sensitivity: image.Sensitivity, Fits: image.Fits}
	more := []modelfile.Field{{Name: VsLow, Values: image.Low}, {Name: VsHigh, Values: image.High}, {Name: Q, Values: image.Q}}
	if image.LowVp != nil {
		more = append(more, modelfile.Field{Name: VpLow, Values: image.LowVp}, modelfile.Field{Name: VpHigh, Values: image.HighVp})
	}
	if err := WriteResult(store, result, place, more...); err != nil {
		return err
	}
	if image.Answer.Picks > 0 {
		if err := store.Write(protocol.PicksFile, image.WritePicks); err != nil {
			return err
		}
	}
	return store.Write(protocol.AnswerFile, image.WriteAnswer)
}

// Verdict is an image's, as a status carries it.
func Verdict(image *site.Image) *v1alpha1.Verdict {
	return &v1alpha1.Verdict{Grade: string(image.Answer.Verdict.Grade), Reason: image.Answer.Verdict.Reason}
}

// Ground is the figures that a status carries. It is nil if the records constrain nothing.
func Ground(image *site.Image) *v1alpha1.Ground {
	a := image.Answer
	if a.Vs30 == nil {
		return nil
	}
	rounded := func(i site.Interval, parts float64) v1alpha1.Interval {
		round := func(value float64) float64 { return math.Round(parts*value) / parts }
		return v1alpha1.Interval{Value: round(i.Value), Low: round(i.Low), High: round(i.High)}
	}
	g := &v1alpha1.Ground{
		Vs30: rounded(*a.Vs30, 1), SiteClass: a.SiteClass, Extrapolated: a.Extrapolated, InvestigationDepth: a.InvestigationDepth,
		RockBelow: a.RockBelow, RockGiven: a.RockGiven, Given: strings.Join(a.Given, "; "), AirSpeed: math.Round(a.AirSpeed),
		Detailed: a.Detailed, Sectioned: a.Sectioned, Volume: a.Volume, Anomalies: int32(len(a.Anomalies)),
	}
	g.SiteClasses = &[]v1alpha1.SiteClass{}
	for _, c := range a.SiteClasses {
		*g.SiteClasses = append(*g.SiteClasses, v1alpha1.SiteClass{Edition: c.Edition, Class: c.Class, Probabilities: c.Probabilities, Caution: c.Caution})
	}
	if a.Period != nil {
		g.Period = new(rounded(*a.Period, 1000))
	}
	var voids []string
	for _, v := range stats.Evenly(a.SmallestVoids, 3) {
		voids = append(voids, fmt.Sprintf("%g m at %g m", v.Diameter, v.Depth))
	}
	g.SmallestVoids = strings.Join(voids, ", ")
	var data []string
	for _, d := range a.Data {
		data = append(data, d.Summary)
	}
	g.Data, g.HVPeak = strings.Join(data, "; "), a.Peak
	if a.WaterTable != nil {
		g.WaterTable = new(rounded(*a.WaterTable, 10))
	}
	if a.Check != nil {
		g.Check3D = new(math.Round(1e3*a.Check.WithSection) / 1e3)
	}
	if a.RockDepth != nil {
		g.RockDepth = new(rounded(*a.RockDepth, 10))
	}
	return g
}
