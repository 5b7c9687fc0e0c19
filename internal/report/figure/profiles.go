package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Profiles shows Vs, Vp and sensitivity against depth, over the columns of a site that has some. The target may be nil.
func Profiles(s site.Site, result Model, target *problem.Grid) *Figure {
	g := result.Grid
	curve := func(profile []site.Spread, of func(site.Spread) float64) (points plotter.XYs) {
		for k, spread := range profile {
			points = append(points, plotter.XY{X: of(spread), Y: g.Depth[k]})
		}
		return points
	}
	mean := func(s site.Spread) float64 { return s.Mean }
	least := func(s site.Spread) float64 { return s.Min }
	panel := func(title, label string, profile []site.Spread) (*plot.Plot, *plotter.Polygon) {
		p, most := newGraph(title, label, "depth (m)"), curve(profile, func(s site.Spread) float64 { return s.Max })
		slices.Reverse(most)
		band := &plotter.Polygon{XYs: []plotter.XYs{append(curve(profile, least), most...)}, Color: color.NRGBA{blue.R, blue.G, blue.B, 0x30}}
		p.Add(band)
		pointDown(&p.Y)
		return p, band
	}

	var panels []*plot.Plot
	for _, property := range []Property{Vs, Vp} {
		profile := s.Profile(g, property.In(g))
		p, band := panel(property.Name, property.label(), profile)
		average := line(curve(profile, mean), blue, 1.8)
		p.Add(average)
		p.Legend.Add("mean", average)
		p.Legend.Add("range", band)
		if target != nil {
			truth := line(curve(s.Profile(target, property.In(target)), mean), orange, 1.3)
			p.Add(truth)
			p.Legend.Add("target's mean", truth)
		}
		// Speed mostly rises with depth, which leaves the lower left free for the legend.
		room := max(p.X.Max-p.X.Min, 0.05*p.X.Max)
		p.X.Min, p.X.Max = max(p.X.Min-0.2*room, 0), p.X.Max+0.05*room
		p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs = true, 6, 6
		panels = append(panels, p)
	}

	lowest := int(math.Floor(math.Log10(site.Illuminated))) - 1
	profile := s.Profile(g, func(node int) float64 { return max(result.Sensitivity[node], math.Pow10(lowest)) })
	p, _ := panel("Sensitivity", "relative to its peak", profile)
	weakest := line(curve(profile, least), blue, 1.8)
	limit := line(plotter.XYs{{X: site.Illuminated}, {X: site.Illuminated, Y: p.Y.Max}}, ink, 1, 1, 2)
	p.Add(weakest, limit)
	p.Legend.Add("least", weakest)
	p.Legend.Add("illuminated", limit)
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs = true, true, 6, -4
	useDecades(&p.X, lowest, 0)
	panels = append(panels, p)

	for _, p := range panels {
		shadeBelow(p, s.ResolvedDepth)
	}
	return row(320, panels...)
}

func shadeBelow(p *plot.Plot, depth float64) {
	if depth >= p.Y.Max {
		return
	}
	corners := plotter.XYs{{X: p.X.Min, Y: depth}, {X: p.X.Max, Y: depth}, {X: p.X.Max, Y: p.Y.Max}, {X: p.X.Min, Y: p.Y.Max}}
	shade := &plotter.Polygon{XYs: []plotter.XYs{corners}, Color: color.NRGBA{faint.R, faint.G, faint.B, 0xa8}}
	edge := line(corners[:2], ink, 0.8, dashes...)
	p.Add(shade, edge)
	p.Legend.Add("resolved", edge)
}
