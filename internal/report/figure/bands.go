package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Band is a profile of Vs with its 90 % interval.
type Band struct {
	Title    string
	At       [2]float64 // x and y
	Depths   []float64
	Vs       [3][]float64 // the estimate, and the lower and the upper limit
	Resolved float64      // the depth of investigation
	Log      [][2]float64 // a borehole's depths and speeds, if there is one
}

// axisEnd is in m/s. Below the resolved ground the upper limit is that of hard rock, which runs off the figure or would crush the rest.
func (b Band) axisEnd() float64 {
	const margin, beyondEstimate = 1.05, 1.5
	fastest := beyondEstimate * slices.Max(b.Vs[0])
	for level, depth := range b.Depths {
		if depth <= b.Resolved {
			fastest = max(fastest, b.Vs[2][level])
		}
	}
	for _, point := range b.Log {
		fastest = max(fastest, point[1])
	}
	return margin * fastest
}

// Bands shows up to three side by side.
func Bands(bands []Band) ([]byte, error) {
	var panels []*plot.Plot
	for _, b := range bands {
		var curves [3]plotter.XYs
		for k, vs := range b.Vs {
			for level, depth := range b.Depths {
				curves[k] = append(curves[k], plotter.XY{X: vs[level], Y: depth})
			}
		}
		slices.Reverse(curves[2])
		p, estimate := newGraph(caption(b.Title), Vs.label(), "depth (m)"), line(curves[0], blue, 1.8)
		interval := &plotter.Polygon{XYs: []plotter.XYs{append(curves[1], curves[2]...)}, Color: color.NRGBA{blue.R, blue.G, blue.B, 0x40}}
		p.Add(interval, estimate)
		p.Legend.Add("estimate", estimate)
		p.Legend.Add("90 % interval", interval)
		if b.Log != nil {
			var points plotter.XYs
			for _, point := range b.Log {
				points = append(points, plotter.XY{X: point[1], Y: point[0]})
			}
			log := line(points, orange, 1.3)
			p.Add(log)
			p.Legend.Add("borehole", log)
		}
		pointDown(&p.Y)
		p.X.Min, p.X.Max, p.Y.Max = 0, b.axisEnd(), slices.Max(b.Depths)
		p.Legend.Top, p.Legend.YOffs = true, -4
		shadeBelow(p, b.Resolved)
		panels = append(panels, p)
	}
	return row(320, panels...)
}
