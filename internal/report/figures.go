package report

import (
	"fmt"
	"slices"

	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/run/results"
)

// figures are the PNG images that the page shows.
type figures struct {
	Cuts                      [3]figure.Cut
	Vs, Profiles, Convergence []byte // Profiles is nil if the surface is dark
	Gathers                   []gather
	Plan                      []byte // nil without stations
	Dispersion                [][]byte

	// For a model from the records:
	Section, VpSection []byte // the first is nil if there is only Vp, and the second unless first arrivals were fitted
	Data               [][]byte
	Along              []byte // nil unless a line's ground varies
	Bands              [][]byte
	Moduli             []byte // nil without a Vs
}

type gather struct {
	results.ShotFit
	Image []byte
}

// models lists the target, if there is one, and the result.
func (r *run) models() []figure.Model {
	result := figure.Model{Title: "Result", Grid: r.model, Sensitivity: r.sensitivity, Surface: r.surface}
	if r.target == nil {
		return []figure.Model{result}
	}
	return []figure.Model{{Title: "Target", Grid: r.target, Surface: r.surface}, result}
}

// shapesOnly reports whether the stage's misfit ignores amplitudes.
func (r *run) shapesOnly() bool {
	if r.fit.Stage == 0 { // layers are compared with each geophone's gain left free
		return true
	}
	processing := r.manifest.Spec.Continuation[r.fit.Stage-1].Processing
	return processing != nil && processing.Misfit == "Correlation"
}

func (r *run) writeFigures(out *outputs) (f figures) {
	f.Cuts = r.cuts()
	models, shown := r.models(), []figure.Cut{f.Cuts[r.section()], f.Cuts[figure.Depth]}
	if r.answer != nil {
		models[len(models)-1] = r.shown()
	}
	f.Vs = out.draw("vs", figure.Slices(figure.Vs, models, shown))
	out.draw("vp", figure.Slices(figure.Vp, models, shown))
	if len(r.history) > 0 || r.answer == nil {
		f.Convergence = out.draw("convergence", figure.Convergence(r.history))
	}
	if r.answer != nil {
		r.drawAnswer(out, &f, shown[:1])
	} else if len(r.site.Columns) > 0 {
		f.Profiles = out.draw("profiles", figure.Profiles(r.site, models[len(models)-1], r.target))
	}
	if plan := r.plan(); plan != nil {
		f.Plan = out.draw("plan", figure.Plan("Plan, in "+r.system.String(), r.system.Unit, plan))
	}
	for k, drawn := range drawDispersion(r.spectra, r.grounds) {
		f.Dispersion = append(f.Dispersion, out.draw(Numbered("dispersion", k), drawn))
	}
	for k, shot := range r.fit.Shots {
		if len(shot.Traces) > 0 {
			f.Gathers = append(f.Gathers, gather{shot, out.draw(fmt.Sprint("gather-", k+1), figure.Gather(shot, r.shapesOnly()))})
		}
	}
	return f
}

// Numbered is the name of a figure that may need several sheets, which count from 0.
func Numbered(name string, sheet int) string {
	if sheet == 0 {
		return name
	}
	return fmt.Sprint(name, "-", sheet+1)
}

func (r *run) drawAnswer(out *outputs, f *figures, section []figure.Cut) {
	if r.invertsVs() || r.lowVp == nil {
		f.Section = out.draw("section", figure.Slices(figure.Vs, r.withLimits(figure.Vs, r.low, r.high), section))
		for bands := range slices.Chunk(r.bands(), 3) {
			f.Bands = append(f.Bands, out.draw(fmt.Sprint("band-", len(f.Bands)+1), figure.Bands(bands)))
		}
	}
	if r.grounds != nil {
		f.Moduli = out.draw("moduli", figure.Bands(r.moduli()))
	}
	if r.lowVp != nil {
		f.VpSection = out.draw("section-vp", figure.Slices(figure.Vp, r.withLimits(figure.Vp, r.lowVp, r.highVp), section))
	}
	for graphs := range slices.Chunk(r.dataGraphs(), 2) {
		f.Data = append(f.Data, out.draw(fmt.Sprint("data-", len(f.Data)+1), figure.Graphs(graphs...)))
	}
	if r.answer.Along != nil {
		f.Along = out.draw("along", figure.Along(r.along()))
	}
}
