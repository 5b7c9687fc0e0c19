package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// layeredGround is the mean ground under the spread, or under one part of a long line, as the next program takes it.
type layeredGround struct {
	x      stats.Range // of a part
	under  site.Site
	layers ground.Profile
	sample []ground.Profile // equally likely grounds, in order of Vs30; nil if the run kept no ensemble to trust

	resolved   float64 // m
	frequency  float64 // Hz: where the speeds hold
	measuresVp bool    // waveforms or first arrivals were fitted; dispersion alone hardly feels it
}

// sampleSize is the number of grounds that are drawn from the ensemble.
const sampleSize = 50

// layeredGrounds lists the whole survey's, and then those of a long line's parts. It is nil if the run has measured no Vs.
func (r *run) layeredGrounds() []layeredGround {
	switch {
	case !r.invertsVs() || r.resolved() <= site.Rounding || r.site.Columns == nil:
		return nil
	case r.answer == nil:
		return []layeredGround{r.layeredUnder(r.site, r.resolved())}
	}
	answers := r.answer.Parts
	if answers == nil {
		answers = []image.Answer{*r.answer}
	}
	whole := r.layeredUnder(r.underSpread(stats.Range{}), r.resolved())
	whole.frequency, whole.measuresVp = r.layers.Scales.Band.Middle(), r.layers.Scales.Source == scales.Shots || r.lowVp != nil
	var parts []layeredGround
	for k, a := range answers {
		if a.Vs30 == nil || len(answers) != len(r.layers.Parts) {
			continue
		}
		part := whole
		if under := r.underSpread(a.X); len(answers) > 1 && under.Columns != nil {
			part = r.layeredUnder(under, a.InvestigationDepth)
		}
		part.x, part.frequency, part.measuresVp = a.X, r.layers.Parts[k].Scales.Band.Middle(), whole.measuresVp
		if !r.layers.Outdated && r.layers.Finished() {
			part.sample = image.Sample(r.layers.Parts[k], *a.Vs30, stats.Evenly(r.cutDepths(), 96), sampleSize)
		}
		parts = append(parts, part)
	}
	for k := 0; k < sampleSize && parts != nil && parts[0].sample != nil; k++ {
		whole.sample = append(whole.sample, parts[k%len(parts)].sample[k])
	}
	if len(answers) == 1 {
		parts = nil
	}
	return append([]layeredGround{whole}, parts...)
}

// resolved is in metres.
func (r *run) resolved() float64 {
	if r.answer != nil {
		return r.answer.InvestigationDepth
	}
	return r.site.ResolvedDepth
}

// underSpread has the columns over some x, or all for the zero range. It leaves out those through a fitted body, as Vs30 does.
func (r *run) underSpread(x stats.Range) site.Site {
	through := func(c site.Column) bool {
		return slices.ContainsFunc(r.answer.Anomalies, func(a image.Anomaly) bool {
			return a.Shape != nil && math.Abs(c.X-a.Center[0]) < a.Shape.Size[0].High/2 && math.Abs(c.Y-a.Center[1]) < a.Shape.Size[1].High/2
		})
	}
	columns := slices.DeleteFunc(slices.Clone(r.site.Columns), func(c site.Column) bool { return x != stats.Range{} && !x.Holds(c.X) })
	if beside := slices.DeleteFunc(slices.Clone(columns), through); len(beside) > 0 {
		return site.Site{Columns: beside}
	}
	return site.Site{Columns: append([]site.Column(nil), columns...)}
}

// cutDepths are where a layer may begin: at the model's levels, to 5 cm.
func (r *run) cutDepths() (depths []float64) {
	for _, depth := range r.model.Depth {
		depths = append(depths, math.Round(20*depth)/20+0)
	}
	return slices.Compact(depths)
}

func (r *run) layeredUnder(under site.Site, resolved float64) layeredGround {
	kept := []float64{math.Round(100*resolved) / 100}
	if slices.Max(r.model.Depth) >= vs30Depth {
		kept = append(kept, vs30Depth)
	}
	return layeredGround{under: under, resolved: kept[0], layers: ground.Blend{r.profileUnder(under)}.Layered(r.cutDepths(), kept)}
}

// profileUnder is the mean of some columns, with a slab from each level to the next.
func (r *run) profileUnder(under site.Site) (p ground.Profile) {
	g, q := r.model, func(int) float64 { return math.Inf(1) }
	if r.q != nil {
		q = at(r.q)
	} else if r.answer != nil && r.answer.Q != nil { // an earlier release had one for all the ground
		q = func(int) float64 { return r.answer.Q.Value }
	} else if a := r.manifest.Spec.Attenuation; a != nil {
		q = func(int) float64 { return a.Q }
	}
	vs, vp, density, quality := under.Means(g, figure.Vs.In(g)), under.Means(g, figure.Vp.In(g)), under.Means(g, at(g.Density)), under.Means(g, q)
	for k := range len(g.Depth) - 1 {
		p = append(p, layered.Slab{
			Thickness: g.Depth[k+1] - g.Depth[k], Vs: [2]float64(vs[k:]), Vp: [2]float64(vp[k:]),
			Density: (density[k] + density[k+1]) / 2, Q: 2 / (1/quality[k] + 1/quality[k+1]),
		})
	}
	return p
}

// layerRow is a line of layers.csv, and of the page's table.
type layerRow struct {
	Top, Thickness float64 // m; the half-space has no thickness
	Vs, G0         stats.Interval
	Poisson        stats.Interval // without limits if there is no sample

	Vp, Density, UnitWeight, Damping float64
	Resolved                         bool
}

func (r *run) layerRows(l layeredGround) (rows []layerRow) {
	const gravity = 9.80665e-3 // kN/kg
	top := 0.0
	for _, slab := range l.layers {
		row := layerRow{
			Top: top, Thickness: slab.Thickness, Vs: stats.Interval{Value: slab.Vs[0]}, Vp: slab.Vp[0], Density: slab.Density,
			UnitWeight: gravity * slab.Density, Damping: 1 / (2 * slab.Q), Resolved: top < l.resolved-site.Rounding,
		}
		depths := stats.Range{top, top + max(slab.Thickness, 0.01)}
		if r.answer != nil {
			average := func(speeds []float64) float64 {
				return speedsProfile(r.model.Depth, l.under.Means(r.model, at(speeds))).Average(depths[0], depths[1])
			}
			row.Vs = stats.Interval{Value: row.Vs.Value, Low: average(r.low), High: average(r.high)}.With(row.Vs.Value)
		}
		row.G0, row.Poisson = shearModulus(row.Vs, row.Density), l.poisson(row.Vp/row.Vs.Value, depths)
		rows, top = append(rows, row), top+slab.Thickness
	}
	return rows
}

// speedsProfile has only Vs.
func speedsProfile(depths, speeds []float64) (p ground.Profile) {
	for k := range len(depths) - 1 {
		p = append(p, layered.Slab{Thickness: depths[k+1] - depths[k], Vs: [2]float64(speeds[k:])})
	}
	return p
}

// layerTable leaves a limit empty if the run has none.
func (r *run) layerTable(l layeredGround) [][]string {
	rows := [][]string{{
		"top", "thickness", "vs", "vp", "density", "unit_weight", "damping",
		"vs_low", "vs_high", "g0", "g0_low", "g0_high", "poisson", "poisson_low", "poisson_high", "resolved",
	}}
	cells := func(i stats.Interval) []string {
		if i.High == 0 {
			return append(numbers(i.Value), "", "")
		}
		return numbers(i.Value, i.Low, i.High)
	}
	for _, row := range r.layerRows(l) {
		rows = append(rows, slices.Concat(numbers(row.Top, row.Thickness, row.Vs.Value, row.Vp, row.Density, row.UnitWeight, row.Damping),
			cells(row.Vs)[1:], cells(row.G0), cells(row.Poisson), []string{strconv.FormatBool(row.Resolved)}))
	}
	return rows
}

// writeGeopsy leaves out the optional Q, as Geopsy's own exports do. Their heading gives a misfit, which these grounds lack.
func writeGeopsy(w io.Writer, grounds ...ground.Profile) error {
	var text strings.Builder
	for k, layers := range grounds {
		fmt.Fprintf(&text, "# Layered model %d: value=0\n%d\n", k, len(layers))
		for _, l := range layers {
			fmt.Fprintln(&text, strings.Join(numbers(l.Thickness, l.Vp[0], l.Vs[0], l.Density), " "))
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *run) writeLayered(out *outputs) {
	for k, l := range r.grounds {
		suffix := ""
		if k > 0 {
			suffix = fmt.Sprintf("-%.0f-%.0f", l.x[0], l.x[1])
		}
		out.table("profiles/layers"+suffix+".csv", r.layerTable(l))
		out.write("profiles/geopsy-best"+suffix+".txt", func(w io.Writer) error { return writeGeopsy(w, l.layers) })
		if l.sample != nil {
			out.write("profiles/geopsy-ensemble"+suffix+".txt", func(w io.Writer) error { return writeGeopsy(w, l.sample...) })
		}
	}
}
