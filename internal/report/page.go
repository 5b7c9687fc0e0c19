package report

import (
	"cmp"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/siteclass"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/version"
)

var (
	//go:embed web/*.html
	web embed.FS
	//go:embed web/page.css
	style template.CSS
	//go:embed web/viewer.js
	script template.JS
)

// page is what web/page.html shows.
type page struct {
	Name, Version, Spec, VTKFile string
	Status                       v1alpha1.Progress
	Findings                     findings
	Answer                       *image.Answer
	Fit                          results.Fit
	Stages                       []stageRow
	PlannedStages                int
	ModelError                   *[2]float64 // in λ and μ
	ShapesOnly                   bool
	Nodes                        [3]int
	WellLitShare                 float64
	Figures                      figures
	Volume                       volume
	Survey                       *survey
	Boreholes                    []boreholeRow
	Cover                        v1alpha1.Cover
	System                       mapSystem
	Warnings                     []warningGroup
	Classes                      []classRow
	Layers                       []layerRow
	Rockhead                     bool // the section shows some
	Method                       *method
	Files                        []string // that were written for other programs
	Style                        template.CSS
	Script                       template.JS
}

type stageRow struct {
	Number, Iterations int
	Pulse, Band, Stop  string
	First, Last        float64 // misfits
}

func (r *run) templates() (*template.Template, error) {
	return template.New("page.html").Funcs(template.FuncMap{
		"depth": depthText, "stop": stopText, "interval": intervalText, "onMap": r.onMap, "short": r.withoutFolder(),
		"metres":  func(length float64) string { return fmt.Sprint(hundredths(length)) },
		"percent": func(fraction float64) string { return fmt.Sprintf("%g\u00a0%%", math.Round(1000*fraction)/10) },
		"milli":   func(value float64) float64 { return 1e3 * value },
		"ratio":   func(a, b float64) float64 { return a / b },
		"inc":     func(k int) int { return k + 1 },
		"odds": func(odds map[string]float64) string {
			return strings.NewReplacer(" (", "\u00a0(", " %", "\u00a0%").Replace(siteclass.Words(odds))
		},
		"png": func(drawing []byte) template.HTMLAttr { // as a URL, each + would be escaped
			return template.HTMLAttr(`src="data:image/png;base64,` + base64.StdEncoding.EncodeToString(drawing) + `"`)
		},
	}).ParseFS(web, "web/*.html")
}

func (r *run) writePage(w io.Writer, drawn figures, written []string) error {
	layout, err := r.templates()
	if err != nil {
		return err
	}
	p := page{
		Name: r.manifest.Name, Version: version.String(), Spec: r.specText, VTKFile: r.vtkFile(), Status: r.status, Findings: r.findings(), Answer: r.answer, Fit: r.fit,
		Stages: r.stageRows(), PlannedStages: len(r.manifest.Spec.Continuation), ShapesOnly: r.shapesOnly(),
		Nodes: [3]int{len(r.model.X), len(r.model.Y), len(r.model.Depth)}, WellLitShare: site.WellLitShare,
		Figures: drawn, Volume: r.volume(drawn.Cuts), Survey: drawSurvey(r.survey), Style: style, Script: script, Boreholes: r.boreholeRows(),
		System: r.system, Classes: r.classRows(), Method: r.method(),
	}
	p.Rockhead = slices.ContainsFunc(r.sectionTops(), func(top int) bool { return r.rockUnder(top) != nil })
	p.Warnings = groupWarnings(p.Findings.Cautions, r.status.Warnings)
	if report := r.manifest.Spec.Report; report != nil && report.Cover != nil {
		p.Cover = *report.Cover
	}
	if r.grounds != nil {
		p.Layers = r.layerRows(r.grounds[0])
	}
	p.Files = slices.DeleteFunc(slices.Sorted(slices.Values(written)), func(name string) bool { return strings.HasPrefix(name, "figures/") })
	for _, it := range r.history {
		if it.Stage+1 == r.fit.Stage {
			p.ModelError = it.ModelError
		}
	}
	return layout.Execute(w, p)
}

func (r *run) stageRows() (rows []stageRow) {
	for _, stage := range figure.Stages(r.history) {
		first, last := stage[0], stage[len(stage)-1]
		row := stageRow{Number: first.Stage + 1, Iterations: last.Iteration - first.Iteration, First: first.Misfit, Last: last.Misfit}
		if planned := r.manifest.Spec.Continuation; first.Stage >= 0 && first.Stage < len(planned) {
			row.Pulse = string(planned[first.Stage].Pulse)
			if p := planned[first.Stage].Processing; p != nil && len(p.Band) == 2 {
				row.Band = fmt.Sprintf("%g to %g Hz", p.Band[0], p.Band[1])
			}
		}
		if first.Stage >= 0 && first.Stage < len(r.status.StopReasons) {
			row.Stop = r.status.StopReasons[first.Stage]
		}
		rows = append(rows, row)
	}
	return rows
}

// intervalText leaves out limits that are not known.
func intervalText(format string, i stats.Interval) string {
	if i.High == 0 {
		return fmt.Sprintf(format, i.Value)
	}
	return fmt.Sprintf(format+" ("+format+" to "+format+")", i.Value, i.Low, i.High)
}

// stopText puts the reason why a stage ended into words.
func stopText(reason string) string {
	return cmp.Or(map[string]string{
		v1alpha1.ReasonConverged:          "The misfit reached its tolerance",
		v1alpha1.ReasonSettled:            "The model had settled",
		v1alpha1.ReasonIterationsSpent:    "All iterations were spent",
		v1alpha1.ReasonNoFurtherDescent:   "No step lowered the misfit further",
		v1alpha1.ReasonNoBetterPrediction: "The withheld shots were predicted no better",
		v1alpha1.ReasonLayersSuffice:      "It ended with its layers",
		v1alpha1.ReasonSectionFound:       "It ended with its section",
		v1alpha1.ReasonVolumeFound:        "It ended with its volume",
		v1alpha1.ReasonPoorFit:            "The grade is Poor",
		v1alpha1.ReasonRecordsUnexplained: "Layers do not explain the records",
	}[reason], reason)
}
