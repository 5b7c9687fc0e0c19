package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// dataGraphs has one for each kind of data beside the waveforms. Boreholes are drawn with the profiles.
func (r *run) dataGraphs() (graphs []figure.Graph) {
	same := func(value float64) float64 { return value }
	kinds := map[measured.Kind]struct {
		figure.Graph
		of   func(float64) float64
		most int // curves
	}{
		measured.Coherencies: {figure.Graph{Title: "Coherency of the noise", XLabel: "distance (m)", YLabel: "coherency"}, same, 4},
		measured.Ratios:      {figure.Graph{Title: "H/V of the noise", XLabel: "frequency (Hz)", YLabel: "H/V"}, math.Exp, 1},
		measured.Dispersion:  {figure.Graph{Title: "Given dispersion", XLabel: "frequency (Hz)", YLabel: "phase velocity (m/s)"}, math.Exp, 8},
		measured.Arrivals:    {figure.Graph{Title: "First arrivals", XLabel: "x (m)", YLabel: "time (ms)"}, func(time float64) float64 { return 1e3 * time }, 12},
	}
	for _, d := range r.answer.Data {
		kind, drawn := kinds[d.Kind]
		converted := func(values []float32, of func(float64) float64) (list []float64) {
			for _, value := range values {
				list = append(list, of(float64(value)))
			}
			return list
		}
		for _, c := range stats.Evenly(d.Curves, max(kind.most, 2)) {
			if !drawn || len(c.X) == 0 || len(c.Observed) != len(c.X) || len(c.Computed) != len(c.X) {
				continue
			}
			if d.Kind == measured.Arrivals {
				c.Name = ""
			}
			x := converted(c.X, same)
			kind.Curves = append(kind.Curves,
				figure.Curve{X: x, Y: converted(c.Observed, kind.of), Reference: true}, figure.Curve{Name: c.Name, X: x, Y: converted(c.Computed, kind.of)})
		}
		if kind.Curves != nil {
			graphs = append(graphs, kind.Graph)
		}
	}
	return graphs
}

// boreholes are those that were to bind the ground, and then those that check it.
func (r *run) boreholes() (holes []v1alpha1.Borehole) {
	if o := r.manifest.Spec.Observations; o != nil {
		holes = o.Boreholes
	}
	if report := r.manifest.Spec.Report; report != nil {
		holes = slices.Concat(holes, report.Boreholes)
	}
	return slices.DeleteFunc(slices.Clone(holes), func(hole v1alpha1.Borehole) bool { return len(hole.At) != 2 })
}

// boreholeRow sets what a hole has found beside the image, in words.
type boreholeRow struct {
	Name, Use, Log, Rock, Water string
}

func (r *run) boreholeRows() (rows []boreholeRow) {
	if r.answer == nil {
		return nil
	}
	bands, binding := r.bands()[1:], 0
	if o := r.manifest.Spec.Observations; o != nil {
		binding = len(o.Boreholes)
	}
	for k, hole := range r.boreholes() {
		row := boreholeRow{Name: string(hole.Name), Use: "a check", Log: withinBand(bands[k])}
		if used := slices.IndexFunc(r.answer.Boreholes, func(b image.BoreholeUse) bool { return b.Name == row.Name }); k < binding && used >= 0 {
			row.Use = map[layers.Use]string{layers.Fitted: "binds the ground", layers.Refused: "left out: the records contradict it"}[r.answer.Boreholes[used].Use]
		}
		row.Rock, row.Water = beside(hole.RockDepth, r.rockNear(bands[k].At[0])), beside(hole.WaterDepth, r.answer.WaterTable)
		rows = append(rows, row)
	}
	return rows
}

// withinBand says how much of a log lies in the interval, where the ground is resolved.
func withinBand(b figure.Band) string {
	var held, compared float64
	for k := 1; k < len(b.Depths) && b.Depths[k] <= b.Resolved; k++ {
		below := slices.IndexFunc(b.Log, func(point [2]float64) bool { return point[0] > b.Depths[k] })
		if below < 1 {
			continue
		}
		upper, lower, thickness := b.Log[below-1], b.Log[below], b.Depths[k]-b.Depths[k-1]
		vs := upper[1] + (lower[1]-upper[1])*(b.Depths[k]-upper[0])/(lower[0]-upper[0])
		if compared += thickness; b.Values[1][k] <= vs && vs <= b.Values[2][k] {
			held += thickness
		}
	}
	if compared == 0 {
		return ""
	}
	return fmt.Sprintf("%.0f %% of %.1f m", 100*held/compared, compared)
}

func beside(logged *float64, imaged *stats.Interval) string {
	switch {
	case logged == nil:
		return ""
	case imaged == nil:
		return fmt.Sprintf("%.1f; not found", *logged)
	}
	return fmt.Sprintf("%.1f; %.1f (%.1f to %.1f)", *logged, imaged.Value, imaged.Low, imaged.High)
}
