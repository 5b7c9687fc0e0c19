package report

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"math"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/warning"
	"github.com/terrafwi/terrafwi/internal/siteclass"
	"github.com/terrafwi/terrafwi/internal/version"
)

// Compared is one run among several.
type Compared struct {
	v1alpha1.CampaignEntry        // a phase that is left out is the folder's own
	Folder                 fs.FS  // nil if it has no result
	Link                   string // the path to its folder, with slashes; empty if that has its name, and lies beside the comparison
}

type comparedRun struct {
	Compared
	Verdict            image.Verdict
	Colour             template.CSS
	Inverted, Withheld shotGroup
	Depth              float64 // m, to which it is resolved
	Doubts             []string
	Vs30               *v1alpha1.Interval
	Note               string // on Vs30
	SiteClass          string
	SiteClasses        []siteclass.Odds
	Page               template.URL
	onMap              footprint

	// The mean profile, down to Depth. The limits are nil without error bars.
	depths, vs, low, high []float64
	Line, Band            string // the same as points of the drawing
}

// axis maps values to a length of the drawing.
type axis struct{ Low, High, Length float64 }

// At is in the drawing's units, to a tenth.
func (a axis) At(value float64) float64 {
	return math.Round(10*a.Length*(value-a.Low)/(a.High-a.Low)) / 10
}

// Ticks are round values within the axis.
func (a axis) Ticks() []float64 { return figure.RoundValues(a.Low, a.High) }

func axisOver(values []float64, length float64) axis {
	if values == nil {
		return axis{}
	}
	low, high := slices.Min(values), slices.Max(values)
	room := max(0.05*(high-low), 0.02*high)
	return axis{max(low-room, 0), high + room, length}
}

// Compare writes one page with the fit, the Vs30 and the profile of each run. A folder that cannot be read spoils only its own row.
// The campaign may be nil.
func Compare(w io.Writer, campaign *v1alpha1.InversionCampaign, runs []Compared) error {
	var rows []*comparedRun
	var speeds, averages, depths []float64
	for k, run := range runs {
		row := &comparedRun{Compared: run, Colour: template.CSS(fmt.Sprintf("hsl(%d 70%% %d%%)", (210+137*k)%360, 35+12*(k%2)))}
		row.Page = template.URL((&url.URL{Path: path.Join(cmp.Or(run.Link, run.Name), protocol.PageFile)}).String())
		if err := row.read(); err != nil {
			row.Folder, row.Message = nil, strings.TrimPrefix(row.Message+"; "+err.Error(), "; ")
		}
		if rows = append(rows, row); row.Vs30 != nil {
			averages = append(averages, row.Vs30.Low, row.Vs30.High)
		}
		speeds, depths = append(speeds, slices.Concat(row.vs, row.low, row.high)...), append(depths, row.depths...)
	}
	across, down := axisOver(speeds, 900), axisOver(depths, 480)
	points := func(row *comparedRun, vs []float64) (pairs []string) {
		for k := range vs {
			pairs = append(pairs, fmt.Sprintf("%g,%g", across.At(vs[k]), down.At(row.depths[k])))
		}
		return pairs
	}
	for _, row := range rows {
		back := points(row, row.high)
		slices.Reverse(back)
		row.Line, row.Band = strings.Join(points(row, row.vs), " "), strings.Join(append(points(row, row.low), back...), " ")
	}
	layout, err := new(run).templates()
	if err != nil {
		return err
	}
	together, err := mapTogether(rows)
	if err != nil {
		return err
	}
	return layout.ExecuteTemplate(w, "comparison.html", map[string]any{
		"Map":      together,
		"Campaign": campaign, "Runs": rows, "Across": across, "Down": down, "Averages": axisOver(averages, 160), "Style": style, "Version": version.String(),
	})
}

func (c *comparedRun) read() error {
	if c.Folder == nil {
		return nil
	}
	r, err := readRun(c.Folder)
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New("it has no model yet")
	} else if err != nil {
		return err
	}
	f := r.findings()
	c.Phase, c.Reason, c.onMap = cmp.Or(c.Phase, r.status.Phase), cmp.Or(c.Reason, r.status.Reason), r.footprint()
	c.Inverted, c.Withheld, c.Doubts = f.Inverted, f.Withheld, slices.Concat(f.Cautions, warning.GravestFirst(r.status.Warnings))
	if a := r.answer; a != nil {
		band := r.bands()[0]
		c.Verdict, c.SiteClasses = a.Verdict, a.SiteClasses
		c.Depth, c.SiteClass, c.Note = a.InvestigationDepth, a.SiteClass, "There is no profile to trust."
		if c.vs, c.low, c.high = band.Values[0], band.Values[1], band.Values[2]; a.Vs30 != nil {
			if c.Vs30, c.Note = (&v1alpha1.Interval{Value: a.Vs30.Value, Low: a.Vs30.Low, High: a.Vs30.High}), ""; a.Extrapolated {
				c.Note = "Extrapolated."
			}
		}
	} else if c.Note = f.NoVs30; f.Average != nil {
		c.Depth = r.site.ResolvedDepth
		c.vs = r.site.Means(r.model, figure.Vs.In(r.model))
		if f.Vs30 != nil {
			c.Vs30, c.Note = &v1alpha1.Interval{Value: f.Vs30.Mean, Low: f.Vs30.Min, High: f.Vs30.Max}, "Its range over the spread, and no error bar."
		}
	}
	levels := 0
	for c.Depth > 0 && levels < len(r.model.Depth) && r.model.Depth[levels] <= c.Depth*(1+1e-9) {
		levels++
	}
	cut := func(values []float64) []float64 { return values[:min(levels, len(values))] }
	c.depths, c.vs, c.low, c.high = cut(r.model.Depth), cut(c.vs), cut(c.low), cut(c.high)
	return nil
}
