package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// shown is the image down to a little below the depth of investigation.
func (r *run) shown() figure.Model {
	g, levels := *r.model, len(r.model.Depth)
	if r.answer.InvestigationDepth > 0 {
		below, _ := slices.BinarySearch(g.Depth, 1.15*r.answer.InvestigationDepth)
		levels = min(max(below+1, 2), levels)
	}
	nodes := levels * len(g.X) * len(g.Y)
	g.Depth, g.Lambda, g.Mu, g.Density = g.Depth[:levels], g.Lambda[:nodes], g.Mu[:nodes], g.Density[:nodes]
	return figure.Model{Title: "Result", Grid: &g, Sensitivity: r.sensitivity[:nodes], Surface: r.surface, Rockhead: r.rockhead(estimate)}
}

// withLimits is that, and the two limits of its interval.
func (r *run) withLimits(speed figure.Property, low, high []float64) (models []figure.Model) {
	for k, value := range []func(int) float64{speed.In(r.model), at(low), at(high)} {
		m := r.shown()
		m.Title, m.Limit = []string{"Estimate", "5 % limit", "95 % limit"}[k], k > 0
		m.Rockhead = r.rockhead([]func(stats.Interval) float64{estimate, highLimit, lowLimit}[k]) // slower ground has deeper rock
		g := m.Grid
		g.Lambda, g.Mu = make([]float64, len(g.Mu)), make([]float64, len(g.Mu))
		for node := range g.Mu { // both of its speeds have the value
			g.Mu[node] = g.Density[node] * value(node) * value(node)
			g.Lambda[node] = -g.Mu[node]
		}
		models = append(models, m)
	}
	return models
}

func at(values []float64) func(node int) float64 {
	return func(node int) float64 { return values[node] }
}

// band is the mean Vs of some columns.
func (r *run) band(title string, columns []site.Column) figure.Band {
	g, under := r.model, site.Site{Columns: columns}
	b := figure.Band{Title: title, Depths: g.Depth, Resolved: r.answer.InvestigationDepth}
	for k, vs := range []func(int) float64{figure.Vs.In(g), at(r.low), at(r.high)} {
		b.Values[k] = under.Means(g, vs)
	}
	area := under.Area()
	for _, c := range columns {
		b.At = [2]float64{b.At[0] + c.X*c.Area/area, b.At[1] + c.Y*c.Area/area}
	}
	return b
}

func (r *run) nearestTop(p fieldsurvey.Point) int {
	return figure.Cut{Across: figure.Y, At: p[1]}.Index(r.model)*len(r.model.X) + figure.Cut{Across: figure.X, At: p[0]}.Index(r.model)
}

// bandUnder is that of one node of the surface.
func (r *run) bandUnder(title string, top int) figure.Band {
	x, y := r.place(top)
	b := r.band(title, []site.Column{{Top: top, X: x, Y: y, Area: 1}})
	b.Resolved = r.resolvedUnder(top)
	return b
}

// bands is the mean profile under the spread, and the one at each borehole.
func (r *run) bands() []figure.Band {
	const mean = "Mean under the spread"
	g := r.model
	bands := []figure.Band{r.bandUnder(mean, r.nearestTop(fieldsurvey.Point{g.X[len(g.X)/2], g.Y[len(g.Y)/2]}))}
	if r.site.Columns != nil {
		bands[0] = r.band(mean, r.underSpread(stats.Range{}).Columns)
	}
	if r.grounds != nil {
		bands[0].Log, bands[0].LogName = steps(r.grounds[0].layers), "as layers"
	}
	for _, hole := range r.boreholes() {
		place := r.frame().Local(hole.At[0], hole.At[1])
		b := r.bandUnder(string(hole.Name), r.nearestTop(place))
		if away := place.Distance(b.At); away > g.X[1]-g.X[0] {
			b.Title += fmt.Sprintf(", %.0f m outside the image", away)
			b.Resolved = 0
		}
		for _, point := range hole.Log {
			b.Log, b.LogName = append(b.Log, [2]float64{point.Depth, point.Vs}), "borehole"
		}
		bands = append(bands, b)
	}
	return bands
}

// steps are the depth and Vs at the top and the bottom of each layer.
func steps(layers ground.Profile) (points [][2]float64) {
	top := 0.0
	for _, l := range layers {
		points, top = append(points, [2]float64{top, l.Vs[0]}, [2]float64{top + l.Thickness, l.Vs[0]}), top+l.Thickness
	}
	return points
}

// resolvedUnder is the depth of investigation under a node of the surface, in metres. Beside the spread it is 0.
func (r *run) resolvedUnder(top int) (depth float64) {
	g := r.model
	for k := 0; k < len(g.Depth) && r.sensitivity[k*len(g.X)*len(g.Y)+top] >= site.Illuminated; k++ {
		depth = g.Depth[k]
	}
	return depth
}

func (r *run) bandTable() [][]string {
	rows := [][]string{r.withElevation("profile", "easting", "northing", "depth", "vs", "vs_low", "vs_high", "resolved")}
	for _, b := range r.bands() {
		for k, depth := range b.Depths {
			rows = append(rows, slices.Concat([]string{textCell(b.Title)}, r.onMap(b.At[0], b.At[1]),
				numbers(depth, b.Values[0][k], b.Values[1][k], b.Values[2][k]), []string{strconv.FormatBool(b.Resolved > 0 && depth <= b.Resolved)}, r.elevation(b.At[0], b.At[1], depth)))
		}
	}
	return rows
}

// sectionTable is the section that the page shows.
func (r *run) sectionTable() [][]string {
	rows, g := [][]string{r.withElevation("easting", "northing", "x", "y", "depth", "vs", "vs_low", "vs_high", "vp", "resolved")}, r.model
	if r.lowVp != nil {
		rows[0] = append(rows[0], results.VpLow, results.VpHigh)
	}
	cut := r.cuts()[r.section()]
	plane := len(g.X) * len(g.Y)
	for top := range plane {
		place := [2]int{top % len(g.X), top / len(g.X)}
		for k := 0; place[cut.Across] == cut.Index(g) && k < len(g.Depth); k++ {
			x, y, node := g.X[place[0]], g.Y[place[1]], k*plane+top
			vs, vp := g.At(node).Speeds()
			rows = append(rows, slices.Concat(r.onMap(x, y), numbers(x, y, g.Depth[k], vs, r.low[node], r.high[node], vp),
				[]string{strconv.FormatBool(r.sensitivity[node] >= site.Illuminated)}, r.elevation(x, y, g.Depth[k])))
			if r.lowVp != nil {
				rows[len(rows)-1] = append(rows[len(rows)-1], numbers(r.lowVp[node], r.highVp[node])...)
			}
		}
	}
	return rows
}
