package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func (r *run) frame() fieldsurvey.Frame {
	if r.fit.Frame == nil {
		return fieldsurvey.Frame{Azimuth: 90}
	}
	return fieldsurvey.Frame(*r.fit.Frame)
}

// onMap gives the easting and the northing, to the millimetre.
func (r *run) onMap(x, y float64) []string {
	east, north := r.frame().Map(fieldsurvey.Point{x, y})
	text := func(value float64) string { return strconv.FormatFloat(math.Round(1e3*value)/1e3+0, 'f', -1, 64) }
	return []string{text(east), text(north)}
}

// withLimits is the image and the two limits of its interval, down to a little below the depth of investigation.
func (r *run) withLimits(speed figure.Property, low, high []float64) (models []figure.Model) {
	g, levels := r.model, len(r.model.Depth)
	if r.answer.InvestigationDepth > 0 {
		below, _ := slices.BinarySearch(g.Depth, 1.15*r.answer.InvestigationDepth)
		levels = min(max(below+1, 2), levels)
	}
	nodes := levels * len(g.X) * len(g.Y)
	for k, value := range []func(int) float64{speed.In(g), at(low), at(high)} {
		shown := &problem.Grid{X: g.X, Y: g.Y, Depth: g.Depth[:levels], Lambda: make([]float64, nodes), Density: g.Density[:nodes], Mu: make([]float64, nodes)}
		for node := range shown.Mu { // both of its speeds have the value
			shown.Mu[node] = g.Density[node] * value(node) * value(node)
			shown.Lambda[node] = -shown.Mu[node]
		}
		models = append(models, figure.Model{Title: []string{"Estimate", "5 % limit", "95 % limit"}[k], Grid: shown, Sensitivity: r.sensitivity[:nodes], Surface: r.surface})
	}
	return models
}

func at(values []float64) func(node int) float64 {
	return func(node int) float64 { return values[node] }
}

// bands is the mean profile under the spread, and the one at each borehole.
func (r *run) bands() []figure.Band {
	g := r.model
	band := func(title string, columns []site.Column) figure.Band {
		b, under := figure.Band{Title: title, Depths: g.Depth, Resolved: r.answer.InvestigationDepth}, site.Site{Columns: columns}
		for k, vs := range []func(int) float64{figure.Vs.In(g), at(r.low), at(r.high)} {
			for _, level := range under.Profile(g, vs) {
				b.Vs[k] = append(b.Vs[k], level.Mean)
			}
		}
		for _, c := range columns {
			b.At = [2]float64{b.At[0] + c.X*c.Area/under.Area(), b.At[1] + c.Y*c.Area/under.Area()}
		}
		return b
	}
	nearest := func(p fieldsurvey.Point) []site.Column {
		i, j := figure.Cut{Across: figure.X, At: p[0]}.Index(g), figure.Cut{Across: figure.Y, At: p[1]}.Index(g)
		return []site.Column{{Top: j*len(g.X) + i, X: g.X[i], Y: g.Y[j], Area: 1}}
	}
	columns := r.site.Columns
	if columns == nil {
		columns = nearest(fieldsurvey.Point{g.X[len(g.X)/2], g.Y[len(g.Y)/2]})
	}
	bands := []figure.Band{band("Mean under the spread", columns)}
	for _, hole := range r.boreholes() {
		place := r.frame().Local(hole.At[0], hole.At[1])
		columns := nearest(place)
		b := band(string(hole.Name), columns)
		if away := place.Distance(b.At); away > g.X[1]-g.X[0] {
			b.Title += fmt.Sprintf(", %.0f m outside the image", away)
			b.Resolved = 0
		} else {
			b.Resolved = r.resolvedUnder(columns[0].Top)
		}
		for _, point := range hole.Log {
			b.Log = append(b.Log, [2]float64{point.Depth, point.Vs})
		}
		bands = append(bands, b)
	}
	return bands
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
				numbers(depth, b.Vs[0][k], b.Vs[1][k], b.Vs[2][k]), []string{strconv.FormatBool(b.Resolved > 0 && depth <= b.Resolved)}, r.elevation(b.At[0], b.At[1], depth)))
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
