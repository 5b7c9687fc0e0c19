package ground

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Body is an ellipsoid in a volume. A smooth prior would blur it, and understate its contrast.
type Body struct {
	Center [3]float64 // x, y and depth, m
	Radii  [3]float64 // m, along those through the center
	Skew   float64    // from −1 to 1: it turns the plan, as that of a solves.Ellipsoid

	// Void is full of water below the water table, and else empty. Only a body that is no void has the next three.
	Void bool

	VsRatio, DensityRatio float64 // to those of the ground that it replaces
	Follows               float64 // 0 if its Vs is uniform, and 1 if that changes as the ground's does

	// InDoubt is set if a void and a soft body fit about as well.
	InDoubt bool
}

// NewBody is a sphere.
func NewBody(center [3]float64, radius, vsRatio float64) Body {
	return Body{
		Center: center, Radii: [3]float64{radius, radius, radius}, Void: vsRatio == 0,
		VsRatio: vsRatio, DensityRatio: math.Pow(vsRatio, densityPerVs), Follows: usualFollowing,
	}
}

// Extent is the body's along each axis, and so much more on each side.
func (b Body) Extent(margin float64) (extent [3]stats.Range) {
	for axis, half := range b.Radii {
		if axis < 2 {
			half /= math.Sqrt(1 - b.Skew*b.Skew)
		}
		extent[axis] = stats.Range{b.Center[axis] - half - margin, b.Center[axis] + half + margin}
	}
	return extent
}

// Radius is that of a sphere of the same volume.
func (b Body) Radius() float64 {
	return math.Cbrt(b.Radii[0] * b.Radii[1] * b.Radii[2] / math.Sqrt(1-b.Skew*b.Skew))
}

// Halves are two round bodies near the ends of a long one, with its volume between them. They are nil if its plan is nearly round.
func (b Body) Halves() (halves []Body) {
	const longer, apart = 1.5, 0.55 // the long axis over the short one; and the halves' place along the first
	xx, yy, xy := 1/(b.Radii[0]*b.Radii[0]), 1/(b.Radii[1]*b.Radii[1]), b.Skew/(b.Radii[0]*b.Radii[1])
	mean, spread := (xx+yy)/2, math.Hypot((xx-yy)/2, xy) // of the form's eigenvalues
	long, short := 1/math.Sqrt(mean-spread), 1/math.Sqrt(mean+spread)
	if long < longer*short {
		return nil
	}
	sin, cos := math.Sincos(math.Atan2(-2*xy, yy-xx) / 2)
	for _, way := range []float64{-apart * long, apart * long} {
		halves = append(halves, NewBody([3]float64{b.Center[0] + way*cos, b.Center[1] + way*sin, b.Center[2]}, b.Radius()/math.Cbrt(2), b.VsRatio))
	}
	return halves
}

// Share rises smoothly from 0 outside the body to 1 inside it, over a width in metres.
func (b Body) Share(at [3]float64, width float64) float64 {
	return solves.Ellipsoid{Center: b.Center, Radii: b.Radii, Skew: b.Skew}.Share(at, width)
}

// Placed is a body in its ground.
type Placed struct {
	Body
	Replaced                float64 // m/s: the mean Vs of the ground over the body's height
	waterTable, saturatedVp float64
}

// Place takes one of a model's bodies.
func (m Model) Place(b Body) Placed {
	depths := b.Extent(0)[2]
	p := Placed{b, m.ProfileAt(fieldsurvey.Point(b.Center[:2])).Average(max(depths[0], 0), depths[1]), m.WaterTable, m.SaturatedVp}
	if m.WaterTable == 0 {
		p.waterTable = math.Inf(1)
	}
	return p
}

// Flooded reports whether the body's center lies below the water table.
func (p Placed) Flooded() bool { return p.Center[2] > p.waterTable }

// VoidVs stands for a void's in an image, in m/s, since logarithms and travel times cannot take 0.
const VoidVs = 10

// Vs is the body's where the ground's would be some other, in m/s.
func (p Placed) Vs(ofGround float64) float64 {
	if p.Void {
		return VoidVs
	}
	return p.VsRatio * ofGround * math.Pow(p.Replaced/ofGround, 1-p.Follows)
}

// Mixed is the material of a node of which the body has a share. In a solid's wall the moduli mix by volume for the strain
// along it, and by compliance for that across it. The geometric mean lies between.
func (p Placed) Mixed(ground problem.Material, depth, share float64) problem.Material {
	if p.Void {
		return solves.WithVoid(ground, share, depth > p.waterTable)
	}
	vs, vp := ground.Speeds()
	factor, least := math.Pow(p.Vs(vs)/vs, share), 0.0
	if depth > p.waterTable {
		if least = min(vp, p.saturatedVp); vp < 1.01*p.saturatedVp { // water, not the soil's frame, sets Vp
			vp = possibleDryRatio[0] * vs
		}
	}
	return problem.FromSpeeds(factor*vs, max(factor*vp, least), ground.Density*math.Pow(p.DensityRatio, share))
}

// What bodies are usually like.
var (
	vsRatio    = distribution{usual: 1, scale: 0.6}
	elongation = distribution{usual: 1, scale: 0.4, heavyTailed: true} // a radius over the mean one; a culvert is far longer
)

const usualSkew, usualFollowing, spreadOfFollowing = 0.35, 0.5, 0.4

func (p Prior) bodyResiduals(list []float64, b Body) []float64 {
	size := distribution{usual: p.Scales.Wavelengths[0] / 2, scale: 1}
	list = append(list, size.residual(b.Radius()), b.Skew/usualSkew)
	for _, radius := range b.Radii {
		list = append(list, elongation.residual(radius/b.Radius()))
	}
	if b.Void {
		return list
	}
	return append(list, vsRatio.residual(b.VsRatio), (b.Follows-usualFollowing)/spreadOfFollowing,
		densityOverUsual.residual(b.DensityRatio/math.Pow(b.VsRatio, densityPerVs)))
}

// The limits of a body. The mesh could not carry the waves within a softer one.
var (
	PossibleVsRatio      = stats.Range{0.35, 3}
	possibleDensityRatio = stats.Range{0.5, 1.6}
	possibleSkew         = stats.Range{-0.9, 0.9}
)

// bodyUnknowns keep a body under the stations, and a void under a roof.
func (p Prior) bodyUnknowns(m *Model, k int, add func(Unknown) int) {
	s, b, shortest := p.Scales, &m.Bodies[k], m.ShortestWave()
	smallest, roof := shortest/10, shortest/8
	of := func(property property, limits stats.Range, unit float64) {
		add(Unknown{Limits: limits, Unit: unit, Column: Everywhere, property: property, layer: k})
	}
	for axis, extent := range s.Stations {
		of(centerX+property(axis), extent, shortest)
		of(radiusX+property(axis), stats.Range{smallest, max(extent.Span()/2, shortest)}, 0)
	}
	deepest := m.Section.Depths[len(m.Section.Depths)-1]
	of(centerDepth, stats.Range{smallest + 2*roof, deepest}, shortest)
	if b.Void {
		of(radiusDepth, stats.Range{smallest, b.Center[2] - roof}, 0)
	} else {
		of(radiusDepth, stats.Range{smallest, deepest / 2}, 0)
		of(bodyVs, PossibleVsRatio, 0)
		of(bodyDensity, possibleDensityRatio, 0)
		of(follows, stats.Range{0, 1}, 1)
	}
	of(skew, possibleSkew, 1)
}

// Removal is the step in some unknowns that takes one of a model's bodies away, if the waves are linear in its strength.
func (m Model) Removal(body int, unknowns []Unknown) []float64 {
	step, b := make([]float64, len(unknowns)), m.Bodies[body]
	for k, u := range unknowns {
		switch {
		case u.Body() != body:
		case b.Void && u.property >= radiusX && u.property <= radiusDepth:
			step[k] = -1.0 / 3
		case u.property == bodyVs || u.property == bodyDensity:
			step[k] = -math.Log(u.Value(m))
		}
	}
	return step
}
