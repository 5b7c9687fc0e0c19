package spec

import (
	"cmp"
	"fmt"
	"math"
	"reflect"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/imaging"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// FromRecords reports whether a spec's model comes from its records.
func FromRecords(s *v1alpha1.InversionRunSpec) bool {
	return s.InitialModel.FromRecords != nil || reflect.ValueOf(s.InitialModel).IsZero()
}

// fromRecords checks what is known of the layers. Once they have been found, it puts them on the mesh.
func (c *converter) fromRecords(run *v1alpha1.InversionRun) {
	s := c.spec
	switch {
	case !c.surveyedInField():
		c.fail("initialModel", "give layers, profile, file or fromRun; a model can come from the records only with observations.records, and no spec.shots")
	case s.InitialModel.FromRecords != nil && !c.oneKindOfModel("initialModel", s.InitialModel):
	case s.InitialModel.Inclusions != nil:
		c.fail("initialModel.inclusions", "cannot go with fromRecords")
	case s.Continuation == nil && s.Pulses != nil:
		c.fail("continuation", "is required with spec.pulses; leave out both to have them derived")
	case c.layers != nil:
		c.Problem.Initial.Grid = c.layersOnMesh(c.Problem.Domain)
	default:
		c.Pending = &Pending{run: run, files: c.files, Options: c.known(ptr.Deref(s.InitialModel.FromRecords, v1alpha1.FromRecords{}))}
	}
}

func (c *converter) known(given v1alpha1.FromRecords) (o imaging.Options) {
	within := func(field string, r v1alpha1.Range, lowest, highest float64) imaging.Range {
		if r == nil {
			return imaging.Range{}
		}
		if !(lowest <= r[0] && r[0] <= r[1] && r[1] <= highest) {
			c.fail("initialModel.fromRecords."+field, "%v must lie from %g to %g, with the lower limit first", r, lowest, highest)
		}
		return imaging.Range{max(r[0], 1e-6), max(r[1], 1e-6)} // zero would mean that nothing is known
	}
	o.Follow = c.spec.Topography != nil && ptr.Deref(c.spec.Topography.Follow, false)
	o.Seed, o.Density = given.Seed, ptr.Deref(given.Density, 0)
	o.WaterTable, o.Q, o.Band = within("waterTable", given.WaterTable, 0, 1e4), within("q", given.Q, 3, 100), within("band", given.Band, 0.5, 2000)
	if given.Band != nil && o.Band[1] < 1.2*o.Band[0] {
		c.fail("initialModel.fromRecords.band", "%v must span a factor of 1.2 or more", given.Band)
	}
	if a := c.spec.Attenuation; a != nil {
		o.Q = cmp.Or(o.Q, imaging.Range{min(a.Q, 100), min(a.Q, 100)})
	}
	if p := given.Poisson; p != nil {
		o.DryRatio = math.Sqrt((2-2**p)/(1-2**p)) + 1e-9 // so that λ is not rounded below zero
	}
	above := 0.0
	for k, l := range given.Layers {
		field := fmt.Sprintf("layers[%d].", k)
		layer := imaging.KnownLayer{Vs: within(field+"vs", l.Vs, 10, 5000), Density: ptr.Deref(l.Density, 0)}
		if k == 0 {
			within(field+"top", l.Top, 0, 0)
		} else if layer.Top = within(field+"top", l.Top, 0.05, 1000); l.Top != nil && l.Top[1] < imaging.Thinnest*above {
			c.fail("initialModel.fromRecords."+field+"top", "must reach %.4g m: each top lies at least %g times as deep as the one before", imaging.Thinnest*above, imaging.Thinnest)
		}
		o.Layers, above = append(o.Layers, layer), max(layer.Top[0], imaging.Thinnest*above)
	}
	return o
}

// layersOnMesh leaves faults in the domain to the solver, but for a size that could not be allocated.
func (c *converter) layersOnMesh(d problem.Domain) *problem.Grid {
	const mostNodes = 2e8
	down := problem.Range{0, d.Depth}
	if !(nodeCount(d, d.X, 1)*nodeCount(d, d.Y, 1)*nodeCount(d, down, 1) <= mostNodes) {
		c.fail("domain.elementSize", "elements of %g m make a mesh of over %.0e nodes, which is the limit for a model from the records", d.ElementSize, mostNodes)
		return nil
	}
	return c.layers.Start(nodes(d, d.X, 1), nodes(d, d.Y, 1), nodes(d, down, 1))
}
