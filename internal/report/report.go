// Package report turns a run's folder into what an engineer reads: a page, figures, profiles and files for other programs.
package report

import (
	"io"

	"github.com/terrafwi/terrafwi/internal/format/vtr"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver"
)

// Build reads the files of package results from a run's folder, and writes the report's files beside them.
// The same files give the same bytes. Until a stage has ended there is no model, and the error is fs.ErrNotExist.
func Build(store solver.Store) error {
	r, err := readRun(store)
	if err != nil {
		return err
	}
	r.grounds = r.layeredGrounds()
	out := &outputs{store: store}
	out.write(r.vtkFile(), r.writeVTK)
	r.writeTables(out)
	r.writeLayered(out)
	if r.hasPlace() {
		r.writeGeoJSON(out)
		r.writeDXF(out)
		r.writeDepthSlices(out)
	}
	drawn := r.writeFigures(out)
	out.removeStale()
	out.write(protocol.PageFile, func(w io.Writer) error { return r.writePage(w, drawn, out.written) })
	return out.err
}

func (r *run) vtkFile() string {
	if r.surface != nil {
		return protocol.SlopingVTKFile
	}
	return protocol.VTKFile
}

func (r *run) writeVTK(w io.Writer) error {
	arrays := []vtr.Array{
		{Name: "vs", At: figure.Vs.In(r.model)}, {Name: "vp", At: figure.Vp.In(r.model)},
		{Name: "lambda", At: at(r.model.Lambda)}, {Name: "mu", At: at(r.model.Mu)},
		{Name: "density", At: at(r.model.Density)}, {Name: results.Sensitivity, At: at(r.sensitivity)},
	}
	if r.answer != nil {
		arrays = append(arrays, vtr.Array{Name: results.VsLow, At: at(r.low)}, vtr.Array{Name: results.VsHigh, At: at(r.high)})
	}
	if r.target != nil {
		arrays = append(arrays, vtr.Array{Name: "target_vs", At: figure.Vs.In(r.target)}, vtr.Array{Name: "target_vp", At: figure.Vp.In(r.target)})
	}
	return vtr.Write(w, r.model, r.surface, arrays)
}
