package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// Scanner is a Term whose data would show a small body.
type Scanner interface {
	// Scan gives a Scatterer for each point, in a ground that lacks it.
	Scan(m ground.Model, points ground.Points) []Scatterer
}

// Scatterer is the cost to second order in a lack of stiffness at a point, and a lack of mass. Each is in m³ of void.
type Scatterer struct {
	Gradient  [2]float64
	Curvature [2][2]float64
}

// Plus is the sum of two.
func (s Scatterer) Plus(other Scatterer) Scatterer {
	for k := range 2 {
		s.Gradient[k] += other.Gradient[k]
		floats.Add(s.Curvature[k][:], other.Curvature[k][:])
	}
	return s
}

// along gives the volume that fits best if the lack of mass is some share of a void's, and the fall in the cost with it.
func (s Scatterer) along(mass float64) (volume, fall float64) {
	slope := s.Gradient[0] + mass*s.Gradient[1]
	volume = -slope / s.curvatureAlong(mass)
	return volume, -volume * slope / 2
}

func (s Scatterer) curvatureAlong(mass float64) float64 {
	return s.Curvature[0][0] + 2*mass*s.Curvature[0][1] + mass*mass*s.Curvature[1][1] + math.SmallestNonzeroFloat64
}

// worthOfABody is the fall in the cost that one must earn. Chance gives up to about 8 at the best of a few thousand points.
const worthOfABody = 14

// SmallestVoid is the diameter of one that would be found at the point, in metres.
func (s Scatterer) SmallestVoid() float64 {
	// Noise takes up to 1.6 standard deviations from its signal. A body scatters less than a point would, and the layers take up some.
	const noise, kept = 1.6, 0.5
	volume := (math.Sqrt(2*worthOfABody) + noise) / (kept * math.Sqrt(s.curvatureAlong(1)))
	return math.Cbrt(6 * volume / math.Pi)
}

// Scan sums that of each term that has one. The terms must be weighted.
func (o Objective) Scan(m ground.Model, points ground.Points) []Scatterer {
	sums := make([]Scatterer, len(points.Places)*len(points.Depths))
	for _, term := range o.Terms {
		if scanner, is := term.(Scanner); is {
			for k, s := range scanner.Scan(m, points) {
				sums[k] = sums[k].Plus(s)
			}
		}
	}
	return sums
}

// A new body starts as a void, or with one of these ratios of Vs. Such a body scatters as a void of about this share of its volume does.
const softRatio, stiffRatio, ofVoid = 0.65, 1.4, 0.35

// Suspects are the starts for the body that would best explain what a ground leaves, or nil if none is worth it.
func (o Objective) Suspects(m ground.Model, points ground.Points) []ground.Body {
	const solidMass = 0.15 // a solid's lack of mass, over that of a void that lacks as much stiffness
	var center [3]float64
	volume, greatest := 0.0, float64(worthOfABody)
	for point, s := range o.Scan(m, points) {
		at := points.At(point)
		if slices.ContainsFunc(m.Bodies, func(b ground.Body) bool { return b.Share(at, points.Wavelength/2) > 0 }) {
			continue
		}
		for _, mass := range []float64{solidMass, 1} {
			if v, fall := s.along(mass); fall > greatest && (v > 0 || mass < 1) {
				center, volume, greatest = at, v, fall
			}
		}
	}
	radius := func(volume float64) float64 { return max(math.Cbrt(3*math.Abs(volume)/4/math.Pi), points.Wavelength/6) }
	switch {
	case volume > 0:
		return []ground.Body{ground.NewBody(center, radius(volume/ofVoid), softRatio), ground.NewBody(center, radius(volume), 0)}
	case volume < 0:
		return []ground.Body{ground.NewBody(center, radius(volume/ofVoid), stiffRatio)}
	}
	return nil
}

// ofOtherKind is a soft body for a void, and a void for a soft body, that scatters about as much.
func ofOtherKind(b ground.Body) ground.Body {
	const verySoft = 0.45
	other, factor := ground.NewBody(b.Center, 0, 0), math.Cbrt(max(1-b.VsRatio*b.VsRatio, ofVoid)*0.7)
	if b.Void {
		other, factor = ground.NewBody(b.Center, 0, verySoft), 1.2
	}
	other.Skew = b.Skew
	floats.ScaleTo(other.Radii[:], factor, b.Radii[:])
	return other
}

// weakest is the place of the body whose removal would raise the cost least, once the layers and the knots had made up for it.
func (s *section) weakest() (body int, rise float64) {
	const tie = 1e6
	curvature := s.expand().Curvature
	others := damped(curvature, leastDamping)
	for k, u := range s.unknowns {
		if u.Body() >= 0 {
			others.SetSym(k, k, tie*others.At(k, k))
		}
	}
	root := dense.InverseRoot(others)
	rise = math.Inf(1)
	for b := 0; b < len(s.model.Bodies) && root != nil; b++ {
		removal := mat.NewVecDense(len(s.unknowns), s.model.Removal(b, s.unknowns))
		var pull, madeUp mat.VecDense
		pull.MulVec(curvature, removal)
		madeUp.MulVec(root.T(), &pull)
		if r := (mat.Dot(removal, &pull) - mat.Dot(&madeUp, &madeUp)) / 2; r < rise {
			body, rise = b, r
		}
	}
	return body, rise
}
