// Package layered computes how the surface of flat, lossy layers moves under a point force on it.
//
// The motion is a sum of cylindrical waves, such as u(r) = 1/2π ∫ W(k) J₀(kr) k dk, so it holds every mode, the body waves
// and the near field. W(k) comes from finite elements in depth, whose symmetry makes derivatives cost about one more solve.
package layered

import "math"

// Slab is ground whose speeds change exponentially from its top to its bottom.
type Slab struct {
	Thickness float64    // m
	Vs, Vp    [2]float64 // m/s, at the top and at the bottom
	Density   float64    // kg/m³
	Q         float64    // of both wave types, at every frequency
}

// Ground is slabs on a half-space, which continues the bottom of the last.
type Ground struct {
	Slabs     []Slab
	Reference float64 // Hz: where the speeds hold
}

// A slab's properties are the logarithms of these, where M is λ + 2μ.
const (
	muTop = iota
	muBottom
	mTop
	mBottom
	density
	thickness
	quality
	perSlab
)

func (s Slab) properties() [perSlab]float64 {
	modulus := func(speed float64) float64 { return math.Log(s.Density * speed * speed) }
	return [...]float64{modulus(s.Vs[0]), modulus(s.Vs[1]), modulus(s.Vp[0]), modulus(s.Vp[1]), math.Log(s.Density), math.Log(s.Thickness), math.Log(s.Q)}
}

// Direction is a way in which a ground can change.
type Direction []rate

type rate struct {
	property int
	value    float64
}

// Towards is the direction in which a small step leads to another ground of as many slabs.
func (g Ground) Towards(other Ground, step float64) (d Direction) {
	add := func(property int, change float64) {
		if change != 0 {
			d = append(d, rate{property, change / step})
		}
	}
	for k, slab := range g.Slabs {
		if slab != other.Slabs[k] {
			from, to := slab.properties(), other.Slabs[k].properties()
			for p := range from {
				add(k*perSlab+p, to[p]-from[p])
			}
		}
	}
	return d
}
