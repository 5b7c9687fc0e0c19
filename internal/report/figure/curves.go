package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Curve is one line in a graph.
type Curve struct {
	Name      string // in the legend, unless it is empty
	X, Y      []float64
	Reference bool // what the others should match, drawn wide and pale
}

// Graph is curves on common axes.
type Graph struct {
	Title, XLabel, YLabel string
	Curves                []Curve

	Profile     bool // the vertical axis is depth
	Logarithmic bool // along the vertical axis, whose values must be positive
}

// Graphs shows graphs side by side.
func Graphs(graphs ...Graph) *Figure {
	var panels []*plot.Plot
	for _, g := range graphs {
		p, colours := newGraph(g.Title, g.XLabel, g.YLabel), 0
		for _, c := range g.Curves {
			points := make(plotter.XYs, len(c.X))
			for k := range points {
				points[k] = plotter.XY{X: c.X[k], Y: c.Y[k]}
			}
			drawn := line(points, color.NRGBA{grey.R, grey.G, grey.B, 0x80}, 3.5)
			if !c.Reference {
				drawn = line(points, []color.Color{blue, orange, green, purple, ink}[colours%5], 1.2)
				colours++
			}
			if p.Add(drawn); c.Name != "" {
				p.Legend.Add(c.Name, drawn)
			}
		}
		p.Legend.Top, p.Legend.YOffs = true, -4
		if g.Logarithmic {
			useDecades(&p.Y, int(math.Floor(math.Log10(p.Y.Min))), int(math.Ceil(math.Log10(p.Y.Max))))
		}
		if g.Profile {
			pointDown(&p.Y)
			room := (p.X.Max - p.X.Min) / 20
			p.X.Min, p.X.Max = p.X.Min-room, p.X.Max+room
		}
		panels = append(panels, p)
	}
	return row(280, panels...)
}
