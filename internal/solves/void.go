package solves

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Void is the material that stands for one in some ground. Its waves are no faster than the ground's, and in a dry one no slower,
// so it asks for no shorter time step and no finer mesh.
func Void(ground problem.Material, flooded bool) problem.Material {
	const (
		left                       = 1e-4 // of the ground's moduli and density
		waterModulus, waterDensity = 2.2e9, 1000
	)
	if flooded {
		_, vp := ground.Speeds()
		return problem.Material{Lambda: min(waterModulus, waterDensity*vp*vp), Mu: left * ground.Mu, Density: waterDensity}
	}
	return problem.Material{Lambda: left * ground.Lambda, Mu: left * ground.Mu, Density: left * ground.Density}
}

// WithVoid is the material of a node of which a void has a share. A void's wall bears no shear, so only the strain along it
// does work, and the moduli mix by volume.
func WithVoid(ground problem.Material, share float64, flooded bool) problem.Material {
	void := Void(ground, flooded)
	mix := func(outside, inside float64) float64 { return outside + share*(inside-outside) }
	return problem.Material{Lambda: mix(ground.Lambda, void.Lambda), Mu: mix(ground.Mu, void.Mu), Density: mix(ground.Density, void.Density)}
}

// WallNodes is the width of a body's wall, in the mean spacing of the nodes. Their material then changes smoothly as it moves.
const WallNodes = 1.5

// Ellipsoid has its center and its radii along x, y and depth, in metres. Its plan is u² + 2·Skew·uv + v² = 1, with u and v in radii.
type Ellipsoid struct {
	Center, Radii [3]float64
	Skew          float64
}

// Share rises smoothly from 0 outside to 1 inside, over a width in metres.
func (e Ellipsoid) Share(at [3]float64, width float64) float64 {
	u, v, w := (at[0]-e.Center[0])/e.Radii[0], (at[1]-e.Center[1])/e.Radii[1], (at[2]-e.Center[2])/e.Radii[2]
	size := math.Sqrt(u*u + 2*e.Skew*u*v + v*v + w*w)
	if size == 0 {
		return 1
	}
	x, y, z := (u+e.Skew*v)/e.Radii[0], (v+e.Skew*u)/e.Radii[1], w/e.Radii[2]
	outside := (size - 1) * size / math.Sqrt(x*x+y*y+z*z) // m, to first order
	t := min(max(0.5-outside/width, 0), 1)
	return t * t * (3 - 2*t)
}
