package figure

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/terrafwi/terrafwi/solver"
)

// Stages splits a history into its stages' parts.
func Stages(history []solver.Iteration) (stages [][]solver.Iteration) {
	for k, it := range history {
		if k == 0 || it.Stage != history[k-1].Stage {
			stages = append(stages, nil)
		}
		stages[len(stages)-1] = append(stages[len(stages)-1], it)
	}
	return stages
}

// Convergence shows the misfit of each stage relative to its start, and the model's error if it is known.
func Convergence(history []solver.Iteration) *Figure {
	panels := []*plot.Plot{misfitPanel(history)}
	if len(history) > 0 && history[0].ModelError != nil {
		panels = append(panels, errorPanel(history))
	}
	for _, p := range panels {
		p.X.Min, p.X.Max, p.X.Tick.Marker = 0, max(p.X.Max, 1), roundTicks(1)
	}
	return row(250, panels...)
}

func misfitPanel(history []solver.Iteration) *plot.Plot {
	const floor = 1e-16 // a logarithmic axis has no place for an exact fit
	p := newGraph("Misfit, relative to the start of its stage", "iteration", "")
	stages := Stages(history)
	for k, stage := range stages {
		var points plotter.XYs
		for _, it := range stage {
			relative := 1.0
			if stage[0].Misfit > 0 {
				relative = max(it.Misfit/stage[0].Misfit, floor)
			}
			points = append(points, plotter.XY{X: float64(it.Iteration), Y: relative})
		}
		c := []color.Color{blue, orange, green, purple}[k%4]
		curve := line(points, c, 1.5)
		p.Add(curve, &plotter.Scatter{XYs: points[:1], GlyphStyle: draw.GlyphStyle{Color: c, Radius: 2.2, Shape: draw.CircleGlyph{}}})
		if len(stages) > 1 && len(stages) <= 4 {
			p.Legend.Add(fmt.Sprintf("stage %d", stage[0].Stage+1), curve)
		}
	}
	p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs = true, 10, 6
	if p.Y.Min < 0.05 {
		useDecades(&p.Y, int(math.Floor(math.Log10(p.Y.Min))), int(math.Ceil(math.Log10(p.Y.Max))))
	} else {
		p.Y.Min, p.Y.Max = 0, max(p.Y.Max, 1)
	}
	return p
}

func errorPanel(history []solver.Iteration) *plot.Plot {
	p := newGraph("Distance from the target", "iteration", "error (%)")
	for k, property := range []Property{Lambda, Mu} {
		var points plotter.XYs
		for _, it := range history {
			if it.ModelError != nil {
				points = append(points, plotter.XY{X: float64(it.Iteration), Y: 100 * it.ModelError[k]})
			}
		}
		curve := line(points, []color.Color{grey, ink}[k], 1.5)
		p.Add(curve)
		p.Legend.Add(property.Name, curve)
	}
	p.Legend.Top, p.Y.Min, p.Y.Max = true, 0, max(1.1*p.Y.Max, 0.1)
	return p
}
