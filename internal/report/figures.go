package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver"
)

const (
	profilesFigure = "figures/profiles.png"
	alongFigure    = "figures/along.png"
	gatherFigures  = "figures/gather-*.png"
	bandFigures    = "figures/band-*.png"
)

// figures are the PNG images that the page shows.
type figures struct {
	Cuts                      [3]figure.Cut
	Vs, Profiles, Convergence []byte // Profiles is nil if the surface is dark
	Gathers                   []gather

	// For a model from the records:
	Section, VpSection []byte // the first is nil if there is only Vp, and the second unless first arrivals were fitted
	Data               [][]byte
	Along              []byte // nil unless a line's ground varies
	Bands              [][]byte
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

func (r *run) writeFigures(store solver.Store) (f figures, err error) {
	stale := []string{profilesFigure, alongFigure}
	for _, pattern := range []string{gatherFigures, bandFigures} {
		found, err := strictfs.Glob(store, pattern)
		if err != nil {
			return f, err
		}
		stale = append(stale, found...)
	}

	// After the first error, write does nothing.
	write := func(name string, draw func() ([]byte, error)) (image []byte) {
		if err == nil {
			stale = slices.DeleteFunc(stale, func(old string) bool { return old == name })
			err = store.Write(name, func(w io.Writer) (err error) {
				if image, err = draw(); err == nil {
					_, err = w.Write(image)
				}
				return err
			})
		}
		return image
	}
	f.Cuts = r.cuts()
	models, shown := r.models(), []figure.Cut{f.Cuts[r.section()], f.Cuts[figure.Depth]}
	f.Vs = write("figures/vs.png", func() ([]byte, error) { return figure.Slices(figure.Vs, models, shown) })
	write("figures/vp.png", func() ([]byte, error) { return figure.Slices(figure.Vp, models, shown) })
	if len(r.history) > 0 || r.answer == nil {
		f.Convergence = write("figures/convergence.png", func() ([]byte, error) { return figure.Convergence(r.history) })
	}
	if r.answer != nil {
		limited := func(speed figure.Property, low, high []float64) func() ([]byte, error) {
			return func() ([]byte, error) { return figure.Slices(speed, r.withLimits(speed, low, high), shown[:1]) }
		}
		if r.invertsVs() || r.lowVp == nil {
			f.Section = write("figures/section.png", limited(figure.Vs, r.low, r.high))
			for bands := range slices.Chunk(r.bands(), 3) {
				f.Bands = append(f.Bands, write(fmt.Sprintf("figures/band-%d.png", len(f.Bands)+1), func() ([]byte, error) { return figure.Bands(bands) }))
			}
		}
		if r.lowVp != nil {
			f.VpSection = write("figures/section-vp.png", limited(figure.Vp, r.lowVp, r.highVp))
		}
		for graphs := range slices.Chunk(r.dataGraphs(), 2) {
			f.Data = append(f.Data, write(fmt.Sprintf("figures/data-%d.png", len(f.Data)+1), func() ([]byte, error) { return figure.Graphs(graphs...) }))
		}
		if r.answer.Along != nil {
			f.Along = write(alongFigure, func() ([]byte, error) { return figure.Along(r.along()) })
		}
	} else if len(r.site.Columns) > 0 {
		f.Profiles = write(profilesFigure, func() ([]byte, error) { return figure.Profiles(r.site, models[len(models)-1], r.target) })
	}
	for k, shot := range r.fit.Shots {
		if len(shot.Traces) > 0 {
			name := fmt.Sprintf("figures/gather-%d.png", k+1)
			f.Gathers = append(f.Gathers, gather{shot, write(name, func() ([]byte, error) { return figure.Gather(shot, r.shapesOnly()) })})
		}
	}
	for _, name := range stale {
		if err == nil {
			err = store.Remove(name)
		}
	}
	return f, err
}
