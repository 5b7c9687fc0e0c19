package spec

import (
	"math"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/inversion"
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

// hangDomain samples the surface for the mesh, and for the finer one of synthetic records.
func (c *converter) hangDomain() {
	refinement := 1.0
	if o := c.spec.Observations; o != nil && o.Synthetic != nil {
		refinement = float64(*o.Synthetic.Refinement)
	}
	var err error
	c.Problem.Domain.Surface, err = inversion.Surface(c.Elevation, c.Problem.Domain, refinement)
	c.keep(err)
}
