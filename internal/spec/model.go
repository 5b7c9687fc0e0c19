package spec

import (
	"fmt"
	"io/fs"
	"path"

	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const megapascal = 1e6

func (c *converter) model(field string, m v1alpha1.Model) (model problem.Model) {
	if !c.oneKindOfModel(field, m) {
		return model
	}
	for k, layer := range m.Layers {
		model.Layers = append(model.Layers, problem.Level{Depth: layer.Top, Material: c.material(fmt.Sprintf("%s.layers[%d]", field, k), layer.Material)})
	}
	for k, point := range m.Profile {
		model.Profile = append(model.Profile, problem.Level{Depth: point.Depth, Material: c.material(fmt.Sprintf("%s.profile[%d]", field, k), point.Material)})
	}
	for k, inclusion := range m.Inclusions {
		field := fmt.Sprintf("%s.inclusions[%d]", field, k)
		model.Inclusions = append(model.Inclusions, problem.Inclusion{
			Center: [3]float64(inclusion.Center), Radii: [3]float64(inclusion.Radii), Material: c.material(field, inclusion.Material),
		})
	}
	for _, void := range m.Voids {
		model.Voids = append(model.Voids, problem.Void{Center: [3]float64(void.Center), Radii: [3]float64(void.Radii), Flooded: void.Flooded})
	}
	switch {
	case m.FromRecords != nil:
		c.fail(field+".fromRecords", "is only for initialModel")
	case m.FromRun != "" && field != "initialModel":
		c.fail(field+".fromRun", "is only for initialModel")
	case m.FromRun != "" && len(validation.IsDNS1123Subdomain(m.FromRun)) > 0:
		c.fail(field+".fromRun", "%q is not the name of a run", m.FromRun)
	case m.FromRun != "" && c.readable(field+".fromRun"):
		model.Grid = c.grid(field+".fromRun", c.files.FromRun(m.FromRun), protocol.ModelFile)
	case m.File != "" && c.readable(field+".file", m.File):
		model.Grid = c.grid(field+".file", c.files.Inputs, path.Clean(m.File))
	}
	return model
}

func (c *converter) oneKindOfModel(field string, m v1alpha1.Model) bool {
	return c.exactlyOne(field, "layers, profile, file, fromRun and fromRecords", len(m.Layers) > 0, len(m.Profile) > 0, m.File != "", m.FromRun != "", m.FromRecords != nil)
}

func (c *converter) grid(field string, fsys fs.FS, name string) *problem.Grid {
	grid, err := modelfile.Read(fsys, name)
	if err != nil {
		c.fail(field, "%v", err)
	}
	return grid
}

func (c *converter) material(field string, m v1alpha1.Material) problem.Material {
	switch {
	case m.LambdaMPa != nil && m.MuMPa != nil && m.Vs == nil && m.Vp == nil:
		return problem.Material{Lambda: *m.LambdaMPa * megapascal, Mu: *m.MuMPa * megapascal, Density: m.Density}
	case m.LambdaMPa != nil || m.MuMPa != nil || m.Vs == nil || m.Vp == nil:
		c.fail(field, "give either lambdaMPa and muMPa, or vs and vp")
		return problem.Material{}
	}
	const slowest, fastest = 10, 20000 // m/s; slower ones were most likely given in km/s
	vs, vp := *m.Vs, *m.Vp
	switch {
	case vs < slowest || vs > fastest:
		c.fail(field+".vs", "must be from %d to %d m/s, not %g", slowest, fastest, vs)
	case vp < 0 || vp*vp < 2*vs*vs || vp > fastest:
		c.fail(field+".vp", "must be at least √2 times vs, or Poisson's ratio is negative, and at most %d m/s; %g is not", fastest, vp)
	}
	return problem.FromSpeeds(vs, vp, m.Density)
}
