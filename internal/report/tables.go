package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/run/results"
)

// mostProfiles limits the columns along x, and along y, whose own profiles are listed.
const mostProfiles = 17

func (r *run) writeTables(out *outputs) {
	out.table("profiles/mean.csv", r.meanProfile())
	out.table("profiles/columns.csv", r.columnProfiles())
	out.table("shots.csv", r.shotTable())
	if r.answer == nil {
		return
	}
	out.table("profiles/bands.csv", r.withEPSG(r.bandTable()))
	out.table("profiles/section.csv", r.withEPSG(r.sectionTable()))
	if r.answer.Along != nil {
		out.table("profiles/along.csv", r.withEPSG(r.alongTable()))
	}
}

func (o *outputs) table(name string, rows [][]string) {
	o.write(name, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

// withEPSG ends each row with the code of its easting and northing, if that is known.
func (r *run) withEPSG(rows [][]string) [][]string {
	for k := 0; k < len(rows) && r.system.Code != 0; k++ {
		cell := "epsg"
		if k > 0 {
			cell = strconv.Itoa(int(r.system.Code))
		}
		rows[k] = append(rows[k], cell)
	}
	return rows
}

func (r *run) meanProfile() [][]string {
	rows := [][]string{{"depth", "vs", "vs_min", "vs_max", "vp", "vp_min", "vp_max", "sensitivity_min", "resolved", "vs_time_averaged"}}
	g := r.model
	vs, vp := r.site.Profile(g, figure.Vs.In(g)), r.site.Profile(g, figure.Vp.In(g))
	for k, sensitivity := range r.site.Profile(g, func(node int) float64 { return r.sensitivity[node] }) {
		depth, average := g.Depth[k], ""
		if k > 0 && r.site.Resolves(depth) && r.invertsVs() {
			average = numbers(site.TimeAverage(g.Depth, depth, func(level int) float64 { return vs[level].Mean }))[0]
		}
		row := numbers(depth, vs[k].Mean, vs[k].Min, vs[k].Max, vp[k].Mean, vp[k].Min, vp[k].Max, sensitivity.Min)
		rows = append(rows, append(row, strconv.FormatBool(k == 0 || r.site.Resolves(depth)), average))
	}
	return rows
}

func (r *run) columnProfiles() [][]string {
	rows := [][]string{r.withElevation("x", "y", "depth", "vs", "vp", "density", "sensitivity", "illuminated")}
	g := r.model
	for _, j := range evenly(len(g.Y), mostProfiles) {
		for _, i := range evenly(len(g.X), mostProfiles) {
			for k, depth := range g.Depth {
				node := (k*len(g.Y)+j)*len(g.X) + i
				vs, vp := g.At(node).Speeds()
				row := numbers(g.X[i], g.Y[j], depth, vs, vp, g.Density[node], r.sensitivity[node])
				rows = append(rows, slices.Concat(row, []string{strconv.FormatBool(r.sensitivity[node] >= site.Illuminated)}, r.elevation(g.X[i], g.Y[j], depth)))
			}
		}
	}
	return rows
}

func (r *run) shotTable() [][]string {
	rows := [][]string{r.withElevation("shot", "withheld", "x", "y", "misfit", "correlation")}
	for _, shot := range r.fit.Shots {
		row := []string{textCell(shot.Name), strconv.FormatBool(shot.Withheld)}
		rows = append(rows, slices.Concat(row, numbers(shot.Source[0], shot.Source[1], shot.Misfit, shot.Correlation), r.elevation(shot.Source[0], shot.Source[1], shot.Depth)))
	}
	return rows
}

// withElevation ends a header with that column, if the surface is known.
func (r *run) withElevation(titles ...string) []string {
	if r.surface == nil {
		return titles
	}
	return append(titles, results.Elevation)
}

// elevation is the cell in that column, for a place in the ground.
func (r *run) elevation(x, y, depth float64) []string {
	if r.surface == nil {
		return nil
	}
	return numbers(r.surface.At(x, y) - depth)
}

func numbers(values ...float64) (cells []string) {
	for _, value := range values {
		cells = append(cells, strconv.FormatFloat(value, 'g', 7, 64))
	}
	return cells
}

// textCell puts an apostrophe wherever a spreadsheet might take text for a formula: at its start, and after the
// characters at which spreadsheets in other locales split a line.
func textCell(text string) string {
	var cell strings.Builder
	starts := true
	for _, r := range text {
		if starts && strings.ContainsRune("=+-@", r) {
			cell.WriteByte('\'')
		}
		starts = strings.ContainsRune(";\t\r\n", r) || starts && (unicode.IsSpace(r) || r == '"')
		cell.WriteRune(r)
	}
	return cell.String()
}
