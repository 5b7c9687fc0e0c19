package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Track is a figure along a line, with its 90 % interval.
type Track struct {
	Title, Label string
	X            []float64
	Values       [3][]float64 // the estimate, and the lower and the upper limit; NaN where there is none
	IsDepth      bool
}

// Along shows tracks side by side. One without values is left out.
func Along(tracks []Track) *Figure {
	var panels []*plot.Plot
	for _, t := range tracks {
		p := newGraph(t.Title, "x (m)", t.Label)
		var stretch [3]plotter.XYs
		drawn := false
		for k := 0; k <= len(t.X); k++ {
			if k < len(t.X) && !math.IsNaN(t.Values[0][k]) {
				for n, values := range t.Values {
					stretch[n] = append(stretch[n], plotter.XY{X: t.X[k], Y: values[k]})
				}
			} else if stretch[0] != nil {
				slices.Reverse(stretch[2])
				interval := &plotter.Polygon{XYs: []plotter.XYs{append(stretch[1], stretch[2]...)}, Color: color.NRGBA{blue.R, blue.G, blue.B, 0x40}}
				p.Add(interval, line(stretch[0], blue, 1.8))
				stretch, drawn = [3]plotter.XYs{}, true
			}
		}
		if !drawn {
			continue
		}
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = t.X[0], t.X[len(t.X)-1], 0, 1.1*p.Y.Max
		if t.IsDepth {
			pointDown(&p.Y)
		}
		panels = append(panels, p)
	}
	return row(220, panels...)
}
