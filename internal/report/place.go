package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/epsg"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
)

// mapSystem is the coordinate system of a survey's positions.
type mapSystem struct {
	Code   epsg.Code
	Unit   string
	metres float64 // in the unit
}

// newMapSystem takes every foot as the records' reader does, so that positions come back as they were given.
func newMapSystem(code int) mapSystem {
	if epsg.Code(code).InFeet() {
		return mapSystem{epsg.Code(code), "ft", fieldsurvey.MetresPerFoot}
	}
	return mapSystem{epsg.Code(code), "m", 1}
}

func (m mapSystem) String() string {
	if m.Code == 0 {
		return "the survey's own coordinates"
	}
	return fmt.Sprint("EPSG:", int(m.Code))
}

// fromMetres is to a thousandth of the unit.
func (m mapSystem) fromMetres(length float64) float64 { return math.Round(1e3*length/m.metres)/1e3 + 0 }

func (m mapSystem) point(metres [2]float64) [2]float64 {
	return [2]float64{m.fromMetres(metres[0]), m.fromMetres(metres[1])}
}

func (r *run) findMapSystem() mapSystem {
	code := r.fit.EPSG
	if o := r.manifest.Spec.Observations; o != nil && o.Geometry != nil && o.Geometry.EPSG != nil {
		code = int(*o.Geometry.EPSG)
	}
	return newMapSystem(code)
}

func (r *run) frame() fieldsurvey.Frame {
	if r.fit.Frame == nil {
		return fieldsurvey.Frame{Azimuth: 90}
	}
	return fieldsurvey.Frame(*r.fit.Frame)
}

// mapped is the easting and the northing, in the map's unit.
func (r *run) mapped(x, y float64) [2]float64 {
	east, north := r.frame().Map(fieldsurvey.Point{x, y})
	return r.system.point([2]float64{east, north})
}

// onMap is the same as text.
func (r *run) onMap(x, y float64) []string {
	at := r.mapped(x, y)
	return []string{strconv.FormatFloat(at[0], 'f', -1, 64), strconv.FormatFloat(at[1], 'f', -1, 64)}
}

// level is the elevation of a place in the ground, in metres. Without a known surface, that is at 0.
func (r *run) level(x, y, depth float64) float64 {
	if r.surface == nil {
		return -depth
	}
	return r.surface.At(x, y) - depth
}

// place is the x and y of a node of the surface.
func (r *run) place(top int) (x, y float64) {
	return r.model.X[top%len(r.model.X)], r.model.Y[top/len(r.model.X)]
}

// hasPlace is false for a run of dispersion curves alone, whose stations are made up.
func (r *run) hasPlace() bool {
	o := r.manifest.Spec.Observations
	return o == nil || o.Curves == nil || o.Records != nil || o.Noise != nil || o.Picks != ""
}

func (r *run) isLine() bool { return r.layers != nil && r.layers.Scales.IsLine() }

// sectionTops are the nodes of the surface along the page's section, as far as the records speak for them. A crooked line is followed.
func (r *run) sectionTops() (tops []int) {
	g, cut := r.model, r.cuts()[r.section()]
	plane, along, across := cut.Index(g), 1, len(g.X) // strides
	if cut.Across == figure.X {
		along, across = across, along
	}
	for k := range (figure.Y - cut.Across).Of(g) {
		nearest, least := 0, math.Inf(1)
		for n := range cut.Across.Of(g) {
			top, distance := k*along+n*across, math.Abs(float64(n-plane))
			if r.sensitivity[top] >= site.Illuminated && distance < least && (n == plane || r.isLine()) {
				nearest, least = top, distance
			}
		}
		if !math.IsInf(least, 1) {
			tops = append(tops, nearest)
		}
	}
	return tops
}

// sectionTrace is where those lie on the map.
func (r *run) sectionTrace() (points [][2]float64) {
	for _, top := range r.sectionTops() {
		points = append(points, r.mapped(r.place(top)))
	}
	return points
}
