package madeup

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Buried draws a grid of 49 geophones over as many bodies as the seed's remainder by 4: voids, soft pockets and boulders.
// The ground of every third seed changes a little sideways, and that of every fifth is wet.
func Buried(seed uint64) Site {
	random := rand.New(rand.NewPCG(seed, 25))
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, random.Float64()) }
	s := Site{Kind: "dry", Seed: seed, Q: between(12, 35), Spacing: []float64{1.5, 2, 3}[random.IntN(3)], Noise: between(0.03, 0.4)}
	s.Grid(7)
	side, count := 6*s.Spacing, 2+random.IntN(2)
	for k, top, vs := 0, 0.0, between(140, 240); k < count; k++ {
		l := Layer{Top: top, Vs: vs, Exponent: 0.15 * random.Float64(), DryRatio: between(1.65, 2.2), Density: between(1650, 1950) * math.Pow(vs/150, 0.1), Length: 1}
		if seed%3 == 2 {
			s.Kind, l.VsSwing, l.TopSwing, l.Length, l.Phase = "changing", between(0.01, 0.04), between(0.03, 0.12), side*between(1, 2.5), 7*random.Float64()
		}
		s.Layers = append(s.Layers, l)
		top, vs = top+s.scoredDepth()*between(0.5, 1.1)/float64(count-1), vs*between(1.15, 1+0.8/float64(count-1))
	}
	if seed%5 == 0 {
		s.Kind, s.WaterTable = s.Kind+", wet", s.Spacing*between(0.5, 2)
		if seed%3 != 2 {
			s.Kind = "wet"
		}
	}
	for len(s.Bodies) < int(seed%4) {
		radius := s.Spacing * between(0.45, 1)
		b := Body{
			Center: [3]float64{side * (0.2 + 0.6*random.Float64()), side * (0.2 + 0.6*random.Float64()), radius + s.Spacing*between(0.4, 1.3)},
			Radii:  [3]float64{radius * between(0.9, 1.3), radius * between(0.9, 1.3), radius * between(0.65, 1)},
			Factor: []float64{0, 0, between(0.5, 0.7), between(1.5, 2)}[random.IntN(4)],
		}
		touches := func(other Body) bool {
			return floats.Distance(b.Center[:], other.Center[:], 2) < slices.Max(b.Radii[:])+slices.Max(other.Radii[:])+s.Spacing/2
		}
		crossesWater := b.Factor == 0 && math.Abs(b.Center[2]-s.WaterTable) < b.Radii[2]
		if !slices.ContainsFunc(s.Bodies, touches) && !crossesWater {
			s.Bodies = append(s.Bodies, b)
		}
	}
	return s
}

// Pocket is a small grid with two shots over a soft body, which is quick to record.
func Pocket() Site {
	s := Site{
		Q: 20, Spacing: 3, Noise: 0.05, Layers: []Layer{{Vs: 200, Exponent: 0.15, DryRatio: 1.7, Density: 1800}},
		Bodies: []Body{{Center: [3]float64{6, 5, 2.5}, Radii: [3]float64{2.5, 2.5, 1.5}, Factor: 0.65}},
	}
	s.Grid(5)
	s.Shots = [][2]float64{s.Shots[0], s.Shots[8]}
	return s
}

// AsVoid is the diameter of a round void that lacks as much stiffness as the body lacks or adds, by Eshelby's rule for shear.
func (b Body) AsVoid() float64 {
	const constraint = 0.45 // of a sphere, at a Poisson's ratio of 0.3
	change := b.Factor*b.Factor - 1
	strength := math.Abs(change/(1+constraint*change)) * (1 - constraint)
	if b.Factor > 0 {
		strength /= 2 // a void's lack of mass scatters about as much again
	}
	return 2 * math.Cbrt(strength*floats.Prod(b.Radii[:]))
}
