package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Band is a profile with its 90 % interval.
type Band struct {
	Title    string
	Label    string     // of the values' axis; empty for Vs
	At       [2]float64 // x and y
	Depths   []float64
	Values   [3][]float64 // the estimate, and the lower and the upper limit
	Resolved float64      // the depth of investigation
	Greatest float64      // if set, where the values' axis ends

	Log     [][2]float64 // depths and values to set beside it, such as a borehole's
	LogName string

	// Beside is another band on the same axes. Each then goes by its Name.
	Beside *Band
	Name   string
}

// deepestShown is a little below the resolved ground, but no less than the 30 m of a site class.
func (b Band) deepestShown() float64 { return min(max(1.25*b.Resolved, 30), slices.Max(b.Depths)) }

// axisEnd leaves out the upper limit below the resolved ground. That is hard rock's, which would crush the rest.
func (b Band) axisEnd() float64 {
	const margin, beyondEstimate = 1.05, 1.5
	if b.Greatest > 0 {
		return b.Greatest
	}
	greatest, deepest := 0.0, b.deepestShown()
	for level, depth := range b.Depths {
		if depth <= deepest {
			greatest = max(greatest, beyondEstimate*b.Values[0][level])
		}
		if depth <= b.Resolved {
			greatest = max(greatest, b.Values[2][level])
		}
	}
	for _, point := range b.Log {
		if point[0] <= deepest {
			greatest = max(greatest, point[1])
		}
	}
	if b.Beside != nil {
		return max(margin*greatest, b.Beside.axisEnd())
	}
	return margin * greatest
}

func (b Band) addTo(p *plot.Plot, c color.RGBA) {
	var curves [3]plotter.XYs
	for k, values := range b.Values {
		for level, depth := range b.Depths {
			curves[k] = append(curves[k], plotter.XY{X: values[level], Y: depth})
		}
	}
	slices.Reverse(curves[2])
	estimate := line(curves[0], c, 1.8)
	interval := &plotter.Polygon{XYs: []plotter.XYs{append(curves[1], curves[2]...)}, Color: color.NRGBA{c.R, c.G, c.B, 0x40}}
	p.Add(interval, estimate)
	if b.Name != "" {
		p.Legend.Add(caption(b.Name), interval, estimate)
	} else {
		p.Legend.Add("estimate", estimate)
		p.Legend.Add("90 % interval", interval)
	}
}

// Bands shows up to three side by side.
func Bands(bands []Band) *Figure {
	var panels []*plot.Plot
	for _, b := range bands {
		if b.Label == "" {
			b.Label = Vs.label()
		}
		p := newGraph(caption(b.Title), b.Label, "depth (m)")
		if b.addTo(p, blue); b.Beside != nil {
			b.Beside.addTo(p, orange)
		}
		if b.Log != nil {
			var points plotter.XYs
			for _, point := range b.Log {
				points = append(points, plotter.XY{X: point[1], Y: point[0]})
			}
			log := line(points, orange, 1)
			p.Add(log)
			p.Legend.Add(b.LogName, log)
		}
		pointDown(&p.Y)
		p.X.Min, p.X.Max, p.Y.Max = 0, b.axisEnd(), b.deepestShown()
		if p.Legend.Top, p.Legend.YOffs = true, -4; b.Greatest > 0 { // such values lie near that end
			p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs = false, true, 6, 6
		}
		shadeBelow(p, b.Resolved)
		panels = append(panels, p)
	}
	return row(320, panels...)
}
