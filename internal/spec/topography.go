package spec

import (
	"math"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// topography is nil if the ground is flat whatever the stations say.
func (c *converter) topography() *fieldsurvey.Topography {
	given := c.spec.Topography
	if given == nil {
		if FromRecords(c.spec) {
			return &fieldsurvey.Topography{}
		}
		return nil
	}
	t := &fieldsurvey.Topography{File: string(given.File), Flat: !ptr.Deref(given.Follow, true)}
	for _, point := range given.Points {
		t.Points = append(t.Points, [3]float64(point))
	}
	if t.File != "" && t.Points != nil {
		c.fail("topography", "give file or points, not both")
	}
	c.readable("topography.file", t.File)
	return t
}

// readTopography takes elevations in the domain's own coordinates.
func (c *converter) readTopography() {
	t, d := c.topography(), c.Problem.Domain
	switch {
	case t == nil || c.err != nil || t.File != "" && c.files == nil:
		return
	case t.File == "" && t.Points == nil:
		c.fail("topography", "give file or points, since there are no field records to take elevations from")
		return
	}
	surface, err := t.Read(ptr.Deref(c.files, Files{}).Inputs)
	if err != nil {
		c.fail("topography", "%v", err)
		return
	}
	if _, outside := surface((d.X[0]+d.X[1])/2, (d.Y[0]+d.Y[1])/2); !(outside <= math.Hypot(d.X[1]-d.X[0], d.Y[1]-d.Y[0])/2) {
		c.fail("topography", "the elevations lie %.0f m from the middle of the domain: give both in the same coordinates", outside)
	}
	c.Elevation = func(x, y float64) float64 { elevation, _ := surface(x, y); return elevation }
	if !t.Flat {
		c.hangDomain()
	}
}

// hangDomain samples the surface at the nodes of the mesh, and of the finer one for synthetic records.
func (c *converter) hangDomain() {
	const mostColumns = 2e7
	d, refinement := &c.Problem.Domain, 1.0
	if o := c.spec.Observations; o != nil && o.Synthetic != nil {
		refinement = float64(*o.Synthetic.Refinement)
	}
	if !(nodeCount(*d, d.X, refinement)*nodeCount(*d, d.Y, refinement) <= mostColumns) {
		c.fail("domain.elementSize", "elements of %g m make over %.0e nodes on the surface, which is the limit with topography", d.ElementSize, mostColumns)
		return
	}
	axis := func(extent problem.Range) []float64 {
		both := slices.Sorted(slices.Values(slices.Concat(nodes(*d, extent, 1), nodes(*d, extent, refinement))))
		return slices.CompactFunc(both, func(a, b float64) bool { return math.Abs(a-b) < 1e-6*d.ElementSize })
	}
	d.Surface = terrain.Sample(c.Elevation, axis(d.X), axis(d.Y))
}

// nodeCount is that of a mesh along one axis. It is a float because a bad element size can overflow an int.
func nodeCount(d problem.Domain, extent problem.Range, refinement float64) float64 {
	return max(math.Round((extent[1]-extent[0])/d.ElementSize), 1)*refinement*float64(d.Order) + 1
}

func nodes(d problem.Domain, extent problem.Range, refinement float64) (positions []float64) {
	within := []float64{0, 0.5}
	if d.Order == 4 {
		within = []float64{0, (1 - math.Sqrt(3.0/7)) / 2, 0.5, (1 + math.Sqrt(3.0/7)) / 2}
	}
	for k := range int(nodeCount(d, extent, refinement)) {
		positions = append(positions, extent[0]+d.ElementSize/refinement*(float64(k/len(within))+within[k%len(within)]))
	}
	return positions
}
