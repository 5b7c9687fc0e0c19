package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/geotiff"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// writeDepthSlices writes Vs at round depths below the surface, and at that of each anomaly.
func (r *run) writeDepthSlices(out *outputs) {
	if r.grounds == nil {
		return
	}
	depths := figure.RoundValues(0, r.resolved())
	for _, a := range r.anomalies()[:min(len(r.anomalies()), 8)] {
		depths = append(depths, math.Round(10*a.Center[2])/10)
	}
	grid, cells := r.mapGrid()
	for _, depth := range slices.Compact(slices.Sorted(slices.Values(depths))) {
		out.write(fmt.Sprintf("maps/vs-%.4gm.tif", depth), r.depthSlice(grid, cells, depth).Write)
	}
}

// mapGrid is an empty grid over the resolved ground. It also gives the nearest node of the surface to each cell, or −1.
func (r *run) mapGrid() (grid geotiff.Grid, tops []int) {
	const mostAcross = 1000 // cells
	g, east, north := r.model, stats.Empty(), stats.Empty()
	for _, c := range r.site.Columns {
		at := r.mapped(c.X, c.Y)
		east, north = east.With(at[0]), north.With(at[1])
	}
	// Two cells to a node's step keep a slanting line unbroken.
	step := min(g.X[1]-g.X[0], g.Y[1]-g.Y[0]) / r.system.metres
	cell := max(step/2, east.Span()/mostAcross, north.Span()/mostAcross)
	grid = geotiff.Grid{
		West: east[0] - step, North: north[1] + step, Cell: cell, EPSG: int(r.system.Code),
		Columns: int(math.Ceil((east.Span() + 2*step) / cell)), Rows: int(math.Ceil((north.Span() + 2*step) / cell)),
	}
	frame := r.frame()
	for row := range grid.Rows {
		for column := range grid.Columns {
			easting, northing := grid.West+(float64(column)+0.5)*cell, grid.North-(float64(row)+0.5)*cell
			at, top := frame.Local(easting*r.system.metres, northing*r.system.metres), -1
			if r.covers(at[0], at[1]) {
				top = r.nearestTop(at)
			}
			tops = append(tops, top)
		}
	}
	return grid, tops
}

// depthSlice has no value where the ground is not resolved.
func (r *run) depthSlice(grid geotiff.Grid, tops []int, depth float64) geotiff.Grid {
	g, bands := r.model, []func(node int) float64{figure.Vs.In(r.model), at(r.sensitivity)}
	if grid.Bands = []string{"vs", results.Sensitivity}; r.answer != nil {
		grid.Bands, bands = []string{"vs", results.VsLow, results.VsHigh}, []func(int) float64{bands[0], at(r.low), at(r.high)}
	}
	plane := len(g.X) * len(g.Y)
	below, _ := slices.BinarySearch(g.Depth, depth)
	below = min(max(below, 1), len(g.Depth)-1)
	share := (depth - g.Depth[below-1]) / (g.Depth[below] - g.Depth[below-1])
	between := func(value func(node int) float64, top int) float64 {
		return (1-share)*value((below-1)*plane+top) + share*value(below*plane+top)
	}
	grid.Values = slices.Repeat([]float32{geotiff.NoData}, len(tops)*len(bands))
	for cell, top := range tops {
		if top >= 0 && between(at(r.sensitivity), top) >= site.Illuminated {
			for k, band := range bands {
				grid.Values[cell*len(bands)+k] = float32(between(band, top))
			}
		}
	}
	return grid
}
